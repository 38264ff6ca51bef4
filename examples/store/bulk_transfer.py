"""Moves all names of one registrar to another, as when a registrar has failed. It can be run again if it stops."""
from typing import Callable

from epp_hook import Holder, Hook


def transfer_all(hook: Hook, losing: str, gaining: str, commit: Callable[[list[str], str], object]) -> int:
    """`commit` gives names to a registrar in the registry's database. Returns how many bundles moved.

    It raises Failed at a bundle that changed a moment ago. Run it again two commit windows later.
    """
    moved = 0
    for bundle in hook.connection.bundles(registrar=losing):
        for name in bundle["allocated"]:
            with hook.registry.lock([name]):
                holder = hook.registry.holder_of(name)
                if holder and holder.registrar == losing:
                    hook.transfer(name, Holder(gaining, holder.registrant), lambda names: commit(names, gaining))
                    moved += 1
    return moved
