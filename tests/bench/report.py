"""Runs rivals in turns, and turns their figures into a row of the table."""
from statistics import median
from typing import Callable, Sequence, TypeVar

Figure = TypeVar("Figure")

HEADER = "| work | idngate | peer | ratio (range) |\n|---|---|---|---|"


def in_turns(rounds: int, *works: Callable[[], Figure]) -> list[list[Figure]]:
    """The figures of each work, from rounds in which all run once."""
    figures = [[work() for work in works] for _ in range(rounds)]
    return [list(column) for column in zip(*figures)]


def amount(figures: Sequence[float], unit: str) -> str:
    middle = median(figures)
    return f"{middle:,.0f} {unit}" if middle >= 100 else f"{middle:.3g} {unit}"


def compare(work: str, ours: Sequence[float], peer: str, theirs: Sequence[float], unit: str) -> None:
    """The ratio is ours to theirs, the median of the rounds."""
    ratios = [own / other for own, other in zip(ours, theirs)]
    print(
        f"| {work} | {amount(ours, unit)} | {peer}: {amount(theirs, unit)} "
        f"| {median(ratios):.2f} ({min(ratios):.2f}–{max(ratios):.2f}) |",
        flush=True,
    )


def state(work: str, figures: Sequence[float], unit: str) -> None:
    print(f"| {work} | {amount(figures, unit)} | | |", flush=True)
