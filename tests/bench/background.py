"""The benchmarks in which checks and background work share one full core."""
import contextlib
import itertools
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable, Iterator

from bench.reference import mixed_checks
from bench.report import compare, in_turns, state
from bench.setting import Load, Setting, on_one_core
from harness.program import TOKEN, Service, ace, eventually, write_files


@contextlib.contextmanager
def repeating(work: Callable[[], object]) -> Iterator[None]:
    """Another thread does the work over and over while the block runs."""
    is_done = threading.Event()

    def loop() -> None:
        while not is_done.is_set():
            work()

    with ThreadPoolExecutor(1) as pool:
        looping = pool.submit(loop)
        try:
            yield
        finally:
            is_done.set()
            looping.result()


def caller(service: Service, path: str, body: object) -> Callable[[], None]:
    connection = service.client().connection
    # One small buffer, since filling a new large one would take the core from wrk for milliseconds.
    scratch = bytearray(1 << 16)

    def call() -> None:
        connection.request("POST", path, json.dumps(body).encode(), {"Authorization": f"Bearer {TOKEN}"})
        response = connection.getresponse()
        while response.readinto(scratch):
            pass
        assert response.status == 200

    return call


class Editions:
    """A zone with two copies of the LGRs, in which no two files have the same bytes."""

    def __init__(self, setting: Setting, name: str) -> None:
        self.policies = setting.folder / name
        for edition in 0, 1:
            (self.policies / str(edition)).mkdir(parents=True)
            for lgr in setting.lgrs:
                (self.policies / str(edition) / lgr.name).write_bytes(lgr.read_bytes() + b"\n" * edition)
        self.turns = itertools.cycle("01")
        self.swap()
        zone = setting.lgr_zone("z0.test", folder=Path("live"))
        write_files(self.policies, {"lgr.json": zone})

    def swap(self) -> None:
        (self.policies / "next").symlink_to(next(self.turns))
        (self.policies / "next").rename(self.policies / "live")

    def edit(self, lgr: Path) -> None:
        with open(self.policies / "live" / lgr.name, "ab") as file:
            file.write(b"\n\n")


def reloading(setting: Setting) -> None:
    bodies = setting.bodies("mixed", mixed_checks(setting))
    editions = Editions(setting, "reloading")
    large_list = {"name": ace("οιυα" * 6 + ".z0.test"), "tag": "und-Grek", "limit": 10_000}
    with on_one_core(editions.policies) as service:
        reload, list_variants = caller(service, "/v1/policies/reload", {}), caller(service, "/v1/variants", large_list)

        def reload_all() -> None:
            editions.swap()
            reload()

        def measure_during(work: Callable[[], None]) -> Load:
            with repeating(work):
                return setting.wrk(service.port, bodies)

        calm, reloads, lists = in_turns(
            setting.rounds,
            lambda: setting.wrk(service.port, bodies),
            lambda: measure_during(reload_all),
            lambda: measure_during(list_variants),
        )
    for work, loads in ("the LGRs reload on the same core", reloads), ("that core lists 10,000 variants", lists):
        compare(f"p99 while {work}", [load.p99 for load in loads], "without", [load.p99 for load in calm], "µs")


def going_live(setting: Setting) -> None:
    bodies = setting.bodies("mixed", mixed_checks(setting))
    editions = Editions(setting, "going-live")
    by_size = sorted(setting.lgrs, key=lambda lgr: lgr.stat().st_size)
    changes = {
        "an LGR of median size": lambda: editions.edit(by_size[len(by_size) // 2]),
        "the largest LGR": lambda: editions.edit(by_size[-1]),
        f"all {len(by_size)} LGRs": editions.swap,
    }
    with on_one_core(editions.policies) as service, repeating(lambda: setting.wrk(service.port, bodies)):

        def revision() -> str:
            return str(service.check("a.z0.test").json["revision"])

        def seconds_until_live(change: Callable[[], None]) -> float:
            before = revision()
            change()
            start = time.perf_counter()
            eventually(lambda: revision() != before)
            return time.perf_counter() - start

        for what, change in changes.items():
            seconds = [seconds_until_live(change) for _ in range(setting.rounds)]
            state(f"A change to {what} goes live on that full core", seconds, "s")
