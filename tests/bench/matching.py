"""Words, patterns, marks and spellings in large numbers, each beside the same zone without the list."""
import itertools
import random
import string
import zlib
from pathlib import Path
from typing import Iterable

from bench.large_bundles import time_of
from bench.lists import TABLE
from bench.report import compare, in_turns
from bench.setting import Setting, on_one_core
from harness.program import PROGRAM, ace, write_files

ZONE = {"zones": ["test"], "ascii": "allow", "tables": [{"tag": "t", "file": "t.txt"}], "variants": {"mode": "block"}}


def random_words(seed: int, count: int, letters: str = string.ascii_lowercase) -> list[str]:
    chance = random.Random(seed)
    return ["".join(chance.choices(letters, k=chance.randint(6, 14))) for _ in range(count)]


def spellings(count: int, size: int) -> list[str]:
    return [ace("".join(letters)) for letters in itertools.islice(itertools.product("eé", repeat=size), count)]


def zone_with(setting: Setting, rows: Iterable[str], **keys: str) -> Path:
    zone: dict[str, object] = {**ZONE, "lists": {"own": {"file": "list", **keys}}}
    return write_files(setting.folder / "listed", {"z.json": zone, "t.txt": TABLE, "list": "\n".join(rows) + "\n"})


def compare_checks(setting: Setting, work: str, policies: Path, labels: Iterable[str], memory: bool = False) -> None:
    checks = setting.bodies("listed-checks", ({"name": ace(label) + ".test"} for label in labels))
    bare = write_files(setting.folder / "unlisted", {"z.json": ZONE, "t.txt": TABLE})
    with on_one_core(policies) as listed, on_one_core(bare) as plain:
        ours, theirs = in_turns(
            setting.rounds, lambda: setting.wrk(listed.port, checks).rate, lambda: setting.wrk(plain.port, checks).rate
        )
        compare(work, ours, "without", theirs, "/s")
        if memory:
            compare("Their peak memory", [listed.memory_mib("VmHWM")], "without", [plain.memory_mib("VmHWM")], "MiB")


def time_of_notices(setting: Setting, count: int) -> float:
    marks = spellings(count, 10)
    rows = [f"{mark},K{number},2020-01-01T00:00:00Z" for number, mark in enumerate(marks)]
    policies = zone_with(
        setting, ["1,2020-01-01T00:00:00Z", "DNL,lookup-key,insertion-datetime", *rows], effect="claims"
    )
    notices = [
        {
            "id": f"{zlib.crc32(f'{mark}1893456000{number:019}'.encode()):08x}{number:019}",
            "not_after": "2030-01-01T00:00:00Z",
            "accepted": "2029-12-30T00:00:00Z",
        }
        for number, mark in enumerate(reversed(marks))
    ]
    request = {"name": marks[0] + ".test", "notices": notices, "at": "2029-12-31"}
    with on_one_core(policies) as service:
        assert service.call("POST", "/v1/check", request).json["allowed"]
        return min(time_of(lambda: service.call("POST", "/v1/check", request)) for _ in range(5))


def matching(setting: Setting) -> None:
    labels = random_words(1, 5000, string.ascii_lowercase + "é")
    words = zone_with(setting, random_words(2, 100_000), match="contains")
    compare_checks(setting, "Checks under 100,000 words", words, labels, memory=True)
    patterns = zone_with(setting, (f".*{word}.*" for word in random_words(3, 10_000)), match="pattern")
    compare_checks(setting, "Checks under 10,000 patterns like `.*word.*`", patterns, labels)
    many = spellings(101_000, 17)
    compare_checks(
        setting, "Checks of a name with 100,000 listed spellings", zone_with(setting, many[:100_000]), many[-2000:]
    )
    ours, theirs = in_turns(
        setting.rounds, lambda: time_of_notices(setting, 1000), lambda: time_of_notices(setting, 100)
    )
    compare("A create with 1,000 colliding marks and their notices", ours, "100", theirs, "ms")

    def load(letters: str) -> tuple[float, float]:
        policies = zone_with(setting, (f"{word}-{letters}{{1,63}}" for word in random_words(4, 150)), match="pattern")
        return setting.timed(PROGRAM, "check", "--policies", policies, "a.test")

    wide, narrow = in_turns(setting.rounds, lambda: load(r"\p{L}"), lambda: load("[a-z]"))
    compare(r"Loading 150 patterns with `\p{L}{1,63}`", [t for t, _ in wide], "`[a-z]`", [t for t, _ in narrow], "ms")
    compare("Its peak memory", [m for _, m in wide], "`[a-z]`", [m for _, m in narrow], "MiB")
