"""Mixed traffic with reloads, on loopback. Fails on a failed request, or if memory grows."""
import collections
import itertools
import random
import shutil
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness.frames import frame, idnmap
from harness.program import SHIPPED, Service, ace

ALPHABETS = {"pl": "abłżóęй", "tel": "abæøþü", "ks.example": "abäöß1", "cyrillic.example": "абсорхк"}
HOLDER = {"registrar": "r1", "registrant": "c1"}
ALLOWED_GROWTH = 1.1


def send_traffic(service: Service, seed: int, end: float) -> collections.Counter[str]:
    chance = random.Random(seed)
    client = service.client()
    outcomes: collections.Counter[str] = collections.Counter()

    def name() -> str:
        zone = chance.choice(list(ALPHABETS))
        return ace("".join(chance.choices(ALPHABETS[zone], k=chance.randint(2, 5))) + "." + zone)

    while time.monotonic() < end:
        calls: list[tuple[str, str, object, set[int]]] = [
            ("POST", "/v1/check", {"name": name(), "tag": chance.choice(["", "no", "GER", "ru"])}, {200}),
            ("POST", "/v1/check/batch", {"checks": [{"name": name()} for _ in range(chance.randint(1, 200))]}, {200}),
            ("POST", "/v1/variants", {"name": name()}, {200}),
            ("POST", "/v1/compare", {"name": name(), "other": name()}, {200}),
            ("POST", "/v1/epp", frame("create", [name()], idnmap("no")).encode(), {200}),
            ("PUT", "/v1/bundles/" + name(), HOLDER, {200, 201, 409, 422}),
            ("DELETE", "/v1/bundles/" + name(), None, {204, 404}),
            ("POST", "/v1/check", b"{", {400}),
            ("GET", "/metrics", None, {200}),
        ]
        for method, path, body, expected in calls:
            status = client.call(method, path, body).status
            outcomes["answered" if status in expected else f"{status} for {method} {path}"] += 1
        if chance.random() < 0.1:
            client.connection.close()
    return outcomes


def main(seconds: float) -> int:
    with tempfile.TemporaryDirectory() as folder:
        policies = Path(shutil.copytree(SHIPPED, Path(folder, "policies")))
        original = (policies / "cyrillic.json").read_text()
        # The second has other variant keys, so each reload builds a new index.
        revisions = itertools.cycle([original.replace('["case-fold"]', "[]"), original])
        with Service(
            "--policies", policies, "--store", f"{folder}/db", "--decision-log", "/dev/null"
        ) as service, ThreadPoolExecutor(4) as pool:
            end = time.monotonic() + seconds
            clients = [pool.submit(send_traffic, service, seed, end) for seed in range(4)]
            memory = []
            while time.monotonic() < end:
                (policies / "cyrillic.json").write_text(next(revisions))
                time.sleep(2)
                memory.append(service.memory_mib())
            outcomes = sum((client.result() for client in clients), collections.Counter[str]())
            reloads = service.metric('idngate_policy_reloads_total{result="success"}') - 1

    quarter = len(memory) // 4
    early, late = statistics.median(memory[quarter : 2 * quarter]), statistics.median(memory[-quarter:])
    print(f"{dict(outcomes)}; {reloads:.0f} reloads; {early:.1f} MiB in the second quarter, {late:.1f} MiB in the last")
    return 0 if set(outcomes) == {"answered"} and reloads > 0 and late <= ALLOWED_GROWTH * early else 1


sys.exit(main(max(float(sys.argv[1]), 8)))
