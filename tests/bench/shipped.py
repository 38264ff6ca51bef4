"""The benchmarks that need only the shipped zones and Debian's packages."""
import itertools
import json
from statistics import mean

from bench import words
from bench.report import at_least, at_most, compare, in_turns, state
from bench.setting import Setting, on_one_core
from harness.frames import frame, idnmap
from harness.postgres import Postgres
from harness.program import PROGRAM, SHIPPED, ace, run


def german() -> list[words.Check]:
    return words.allowed(SHIPPED, "de", "ks.example", "GER")


def engine(setting: Setting) -> None:
    de, pl = german(), words.allowed(SHIPPED, "pl", "pl", "")
    ours, icu, libidn2, ours_2003, libidn = setting.engine_rates(
        (SHIPPED, de), ("icu", de), ("libidn2", de), (SHIPPED, pl), ("libidn", pl)
    )
    compare("Verdict, IDNA2008, German", ours, "ICU", icu, "/s", at_least(2))
    compare("The same", ours, "libidn2", libidn2, "/s", at_least(6))
    compare("Verdict, IDNA2003, Polish", ours_2003, "libidn", libidn, "/s", at_least(6))


def http(setting: Setting) -> None:
    checks = setting.checks
    singles = setting.bodies("singles", checks)
    batches = setting.bodies("batches", ({"checks": checks[i : i + 500]} for i in range(0, len(checks) - 499, 500)))
    frames = setting.lines(
        "frames", (frame("create", [check["name"]], idnmap(check["tag"])).replace("\n", " ") for check in checks)
    )
    with on_one_core(setting.policies) as service:
        size = mean(len(service.call("POST", "/v1/check", check).body) for check in checks[:2000])
        with setting.nginx(round(size)) as nginx:
            ours, theirs, batched, epp = in_turns(
                setting.rounds,
                lambda: setting.wrk(service.port, singles),
                lambda: setting.wrk(nginx, singles),
                lambda: setting.wrk(service.port, batches, "/v1/check/batch", connections=8),
                lambda: setting.wrk(service.port, frames, "/v1/epp"),
            )
        rates = [load.rate for load in ours]
        compare("POST /v1/check", rates, "nginx", [load.rate for load in theirs], "/s", at_least(0.9))
        compare("Its p99", [load.p99 for load in ours], "nginx", [load.p99 for load in theirs], "µs", at_most(1.5))
        compare(
            "Names in batches of 500", [500 * load.rate for load in batched], "single checks", rates, "/s", at_least(10)
        )
        compare(
            "Cost of an EPP create",
            [1e6 / load.rate for load in epp],
            "a JSON check",
            [1e6 / rate for rate in rates],
            "µs",
            at_most(3),
        )
        state("Peak memory under all these", [service.memory_mib("VmHWM")], "MiB", at_most(40))


def audit(setting: Setting) -> None:
    names = [ace(word + ".pl") for word in words.idns("pl", 1_000_000)]
    million = setting.lines("million", names)
    ours, theirs = in_turns(
        setting.rounds,
        lambda: setting.timed(PROGRAM, "audit", "--format", "csv", million),
        lambda: setting.timed("sh", "-c", f"exec idn2 --quiet --decode < '{million}'"),
    )
    compare(
        "Audit of 1,000,000 names to CSV",
        [time for time, _ in ours],
        "idn2 --decode",
        [time for time, _ in theirs],
        "ms",
        at_most(3),
    )
    _, peak = setting.timed(PROGRAM, "audit", "--format", "csv", setting.lines("ten-million", names * 10))
    compare("Its memory at 10,000,000", [peak], "at 1,000,000", [max(peak for _, peak in ours)], "MiB", at_most(1.2))


def compare_stores(setting: Setting, kind: str, small: str, large: str) -> None:
    zone = "cyrillic.example"
    names = list(itertools.islice((ace(f"{word}.{zone}") for word in words.words("uk") if len(word) < 25), 1_050_000))
    loads = []
    for store, count in (small, 100_000), (large, 1_000_000):
        rows = setting.lines("held.csv", ["name,registrar,registrant", *(f"{name},r1,c1" for name in names[:count])])
        status, output, errors = run("bundles", "import", "--store", store, "--keep-refused", "--keep-colliding", rows)
        assert status == 0, output[-500:] + errors
        # Half are held, from all over the store, and half are free.
        asked = itertools.chain.from_iterable(zip(names[: count : count // 50_000], names[1_000_000:]))
        loads.append(setting.lines(f"asked{count}", (json.dumps({"name": name}) for name in asked)))

    with on_one_core(SHIPPED, "--store", small) as few, on_one_core(SHIPPED, "--store", large) as many:
        # The first round warms the caches, and outlasts the survey for conflicts at start.
        ours, theirs = in_turns(
            setting.rounds + 1,
            lambda: 1e6 / setting.wrk(many.port, loads[1], connections=8).rate,
            lambda: 1e6 / setting.wrk(few.port, loads[0], connections=8).rate,
        )
        compare(f"Check against 1,000,000 held names, {kind}", ours[1:], "100,000", theirs[1:], "µs", at_most(1.5))
        compare("The service's memory then", [many.memory_mib()], "100,000", [few.memory_mib()], "MiB", at_most(1.2))


def store(setting: Setting) -> None:
    compare_stores(setting, "SQLite", str(setting.folder / "small.db"), str(setting.folder / "large.db"))
    with Postgres() as postgres:
        compare_stores(setting, "PostgreSQL", postgres.new_database(), postgres.new_database())
