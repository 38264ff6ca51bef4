"""The table of zone-file keys, walked through the schema: no command may lack a key."""
import copy
import json

import jsonschema
import pytest
from helpers import LETTERS, claims_list

from harness.program import ROOT, SHIPPED, Service, run, write_files

SCHEMA = json.loads(run("schema")[1])
FILES = {
    "t.txt": LETTERS + "U+00E9|U+0065\nU+00E8\nU+A7B5",
    "plain.txt": LETTERS + "U+00E9\nU+00E8",
    "more.txt": "U+00F1",
    "pairs.txt": "U+00E8|U+0065",
    "l.csv": "label,kind,other,from\nnic,a,b,2090-01-01\nwhois,b,c,2091-01-01\n",
    "other.csv": "www\n",
    "dnl.csv": claims_list({"acme": "K"}),
    "base.txt": {"rules": {"min_length": 2}},
}
ZONE = {
    "zones": ["test"],
    "ascii": "allow",
    "tables": [{"tag": "t", "file": "t.txt"}],
    "lists": {"own": {"file": "l.csv"}},
    "variants": {"mode": "block"},
    "examples": [{"name": "example"}],
}
RULES = {
    "min_length": 2,
    "max_length": 20,
    "forbidden_lengths": [3],
    "digit_edges": "reject",
    "single_script": True,
    "bidi_name": True,
    "must_match": [".*"],
    "must_not_match": ["x+"],
}
PLAIN_TABLE = {"tables.*.file": "plain.txt"}
CLAIMS = {"lists.*.file": "dnl.csv", "lists.*.effect": "claims"}
# For each key a value that is not the usual one, and then what else the zone needs for it. None is worked out.
SAMPLES = {
    "$schema": ["zone.schema.json"],
    "extends": ["base.txt"],
    "idna": ["2003"],
    "zones": [["test", "other"]],
    "unicode": ["6.3"],
    "source": ["A registry's policy"],
    "contact": ["idn@registry.example"],
    "effective": ["2020-01-01"],
    "until": ["2090-01-01"],
    **{f"{place}rules.{key}": [value] for place in ("", "tables.*.") for key, value in RULES.items()},
    "tag": ["required"],
    "ascii": ["untagged"],
    "tables.*.tag": ["u"],
    "tables.*.file": ["plain.txt"],
    "tables.*.aliases": [["fr"]],
    "tables.*.effective": ["2020-01-01"],
    "tables.*.until": ["2090-01-01"],
    "tables.*.version": ["2"],
    "tables.*.include": [["more.txt"], PLAIN_TABLE],
    "tables.*.variants": ["allocate"],
    "include": [[{"file": "more.txt", "effective": "2020-01-01"}], PLAIN_TABLE],
    "default_tag": ["t"],
    "ascii_tag": ["t"],
    "reserved": [["other.csv"]],
    "lists.*.file": ["other.csv"],
    "lists.*.effect": ["flag"],
    "lists.*.match": ["contains"],
    "lists.*.except": ["other.csv"],
    "lists.*.column": ["other"],
    "lists.*.header": [True, {"lists.*.column": 1}],
    "lists.*.value": ["kind"],
    "lists.*.where.column": ["other", {"lists.*.where": {"column": "kind", "is": ["b"]}}],
    "lists.*.where.is": [["a"], {"lists.*.where": {"column": "kind", "is": ["b"]}}],
    "lists.*.effective": [{"column": "from"}],
    "lists.*.until": ["2090-01-01"],
    "lists.*.epp_reason": ["Not for sale"],
    "lists.*.min_labels": [2],
    "lists.*.notice_days": [30, CLAIMS],
    "lists.*.validator": ["local", CLAIMS],
    "variants.mode": ["allocate"],
    "variants.holder": ["registrar"],
    "variants.scope": ["table"],
    "variants.collide": [["pairs.txt"]],
    "variants.canonical": [["pairs.txt"]],
    "variants.confusables": [True],
    "variants.fingerprint": [None],
    "variants.set": ["s"],
    "variants.skip_types": [["blocked"]],
    "variants.max_activated": [5],
    "variants.from": ["pairs.txt", PLAIN_TABLE],
    "examples.*.name": ["another"],
    "examples.*.tag": ["t"],
    "examples.*.at": ["2020-01-01"],
    "examples.*.allow": [["own"]],
    "examples.*.allowed": [True],
    "examples.*.reason": ["reserved", {"examples.*.name": "nic", "examples.*.allowed": False}],
    "examples.*.list": ["own", {"examples.*.name": "nic", "examples.*.allowed": False}],
    "examples.*.flags": [[]],
    "examples.*.collides": [["éxample"]],
    "examples.*.apart": [["èxample"]],
}
REMARKS = "$schema", "source", "examples."
# An export names a list, and not what the list has.
NOT_IN_AN_EXPORT = "$schema", "examples.", "zones", "lists.", "variants.fingerprint"


def paths_in(schema, prefix=""):
    for name, key in schema["properties"].items():
        assert key["description"]
        inner = key.get("items") or key.get("additionalProperties") or {}
        if "properties" in key or "properties" in inner:
            yield from paths_in(inner or key, f"{prefix}{name}{'.*' if inner else ''}.")
        else:
            yield prefix + name


def place_of(zone, path):
    *steps, key = path.split(".")
    for step in steps:
        zone = zone.setdefault(step, {}) if step != "*" else zone[0 if isinstance(zone, list) else "own"]
    return zone, key


def policies_with(folder, values):
    zone = copy.deepcopy(ZONE)
    for path, value in values.items():
        place, key = place_of(zone, path)
        place[key] = copy.deepcopy(value)
    jsonschema.validate(zone, SCHEMA)
    return write_files(folder, {**FILES, "zone.json": zone})


def shown(policies):
    status, output, errors = run("show", "--policies", policies, "--zone", "test", "--format", "json")
    assert status == 0, errors
    return json.loads(output)


def test_every_key_has_a_sample():
    assert sorted(paths_in(SCHEMA)) == sorted(SAMPLES)


@pytest.mark.parametrize("path", SAMPLES)
def test_a_key_is_read_shown_served_compared_and_exported(tmp_path, path):
    value, needs = (*SAMPLES[path], {})[:2]
    old = policies_with(tmp_path / "old", needs)
    value = shown(old)["fingerprint"] if value is None else value
    new = policies_with(tmp_path / "new", {**needs, path: value})

    settings = shown(new)["settings"]
    place, key = place_of(copy.deepcopy(settings), path)
    assert place[key] == value if path != "extends" else settings["rules"]["min_length"] == 2
    with Service("--policies", new) as service:
        served = service.call("GET", "/v1/policies").json["zones"][-1]["settings"]
    assert served == {key: settings[key] for key in settings if key not in ("zones", "examples")}

    assert run("diff", old, new)[0] == (0 if path.startswith(REMARKS) else 1)
    before, after = (run("export", "--policies", policies, "--zone", "test") for policies in (old, new))
    assert after[0] == 0 and (before == after) == path.startswith(NOT_IN_AN_EXPORT)


def test_every_shipped_and_example_zone_is_valid():
    paths = [*SHIPPED.glob("*.json"), *ROOT.glob("examples/zones/*.json")]
    assert len(paths) > 10
    for path in paths:
        lines = [line for line in path.read_text().splitlines() if not line.lstrip().startswith("//")]
        jsonschema.validate(json.loads("".join(lines)), SCHEMA)


@pytest.mark.parametrize(
    "fault", [{"rules": {"min_lenght": 3}}, {"tables": [{"tag": "t"}]}, {"idna": 2008}, {"until": "soon"}]
)
def test_the_schema_refuses_what_does_not_load(tmp_path, fault):
    assert run("lint", write_files(tmp_path, {**FILES, "zone.json": {**ZONE, **fault}}))[0] == 2
    assert not jsonschema.Draft7Validator(SCHEMA).is_valid({**ZONE, **fault})
