"""A registry that keeps the names itself: the routes, the guard, and make_keys.py."""
import itertools
import os
import threading
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import make_keys
from idngate_hook import carry_out

from bench.distance import times_of
from bench.large_bundles import TABLE, ZONE, time_of
from bench.ledger import serving
from bench.report import compare, in_turns, state
from bench.setting import Setting, on_one_core
from harness.guard import Session, install, make_table, run_make_keys
from harness.mariadb import MariaDb
from harness.postgres import Postgres
from harness.program import PROGRAM, SHIPPED, TOKEN, ace, write_files

HOLDER = {"registrar": "r1", "registrant": "anna"}
LETTERS = "U+0030..U+0039\nU+0061..U+007A\nU+00E9|U+0065\n"


def deciding(setting: Setting) -> None:
    with on_one_core(SHIPPED) as service:
        known = service.fingerprints()
        checks = [{**check, **HOLDER} for check in setting.checks]
        asked = setting.bodies(
            "decide", ({**check, "held": [], "fingerprint": known[check["name"].partition(".")[2]]} for check in checks)
        )
        checked = setting.bodies("with-holder", checks)
        commands = setting.bodies("commands", ({"action": "create", **check} for check in checks))
        commanded, ours, theirs = in_turns(
            setting.rounds,
            lambda: setting.wrk(service.port, commands, "/v1/command").rate,
            lambda: setting.wrk(service.port, asked, "/v1/decide").rate,
            lambda: setting.wrk(service.port, checked).rate,
        )
    compare("`/v1/command`, creates without a frame", commanded, "checks", theirs, "/s")
    compare("Decisions with nothing held", ours, "checks", theirs, "/s")

    with serving("--policies", write_files(setting.folder / "large", {"zone.json": ZONE, "t.txt": TABLE})) as service:
        held = [
            {"name": ace("".join(label) + ".test"), "tag": "t", **HOLDER}
            for label in itertools.islice(itertools.product("eé", repeat=14), 10_001)
        ]
        request = {**held.pop(), "held": held, "fingerprint": service.fingerprints()["test"]}
        times = [time_of(lambda: service.call("POST", "/v1/decide", request)) for _ in range(setting.rounds)]
    state("A decision with a bundle of 10,000 names", times, "ms")

    apart = write_files(setting.folder / "apart", {"zone.json": ZONE, "t.txt": LETTERS + "U+00E8|U+0065"})
    with serving("--policies", apart) as service:

        def move(count: int) -> float:
            labels = itertools.islice(itertools.product("éè", repeat=15), count)
            rows = [{"name": ace("".join(label) + ".test"), "tag": "t", **HOLDER} for label in labels]
            body = {**rows[0], "action": "move", "held": rows, "fingerprint": service.fingerprints()["test"]}
            return time_of(lambda: service.call("POST", "/v1/decide", body))

        ours, theirs = in_turns(setting.rounds, lambda: move(14_000), lambda: move(1400))
    compare("A move among 14,000 names that share a key and do not collide", ours, "1,400", theirs, "ms")


def registry_databases() -> Iterator[tuple[str, Callable[[], str]]]:
    os.environ.update(PATH=f"{PROGRAM.parent}:{os.environ['PATH']}", IDNGATE_TOKEN=TOKEN)
    with Postgres() as postgres:
        yield "PostgreSQL", postgres.new_database
    with MariaDb("--innodb-buffer-pool-size=1G", "--innodb-log-file-size=256M") as mariadb:
        yield "MariaDB", mariadb.new_database


def fill(session: Session, kind: str, count: int) -> None:
    """One name in fifty has an ß."""
    names = (ace(f"{'ß' if number % 50 == 0 else 'n'}{number * 7919 % count}x{number}.test") for number in range(count))
    while some := list(itertools.islice(names, 5000)):
        rows = ", ".join(["(%s, 'r', 'c')"] * len(some))
        session.rows(f"INSERT INTO domain (name, registrar, registrant) VALUES {rows}", *some)
    session.rows("ANALYZE TABLE domain" if kind == "MariaDB" else "ANALYZE domain")
    session.database.commit()


def create(session: Session, name: str) -> None:
    command = {"action": "create", "name": name, **HOLDER}
    result = carry_out(session.gate, session.database, command, lambda _: session.insert(name, *HOLDER.values()))
    assert result["code"] == 1000


def bare_insert(session: Session, name: str) -> None:
    session.insert(name, *HOLDER.values())
    session.database.commit()


def seconds_of(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def longest_wait(session: Session, fresh: Iterator[str], work: Callable[[], Any]) -> tuple[float, float]:
    """Of creates that follow each other while the work runs, and the time of the work."""
    thread, waits, start = threading.Thread(target=work), [], time.perf_counter()
    thread.start()
    while thread.is_alive():
        waits.append(seconds_of(lambda: create(session, next(fresh))))
    return max(waits), time.perf_counter() - start


def own_table(setting: Setting) -> None:
    def policies(sharp_s: str) -> str:
        return str(write_files(setting.folder / "own", {"zone.json": ZONE, "t.txt": LETTERS + sharp_s}))

    fresh = (ace(f"é{number}.test") for number in itertools.count())
    for kind, new_database in registry_databases():
        with serving("--policies", policies("U+00DF"), "--reload=manual") as service:
            url, bare_url = new_database(), new_database()
            guarded, bare = Session(url, service.port), Session(bare_url, service.port)
            for address, session in (url, guarded), (bare_url, bare):
                make_table(address)
                fill(session, kind, 1_000_000)
            install(url)
            first = seconds_of(lambda: make_keys.make_keys(make_keys.connect(url), policies("U+00DF"), ["test"]))
            state(f"First keys for 1,000,000 names, {kind}", [first], "s")

            def rate(work: Callable[[Session, str], None], session: Session) -> float:
                return len(times_of(lambda: work(session, next(fresh)), setting.seconds)) / setting.seconds

            ours, theirs = in_turns(setting.rounds, lambda: rate(create, guarded), lambda: rate(bare_insert, bare))
            compare(f"Whole creates in one session, {kind}", ours, "bare inserts", theirs, "/s")

            def change(sharp_s: str) -> None:
                replica = f"--reload=http://127.0.0.1:{service.port}"
                assert run_make_keys(url, Path(policies(sharp_s)), replica) == (0, "")

            editions = "U+00DF|U+0073-U+0073", "U+00DF", "U+00DF|U+0073-U+0073"
            waits, runs = zip(*(longest_wait(guarded, fresh, lambda: change(each)) for each in editions))
            compare(f"Longest wait of a create while one key in fifty changes, {kind}", waits, "the run", runs, "s")
