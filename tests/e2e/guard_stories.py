"""Random stories of a registry under the guard, and a plain model of what may come of them.

A story is a generator that yields between its statements. Several sessions each tell one, and a scheduler picks who
goes next. A statement that waits for a lock is left waiting. After each step, the committed rows are compared with
those before.
"""
import contextlib
import itertools
import json
import random
from collections import Counter, namedtuple
from concurrent.futures import ThreadPoolExecutor, wait

import make_keys
import psycopg2
import pymysql

from harness.frames import frame
from harness.guard import Session, kind_of, make_table, run_sql
from harness.program import Service, ace, run, write_files

LEVELS = "READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"
ERRORS = psycopg2.Error, pymysql.Error
HOLDERS = ("r1", "anna"), ("r1", "carla"), ("r2", "anna"), ("r2", "boris")
LETTERS = "eéèê"
# The pairs that each edition of the rules maps. Keys join and part between them, and the second is not transitive.
EDITIONS = ["eé", "èê"], ["eé", "eè", "èê"], ["éè"], ["eê", "éè"]
# a and b are variant TLDs. The zone c gets and loses its keys.
NAMES = {ace(f"x{letter}.{zone}"): (letter, zone) for letter in LETTERS for zone in "abc"}
GUARDED = [name for name, (_, zone) in NAMES.items() if zone != "c"]
RELATED = '<create xmlns="http://www.verisign.com/epp/relatedDomain-1.0"><domain><name>%s</name></domain></create>'

Name = namedtuple("Name", "name id key holder")
State = namedtuple("State", "edition guards_c names")


def write_edition(folder, number, holder_rule):
    targets = {letter: [pair[1] for pair in EDITIONS[number] if pair[0] == letter] for letter in LETTERS}
    table = "U+0078\n" + "".join(
        f"U+{ord(letter):04X}{'|' * bool(others)}{':'.join(f'U+{ord(other):04X}' for other in others)}\n"
        for letter, others in targets.items()
    )
    zone = {"tables": [{"tag": "t", "file": "t.txt"}], "ascii_tag": "t"}
    variants = {"mode": "allocatable", "holder": holder_rule}
    files = {"ab.json": {**zone, "zones": ["a", "b"], "variants": {**variants, "set": "ab"}}, "t.txt": table}
    return write_files(folder, {**files, "c.json": {**zone, "zones": ["c"], "variants": variants}})


def collide(one, other, state):
    (letter, zone), (other_letter, other_zone) = NAMES[one.name], NAMES[other.name]
    if "c" in (zone, other_zone) and (zone != other_zone or not state.guards_c):
        return False
    return letter == other_letter or {letter, other_letter} in map(set, EDITIONS[state.edition])


def compare(before, after):
    """Two holders may have colliding names only if the rules, and no write, have made it so."""
    earlier = {name[:2]: name for name in before.names}
    for one, other in itertools.combinations(after.names, 2):
        if not collide(one, other, after):
            continue
        assert one.key == other.key or None in (one.key, other.key), f"the guard has failed: two keys in {one}, {other}"
        if one.holder != other.holder and collide(one, other, before):
            were = earlier.get(one[:2]), earlier.get(other[:2])
            assert None not in were, f"the guard has failed: a new pair {one}, {other}"
            assert were[0].holder != were[1].holder, f"the guard has failed: {one} is parted from {other}"
    for name in after.names if after.guards_c else ():
        assert name.key or NAMES[name.name][1] != "c", f"the guard has failed: {name} has no key"


class Teller(Session):
    def __init__(self, world, level, seed):
        super().__init__(world.url, world.service.port)
        self.world, self.level, self.chance = world, level, random.Random(seed)
        if world.is_mariadb:
            self.rows(f"SET SESSION TRANSACTION ISOLATION LEVEL {level}")
        else:
            self.database.set_session(isolation_level=level)
        self.id = self.rows("SELECT connection_id()" if world.is_mariadb else "SELECT pg_backend_pid()")[0][0]
        self.database.commit()

    def sometimes(self, share):
        return self.chance.random() < share

    def any_name(self):
        return self.chance.choice(GUARDED)

    def sold_name(self):
        return self.chance.choice([each.name for each in self.world.state.names if each.name in GUARDED] or GUARDED)

    def holder(self):
        """Often one that has a name, because only then can names join."""
        known = self.world.holders
        return self.chance.choice(known if known and self.sometimes(0.6) else HOLDERS)

    def relay(self, holder, **command):
        text = json.dumps({"registrar": holder[0], "registrant": holder[1], **command})
        for _ in range(50):
            answer = self.post(text)
            yield
            text = self.apply(answer)
            yield
            if "code" in json.loads(text):
                return json.loads(text)
        raise AssertionError("the rounds do not end")

    def interruption(self):
        """What a careless registry can do between a result and its write."""
        if not self.sometimes(self.world.carelessness):
            return
        kind = self.chance.choice(["commit", "rollback", "create", "bypass_move"])
        if kind in ("commit", "rollback"):
            getattr(self.database, kind)()
            for _ in range(self.chance.randrange(25)):
                yield
        else:
            yield from getattr(self, kind)()

    def create(self):
        name, other, holder, kind = self.any_name(), self.any_name(), self.holder(), self.chance.random()
        command = {"action": "create", "name": name, "activate": [other] * (kind < 0.3)}
        if kind > 0.8:
            command = {"frame": frame("create", [name], RELATED % other)}
        result = yield from self.relay(holder, **command)
        if result["code"] != 1000:
            return "refused"
        yield from self.interruption()
        for verdict in result["results"]:
            self.insert(verdict["name"], *(self.holder() if self.sometimes(self.world.carelessness / 2) else holder))
            yield
        return "create" if len(result["results"]) == 1 else "related"

    def activate(self):
        change = {"activate" if self.sometimes(0.8) else "deactivate": [self.any_name()]}
        result = yield from self.relay((None, None), action="update", name=self.sold_name(), **change)
        return "activate" if result["code"] == 1000 else "refused"

    def move(self):
        name, holder = self.sold_name(), self.chance.choice(HOLDERS)
        result = yield from self.relay(holder, action="transfer", name=name, together=True)
        if result["code"] != 1000:
            return "refused"
        yield from self.interruption()
        moves = [
            (name, *holder),
            *((each["name"], each["registrar"], each.get("registrant")) for each in result["moves"]),
        ]
        # MariaDB cannot refuse a COMMIT, so there the registry must not forget a name.
        if not self.world.is_mariadb and self.sometimes(self.world.carelessness):
            moves.pop()
        for each, *ids in moves:
            # A new id, because writing the ids that the row already has is the same as forgetting it.
            stranger = next(self.world.strangers)
            wrong_ids = self.chance.choice([(stranger, ids[1]), (ids[0], stranger)])
            self.update(each, *(wrong_ids if self.sometimes(self.world.carelessness) else ids))
            yield
        return "move" if len(moves) < 2 else "move of several"

    def move_registrar(self):
        self.rows("CALL idngate_move_registrar(%s, %s)", *self.chance.sample(["r1", "r2"], 2))
        yield
        return "move_registrar"

    def purge(self):
        self.rows("DELETE FROM domain WHERE name = %s", self.sold_name())
        yield
        return "purge"

    def bypass_move(self):
        self.update(self.sold_name(), *self.chance.choice(HOLDERS))
        yield
        return "bypass_move"

    def bypass_create(self):
        self.insert(self.any_name(), *self.holder())
        yield

    def rename(self):
        self.rows("UPDATE domain SET name = %s WHERE name = %s", self.any_name(), self.sold_name())
        yield

    def lose_key(self):
        """As if a name had been sold while a trigger was missing."""
        name, holder = self.any_name(), self.holder()
        if (yield from self.relay(holder, action="create", name=name))["code"] == 1000:
            self.insert(name, *holder)
            self.rows("UPDATE domain SET variant_key = NULL WHERE name = %s", name)
            return "lose_key"

    def unguarded(self):
        name = self.chance.choice([name for name in NAMES if name not in GUARDED])
        self.rows("DELETE FROM domain WHERE name = %s", name)
        self.insert(name, *self.holder())
        yield

    def transaction(self):
        if self.sometimes(0.4):
            self.rows("SELECT count(*) FROM activated_variant")  # An early snapshot.
            for _ in range(self.chance.choice([1, 1, self.world.longest_pause])):
                yield
        kinds, weights = zip(*self.world.weights.items())
        outcome = yield from getattr(self, self.chance.choices(kinds, weights)[0])()
        if self.sometimes(0.07):
            self.database.rollback()
            return "rollback"
        self.database.commit()
        return outcome


class World:
    WEIGHTS = dict(create=10, activate=3, move=4, purge=5, bypass_move=3, bypass_create=1, rename=1, unguarded=1)
    WEIGHTS.update(move_registrar=0.5, lose_key=0.1)

    def __init__(self, url, script, folder, seed=1, levels=LEVELS, holder_rule="registrant", **tuning):
        self.url, self.is_mariadb, self.folder = url, kind_of(url) == "mariadb", folder
        self.chance, self.levels, self.holder_rule = random.Random(seed), levels, holder_rule
        self.weights = tuning.get("weights", self.WEIGHTS)
        self.carelessness = tuning.get("carelessness", 0.15)
        self.steps_between_keys = tuning.get("steps_between_keys", 120)
        self.longest_pause = tuning.get("longest_pause", 12)
        self.strangers = map("stranger{}".format, itertools.count())
        self.editions = {}
        for number in reversed(range(len(EDITIONS))):
            shown = run("show", "--policies", write_edition(folder, number, holder_rule), "--zone=a", "--format=json")
            self.editions[json.loads(shown[1])["fingerprint"]] = number
        make_table(url)
        assert run_sql(url, script) == (0, "")
        with contextlib.closing(make_keys.connect(url)) as database:
            make_keys.make_keys(database, folder, ["a"])

    def observe(self):
        """One statement, so one snapshot."""
        rows = self.observer.rows(
            """SELECT z.fingerprint, c.zone, d.id, d.name, d.variant_key, v.name, v.variant_key, registrar, registrant
            FROM zone_fingerprint z LEFT JOIN zone_fingerprint c ON c.zone = 'c' LEFT JOIN domain d ON true
            LEFT JOIN activated_variant v ON v.domain_id = d.id WHERE z.zone = 'a'"""
        )
        self.observer.database.commit()
        names = set()
        for _, _, row_id, name, key, variant, variant_key, *ids in rows:
            holder = tuple(ids[: 1 if self.holder_rule == "registrar" else 2])
            names |= {Name(each, row_id, own, holder) for each, own in [(name, key), (variant, variant_key)] if each}
        self.holders = [tuple(row[-2:]) for row in rows if row[3] in GUARDED]
        return State(self.editions[rows[0][0]], rows[0][1] is not None, names)

    def new_keys(self):
        """With --reload, or after a reload, with the rules and the keys at odds meanwhile."""
        write_edition(self.folder, self.chance.randrange(len(EDITIONS)), self.holder_rule)
        replicas = [f"http://127.0.0.1:{self.service.port}"]
        if self.chance.random() < 0.3:
            assert make_keys.reload(replicas.pop(), "") == ""
            for _ in range(8):
                yield
        with contextlib.closing(make_keys.connect(self.url)) as database:
            make_keys.make_keys(database, self.folder, ["c"] * (self.chance.random() < 0.5), replicas)
            yield
            if self.state.guards_c and self.chance.random() < 0.5:
                database.cursor().execute("DELETE FROM zone_fingerprint WHERE zone = 'c'")
                database.commit()
        return "new keys"

    def changes_of_rules(self):
        while True:
            for _ in range(self.steps_between_keys // 4):
                yield
            with contextlib.suppress(*ERRORS):
                self.outcomes[(yield from self.new_keys())] += 1

    def stories(self, number):
        while True:
            teller = self.tellers[number] = Teller(self, self.levels[number % len(self.levels)], self.chance.random())
            with contextlib.closing(teller.gate), contextlib.suppress(*ERRORS), contextlib.closing(teller.database):
                while True:
                    try:
                        outcome = yield from teller.transaction()
                    except ERRORS as error:
                        outcome = "refused by the database" if "idngate" in str(error) else "failed"
                        teller.database.rollback()
                    self.outcomes[outcome] += 1
                    yield

    def kill(self):
        victim = self.chance.choice(list(self.tellers.values())).id
        with contextlib.suppress(*ERRORS):
            self.observer.rows("KILL %s" if self.is_mariadb else "SELECT pg_terminate_backend(%s)", victim)
            self.outcomes["killed"] += 1
        self.observer.database.rollback()

    def look(self):
        before, self.state = self.state, self.observe()
        compare(before, self.state)

    @contextlib.contextmanager
    def serving(self):
        with Service("--policies", self.folder, "--reload=manual") as self.service:
            self.observer = Session(self.url, self.service.port)
            self.state = self.observe()
            with contextlib.closing(self.observer.database):
                yield

    def run(self, is_enough, most_steps=60_000):
        """Returns how often each kind of story ended how."""
        self.outcomes, self.tellers = Counter(), {}
        with self.serving(), ThreadPoolExecutor(4) as pool:
            steps = {story: pool.submit(next, story) for story in [*map(self.stories, range(3))]}
            rules = self.changes_of_rules()
            steps[rules] = pool.submit(next, rules)
            try:
                for _ in range(most_steps):
                    if is_enough(self.outcomes):
                        break
                    story = self.chance.choice(list(wait_for_some(steps)))
                    steps[story].result()
                    steps[story] = pool.submit(next, story)
                    wait([steps[story]], timeout=0.02)
                    self.look()
                    if self.chance.random() < 0.004:
                        self.kill()
            finally:
                while steps:
                    for story in wait_for_some(steps):
                        del steps[story]
                        story.close()
        return self.outcomes


def wait_for_some(steps):
    """The stories whose last step has ended."""
    done = wait(steps.values(), timeout=120, return_when="FIRST_COMPLETED").done
    assert done, "all sessions wait"
    return [story for story, step in steps.items() if step in done]
