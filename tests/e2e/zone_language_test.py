"""The keys by which registries' published rules are written, and the tools that show them."""
import itertools
import json
import random
from xml.etree import ElementTree

import pytest
from helpers import ALLOCATING, ANNA, BORIS, LETTERS, one_zone

from harness.program import ROOT, Service, ace, run, write_files

EXAMPLES = ROOT / "examples/zones"
ALPHABET = "aeoéèœß"


def notation(text):
    return " ".join(f"{ord(c):04X}" for c in text)


def lgr(chars, rest="", meta=""):
    return f'<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">{meta}<data>{chars}</data>{rest}</lgr>'


def warnings_of(policies):
    status, output, errors = run("lint", policies)
    assert status == 0, output + errors
    return [line for line in (output + errors).splitlines() if ": warning: " in line]


def test_the_example_zones_load_and_keep_their_registries_bundles(tmp_path):
    [warning] = warnings_of(EXAMPLES)
    assert "jp.json" in warning and "Han and Katakana" in warning
    assert len(list(EXAMPLES.glob("*.json"))) == 11
    with Service("--policies", EXAMPLES, "--store", tmp_path / "db") as service:
        for zone, first, second, own in (
            ("ca", "pêche", "péché", 201),
            ("quebec", "pêche", "péché", 409),
            ("com.br", "são-paulo", "saopaulo", 201),
            ("gr", "φάρος", "φαροσ", 201),
        ):
            assert service.bundle("PUT", f"{first}.{zone}", ANNA).json["bundle"]["allocated"] == [
                ace(f"{first}.{zone}")
            ]
            assert [service.bundle("PUT", f"{second}.{zone}", holder).status for holder in (BORIS, ANNA)] == [409, own]


def canonical(label, forms):
    entry = max((each for each in forms if label.startswith(each)), key=len, default=label[:1])
    return label and forms.get(entry, entry) + canonical(label[len(entry) :], forms)


@pytest.mark.parametrize("seed", range(10))
def test_under_random_canonical_forms_one_holder_may_have_all_names_of_a_form(tmp_path, seed):
    chance = random.Random(seed)
    forms = {entry: chance.choice(["", "a", "e", "o", "oe", "ae"]) for entry in chance.sample([*"éèœß", "éè", "oœ"], 4)}
    chars = "".join(
        f'<char cp="{notation(entry)}"><var cp="{notation(form)}"/><var cp="0030"/></char>'
        for entry, form in forms.items()
    )
    variants = {"mode": "allocatable", "canonical": ["c.xml"], "scope": chance.choice(["zone", "table"])}
    policies = one_zone(tmp_path, "\n".join(map(notation, ALPHABET)), ascii_tag="t", variants=variants)
    labels = ["".join(each) for size in (1, 2, 3) for each in itertools.product(ALPHABET, repeat=size)]
    holders, keys, statuses = {}, {}, set()
    with Service("--policies", write_files(policies, {"c.xml": lgr(chars)}), "--store", tmp_path / "db") as service:
        for label in chance.sample(labels, 120):
            holder, form = chance.choice([ANNA, BORIS]), canonical(label, forms)
            reply = service.bundle("PUT", f"{label}.test", holder)
            assert reply.status == (201 if holders.setdefault(form, holder) == holder else 409), (label, forms)
            assert reply.json["variant_key"] == keys.setdefault(form, reply.json["variant_key"])
            statuses.add(reply.status)
        assert statuses == {201, 409}


@pytest.mark.parametrize(
    "keys, files, cause",
    [
        ({"variants": {"canonical": ["c"]}}, {"c": "U+00E9;U+00E8\nU+00E8;U+0065"}, "is not its own form"),
        (
            {"variants": {"canonical": ["c", "d"]}},
            {"c": "U+00E9;U+0061", "d": "U+00E9;U+0065"},
            "and in d:1 the form U+0065",
        ),
        ({"variants": {"canonical": ["c"]}}, {"c": "U+00E9\tU+0065"}, "gives no entry a form"),
        ({"rules": {"must_match": ["(a"]}}, {}, "no RE2 pattern"),
        ({"effective": "2030-01-02", "until": "2030-01-01"}, {}, "must be later"),
        ({"ascii": "reject", "ascii_tag": "t"}, {}, "has no use"),
        ({"extends": "b/1"}, {"b/1": '{\n"rulez": {}}'}, 'in b/1:2, unknown key "rulez"'),
        ({"extends": "b/1"}, {"b/1": {"extends": "b/./2"}, "b/2": {"extends": "b/1"}}, "circle: b/1, b/2, b/1"),
        ({"extends": "b/none"}, {}, "cannot read"),
    ],
)
def test_a_fault_is_named(tmp_path, keys, files, cause):
    status, output, errors = run("lint", write_files(one_zone(tmp_path, LETTERS, **keys), files))
    assert status == 2 and cause in output + errors


@pytest.mark.parametrize(
    "keys, files, warning",
    [
        ({"extends": "b/1", "reserved": []}, {"b/1": {"reserved": ["r"]}}, 'drops "r"'),
        ({"zones": ["test", "co.test"]}, {}, "would sell co.test"),
        ({"tables": [], "include": ["t.txt"], "variants": {"confusables": True}}, {}, "the zone has none"),
        ({"until": "2999-01-01", "examples": [{"name": "a"}]}, {}, "fails from 2999-01-01"),
    ],
)
def test_lint_warns(tmp_path, keys, files, warning):
    [line] = warnings_of(write_files(one_zone(tmp_path, LETTERS, **keys), files))
    assert warning in line


def test_lint_is_silent_on_what_icanns_lgrs_all_have(tmp_path):
    meta, rules = (
        "<meta><unicode-version>99.0.0</unicode-version></meta>",
        '<rules><rule name="extended-cp"><start/><end/></rule></rules>',
    )
    assert warnings_of(one_zone(tmp_path, lgr('<char cp="0061"/>', rules, meta))) == []
    newer = one_zone(tmp_path, lgr('<char cp="0061"/><char cp="50000"/>', rules, meta))
    assert any("made for Unicode 99" in line for line in warnings_of(newer))


def test_an_untagged_name_gets_the_first_table_that_takes_it(tmp_path):
    tables = [
        {"tag": "old", "file": "old.txt", "until": "2020-01-01"},
        {"tag": "any", "file": None, "rules": {"single_script": True}},
        {"tag": "short", "file": "t.txt", "rules": {"max_length": 2}},
        {"tag": "long", "file": "t.txt", "rules": {"min_length": 4}},
    ]
    with Service(
        "--policies", write_files(one_zone(tmp_path, LETTERS + "U+00E9", tables=tables), {"old.txt": "U+00E9\nU+00F1"})
    ) as service:
        for label, tag, codes in [
            ("é", "short", []),
            ("éééé", "long", []),
            ("ñ", "old", ["closed"]),
            ("éaa", "short", ["length_rule"]),
            ("мир", "any", []),
            ("мирa", "any", ["mixed_scripts"]),
        ]:
            reply = service.check(f"{label}.test")
            assert (reply.json["tag"], reply.codes) == (tag, codes)
        assert service.call("POST", "/v1/explain", {"name": ace("é.test")}).json["tags"] == ["any", "short"]


def test_each_new_key_shows_in_diff_and_export(tmp_path):
    table = {"tag": "t", "file": "t.txt", "version": "7", "until": "2040-01-01", "rules": {"must_match": ["a.*"]}}
    keys = {
        "contact": "Registry office",
        "effective": "2020-01-01T16:00:00Z",
        "ascii_tag": "t",
        "variants": {"canonical": ["c"]},
    }
    new = write_files(one_zone(tmp_path, LETTERS, tables=[table], **keys), {"c": "U+00E9;U+0065"})
    difference = run("diff", one_zone(tmp_path / "old", LETTERS), new)[1]
    assert all(
        word in difference
        for word in (
            "version: 7",
            "until: 2040",
            "must_match a.*",
            "Registry office",
            "T16:00",
            "ascii_tag",
            "canonical form of U+00E9",
        )
    )
    _, document, notes = run("export", "--policies", new, "--zone", "test")
    header = ElementTree.fromstring(document).find("{*}meta")
    assert [header.findtext("{*}" + key) for key in ("version", "validity-start", "validity-end")] == [
        "7",
        "2020-01-01",
        "2039-12-31",
    ]
    assert (
        all(word in notes for word in ("must_match a.*", "T16:00", "ascii_tag", "canonical"))
        and "still lacks" not in notes
    )


def test_an_unaltered_lgr_is_exported_whole(tmp_path):
    meta = '<meta><version comment="c">3</version><language>de</language>'
    meta += '<references><reference id="0">A &amp; B</reference></references></meta>'
    source = lgr(
        '<char cp="0061" tag="vowel" ref="0" comment="&quot;a&quot;"/>',
        '<rules><class name="v" from-tag="vowel"/></rules>',
        meta,
    )
    _, document, notes = run("export", "--policies", one_zone(tmp_path, source), "--zone", "test")
    before, after = (
        [(each.tag, each.attrib, (each.text or "").strip()) for each in ElementTree.fromstring(text).iter()]
        for text in (source, document)
    )
    assert [each for each in after if not each[0].endswith(("scope", "description"))] == before
    assert "lacks a contact" in notes and "lacks a version" not in notes


def test_two_tables_get_a_verdict(tmp_path):
    actions = [f'<action disp="invalid" match="r{n}"/>' for n in range(3)]
    rules = "".join(f'<rule name="r{n}"><char cp="006{n + 1}"/></rule>' for n in range(3))
    files = {
        "a": LETTERS,
        "again": LETTERS + "# A comment",
        "more": LETTERS + "U+4E00..U+4EFF",
        "mapped": LETTERS + "U+0061|U+0062",
        "allocating": ALLOCATING,
    }
    files |= {
        name: lgr('<char cp="0061"/>', f"<rules>{rules}{''.join(some)}</rules>")
        for name, some in (("three", actions), ("two", actions[1:]))
    }
    write_files(tmp_path, files)
    for old, new, verdict in (
        ("a", "again", "the same"),
        ("a", "more", "wider"),
        ("more", "a", "stricter"),
        ("a", "mapped", "stricter"),
        ("a", "allocating", "different"),
        ("three", "two", "wider"),
    ):
        status, output, _ = run("diff", tmp_path / old, tmp_path / new)
        assert (status, output.splitlines()[0]) == (int(verdict != "the same"), f"the new table is {verdict}") and len(
            output.splitlines()
        ) < 20
    assert len(json.loads(run("diff", "--format", "json", tmp_path / "three", tmp_path / "two")[1])["changes"]) == 1
    assert "entries: 256 added, 0 removed" in run("diff", tmp_path / "a", tmp_path / "more")[1]


@pytest.mark.parametrize(
    "around",
    [
        "{}",
        "1. An Arabic table\nVersion: 1.3\nDate: 2015-10-21\n\n1.1 Letters that join\n\n{}\n1.2 Further rules\n",
        "<html><p>Telephone: +966-1-000-0000</p><pre>\n# <CHAR>; <VARIANT>(<WHERE>:<KIND>)\n{}</pre></html>",
    ],
    ids=["bare", "with prose", "on a page"],
)
def test_joining_types_and_variants_by_position(tmp_path, around):
    table = (
        "U+002D; U # HYPHEN-MINUS\nU+0627; R\nU+0628; D\nU+064E; T\n0643; 06A9(BM:E), 06AA (I:T)\n0648; 0624(FI:T)\n"
    )
    with Service("--policies", one_zone(tmp_path, around.format(table), variants={"mode": "table"})) as service:
        for label, others in ("كب", "ک"), ("بَكَب", "ک"), ("بك", ""), ("اك", "ڪ"), ("ك-ب", "ڪ"), ("بوب", "ؤ"):
            variants = service.call("POST", "/v1/variants", {"name": ace(f"{label}.test")}).json["variants"]
            assert [(*set(each["u_label"]) - set(label), each["disposition"]) for each in variants] == [
                (other, "blocked") for other in others
            ], label
