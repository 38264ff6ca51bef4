"""Runs the registry beside idngate, one step at a time, and compares the two after each."""
import random
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from harness.backups import Backup
from harness.postgres import Postgres
from harness.program import Service, ace, run, write_files
from model.cluster import ZONES, policies
from model.lists import NameList, as_csv, take_list
from model.registry import GROUPS, HOLDERS, NAMES, Holder, Registry, Request, Steps

# A list says nothing of a zone in which it has no name, so each has one that stays.
ANCHORS = {ace(f"{number}é.{zone}"): HOLDERS[0] for number, zone in enumerate(ZONES, 90)}


@dataclass
class Session:
    name: str
    holder: Holder
    began: float
    locks: set[str]
    steps: Steps
    request: Request | None = None


class Custody:
    def __init__(self, folder: Path, store: str, postgres: Postgres | None, seed: int) -> None:
        self.folder, self.store, self.postgres = folder, store, postgres
        self.chance = random.Random(seed)
        self.mode = "allocate" if seed % 2 else "table"
        self.sessions: list[Session] = []
        self.late: list[Request] = []
        self.lists: list[NameList] = []
        self.write_rules(0)

        # The registry has sold names before it had idngate, and some of them collide.
        sold = {name: self.chance.choice(HOLDERS[:2]) for name in self.chance.sample(sorted(NAMES), 8)}
        rows = [(name, "t", *holder) for name, holder in {**sold, **ANCHORS}.items()]
        status, output, errors = self.command("import", as_csv(rows).encode(), "--keep-colliding")
        assert status == 0, output + errors
        self.registry = Registry(self.serve(), self.chance)
        self.registry.sold = sold
        self.backup = Backup(store, postgres)

    def write_rules(self, edition: int) -> None:
        write_files(self.folder / "policies", policies(edition, self.mode))

    def serve(self) -> Service:
        return Service("--policies", self.folder / "policies", "--store", self.store, "--threads", 1)

    def command(self, verb: str, text: bytes, *flags: str) -> tuple[int, str, str]:
        return run("bundles", verb, "--policies", self.folder / "policies", "--store", self.store, *flags, stdin=text)

    def held(self) -> dict[str, tuple[Holder, str]]:
        bundles = self.registry.gate.call("GET", "/v1/bundles?limit=1000").json["bundles"]
        names = [name for bundle in bundles for name in bundle["names"]]
        return {name["name"]: (Holder(name["registrar"], name["registrant"]), name["role"]) for name in names}

    def compare(self) -> None:
        held = self.held()
        for name, holder in self.registry.sold.items():
            assert name in held and held[name][1] != "activated", f"{name} is sold, and not held as such"
            if held[name][0] != holder:
                assert (
                    held[name][0] in self.registry.moving[name]
                ), f"{name} is sold to {holder}, and held for {held[name][0]}"
            elif name not in self.registry.locks:
                self.registry.moving[name].clear()

    def begin_session(self, name: str = "", holder: Holder | None = None) -> None:
        name, holder = name or self.chance.choice(sorted(NAMES)), holder or self.chance.choice(HOLDERS)
        if name not in self.registry.locks and len(self.sessions) < 4:
            self.registry.locks.add(name)
            locks = {name}
            self.sessions.append(Session(name, holder, time.time(), locks, self.registry.session(name, holder, locks)))

    def end_session(self, session: Session) -> None:
        self.sessions.remove(session)
        self.registry.locks -= session.locks

    def go_on(self) -> None:
        if self.sessions:
            session = self.chance.choice(self.sessions)
            try:
                session.request = next(session.steps)
            except StopIteration:
                self.end_session(session)

    def crash_a_session(self) -> None:
        if not self.sessions:
            return
        self.end_session(session := self.chance.choice(self.sessions))
        self.registry.counts["crashes"] += 1
        if session.request:
            self.late.append(session.request)
        if self.chance.random() < 0.3:
            self.take_a_list()
        if self.chance.random() < 0.4:
            self.begin_session(session.name, session.holder)

    def deliver_late(self) -> None:
        if self.late:
            self.late.pop(self.chance.randrange(len(self.late)))()

    def take_a_list(self, may_be_cut: bool = True) -> None:
        time.sleep(0.002)
        oldest = min([time.time(), *(session.began for session in self.sessions)])
        self.lists = [*self.lists[-3:], take_list({**self.registry.sold, **ANCHORS}, oldest, self.chance, may_be_cut)]

    def reconcile(self) -> None:
        if self.lists:
            taken = self.chance.choice([*self.lists, *self.lists[-1:] * 4])
            more = ["--free-unlisted"] if self.chance.random() < 0.5 else []
            status, output, errors = self.command("reconcile", taken.text, "--apply", *taken.flags, *more)
            assert status < 2 or taken.is_cut or "the limit is" in errors, output + errors
            self.registry.counts[f"reconciles {status}"] += 1

    def reconcile_at_rest(self, *flags: str) -> None:
        for session in list(self.sessions):
            self.end_session(session)
        self.late.clear()
        self.take_a_list(may_be_cut=False)
        taken = self.lists[-1]
        status, output, errors = self.command(
            "reconcile", taken.text, "--apply", "--max-changes", "99", *taken.flags, *flags
        )
        assert status < 2 and "cannot be mended: 0, changed since: 0" in output, output + errors
        self.registry.moving.clear()

    def merge(self) -> None:
        self.reconcile_at_rest()
        for name in self.registry.sold:
            assert self.registry.gate.call("PATCH", f"/v1/bundles/{name}?merge=true", {}).status == 200

    def back_up(self) -> None:
        self.backup = Backup(self.store, self.postgres)

    def restore(self) -> None:
        self.registry.gate.stop()
        self.backup.restore()
        self.reconcile_at_rest("--restore")
        self.registry.gate = self.serve()
        self.registry.counts["restores"] += 1

    def change_the_rules(self) -> None:
        if self.registry.edition < GROUPS:
            self.registry.edition += 1
            self.write_rules(self.registry.edition)
            assert self.registry.gate.call("POST", "/v1/policies/reload").status == 200
            self.registry.counts["changes of rules"] += 1

    def run(self, steps: int) -> Counter[str]:
        weights: dict[Callable[[], None], int] = {
            self.begin_session: 250,
            self.go_on: 620,
            self.crash_a_session: 90,
            self.deliver_late: 30,
            self.take_a_list: 25,
            self.reconcile: 25,
            self.merge: 2,
            self.back_up: 4,
            self.restore: 3,
            self.change_the_rules: 3,
        }
        try:
            self.compare()
            for event in self.chance.choices(list(weights), list(weights.values()), k=steps):
                event()
                self.compare()
            self.reconcile_at_rest("--free-unlisted")
            claimed = {name: holder for name, (holder, role) in self.held().items() if role != "activated"}
            assert claimed == {**self.registry.sold, **ANCHORS}, "the two copies differ at rest"
        finally:
            self.registry.gate.stop()
        return self.registry.counts
