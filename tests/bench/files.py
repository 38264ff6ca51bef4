"""Reading large files."""
import functools

from bench import words
from bench.report import compare, in_turns, state
from bench.setting import Setting
from harness import deposits
from harness.program import PROGRAM, ace, write_files


@functools.cache
def million_labels() -> list[str]:
    return [ace(word) for word in words.idns("pl", 1_000_000)]


def audit(setting: Setting) -> None:
    names = [label + ".pl" for label in million_labels()]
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
    )
    _, peak = setting.timed(PROGRAM, "audit", "--format", "csv", setting.lines("ten-million", names * 10))
    compare("Its memory at 10,000,000", [peak], "at 1,000,000", [max(peak for _, peak in ours)], "MiB")


def deposit(setting: Setting) -> None:
    domains = [(label + ".pl", "Latin", "r1", f"c{number}") for number, label in enumerate(million_labels())]
    large = setting.lines("large.xml", deposits.deposit(domains))
    small = setting.lines("small.xml", deposits.deposit(domains[:100_000]))
    ours, theirs, of_small = in_turns(
        setting.rounds,
        lambda: setting.timed(PROGRAM, "audit", large),
        lambda: setting.timed("xmllint", "--stream", "--noout", large),
        lambda: setting.timed(PROGRAM, "audit", small),
    )
    large.unlink()
    compare(
        "Audit of a deposit of 1,000,000 domains",
        [time for time, _ in ours],
        "xmllint --stream",
        [time for time, _ in theirs],
        "ms",
    )
    compare("Its memory", [peak for _, peak in ours], "100,000", [peak for _, peak in of_small], "MiB")


def reserved(setting: Setting) -> None:
    zone = {"zones": ["test"], "reserved": ["reserved.txt"], "variants": {"confusables": True}}
    policies = write_files(
        setting.folder / "reserved", {"zone.json": zone, "reserved.txt": "\n".join(million_labels())}
    )
    _, peak = setting.timed(PROGRAM, "check", "--policies", policies, "a.test")
    state("Peak memory with 1,000,000 reserved labels", [peak], "MiB")
