"""One run, from the first request to the verdict."""
import collections
import contextlib
import itertools
import random
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness.postgres import Postgres
from model.clients import NAMES, READS, Caller, Exchange, Group, request_of
from model.cluster import REPLICAS, Cluster
from model.history import Record, is_linearizable
from model.plain import Name, Request

CLIENTS = 6
REQUESTS_A_GROUP = 12


def race(cluster: Cluster, seed: int, seconds: float) -> list[Exchange]:
    exchanges: list[Exchange] = []
    groups: dict[int, Group] = {}
    numbers = itertools.count()
    is_over = False

    def call(client: int) -> None:
        caller, chance = Caller(cluster), random.Random(f"{seed} client {client}")
        while not is_over:
            number = next(numbers)
            # Some groups race with the change of rules that is under way, and some are in conflict after the next.
            fresh = Group(number // REQUESTS_A_GROUP, max(1, len(cluster.rollouts) + chance.randrange(2)))
            group = groups.setdefault(fresh.number, fresh)
            exchanges.append(caller.exchange(group, request_of(seed, number), chance.choice(REPLICAS)))
            if exchanges[-1].answer is None:
                time.sleep(0.01)

    with ThreadPoolExecutor(CLIENTS) as pool:
        calls = [pool.submit(call, client) for client in range(CLIENTS)]
        try:
            chance, end = random.Random(seed), time.monotonic() + seconds
            while time.monotonic() < end:
                cluster.disturb(chance)
        finally:
            is_over = True
        for finished in calls:
            finished.result()
    return exchanges


def read_back(cluster: Cluster, groups: set[Group]) -> list[Exchange]:
    """Shows what has lasted, through a replica that has just loaded the store."""
    for replica in cluster.replicas:
        cluster.await_claim(replica)
    cluster.replicas[0].stop()
    cluster.replicas[0] = cluster.start_replica(0)
    caller = Caller(cluster)
    names: list[Name] = [name for name in NAMES if name.accent == name.zone]
    exchanges = [caller.exchange(group, Request(0, "show", name), 0) for group in groups for name in names]
    assert all(each.answer is not None for each in exchanges)
    return exchanges


def run(folder: Path, store: str, postgres: Postgres | None, seed: int, seconds: float) -> collections.Counter[str]:
    """Counts the answers by kind. Raises AssertionError with the history of a group that the model cannot explain."""
    cluster = Cluster(folder, store, postgres)
    with contextlib.ExitStack() as stack:
        for index in REPLICAS:
            cluster.replicas.append(cluster.start_replica(index))
            stack.callback(lambda index: cluster.replicas[index].stop(), index)
        exchanges = race(cluster, seed, seconds)
        exchanges += read_back(cluster, {each.group for each in exchanges})

    histories = collections.defaultdict(list)
    for group, request, replica, answer, start, end in exchanges:
        if answer is not None or request.verb not in READS:
            rules = cluster.rules_of(group.edition, replica, answer == 201, start, end if answer else time.monotonic())
            histories[group].append(Record(request, answer, start, end, rules))
    for group, records in histories.items():
        assert is_linearizable(records), "\n".join(map(str, [f"seed {seed}, {group}:", *records]))
    return collections.Counter(
        f"{each.request.verb} {'bundle' if isinstance(each.answer, tuple) else each.answer}" for each in exchanges
    )
