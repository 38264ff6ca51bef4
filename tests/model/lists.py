"""The registry's own list of sold names, in the forms that the manual names."""
import datetime
import random
from dataclasses import dataclass

from harness.deposits import deposit
from model.registry import Holder

Rows = list[tuple[str, str, str, str]]
HEADER = "name", "tag", "registrar", "registrant"


def as_csv(rows: Rows) -> str:
    return "".join(",".join(row) + "\n" for row in [HEADER, *rows])


def as_psql_prints(rows: Rows) -> str:
    lines = [" " + " | ".join(cell.ljust(30) for cell in row) for row in [HEADER, *rows]]
    return "\n".join([lines[0], "+".join(["-" * 32] * 4), *lines[1:], f"({len(rows)} rows)", "", ""])


@dataclass
class NameList:
    text: bytes
    flags: list[str]
    is_cut: bool = False


def take_list(sold: dict[str, Holder], time: float, chance: random.Random, may_be_cut: bool) -> NameList:
    rows: Rows = [(name, "t", *holder) for name, holder in sold.items()]
    chance.shuffle(rows)
    stamp = datetime.datetime.fromtimestamp(time, datetime.timezone.utc).isoformat(timespec="milliseconds")
    forms = [
        NameList("\n".join(deposit(rows, time=stamp)).encode(), []),
        NameList(as_psql_prints(rows).encode(), ["--as-of", stamp]),
    ]
    if not may_be_cut:
        return chance.choice(forms)
    # CSV cannot show that it is cut short.
    taken = chance.choice([*forms, NameList(as_csv(rows).encode(), ["--as-of", stamp, "--add-only"])])
    if chance.random() < 0.3:
        return NameList(taken.text[: chance.randrange(len(taken.text) - 3)], taken.flags, is_cut=True)
    return taken
