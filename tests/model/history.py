"""Whether recorded answers are linearizable.

A claim is acknowledged from 1 s to 2 s. A check from 1.5 s to 3 s may say "allowed", because it can be put before
the claim. One from 2.5 s may not. The search tries every request that can come next, and gives up on an order as
soon as the model answers otherwise than the service did.
"""
import functools
from dataclasses import dataclass
from typing import Sequence

from model.plain import Request, State, answer


@dataclass(frozen=True)
class Record:
    request: Request
    answer: object  # None for a change with no answer, which may happen at any later time, or never.
    start: float
    end: float
    rules: tuple[bool, ...]  # The values of has_new_rules that it may have run under.


def is_linearizable(records: Sequence[Record]) -> bool:
    @functools.cache
    def can_finish(state: State, left: frozenset[int]) -> bool:
        ends = [records[i].end for i in left if records[i].answer is not None]
        if not ends:
            return True
        for i in left:
            record = records[i]
            for has_new_rules in record.rules if record.start <= min(ends) else ():
                expected, after = answer(state, record.request, has_new_rules)
                if record.answer in (None, expected) and can_finish(after, left - {i}):
                    return True
        return False

    return can_finish((), frozenset(range(len(records))))
