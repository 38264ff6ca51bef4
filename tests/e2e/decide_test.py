"""/v1/decide, by itself and beside a store that gets the same commands."""
import itertools
import random
from collections import Counter

import pytest
from helpers import ALLOCATING, ANNA, BORIS, LETTERS, one_zone

from harness.program import Service, ace, eventually, run, write_files

ALPHABET = "aeéèß"
HOLDERS = ANNA, ANNA, ANNA, {"registrar": "r1", "registrant": "carla"}, BORIS


def decide(service, name, held, **fields):
    fields.setdefault("fingerprint", service.fingerprints()[name.partition(".")[2]])
    return service.call("POST", "/v1/decide", {"name": name, "held": held, **fields}, token=None)


def random_policy(chance):
    def table():
        chars = ""
        for letter in ALPHABET:
            targets = {*chance.sample([*ALPHABET, "ae"], chance.randrange(3))} - {letter}
            kinds = ["allocatable"] * 4 + ["blocked", "activated"]
            mappings = (
                f'<var cp="{" ".join(f"{ord(c):04X}" for c in to)}" type="{chance.choice(kinds)}"/>'
                for to in sorted(targets)
            )
            chars += f'<char cp="{ord(letter):04X}">{"".join(mappings)}</char>'
        chars += '<range first-cp="0030" last-cp="0039"/>'
        return f'<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data>{chars}</data></lgr>'

    settings = {
        "mode": chance.choice(["table", "table", "allocate", "allocatable"]),
        "holder": chance.choice(["registrant", "registrar"]),
        "scope": chance.choice(["zone", "zone", "table"]),
        "set": "s",
    }
    tables = [{"tag": tag, "file": tag} for tag in ("t", "u")]
    return {
        "t": table(),
        "u": table(),
        "zone.json": {"zones": ["a.test", "b.test"], "ascii": "allow", "variants": settings, "tables": tables},
    }


class Story:
    """The same commands, for a plain table with /v1/decide and for a store."""

    def __init__(self, service, flags, chance, number):
        self.service, self.flags, self.chance, self.rows = service, flags, chance, []
        self.names = [ace(f"{number}{label}.{zone}.test") for label in [*ALPHABET, "ae"] for zone in "ab"]
        self.fingerprint = service.fingerprints()["a.test"]

    def decide(self, name, **fields):
        return decide(self.service, name, self.rows, fingerprint=self.fingerprint, **fields).json

    def claim(self, name, request, action):
        listed = self.service.call("POST", "/v1/variants", {"name": name, "tag": request["tag"]}).json["variants"]
        request["activate"] = [
            each["a_label"] for each in self.chance.sample(listed, min(len(listed), self.chance.randrange(2)))
        ]
        before = {row["name"] for row in self.rows}
        own, stored = self.decide(name, action=action, **request), self.service.bundle("PUT", name, request).json
        assert [(each["allowed"], each["reasons"], each.get("tag")) for each in (own, stored)] == [
            (own["allowed"], own["reasons"], own.get("tag"))
        ] * 2
        if not own["allowed"]:
            return own["reasons"][0]["code"]
        assert {name, *own["bundle"], *own["activate"]} == set(stored["bundle"]["allocated"])
        row = {"name": name, "tag": own["tag"], "registrar": request["registrar"], "registrant": request["registrant"]}
        tags = {each["name"]: each["tag"] for each in stored["bundle"]["names"]}
        self.rows += [row] * (name not in before) + [
            {**row, "name": each, "tag": tags[each], "of": name} for each in own["activate"]
        ]
        return "joins" if own["bundle"] and action == "create" else action

    def prepare(self, name, holder):
        """Nothing while the last change is too fresh. A service that is held up counts a request as that much older."""
        reply = self.service.call("PATCH", f"/v1/bundles/{name}?prepare=true", holder)
        return None if "Retry-After" in reply.headers else reply.json

    def move(self, name, holder):
        moves = self.decide(name, action="move", **holder)["moves"]
        prepared = eventually(lambda: self.prepare(name, holder))
        assert prepared["moves"] == moves
        self.service.call("PATCH", f"/v1/bundles/{name}?confirm=true", holder, If_Match=prepared["etag"])
        for move in {"name": name, **holder}, *moves:
            for row in self.rows:
                if move["name"] == row.get("of", row["name"]):
                    row.update({key: move[key] for key in move if key != "name"})
        return "moves others" if moves else "moves alone"

    def purge(self, name):
        for row in reversed(self.rows):
            if name == row.get("of", row["name"]):
                assert self.service.call("DELETE", f"/v1/bundles/{row['name']}?promote=true").status == 204
        self.rows = [row for row in self.rows if name != row.get("of", row["name"])]
        parted = [row for row in self.rows if "of" not in row and self.is_in_a_larger_bundle(row["name"])]
        if parted:
            self.part_in_the_store()
        assert not any(self.is_in_a_larger_bundle(row["name"]) for row in parted)
        return "a purge parts a bundle" if parted else "purges"

    def part_in_the_store(self):
        """As the manual says, a store keeps such names in one bundle. The story goes on with the table's bundles."""
        sold = [row["name"] for row in self.rows if "of" not in row]
        lines = ["name,tag,registrar,registrant,bundle,role"]
        for row in self.rows:
            own = row.get("of", row["name"])
            first = min(own, *self.moving_with(own), key=sold.index)
            role = "activated" if "of" in row else "input" if own == first else "member"
            lines.append(",".join([row["name"], row["tag"], row["registrar"], row["registrant"], first, role]))
            if self.service.bundle("GET", row["name"]).json.get("name") == row["name"]:
                self.service.call("DELETE", f"/v1/bundles/{row['name']}?cascade=true")
        status, output, errors = run("bundles", "import", *self.flags, stdin="\n".join([*lines, ""]).encode())
        assert status == 0, output + errors

    def moving_with(self, name):
        return {name, *(move["name"] for move in self.decide(name, action="move", **BORIS)["moves"])}

    def is_in_a_larger_bundle(self, name):
        stored = {
            each["name"] for each in self.service.bundle("GET", name).json["names"] if each["role"] != "activated"
        }
        moving = self.moving_with(name)
        assert moving <= stored
        return moving < stored

    def step(self):
        name, holder = self.chance.choice(self.names), self.chance.choice(HOLDERS)
        row = next((row for row in self.rows if row["name"] == name and "of" not in row), None)
        if not row:
            return self.claim(name, {**holder, "tag": self.chance.choice("ttu")}, "create")
        if (kind := self.chance.randrange(3)) == 0:
            return self.claim(name, {key: row[key] for key in ("tag", "registrar", "registrant")}, "activate")
        return self.move(name, holder) if kind == 1 else self.purge(name)


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_a_store_under_random_tables(tmp_path, seed):
    chance, outcomes = random.Random(seed), Counter()
    policies = write_files(tmp_path / "policies", random_policy(chance))
    flags = "--policies", policies, "--store", tmp_path / "db"
    with Service(*flags, "--commit-window", 0) as service:
        for number in range(8):
            story = Story(service, flags, chance, number)
            outcomes.update(story.step() for _ in range(40))
    assert all(outcomes[kind] for kind in ("create", "joins", "variant_taken", "purges", "moves others")), outcomes


def test_after_a_purge_only_the_store_keeps_two_names_together(tmp_path):
    policies = one_zone(tmp_path, LETTERS + "U+00E9|U+0065\nU+00E8|U+0065", variants={"mode": "allocatable"})
    with Service("--policies", policies, "--store", tmp_path / "db") as service:
        for name in "e.test", "é.test", "è.test":
            assert service.bundle("PUT", name, {**ANNA, "tag": "t"}).status == 201
        assert service.call("DELETE", "/v1/bundles/e.test?promote=true").status == 204
        held = [{"name": ace(name), "tag": "t", **ANNA} for name in ("é.test", "è.test")]
        assert decide(service, "e.test", held, tag="t", **ANNA).codes == ["variant_taken"]
        assert service.bundle("PUT", "e.test", {**ANNA, "tag": "t"}).status == 201


def test_the_shipped_zones_keep_their_fingerprints(shipped):
    assert shipped.fingerprints() == {
        "cyrillic.example": "513991bde763",
        "ks.example": "8fbc747f26f2",
        "pl": "8fbc747f26f2",
        "tel": "8fbc747f26f2",
    }


def test_only_what_bears_on_collisions_changes_the_fingerprint(tmp_path):
    def fingerprint(table=LETTERS + "U+00E9|U+0065", variants={}, **keys):
        policies = one_zone(tmp_path, table, variants={"mode": "table", **variants}, **keys)
        return run("keys", "--policies", policies, stdin=b"a.test\n")[1].split(",")[-1]

    same = {
        fingerprint(),
        fingerprint(LETTERS + "# New.\nU+00E4\nU+00E9|U+0065"),
        fingerprint(rules={"min_length": 3}),
        fingerprint(variants={"mode": "block"}),
    }
    others = {
        fingerprint(LETTERS + "U+00E9|U+0061"),
        fingerprint(variants={"holder": "registrar"}),
        fingerprint(variants={"scope": "table"}),
    }
    assert (len(same), len(same | others)) == (1, 4)


def test_a_variant_whose_name_is_not_in_held_blocks_and_cannot_move(tmp_path):
    with Service("--policies", one_zone(tmp_path, ALLOCATING, variants={"mode": "table"})) as service:
        held = [{"name": "ee.test", "tag": "t", **ANNA}, {"name": ace("eé.test"), "of": "other.test", **ANNA}]
        assert decide(service, ace("éé.test"), held, **ANNA).codes == ["variant_taken"]
        refusal = decide(service, "ee.test", held, action="move", **BORIS)
        assert refusal.status == 400 and "other.test" in refusal.json["detail"]
        assert decide(service, ace("éé.test"), held[:1], registrant="anna").codes == ["variant_taken"]
        assert decide(service, ace("éé.test"), [{"name": "ee", **BORIS}], **ANNA).status == 400


def test_many_names_of_one_key_are_answered_and_too_many_are_not(tmp_path):
    table = LETTERS + "U+00E9|U+0065\nU+00E8|U+0065"
    with Service("--policies", one_zone(tmp_path, table, variants={"mode": "allocatable"})) as service:

        def rows(letters, count):
            labels = itertools.islice(itertools.product(letters, repeat=14), count)
            return [{"name": ace("".join(label) + ".test"), "tag": "t", **ANNA, "of": None} for label in labels]

        name = ace("é" * 14 + ".test")
        assert len(decide(service, name, rows("eé", 12_000), **ANNA).json["bundle"]) == 12_000
        assert decide(service, ace("é" * 13 + "e.test"), rows("èé", 16_000), **ANNA).json["allowed"]
        assert decide(service, name, rows("èé", 10_001) * 2, **ANNA).status == 413
