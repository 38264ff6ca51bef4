"""The rules of bundles as plainly as they can be written, for the few names of one group."""
from dataclasses import dataclass
from typing import NamedTuple


class Name(NamedTuple):
    """Names that differ in `accent` or `zone` are allocatable variants. So far as they differ in `sign`, they are
    unrelated under the old rules, and blocked variants under the new."""

    accent: int
    sign: int
    zone: int


class Held(NamedTuple):
    name: Name
    bundle: int
    holder: str


# Oldest first, so the first name of a bundle is its input label.
State = tuple[Held, ...]


@dataclass(frozen=True)
class Request:
    number: int
    verb: str  # claim, transfer, cascade, promote, show or check
    name: Name
    holder: str = ""
    variants: tuple[Name, ...] = ()


def find(state: State, name: Name) -> Held | None:
    return next((held for held in state if held.name == name), None)


def members(state: State, bundle: int) -> State:
    return tuple(held for held in state if held.bundle == bundle)


def colliding(state: State, name: Name, has_new_rules: bool) -> State:
    return tuple(held for held in state if has_new_rules or held.name.sign == name.sign)


def joinable(state: State, name: Name, holder: str, has_new_rules: bool) -> int | None:
    bundles = {held.bundle for held in colliding(state, name, has_new_rules)}
    if len(bundles) != 1 or find(state, name):
        return None
    first = members(state, bundles.pop())[0]
    return first.bundle if (first.holder, first.name.sign) == (holder, name.sign) else None


def claim(state: State, request: Request, has_new_rules: bool) -> tuple[object, State]:
    own, after = find(state, request.name), state
    if own is None:
        is_free = not colliding(state, request.name, has_new_rules)
        bundle = request.number if is_free else joinable(state, request.name, request.holder, has_new_rules)
        if bundle is None:
            return 409, state
        own = Held(request.name, bundle, request.holder)
        after += (own,)
    if own.holder != request.holder:
        return 409, state
    for variant in request.variants:
        if find(members(after, own.bundle), variant):
            continue
        if joinable(after, variant, own.holder, has_new_rules) != own.bundle:
            return 422, state
        after += (own._replace(name=variant),)
    return (200 if after == state else 201), after


def answer(state: State, request: Request, has_new_rules: bool) -> tuple[object, State]:
    """The answer, and the state after it."""
    if request.verb == "claim":
        return claim(state, request, has_new_rules)
    own = find(state, request.name)
    if request.verb in ("cascade", "promote"):
        if own is None:
            return 404, state
        bundle = members(state, own.bundle)
        leaving = bundle if request.verb == "cascade" and own == bundle[0] else (own,)
        return 204, tuple(held for held in state if held not in leaving)

    owner = own or next(iter(colliding(state, request.name, has_new_rules)), None)
    if request.verb == "check":
        return ("name_taken" if own else "variant_taken" if owner else "allowed"), state
    if owner is None:
        return 404, state
    if request.verb == "transfer":
        if own is None:
            return 404, state
        staying = [held for held in colliding(state, own.name, has_new_rules) if held.bundle != own.bundle]
        if request.holder != own.holder and any(held.holder == own.holder for held in staying):
            return 409, state
        state = tuple(held._replace(holder=request.holder) if held.bundle == owner.bundle else held for held in state)
    bundle = members(state, owner.bundle)
    return (bundle[0].holder, tuple(held.name for held in bundle)), state
