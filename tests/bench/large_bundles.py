"""Work on one large bundle, beside the same on a bundle an eighth of its size. Linear work has the ratio 8."""
import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Callable

from bench.ledger import databases, fill, serving
from bench.report import compare, in_turns, state
from bench.setting import Setting
from harness.frames import frame
from harness.program import PROGRAM, Reply, Service, ace, write_files

TABLE = "U+002D\nU+0030..U+0039\nU+0061..U+0064\nU+0065|U+00E9\nU+0066..U+007A\n"
ZONE = {
    "zones": ["test"],
    "ascii": "allow",
    "variants": {"mode": "allocate", "max_activated": 10_000},
    "tables": [{"tag": "t", "file": "t.txt"}],
}
HOLDERS = ({"registrar": "r", "registrant": f"c{number}"} for number in itertools.count())


def time_of(call: Callable[[], Reply]) -> float:
    start = time.perf_counter()
    reply = call()
    assert reply.status < 300, reply.body
    return 1000 * (time.perf_counter() - start)


def compare_sizes(setting: Setting, work: str, measure: Callable[[str], float]) -> None:
    ours, theirs = in_turns(setting.rounds, lambda: measure("e" * 13), lambda: measure("e" * 10))
    compare(f"{work} of a bundle of 8,192 names", ours, "1,024", theirs, "ms")


def large_bundles(setting: Setting) -> None:
    policies = write_files(setting.folder / "large", {"zone.json": ZONE, "t.txt": TABLE})
    services: dict[str, Service] = {}
    flags = {
        label: ("--policies", policies, "--store", setting.folder / f"{label}.db") for label in ("e" * 13, "e" * 10)
    }
    with serving(*flags["e" * 13]) as services["e" * 13], serving(*flags["e" * 10]) as services["e" * 10]:
        for label, service in services.items():
            assert service.bundle("PUT", f"{label}.test", {**next(HOLDERS), "tag": "t"}).status == 201

        def send_frame(label: str) -> Reply:
            return services[label].call("POST", "/v1/epp", frame("transfer", [f"{label}.test"]).encode())

        compare_sizes(
            setting,
            "Transfer",
            lambda label: time_of(lambda: services[label].bundle("PATCH", f"{label}.test", next(HOLDERS))),
        )
        compare_sizes(setting, "Transfer frame", lambda label: time_of(lambda: send_frame(label)))
    compare_sizes(
        setting, "`bundles conflicts`", lambda label: setting.timed(PROGRAM, "bundles", "conflicts", *flags[label])[0]
    )

    zone: dict[str, object] = {**ZONE, "variants": {"mode": "allocatable"}}
    sold = write_files(setting.folder / "sold", {"zone.json": zone, "t.txt": TABLE + "U+00E9"})

    def import_members(label: str) -> float:
        rows = (ace("".join(letters)) + ".test,t,r,c" for letters in itertools.product("eé", repeat=len(label)))
        store = setting.folder / f"{next(HOLDERS)['registrant']}.db"
        return setting.timed(
            PROGRAM, "bundles", "import", "--policies", sold, "--store", store, setting.lines("members", rows)
        )[0]

    compare_sizes(setting, "Import", import_members)


def claims_during_import(setting: Setting) -> None:
    policies = write_files(setting.folder / "large", {"zone.json": ZONE, "t.txt": TABLE})
    rows = setting.lines(
        "activating.csv", ["name,tag,registrar,registrant", *(f"eeeee{n}.test,t,r,c" for n in range(50_000))]
    )
    for kind, new_store in databases(setting):
        with serving(
            "--policies", policies, "--store", store := new_store(), "--store-timeout", 60
        ) as service, ThreadPoolExecutor(1) as pool:
            importing, waits = pool.submit(fill, setting, store, rows, policies), list[float]()
            while not importing.done():
                waits.append(time_of(lambda: service.bundle("PUT", f"n{len(waits)}.test", next(HOLDERS))))
                time.sleep(0.01)
        state(f"Longest claim while 50,000 rows that each give 32 names are imported, {kind}", [max(waits)], "ms")
        state("That import", [importing.result()], "s")
