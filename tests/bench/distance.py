"""Claims and checks with a PostgreSQL that is 4 ms away, in round trips."""
import contextlib
import itertools
import re
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Callable

from bench.ledger import ZONE, serving
from bench.report import compare, in_turns, state
from bench.setting import Setting
from harness.postgres import Postgres
from harness.program import Service
from harness.relay import at_a_distance

NUMBERS = itertools.count()


def times_of(work: Callable[[], object], seconds: float) -> list[float]:
    """In milliseconds."""
    times = []
    end = time.perf_counter() + seconds
    while (start := time.perf_counter()) < end:
        work()
        times.append(1000 * (time.perf_counter() - start))
    return times


def session(replica: Service, claims: bool, seconds: float) -> list[float]:
    client = replica.client()

    def ask() -> None:
        name = f"ж{next(NUMBERS)}.{ZONE}"
        reply = client.bundle("PUT", name, {"registrar": "r", "registrant": "c"}) if claims else client.check(name)
        assert reply.status < 300, reply.body

    return times_of(ask, seconds)


def distance(setting: Setting) -> None:
    with Postgres() as postgres, at_a_distance(postgres.port, 0.004) as port, contextlib.ExitStack() as stack:
        url = postgres.new_database().replace(f":{postgres.port}/", f":{port}/")
        replicas = [stack.enter_context(serving("--store", url)) for _ in range(3)]
        (script := postgres.folder / "select.sql").write_text("SELECT 1;")

        def round_trip() -> list[float]:
            output = postgres.tool("pgbench", "-n", "-t200", "-f", str(script), url)
            return [float(re.findall(r"latency average = ([\d.]+)", output)[0])]

        def alone() -> list[float]:
            return [median(session(replicas[0], True, setting.seconds))]

        def together() -> list[float]:
            with ThreadPoolExecutor(13) as pool:
                *claims, checks = pool.map(lambda i: session(replicas[i % 3], i < 12, setting.seconds), range(13))
            every_claim = list(itertools.chain.from_iterable(claims))
            return [median(every_claim), median(checks), len(every_claim) / setting.seconds]

        rounds = in_turns(setting.rounds, round_trip, alone, together)
    trips, single, crowded, checks, rates = (column for figures in rounds for column in zip(*figures))
    compare("A claim alone, with PostgreSQL 4 ms away", single, "a round trip", trips, "ms")
    compare("A claim there, with 12 sessions on three replicas", crowded, "a round trip", trips, "ms")
    compare("A check meanwhile", checks, "a round trip", trips, "ms")
    state("Claims of those sessions", rates, "/s")
