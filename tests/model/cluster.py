"""Three replicas on one store, and what happens to them."""
import itertools
import random
import time
from dataclasses import dataclass
from math import inf
from pathlib import Path

from harness.postgres import Postgres
from harness.program import Service, eventually, write_files

ZONES = "a.test", "b.test"
REPLICAS = range(3)


def sign(edition: int, which: int) -> str:
    """The two signs of an edition are variants from that edition of the rules on."""
    return chr(0x4E00 + 2 * edition + which)


def policies(edition: int, mode: str = "table") -> dict[str, object]:
    def char(text: str, variant: str, kind: str) -> str:
        return f'<char cp="{ord(text):04X}"><var cp="{ord(variant):04X}" type="{kind}"/></char>'

    data = [char("e", "é", "allocatable"), char("é", "e", "allocatable"), '<range first-cp="0030" last-cp="0039"/>']
    data += [char(sign(each, i), sign(each, 1 - i), "blocked") for each in range(edition + 1) for i in (0, 1)]
    data.append(f'<range first-cp="{ord(sign(edition + 1, 0)):04X}" last-cp="6000"/>')
    return {
        "t.xml": f'<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data>{"".join(data)}</data></lgr>',
        "z.json": {"zones": ZONES, "variants": {"mode": mode, "set": "s"}, "tables": [{"tag": "t", "file": "t.xml"}]},
    }


@dataclass
class Rollout:
    """The times of one change of rules."""

    began: float
    binds_claims: float  # Once one replica has claimed under them, none may claim under older ones.
    live: list[float]  # By replica.


class Cluster:
    def __init__(self, folder: Path, store: str, postgres: Postgres | None) -> None:
        self.folder, self.store, self.postgres = folder, store, postgres
        self.rollouts: list[Rollout] = []
        self.probes = itertools.count()
        self.replicas: list[Service] = []

    def start_replica(self, index: int) -> Service:
        folder = write_files(self.folder / str(index), policies(len(self.rollouts)))
        return Service("--policies", folder, "--store", self.store, "--threads", 1)

    def await_claim(self, replica: Service) -> None:
        name = f"0{next(self.probes)}{sign(0, 0)}.{ZONES[0]}"
        eventually(lambda: replica.bundle("PUT", name, {"registrar": "r", "registrant": "probe"}).status < 300, 120)

    def rules_of(self, edition: int, replica: int, is_claim: bool, start: float, end: float) -> tuple[bool, ...]:
        if edition > len(self.rollouts) or end < (rollout := self.rollouts[edition - 1]).began:
            return (False,)
        return (True,) if start > (rollout.binds_claims if is_claim else rollout.live[replica]) else (False, True)

    def kill_a_replica(self, chance: random.Random) -> None:
        index = chance.choice(REPLICAS)
        self.replicas[index].kill()
        self.replicas[index] = self.start_replica(index)

    def crash_the_database(self, _: random.Random) -> None:
        assert self.postgres
        self.postgres.stop("immediate")
        self.postgres.start()

    def change_the_rules(self, chance: random.Random) -> None:
        self.rollouts.append(rollout := Rollout(time.monotonic(), inf, [inf for _ in REPLICAS]))
        for index in chance.sample(REPLICAS, len(REPLICAS)):
            write_files(self.folder / str(index), policies(len(self.rollouts)))
            assert self.replicas[index].call("POST", "/v1/policies/reload").status == 200
            rollout.live[index] = time.monotonic()
            self.await_claim(self.replicas[index])
            rollout.binds_claims = min(rollout.binds_claims, time.monotonic())
            time.sleep(0.1)

    def disturb(self, chance: random.Random) -> None:
        """Each kind of event once, in any order."""
        events = [self.kill_a_replica, self.change_the_rules, *([self.crash_the_database] if self.postgres else [])]
        for event in chance.sample(events, len(events)):
            time.sleep(chance.uniform(0.1, 0.5))
            event(chance)
