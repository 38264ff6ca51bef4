"""Verdicts and checks in the shipped zones, without a store."""
from statistics import mean

from bench import words
from bench.report import compare, in_turns, state
from bench.setting import Setting, on_one_core
from harness.certificates import certify
from harness.frames import frame, idnmap
from harness.program import SHIPPED


def german() -> list[words.Check]:
    return words.allowed(SHIPPED, "de", "ks.example", "GER")


def engine(setting: Setting) -> None:
    de, pl = german(), words.allowed(SHIPPED, "pl", "pl", "")
    ours, icu, libidn2, ours_2003, libidn = setting.engine_rates(
        (SHIPPED, de), ("icu", de), ("libidn2", de), (SHIPPED, pl), ("libidn", pl)
    )
    compare("Verdict, IDNA2008, German", ours, "ICU", icu, "/s")
    compare("The same", ours, "libidn2", libidn2, "/s")
    compare("Verdict, IDNA2003, Polish", ours_2003, "libidn", libidn, "/s")


def http(setting: Setting) -> None:
    checks = setting.checks
    singles = setting.bodies("singles", checks)
    batches = setting.bodies("batches", ({"checks": checks[i : i + 500]} for i in range(0, len(checks) - 499, 500)))
    with on_one_core(setting.policies) as service:
        size = mean(len(service.call("POST", "/v1/check", check).body) for check in checks[:2000])
        with setting.nginx(round(size)) as nginx:
            ours, theirs, batched = in_turns(
                setting.rounds,
                lambda: setting.wrk(service.port, singles),
                lambda: setting.wrk(nginx, singles),
                lambda: setting.wrk(service.port, batches, "/v1/check/batch", connections=8),
            )
        rates = [load.rate for load in ours]
        compare("POST /v1/check", rates, "nginx", [load.rate for load in theirs], "/s")
        compare("Its p99", [load.p99 for load in ours], "nginx", [load.p99 for load in theirs], "µs")
        compare("Names in batches of 500", [500 * load.rate for load in batched], "single checks", rates, "/s")
        state("Peak memory under all these", [service.memory_mib("VmHWM")], "MiB")


def options(setting: Setting) -> None:
    singles = setting.bodies("singles", setting.checks)
    certificate = certify(setting.folder, "server")
    log = setting.folder / "decisions"
    with on_one_core(setting.policies) as plain, on_one_core(
        setting.policies, "--tls-cert", certificate
    ) as secure, on_one_core(setting.policies, "--decision-log", log) as logging:
        theirs, over_tls, logged = in_turns(
            setting.rounds,
            lambda: setting.wrk(plain.port, singles).rate,
            lambda: setting.wrk(secure.port, singles, scheme="https").rate,
            lambda: setting.wrk(logging.port, singles).rate,
        )
        assert logging.metric("idngate_decision_log_lost_total") == 0
    log.unlink()
    compare("Checks over TLS", over_tls, "plain", theirs, "/s")
    compare("Checks with the decision log", logged, "without", theirs, "/s")


def frames(setting: Setting) -> None:
    checks = setting.checks
    singles = setting.bodies("singles", checks)
    creates = setting.lines(
        "creates", (frame("create", [check["name"]], idnmap(check["tag"])).replace("\n", " ") for check in checks)
    )
    # A frame has one tag for all its names.
    names = [check["name"] for check in german()]
    fifties = [names[i : i + 50] for i in range(0, len(names) - 49, 50)]
    batches = setting.bodies(
        "fifties", ({"checks": [{"name": name, "tag": "GER"} for name in each]} for each in fifties)
    )
    long_frames = setting.lines("checks", (frame("check", each, idnmap("GER")).replace("\n", " ") for each in fifties))
    with on_one_core(setting.policies) as service, on_one_core(SHIPPED) as shipped:
        create, single, check, batch = in_turns(
            setting.rounds,
            lambda: 1e6 / setting.wrk(service.port, creates, "/v1/epp").rate,
            lambda: 1e6 / setting.wrk(service.port, singles).rate,
            lambda: 1e6 / setting.wrk(shipped.port, long_frames, "/v1/epp").rate,
            lambda: 1e6 / setting.wrk(shipped.port, batches, "/v1/check/batch").rate,
        )
    compare("Cost of an EPP create", create, "a JSON check", single, "µs")
    compare("Cost of an EPP check of 50 names", check, "a JSON batch", batch, "µs")
