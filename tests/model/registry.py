"""A registry with its own table of sold names. Its sessions follow the manual's steps, and pause between any two."""
import random
import re
from collections import Counter, defaultdict
from typing import Callable, Iterator, NamedTuple

from harness.frames import frame, idnmap
from harness.program import Reply, Service, ace
from model.cluster import ZONES, sign

GROUPS = 3


class Holder(NamedTuple):
    registrar: str
    registrant: str


class Label(NamedTuple):
    """Names of one group collide if they have one sign, and from the first change of rules on in any case."""

    group: int
    sign: int


HOLDERS = Holder("r1", "anna"), Holder("r1", "boris"), Holder("r2", "carla")
NAMES = {
    ace(f"{group}{accent}{sign(1 + group, which)}.{zone}"): Label(group, which)
    for group in range(GROUPS)
    for accent in "eé"
    for which in (0, 1)
    for zone in ZONES
}

# A session yields the request that it is about to send, if any. It may crash there, and the request arrive late.
Request = Callable[[], object]
Steps = Iterator[Request | None]


def collide(one: str, other: str, edition: int) -> bool:
    return NAMES[one].group == NAMES[other].group and (NAMES[one] == NAMES[other] or edition > NAMES[one].group)


class Registry:
    def __init__(self, gate: Service, chance: random.Random) -> None:
        self.gate, self.chance = gate, chance
        self.edition = 0
        self.sold: dict[str, Holder] = {}
        self.locks: set[str] = set()
        self.counts: Counter[str] = Counter()
        # The holders that a change, under way or broken off, may have given a name in the store.
        self.moving: defaultdict[str, set[Holder]] = defaultdict(set)

    def send_frame(self, request: str, registrar: str, claims: bool = False) -> int:
        self.counts["frames"] += 1
        reply = self.gate.call("POST", f"/v1/epp?registrar={registrar}&claim={claims}".lower(), request.encode())
        return int(re.findall(r'<result code="(\d+)"', reply.body.decode())[0])

    def change(self, method: str, name: str, query: str, etag: str, body: object = None) -> Callable[[], Reply]:
        return lambda: self.gate.call(method, f"/v1/bundles/{name}{query}", body, If_Match=etag)

    def read(self, name: str) -> tuple[list[str], str]:
        """The names of its bundle, and the ETag."""
        reply = self.gate.bundle("GET", name)
        return (reply.json["allocated"], reply.headers["ETag"]) if reply.status == 200 else ([], '"none"')

    def commits(self) -> bool:
        return self.chance.random() < 0.8

    def create(self, name: str, holder: Holder, uses_frames: bool) -> Steps:
        def claim() -> bool:
            if uses_frames:
                request = frame("create", [name], idnmap("t"), holder.registrant)
                return self.send_frame(request, holder.registrar, claims=True) == 1000
            return self.gate.bundle("PUT", name, {**holder._asdict(), "tag": "t"}).status < 300

        # A repeat is not judged anew, so a claim that was left over goes first.
        bundle, etag = self.read(name)
        if name in bundle:
            yield (release := self.change("DELETE", name, "?promote=true", etag))
            if release().status != 204:
                return
        yield claim
        edition = self.edition
        if name in self.sold or not claim():
            return
        yield None
        bundle, etag = self.read(name)
        yield None
        if self.commits() and all(self.sold.get(other, holder) == holder for other in bundle):
            rivals = [other for other in self.sold if self.sold[other] != holder and collide(name, other, edition)]
            assert not rivals, f"{name} is sold to {holder} beside {rivals}"
            self.sold[name] = holder
            self.counts["sales"] += 1
            return
        yield (rollback := self.change("DELETE", name, "?promote=true", etag))
        self.counts[f"rollbacks {rollback().status}"] += 1

    def change_holder(self, name: str, holder: Holder, uses_frames: bool, locks: set[str]) -> Steps:
        bundle, etag = self.read(name)
        yield None
        if not self.locks.isdisjoint(set(bundle) - locks):
            return
        locks.update(bundle)
        self.locks.update(bundle)
        former, names = self.sold[name], [each for each in bundle if each in self.sold]
        by_update = uses_frames and holder.registrar == former.registrar and names == [name]
        if (
            uses_frames
            and not by_update
            and names == [name]
            and self.send_frame(frame("transfer", [name]), holder.registrar) != 1000
        ):
            return

        def move() -> int:
            for each in bundle:
                self.moving[each].add(holder)
            if by_update:
                return self.send_frame(
                    frame("update", [name], new_registrant=holder.registrant), former.registrar, True
                )
            return self.change("PATCH", name, "", etag, holder._asdict())().status

        yield move
        edition, is_settled = self.edition, not any(
            self.moving[each] for each in self.sold if collide(name, each, self.edition)
        )
        if move() not in (200, 1000):
            return
        yield None
        _, etag = self.read(name)
        if not self.commits():
            yield (back := self.change("PATCH", name, "", etag, former._asdict()))
            back()
            return
        parted = [
            other
            for other in self.sold
            if other not in names and self.sold[other] == former and collide(name, other, edition)
        ]
        assert not (parted and is_settled), f"{name} goes to {holder} without {parted}"
        self.sold.update(dict.fromkeys(names, holder))
        self.counts["new holders"] += 1

    def purge(self, name: str, uses_frames: bool) -> Steps:
        if uses_frames and self.send_frame(frame("delete", [name]), self.sold[name].registrar) != 1000:
            return
        _, etag = self.read(name)
        yield None
        del self.sold[name]
        self.counts["purges"] += 1
        for _ in range(self.chance.choice((1, 1, 2))):
            yield (release := self.change("DELETE", name, "?promote=true", etag))
            release()

    def session(self, name: str, holder: Holder, locks: set[str]) -> Steps:
        """The name is locked. Further names that it locks are added to `locks`."""
        uses_frames = self.chance.random() < 0.5
        if name not in self.sold:
            return self.create(name, holder, uses_frames)
        if holder != self.sold[name] and self.chance.random() < 0.6:
            return self.change_holder(name, holder, uses_frames, locks)
        return self.purge(name, uses_frames)
