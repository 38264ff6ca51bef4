"""Checks, claims and imports with a store, on both databases."""
import contextlib
import functools
import itertools
import json
import re
import shutil
import time
import uuid
from pathlib import Path
from typing import Callable, Iterator

from bench import words
from bench.report import compare, in_turns, state
from bench.setting import Setting
from harness.postgres import Postgres
from harness.program import PROGRAM, SHIPPED, Service, ace, eventually, write_files

ZONE = "cyrillic.example"
HOLDER = json.dumps({"registrar": "r2", "registrant": "c1"})


@functools.cache
def labels() -> list[str]:
    return [word for word in words.words("uk") if len(word) < 20 and word.isalpha()][:1_050_000]


@functools.cache
def names() -> list[str]:
    return [ace(f"{label}.{ZONE}") for label in labels()]


def portfolio(setting: Setting, count: int) -> Path:
    """Past the first million, the words come again with a number."""
    held = (f"{label}{turn or ''}" for turn in itertools.count() for label in labels()[:1_000_000])
    rows = (f"{label}.{ZONE},registrar{i % 100},C{i:08}-EX" for i, label in enumerate(itertools.islice(held, count)))
    return setting.lines(f"held{count}.csv", itertools.chain(["name,registrar,registrant"], rows))


def fill(setting: Setting, store: str, rows: Path, policies: Path = SHIPPED) -> float:
    """The seconds that the import takes."""
    flags = "--policies", policies, "--store", store, "--keep-refused", "--keep-colliding"
    return setting.timed(PROGRAM, "bundles", "import", *flags, rows)[0] / 1000


def databases(setting: Setting) -> Iterator[tuple[str, Callable[[], str]]]:
    """Each kind, with a maker of empty stores."""
    folder = setting.folder / "stores"
    folder.mkdir()
    yield "SQLite", lambda: str(folder / f"{uuid.uuid4()}.db")
    shutil.rmtree(folder)
    with Postgres() as postgres:
        yield "PostgreSQL", postgres.new_database


@contextlib.contextmanager
def serving(*flags: object) -> Iterator[Service]:
    with Service("--threads", 1, "--idle-timeout", 3600, *flags) as service:
        # The count of conflicts at start would take time from the first round.
        if "--store" in flags:
            eventually(lambda: b"idngate_store_conflicts{" in service.call("GET", "/metrics").body, 600)
        yield service


def half_taken(setting: Setting, held: int, zone: str = ZONE) -> Path:
    asked = itertools.chain.from_iterable(zip(names()[: held : held // 50_000], names()[1_000_000:]))
    return setting.bodies(f"asked{held}{zone}", ({"name": name.replace(ZONE, zone)} for name in asked))


def checks(setting: Setting) -> None:
    asked = half_taken(setting, 100_000)
    for kind, new_store in databases(setting):
        fill(setting, store := new_store(), portfolio(setting, 100_000))
        with serving("--store", store) as service, serving() as plain:
            ours, theirs = in_turns(
                setting.rounds,
                lambda: setting.wrk(service.port, asked).rate,
                lambda: setting.wrk(plain.port, asked).rate,
            )
        compare(f"Checks against 100,000 held names, {kind}", ours, "no store", theirs, "/s")


def sets(setting: Setting) -> None:
    policies = Path(shutil.copytree(SHIPPED, setting.folder / "set"))
    zone = json.loads((policies / "cyrillic.json").read_text())
    zone["zones"].append("variant.example")
    zone["variants"]["set"] = "cyrillic"
    write_files(policies, {"cyrillic.json": zone})
    one, two = str(setting.folder / "one.db"), str(setting.folder / "two.db")
    fill(setting, one, portfolio(setting, 100_000))
    fill(setting, two, portfolio(setting, 100_000), policies)
    asked, asked_of_other = half_taken(setting, 100_000), half_taken(setting, 100_000, "variant.example")
    with serving("--store", two, "--policies", policies) as in_set, serving("--store", one) as single:
        ours, theirs = in_turns(
            setting.rounds,
            lambda: 1e6 / setting.wrk(in_set.port, asked_of_other).rate,
            lambda: 1e6 / setting.wrk(single.port, asked).rate,
        )
    compare("Cost of a check in a set of two zones", ours, "one zone", theirs, "µs")


class Changes:
    """Runs of changes through one service, each run on names of its own."""

    def __init__(self, setting: Setting, service: Service) -> None:
        self.setting = setting
        self.service = service
        self.runs = itertools.count()
        self.released = 0

    def rate(self, method: str, some: list[str], *body: str) -> float:
        return self.setting.wrk(
            self.service.port, self.setting.lines("changed", some), "/v1/bundles/", method, *body
        ).rate

    def claims(self) -> float:
        """New names in no order, like the held ones. Sorted names would all go to the same pages of the database."""
        run = next(self.runs)
        some = labels()[: 100_000 * self.setting.seconds]
        return self.rate("PUT", [ace(f"{label}-{run}.{ZONE}") for label in some], HOLDER)

    def of_held_names(self, method: str, *body: str) -> float:
        """Changes the names that the store was filled with, from the first on."""
        before = self.service.metric("idngate_store_names")
        rate = self.rate(method, names()[self.released : self.released + 100_000 * self.setting.seconds], *body)
        self.service.check(names()[0])
        # Some of the last requests of a run may still be on their way.
        self.released += int(before - self.service.metric("idngate_store_names")) + 200
        return rate


def pgbench_inserts(setting: Setting, postgres: Postgres, url: str) -> float:
    script = postgres.folder / "insert.sql"
    script.write_text("INSERT INTO peer (name) VALUES ('xn--n1aeb.cyrillic.example');")
    output = postgres.tool("pgbench", "-n", "-c8", f"-T{setting.seconds}", "-f", str(script), url)
    return float(re.findall(r"tps = ([\d.]+)", output)[0])


def claims(setting: Setting) -> None:
    with Postgres() as postgres:
        fill(setting, url := postgres.new_database(), portfolio(setting, 100_000))
        postgres.sql(url, "CREATE TABLE peer (id BIGSERIAL PRIMARY KEY, name TEXT)")
        with serving("--store", url) as service:
            changes = Changes(setting, service)
            ours, theirs = in_turns(setting.rounds, changes.claims, lambda: pgbench_inserts(setting, postgres, url))
        compare("Claims, PostgreSQL", ours, "pgbench's inserts", theirs, "/s")

    for kind, new_store in databases(setting):
        fill(setting, store := new_store(), portfolio(setting, 1_000_000))
        with serving("--store", store) as service:
            changes = Changes(setting, service)
            holders = (json.dumps({"registrant": f"c{number}"}) for number in itertools.count())
            claimed, transferred, released = in_turns(
                setting.rounds,
                changes.claims,
                lambda: changes.of_held_names("PATCH", next(holders)),
                lambda: changes.of_held_names("DELETE"),
            )
        compare(f"Transfers among 1,000,000 names, {kind}", transferred, "claims", claimed, "/s")
        compare("Releases there", released, "claims", claimed, "/s")


def importing(setting: Setting) -> None:
    small, large = portfolio(setting, 100_000), portfolio(setting, 1_000_000)
    for kind, new_store in databases(setting):
        ours, theirs = in_turns(
            min(setting.rounds, 3), lambda: fill(setting, new_store(), large), lambda: fill(setting, new_store(), small)
        )
        compare(f"Import of 1,000,000 names, {kind}", ours, "100,000", theirs, "s")


def millions(setting: Setting) -> None:
    asked = half_taken(setting, 1_000_000)
    portfolios = {count: portfolio(setting, count) for count in (1_000_000, 10_000_000)}
    for kind, new_store in databases(setting):
        for count, rows in portfolios.items():
            fill(setting, store := new_store(), rows)
            start = time.perf_counter()
            with Service("--threads", 1, "--store", store) as service:
                seconds = time.perf_counter() - start
            with serving("--store", store) as service, serving() as plain:
                assert service.metric("idngate_store_names") == count
                size = (service.memory_mib("VmHWM") - plain.memory_mib("VmHWM")) * 2**20 / count
                ours, theirs = in_turns(
                    setting.rounds,
                    lambda: setting.wrk(service.port, asked).rate,
                    lambda: setting.wrk(plain.port, asked).rate,
                )
            compare(f"Checks against {count:,} held names, {kind}", ours, "no store", theirs, "/s")
            state("Peak memory for each name then", [size], "bytes")
            state("Time from start to ready then", [seconds], "s")
