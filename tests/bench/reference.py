"""The benchmarks on ICANN's reference LGRs, which the caller supplies."""
import collections
import time

from bench import words
from bench.report import compare, in_turns, state
from bench.setting import SERVER_CORE, Setting, on_one_core
from bench.shipped import german
from harness.program import PROGRAM, SHIPPED, ace, write_files

TABLES = {"und-Deva": "hi", "und-Arab": "ar", "zh": "zh"}


def verdicts(setting: Setting) -> None:
    policies = setting.lgr_policies
    plain, *rates = setting.engine_rates(
        (SHIPPED, german()),
        *((policies, words.allowed(policies, language, "z0.test", tag)) for tag, language in TABLES.items()),
    )
    for tag, ours in zip(TABLES, rates):
        compare(
            f"Cost of a verdict under {tag}",
            [1e9 / rate for rate in ours],
            "the German verdict",
            [1e9 / rate for rate in plain],
            "ns",
        )


def loading(setting: Setting) -> None:
    ours, theirs = in_turns(
        setting.rounds,
        lambda: setting.timed(PROGRAM, "check", "--policies", setting.lgr_policies, "a.z0.test"),
        lambda: setting.timed("xmllint", "--noout", *setting.lgrs),
    )
    compare(
        f"Loading {len(setting.lgrs)} LGRs",
        [time for time, _ in ours],
        "xmllint --noout",
        [time for time, _ in theirs],
        "ms",
    )
    state("Its peak memory", [peak for _, peak in ours], "MiB")


def keys(setting: Setting) -> None:
    checks = ({"name": ace(f"{word}.z0.test"), "tag": "de"} for word in words.words("de"))
    counts = collections.Counter(
        verdict.get("variant_key") for _, verdict in words.audited(setting.lgr_policies, checks)
    )
    del counts[None]
    state(
        f"Look-up by variant key among {counts.total():,} German words",
        [sum(count * count for count in counts.values()) / counts.total()],
        "candidates",
    )


def comparing(setting: Setting) -> None:
    # The first of each pair has a variant at every place, and the two differ to the end.
    pairs = [
        ("s" * 63, "ß" * 31 + "s"),
        ("s" * 62 + "a", "s" * 62 + "b"),
        ("a" * 63, "a" * 62 + "b"),
        ("台" * 57, "臺" * 56),
        ("台" * 56, "臺" * 56),
        ("ي" * 57, "ى" * 57),
        ("e" * 57, "é" * 57),
    ]
    rates = setting.engine_rates(
        *(
            (f"collides={setting.lgr_policies}", [{"name": ace(one + ".z0.test"), "tag": ace(other + ".z0.test")}])
            for one, other in pairs
        )
    )
    state("Slowest comparison of two labels of up to 63 bytes", [1e6 / min(each) for each in zip(*rates)], "µs")


def listing(setting: Setting) -> None:
    # Each has more than 10^15 permutations.
    labels = {
        "zh": "台发干" * 5 + "台" * 9,
        "und-Arab": "يهكأ" * 6,
        "ar": "يهأ" * 9,
        "und-Latn": "aoui" * 6 + "ß",
        "und-Grek": "οιυα" * 6,
        "und-Cyrl": "аоіу" * 6,
    }
    with on_one_core(setting.lgr_policies) as service:

        def milliseconds(tag: str, disposition: str) -> float:
            start = time.perf_counter()
            reply = service.call(
                "POST", "/v1/variants", {"name": ace(labels[tag] + ".z0.test"), "tag": tag, "disposition": disposition}
            )
            elapsed = time.perf_counter() - start
            assert reply.json["allowed"] and (disposition or reply.json["truncated"]), reply.body[:400]
            return 1000 * elapsed

        slowest = [
            max(milliseconds(tag, disposition) for tag in labels for disposition in ("", "allocatable"))
            for _ in range(setting.rounds)
        ]
    state("Slowest /v1/variants on 10^15 permutations", slowest, "ms")


def mixed_checks(setting: Setting) -> list[words.Check]:
    lists = [
        words.allowed(setting.lgr_policies, language, "z0.test", tag)
        for tag, language in {**TABLES, "de": "de"}.items()
    ]
    return [check for group in list(zip(*lists))[:5000] for check in group]


def many_zones(setting: Setting) -> None:
    zones = [f"z{number}.test" for number in range(1000)]
    many = write_files(setting.folder / "many", {f"{zone}.json": setting.lgr_zone(zone) for zone in zones})
    checks = mixed_checks(setting)
    spread = setting.bodies(
        "spread",
        ({**check, "name": check["name"].replace("z0.test", zones[i % 1000])} for i, check in enumerate(checks)),
    )
    single = setting.bodies("single", checks)
    with on_one_core(many) as thousand, on_one_core(setting.lgr_policies) as one:
        ours, theirs = in_turns(
            setting.rounds, lambda: setting.wrk(thousand.port, spread).rate, lambda: setting.wrk(one.port, single).rate
        )
        compare("1,000 zone files that share the LGRs", ours, "one", theirs, "/s")
        compare("Their memory", [thousand.memory_mib()], "one", [one.memory_mib()], "MiB")
    ours, theirs = in_turns(
        setting.rounds,
        lambda: setting.timed(*SERVER_CORE, PROGRAM, "check", "--policies", many, "a.z0.test")[0],
        lambda: setting.timed(*SERVER_CORE, PROGRAM, "check", "--policies", setting.lgr_policies, "a.z0.test")[0],
    )
    compare("Their load time", ours, "one", theirs, "ms")
