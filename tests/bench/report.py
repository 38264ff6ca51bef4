"""Runs rivals in turns, and turns their figures into a row of the table."""
from statistics import median
from typing import Callable, Sequence, TypeVar

Figure = TypeVar("Figure")

HEADER = "| work | idngate | peer | ratio (range) |\n|---|---|---|---|"


def in_turns(rounds: int, *works: Callable[[], Figure]) -> list[list[Figure]]:
    """The figures of each work, from rounds in which all run once."""
    figures = [[work() for work in works] for _ in range(rounds)]
    return [list(column) for column in zip(*figures)]


def amount(figure: float, unit: str) -> str:
    return f"{figure:,.0f} {unit}" if figure >= 100 else f"{figure:.3g} {unit}"


def compare(work: str, ours: Sequence[float], peer: str, theirs: Sequence[float], unit: str) -> None:
    """Shows the round with the median ratio, so that the row's two figures give its ratio."""
    rounds = sorted((own / other, own, other) for own, other in zip(ours, theirs))
    ratio, own, other = rounds[(len(rounds) - 1) // 2]
    print(
        f"| {work} | {amount(own, unit)} | {peer}: {amount(other, unit)} "
        f"| {ratio:.2f} ({rounds[0][0]:.2f}–{rounds[-1][0]:.2f}) |",
        flush=True,
    )


def state(work: str, figures: Sequence[float], unit: str) -> None:
    print(f"| {work} | {amount(median(figures), unit)} | | |", flush=True)
