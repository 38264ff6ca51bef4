"""Makes up requests, sends them, and records the answers."""
import itertools
import random
import time
from http.client import HTTPException
from typing import NamedTuple

from harness.program import Client, Service, ace
from model.cluster import ZONES, Cluster, sign
from model.plain import Name, Request

NAMES = [Name(*parts) for parts in itertools.product((0, 1), repeat=3)]
READS = "show", "check"


class Group(NamedTuple):
    """Names that collide with no others. They get only a few requests, which keeps the search short."""

    number: int
    edition: int  # Of the rules that join its two signs.

    def spell(self, name: Name) -> str:
        return ace(f"{'eé'[name.accent]}{sign(self.edition, name.sign)}{self.number}.{ZONES[name.zone]}")


class Exchange(NamedTuple):
    group: Group
    request: Request
    replica: int
    answer: object
    start: float
    end: float


def request_of(seed: int, number: int) -> Request:
    chance = random.Random(f"{seed} {number}")
    verb = chance.choice(["claim"] * 5 + ["transfer", "cascade", "promote", *READS])
    variants = chance.sample(NAMES, chance.choice([0, 0, 1, 2]))
    return Request(number, verb, chance.choice(NAMES), chance.choice(["anna", "anna", "boris"]), tuple(variants))


def send(client: Client, group: Group, request: Request) -> object:
    """The answer as the model gives it, or None for a 503."""
    name = group.spell(request.name)
    holder = {"registrar": "r", "registrant": request.holder}
    claim: dict[str, object] = {"variants": [group.spell(each) for each in request.variants]}
    claim.update(holder)
    method, path, body = {
        "claim": ("PUT", f"bundles/{name}", claim),
        "transfer": ("PATCH", f"bundles/{name}", holder),
        "show": ("GET", f"bundles/{name}", None),
        "check": ("GET", f"check?name={name}", None),
    }.get(request.verb, ("DELETE", f"bundles/{name}?{request.verb}=true", None))
    reply = client.call(method, "/v1/" + path, body)
    if reply.status != 200 or request.verb == "claim":
        return None if reply.status == 503 else reply.status
    if request.verb == "check":
        return " ".join(reply.codes) or "allowed"
    by_spelling = {group.spell(each): each for each in NAMES}
    return reply.json["registrant"], tuple(by_spelling[each] for each in reply.json["allocated"])


class Caller:
    """One client, for one thread."""

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.clients: dict[Service, Client] = {}

    def exchange(self, group: Group, request: Request, replica: int) -> Exchange:
        service = self.cluster.replicas[replica]
        client = self.clients.setdefault(service, service.client())
        start = time.monotonic()
        try:
            answer = send(client, group, request)
        except (OSError, HTTPException):
            assert service.was_killed, service.log()
            client.connection.close()
            answer = None
        return Exchange(group, request, replica, answer, start, time.monotonic())
