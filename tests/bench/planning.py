"""What a change of policy does to a registry's names."""
from pathlib import Path

from bench.files import million_labels
from bench.matching import ZONE, spellings
from bench.report import compare, in_turns
from bench.setting import Setting
from harness.program import PROGRAM, write_files

LETTERS = "U+002D\nU+0030..U+0039\nU+0061..U+007A\nU+00DF..U+00F6\nU+0100..U+017F\nU+0105|U+0061\n"


def planning(setting: Setting) -> None:
    old, new = (
        write_files(setting.folder / name, {"z.json": ZONE, "t.txt": LETTERS + more})
        for name, more in (("before", ""), ("after", "U+0142|U+006C\nU+00E9|U+0065\n"))
    )

    def portfolio(name: str, labels: list[str]) -> Path:
        rows = (f"{label}.test,r1,c{number}" for number, label in enumerate(labels))
        return setting.lines(name, ["name,registrar,registrant", *rows])

    def diff(names: Path) -> float:
        return setting.timed(PROGRAM, "diff", old, new, "--names", names)[0]

    million = portfolio("sold.csv", million_labels())
    ours, theirs = in_turns(
        setting.rounds,
        lambda: diff(million),
        lambda: setting.timed(PROGRAM, "audit", "--policies", new, "--collisions", million)[0],
    )
    compare("`diff --names` with 1,000,000 names and two new mappings", ours, "`audit --collisions`", theirs, "ms")
    large, small = (portfolio(f"{count}.csv", spellings(count, 17)) for count in (100_000, 10_000))
    ours, theirs = in_turns(setting.rounds, lambda: diff(large), lambda: diff(small))
    compare("The same with 100,000 names of one key", ours, "10,000", theirs, "ms")
