"""Real words from Debian's word lists, as names."""
import functools
import json
import random
import subprocess
from pathlib import Path
from typing import Any, Iterable, Iterator

from harness.program import Service, ace, run

Check = dict[str, str]

LISTS = {
    "de": "/usr/share/dict/ngerman",
    "pl": "/usr/share/dict/polish",
    "no": "/usr/share/dict/bokmaal",
    "bg": "/usr/share/dict/bulgarian",
    "uk": "/usr/share/dict/ukrainian",
    "ar": "/usr/share/hunspell/ar.dic",
    "zh": "/usr/lib/python3/dist-packages/jieba/dict.txt",
}
LANGUAGES = [*LISTS, "is", "hi"]


@functools.cache
def words(language: str) -> list[str]:
    """In lower case, each once, shuffled the same way on every run."""
    if language in LISTS:
        text = Path(LISTS[language]).read_bytes().decode("latin-1" if language == "no" else "utf-8")
    else:
        text = subprocess.check_output(["aspell", "-d", language, "--encoding=utf-8", "dump", "master"], text=True)
    found = sorted({line.split()[0].split("/")[0].lower() for line in text.splitlines() if line.strip()})
    random.Random(1).shuffle(found)
    return [word for word in found if word and not set(word) & set(".,;#\"'|")]


def idns(language: str, count: int) -> list[str]:
    return [word for word in words(language)[: 20 * count] if not word.isascii()][:count]


def audited(policies: Path, checks: Iterable[Check]) -> Iterator[tuple[Check, Any]]:
    rows = list(checks)
    table = "name,tag\n" + "".join(f"{row['name']},{row['tag']}\n" for row in rows)
    status, output, errors = run("audit", "--policies", policies, "--strict", "--format", "json", stdin=table.encode())
    assert status != 2, errors
    return zip(rows, map(json.loads, output.splitlines()))


def allowed(policies: Path, language: str, zone: str, tag: str) -> list[Check]:
    """Up to 20,000 IDNs of a language that a table takes."""
    checks = ({"name": ace(f"{word}.{zone}"), "tag": tag} for word in idns(language, 20_000))
    return [check for check, verdict in audited(policies, checks) if verdict["allowed"]]


def half_refused(policies: Path) -> list[Check]:
    """For each zone, words of all languages under its tags: as many allowed as refused with up to three faults."""
    with Service("--policies", policies) as service:
        zones = service.call("GET", "/v1/policies").json["zones"]
    chance = random.Random(2)
    pool = [word for language in LANGUAGES for word in idns(language, 5000)]
    checks: list[Check] = []
    for zone in zones[:10]:
        tags = [table["tag"] for table in zone["tables"]] or [""]
        tried = list(
            audited(
                policies,
                (
                    {"name": ace(f"{word}.{zone['zone']}"), "tag": chance.choice(tags)}
                    for word in chance.sample(pool, len(pool))
                ),
            )
        )
        passed = [check for check, verdict in tried if verdict["allowed"]]
        refused = [check for check, verdict in tried if 1 <= len(verdict["reasons"]) <= 3]
        checks += [check for pair in list(zip(passed, refused))[:2500] for check in pair]
    chance.shuffle(checks)
    return checks
