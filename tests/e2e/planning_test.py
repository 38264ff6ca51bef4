"""What diff, show, export and init tell of a policy before it goes live."""
import itertools
import json
import random
import re
from pathlib import Path

import pytest
from helpers import ALLOCATING, LETTERS, claims_list, one_zone

from harness.program import Service, ace, run, write_files

ALPHABET = "aeéèß"
DAYS = "2090-01-01", "2091-01-01", "2092-01-01"


def difference(old, new, rows, *flags):
    status, output, errors = run("diff", old, new, "--names", "-", "--format", "json", *flags, stdin=rows.encode())
    assert status < 2, errors
    return status, json.loads(output)


def random_policy(folder, chance):
    def table():
        targets = {letter: chance.sample([*ALPHABET, "ae"], chance.choice([0, 0, 0, 1])) for letter in ALPHABET}
        return "".join(
            f"U+{ord(letter):04X}" + "".join("|" + "-".join(f"U+{ord(c):04X}" for c in to) for to in tos) + "\n"
            for letter, tos in targets.items()
        )

    variants = {"mode": "block", "scope": chance.choice(["zone", "zone", "table"])}
    variants.update(chance.choice([{}, {}, {"set": "s"}, {"canonical": ["forms"]}, {"holder": "registrar"}]))
    tables = [{"tag": "t", "file": "t"}, {"tag": "u", "file": "u", **chance.choice([{}, {"until": DAYS[1]}])}]
    lists = {"own": {"file": "own", "column": 1, "effective": {"column": 2}}}
    zone = {"zones": ["a", "b"], "ascii": "allow", "variants": variants, "tables": tables, "lists": lists}
    rows = "".join(f"{chance.choice(ALPHABET)}{chance.choice(ALPHABET)},{chance.choice(DAYS)}\n" for _ in range(2))
    return write_files(folder, {"z.json": zone, "t": table(), "u": table(), "forms": "U+00E8|U+0065", "own": rows})


def plain_view(policies, rows):
    """The pairs that collide, each name's key, and its outcomes on each day, by the commands for one policy."""
    audit = ["audit", "--policies", policies, "--format", "json"]
    lines = [json.loads(line) for line in run(*audit, "--collisions", stdin=rows.encode())[1].splitlines()]
    outcomes = [
        [(each["allowed"], {r["code"] for r in each["reasons"]}) for each in map(json.loads, output.splitlines())]
        for output in (run(*audit, "--at", day, stdin=rows.encode())[1] for day in ("2089-01-01", *DAYS))
    ]
    pairs = {tuple(line["collision"]) for line in lines if "collision" in line}
    return pairs, [line["variant_key"] for line in lines if "name" in line], outcomes


@pytest.mark.parametrize("seed", range(25))
def test_diff_says_what_two_audits_differ_in(tmp_path, seed):
    chance = random.Random(seed)
    old, new = random_policy(tmp_path / "old", chance), random_policy(tmp_path / "new", chance)
    labels = ["".join(letters) for size in (1, 2) for letters in itertools.product(ALPHABET, repeat=size)]
    names = [ace(f"{label}.{zone}") for label in labels for zone in "ab"]
    holders = {name: (chance.choice(["r1", "r1", "r2"]), chance.choice(["c1", "c1", "c2", ""])) for name in names}
    rows = "name,tag,registrar,registrant\n"
    rows += "".join(f"{name},{chance.choice('tu')},{','.join(holders[name])}\n" for name in names)
    (pairs_before, keys_before, before), (pairs, keys, after) = plain_view(old, rows), plain_view(new, rows)

    found = difference(old, new, rows)[1]
    assert set(map(tuple, found["new_collisions"])) == pairs - pairs_before
    ids = 1 if '"holder"' in (new / "z.json").read_text() else 2
    assert set(map(tuple, found["between_holders"])) == {
        (one, other)
        for one, other in pairs - pairs_before
        if holders[one][:ids] != holders[other][:ids] or "" in holders[one][:ids]
    }
    assert found["changed_keys"] == sum(one != other for one, other in zip(keys_before, keys))
    first_changes = {}
    for item in found["changed_verdicts"]:
        first_changes.setdefault(item["name"], item.get("from", "")[:10])
    differing = [[day for day, x, y in zip(["", *DAYS], before, after) if x[i] != y[i]] for i in range(len(names))]
    assert first_changes == {name: days[0] for name, days in zip(names, differing) if days}
    assert bool(found["lost_protection"]) >= bool(pairs_before - pairs)


def test_fail_on_exits_1_only_for_its_kinds(tmp_path):
    plain, mapping = LETTERS + "U+00E9", LETTERS + "U+00E9|U+0065"
    closing = [{"tag": "t", "file": "t.txt", "until": DAYS[0]}]
    rows = "name,registrar,registrant\ncafé.test,r1,c1\ncafe.test,r2,c2\n"
    for tables, keys, kinds in [
        ((plain, plain + "\nU+00F6"), {}, []),
        ((plain, plain), {"tables": closing}, ["refused"]),
        ((plain, mapping), {}, ["collision", "fingerprint"]),
        ((mapping, plain), {}, ["lost", "fingerprint"]),
    ]:
        old = one_zone(tmp_path / "old", tables[0], variants={"mode": "block"})
        new = one_zone(tmp_path / "new", tables[1], variants={"mode": "block"}, **keys)
        every_kind = "refused", "collision", "lost", "fingerprint"
        assert [kind for kind in every_kind if difference(old, new, rows, "--fail-on", kind)[0]] == kinds
    assert run("diff", old, new, "--fail-on", "lost")[0] == run("diff", old, new, "--fail-on", "lots")[0] == 2


def test_a_crowded_key_is_named_and_fails_unless_it_has_one_holder(tmp_path):
    old = one_zone(tmp_path / "old", LETTERS + "U+00E9", variants={"mode": "block"})
    new = one_zone(tmp_path / "new", LETTERS + "U+00E9|U+0065", variants={"mode": "block"})
    rows = "name,registrar,registrant\n" + "".join(
        f"{''.join(n)}.test,r,c\n" for n in itertools.product("eé", repeat=11)
    )
    status, found = difference(old, new, rows, "--fail-on", "collision")
    assert (status, found["crowded_keys"][0]["names"]) == (0, 2048) and len(found["new_collisions"]) >= 2047
    assert difference(old, new, rows[:-2] + "d\n", "--fail-on", "collision")[0] == 1
    assert difference(new, new, rows)[1]["crowded_keys"] == []


def test_a_change_that_zones_share_is_shown_once_and_in_short(tmp_path):
    zones = {f"z{n}.json": {"zones": [f"z{n}"], "lists": {"own": {"file": "l.txt"}}} for n in range(3)}
    old = write_files(tmp_path / "old", {**zones, "l.txt": "nic\n"})
    new = write_files(tmp_path / "new", {**zones, "l.txt": "".join(f"n{n:02}\n" for n in range(50))})
    added = [f"  + list own: label n{n:02}" for n in range(10)]
    assert run("diff", old, new)[1].splitlines() == [
        "zones z0 z1 z2",
        "  - list own: label nic",
        *added,
        "  + list own: 50 labels in all",
    ]


@pytest.mark.parametrize(
    "example, fault",
    [
        ({"name": "acme"}, ""),
        ({"name": "acme", "reason": "notice_required"}, ""),
        ({"name": "free", "reason": "notice_required"}, "is allowed"),
        ({"name": "nic", "list": "own"}, ""),
        ({"name": "nic", "list": "price"}, 'by the list "price"'),
        ({"name": "nic", "allow": ["own"], "flags": ["price"]}, ""),
        ({"name": "nic", "allow": ["own"], "flags": []}, "is flagged by price"),
        ({"name": "free", "allow": ["won"]}, "does not have"),
        ({"name": "the", "collides": ["thé"], "apart": ["tha"]}, ""),
        ({"name": "the", "collides": ["tha"]}, "should collide"),
        ({"name": "the", "apart": ["thé"]}, "should not collide"),
        ({"name": "the", "apart": ["th_"]}, "cannot be compared"),
    ],
)
def test_examples(tmp_path, example, fault):
    lists = {"own": {"file": "l"}, "price": {"file": "l", "effect": "flag"}, "dnl": {"file": "dnl", "effect": "claims"}}
    policies = one_zone(tmp_path, ALLOCATING, variants={"mode": "table"}, lists=lists, examples=[example])
    status, output, _ = run("lint", write_files(policies, {"l": "nic\n", "dnl": claims_list({"acme": "K"})}))
    assert status == (2 if fault else 0) and fault in output


def test_show_has_the_timeline(tmp_path):
    keys = {"effective": DAYS[0], "include": [{"file": "more", "effective": DAYS[1]}]}
    lists = {"own": {"file": "l", "effective": DAYS[0], "column": 1, "until": {"column": 2}}}
    policies = write_files(one_zone(tmp_path, LETTERS, lists=lists, **keys), {"more": "U+00E9", "l": f"a,{DAYS[2]}"})
    output = run("show", "--policies", policies)[1]
    assert "  lists.own.until.column: 2\n" in output and output.partition("timeline\n")[2].splitlines() == [
        "  2090-01-01T00:00:00Z  the zone opens; list own begins refusing names",
        "  2091-01-01T00:00:00Z  table t gains 1 entry",
        "  2092-01-01T00:00:00Z  list own loses 1 row",
    ]


def test_lint_sees_swapped_tables_an_idle_null_and_too_many_bases(tmp_path):
    german = ALLOCATING.replace("<data>", "<meta><language>de</language></meta><data>")
    tables = [{"tag": "fr", "file": "de.xml"}, {"tag": "de", "file": "t.txt"}]
    policies = one_zone(tmp_path, LETTERS, tables=tables, extends="b0", lists={"blok": None})
    write_files(policies, {"de.xml": german, **{f"b{n}": {"extends": f"b{n + 1}"} for n in range(19)}, "b19": {}})
    status, output, _ = run("lint", "--strict", policies)
    assert status == 1 and "may be swapped" in output and '"lists.blok" is null' in output
    assert "more than 20 bases" in run("lint", write_files(policies, {"b19": {"extends": "b20"}, "b20": {}}))[1]


def test_an_export_fills_a_template_and_names_what_it_cannot(tmp_path):
    blanks = "".join(
        f"<li>[Please fill in {what}]</li>\n" for what in ("Contact Name", "Email address", "optional Phone Number")
    )
    description = f'<![CDATA[<div class="instructions">[Please fill in a date]</div>{blanks}]]>'
    table = ALLOCATING.replace(
        "<data>", f'<meta><language>fr</language><description type="text/html">{description}</description></meta><data>'
    )
    for contact, left in ("Desk & Co <idn@registry.example>, +1.555.0100", []), (
        "idn@registry.example",
        ["Contact Name"],
    ):
        policies = one_zone(tmp_path, table, contact=contact, variants={"mode": "table"})
        _, exported, errors = run("export", "--policies", policies, "--zone", "test")
        assert [re.findall(r"\[Please fill in (.*?)\]", text) for text in (exported, errors)] == [left, left]
        assert "&lt;li&gt;idn@registry.example&lt;" in exported and ("Desk &amp;amp; Co&lt;" in exported) == (not left)


def test_every_table_is_exported_with_a_valid_language_or_none(tmp_path):
    languages = {"GER": ["de"], "Latin": ["und-Latn"], "pt-br": ["pt-BR"], "und-Cyrl": ["und-Cyrl"], "../set 1": []}
    tables = [{"tag": tag, "file": "t.txt"} for tag in languages] + [{"tag": "any", "file": None}]
    policies = one_zone(tmp_path, LETTERS, zones=["a", "b"], tables=tables)
    status, output, _ = run("export", "--policies", policies, "--all", "--out", tmp_path / "out")
    written = [Path(line.removeprefix("Wrote ")) for line in output.splitlines()]
    assert status == 0 and sorted(written) == sorted((tmp_path / "out").iterdir())
    assert [re.findall("<language>(.*)</language>", path.read_text()) for path in written] == [*languages.values()] * 2


def test_an_export_keeps_to_the_unicode_version_and_can_be_exported_again(tmp_path):
    table = LETTERS + "U+00E9\nU+A7B5"
    for _ in range(3):
        policies = one_zone(tmp_path, table, unicode="6.3", rules={"min_length": 2})
        status, table, errors = run("export", "--policies", policies, "--zone", "test")
        assert status == 0 and "00E9" in table and "A7B5" not in table, errors


def test_init_keeps_the_look_alikes_in_a_file_that_means_the_same_as_confusables(tmp_path):
    write_files(tmp_path, {"en.txt": LETTERS, "ru.txt": "U+0430..U+044F"})
    status, output, _ = run("init", "--zone", "test", "--out", "new", "en.txt", "ru.txt", cwd=tmp_path)
    assert status == 0 and "store" not in output
    shown = json.loads(run("show", "--policies", tmp_path / "new", "--format", "json")[1])
    (file,) = shown["settings"]["variants"]["collide"]
    assert (tmp_path / "new" / file).read_text() == run("export", "--look-alikes")[1]
    assert Path(shown["settings"]["$schema"].removeprefix("file://")).read_text() == run("schema")[1]
    assert run("lint", "--strict", tmp_path / "new")[0] == 0
    zone = {**shown["settings"], "variants": {"mode": "table", "confusables": True}}
    with Service("--policies", write_files(tmp_path / "new", {"test.json": zone})) as service:
        assert service.fingerprints() == {"test": shown["fingerprint"]}
