"""Named lists."""
import json
import random
import re

import pytest
from helpers import ALLOCATING, ANNA, LETTERS, one_zone

from harness.program import Service, ace, eventually, run, write_files

ALPHABET = "aeéèß"
TIMES = ["2030-01-01T00:00:00Z", "2030-06-01T16:00:00Z", "2031-01-01T00:00:00Z"]


def collide(one, other, pairs):
    """The manual's rule, word for word. A label counts as colliding with itself."""
    steps = [*pairs, *(pair[::-1] for pair in pairs), *((letter, letter) for letter in ALPHABET)]
    return one == other == "" or any(
        one.startswith(a) and other.startswith(b) and collide(one[len(a) :], other[len(b) :], pairs) for a, b in steps
    )


def random_label(chance):
    return "".join(chance.choices(ALPHABET, k=chance.randint(1, 3)))


def random_list(chance):
    """Its settings, and its rows."""
    settings = {
        "effect": chance.choice(["refuse", "flag"]),
        "match": chance.choice(["colliding", "colliding", "exact", "pattern"]),
    }
    settings.update(chance.choice([{}, {}, {"effective": TIMES[1]}, {"until": TIMES[1]}]))
    if settings["match"] == "pattern":
        return settings, [random_label(chance) + chance.choice(["", ".", ".*"]) for _ in range(2)]
    return settings, [random_label(chance) + chance.choice(["", "", ".a", ".b"]) for _ in range(6)]


def matches(settings, rows, label, zone, pairs):
    if settings["match"] == "pattern":
        return {label} if any(re.fullmatch(row, label) for row in rows) else set()
    listed = {row.partition(".")[0] for row in rows if row.partition(".")[2] in ("", zone)}
    return {each for each in listed if collide(each, label, pairs if settings["match"] == "colliding" else [])}


@pytest.mark.parametrize("seed", range(12))
def test_random_lists_match_as_a_plain_model_says(tmp_path, seed):
    chance = random.Random(seed)
    pairs = [(letter, chance.choice([*ALPHABET, "ae"])) for letter in chance.sample(ALPHABET, 3)]
    table = "".join(
        f"U+{ord(a):04X}|{'-'.join(f'U+{ord(c):04X}' for c in b)}\n" for a, b in [*pairs, *zip(ALPHABET, ALPHABET)]
    )
    lists = {name: random_list(chance) for name in "pqrs"}
    policies = one_zone(
        tmp_path,
        table,
        zones=["a", "b"],
        variants={"mode": "block"},
        lists={name: {"file": name, **settings} for name, (settings, _) in lists.items()},
    )
    write_files(policies, {name: "\n".join(rows) for name, (_, rows) in lists.items()})
    found = 0
    with Service("--policies", policies) as service:
        for _ in range(200):
            label, zone, at, allow = (
                random_label(chance),
                chance.choice("ab"),
                chance.choice(TIMES),
                chance.sample("pqrs", chance.randrange(2)),
            )
            verdict = service.check(f"{label}.{zone}", at=at, allow=allow).json
            for effect, items in ("refuse", verdict["reasons"]), ("flag", verdict.get("flags", [])):
                expected = {
                    name: hits
                    for name, (settings, rows) in lists.items()
                    if settings["effect"] == effect
                    and name not in allow
                    and settings.get("effective", "") <= at < settings.get("until", "9")
                    if (hits := matches(settings, rows, label, zone, pairs))
                }
                assert [item["list"] for item in items] == sorted(expected), (label, zone, at, allow, lists, pairs)
                assert all(item["label"] in map(ace, expected[item["list"]]) for item in items)
                found += len(items)
    assert found > 0


def test_every_tool_names_the_list_and_the_history_says_what_was_lifted(tmp_path):
    old = one_zone(tmp_path / "old", LETTERS)
    policies = write_files(one_zone(tmp_path, LETTERS, lists={"olympic": {"file": "l.txt"}}), {"l.txt": "games\n"})
    assert "olympic" in run("check", "--policies", policies, "games.test")[1]
    assert run("check", "--policies", policies, "--allow", "olympic", "games.test")[0] == 0
    assert "olympic" in run("audit", "--policies", policies, stdin=b"games.test\n")[1]
    assert "list olympic" in run("diff", old, policies)[1]
    with Service("--policies", policies, "--store", tmp_path / "db", "--decision-log", tmp_path / "log") as service:
        assert service.bundle("PUT", "games.test", {**ANNA, "allow_reserved": True}).status == 422
        assert service.bundle("PUT", "games.test", {**ANNA, "allow": ["olympic", "other"]}).status == 201
        assert service.call("GET", "/v1/bundles/games.test/history").json["events"][0]["allow"] == ["olympic"]
        assert service.metric('idngate_list_labels{zone="test",list="olympic"}') == 1
    refused, lifted = map(json.loads, (tmp_path / "log").read_text().splitlines())
    assert (refused["list"], refused["registrar"], lifted["allow"]) == ("olympic", "r1", ["olympic", "other"])


def test_no_variant_is_activated_that_a_list_refuses(tmp_path):
    policies = one_zone(
        tmp_path, ALLOCATING, variants={"mode": "allocate"}, lists={"l": {"file": "l.txt", "match": "exact"}}
    )
    with Service("--policies", write_files(policies, {"l.txt": "ée\n"}), "--store", tmp_path / "db") as service:
        claimed = service.bundle("PUT", "ee.test", {**ANNA, "tag": "t"}).json
        assert set(claimed["bundle"]["allocated"]) == {"ee.test", ace("eé.test"), ace("éé.test")}


def test_an_emptied_list_does_not_go_live(tmp_path):
    policies = write_files(
        one_zone(tmp_path, LETTERS, lists={"block": {"file": "l.csv"}}), {"l.csv": "domainLabel,orderIDs\nacme,1\n"}
    )
    with Service("--policies", policies) as service:
        write_files(policies, {"l.csv": "domainLabel,orderIDs\n"})
        assert "min_labels" in eventually(lambda: service.call("GET", "/v1/policies").json["last_error"])
        assert [service.check(name).codes for name in ("acme.test", "domainlabel.test")] == [["reserved"], []]


def with_list(folder, rows, table=LETTERS + "U+00E1|U+0061", zone={}, **keys):
    policies = one_zone(folder, table, lists={"own": {"file": "l.csv", **keys}}, **zone)
    return write_files(policies, {"l.csv": rows})


def verdict_on(policies, label, *flags):
    status, output, errors = run("check", "--policies", policies, "--json", *flags, label + ".test")
    assert status < 2, errors
    return json.loads(output)


def test_a_word_is_found_in_its_variants_but_not_in_an_exception(tmp_path):
    policies = with_list(tmp_path, "ánzac\n", zone={"variants": {"mode": "block"}}, match="contains", **{"except": "e"})
    write_files(policies, {"e": "tanzaconsult\n"})
    (reason,) = verdict_on(policies, "my-anzác-day")["reasons"]
    assert reason["label"] == ace("ánzac") and "word ánzac" in reason["message"]
    assert [verdict_on(policies, label)["allowed"] for label in ("tanzaconsult", "tanzacon")] == [True, False]


def test_a_stated_column_with_values_and_dates(tmp_path):
    rows = "Releases\nTLD,SLD,Tier,From,To\ntest,hotel,gold,2030-01-01,2031-01-01\ntest,hotel,silver,2032-01-01,\n"
    keys = {"column": "sld", "value": "Tier", "effective": {"column": "From"}, "until": {"column": 5}}
    policies = with_list(tmp_path, rows, **keys)
    values = [verdict_on(policies, "hotel", "--at", f"{year}-06-01")["reasons"] for year in range(2029, 2033)]
    assert [[reason["value"] for reason in reasons] for reasons in values] == [[], ["gold"], [], ["silver"]]
    assert "(gold)" in values[1][0]["message"] and verdict_on(policies, "test")["allowed"]
    assert re.search(r'l.csv: note: the list "own" .*SLD.*labels: 1\n', run("lint", "--strict", policies)[1])
    for broken, cause in (rows.replace("SLD", "Name"), '"sld"'), (rows.replace("2030-01-01", "soon"), "l.csv:3"):
        status, output, _ = run("lint", with_list(tmp_path, broken, **keys))
        assert status == 2 and cause in output


def test_where_takes_only_some_rows(tmp_path):
    rows = "Label,Kind\nnic,OWN\nbank,Regulated\nhotel,premium\n"
    policies = with_list(tmp_path, rows, where={"column": "kind", "is": ["own", "regulated"]})
    assert [verdict_on(policies, label)["allowed"] for label in ("nic", "bank", "hotel")] == [False, False, True]


@pytest.mark.parametrize(
    "rows, keys, quoted",
    [
        ("nic,OWN\n", {"where": {"column": 2, "is": ["OWN", "OWM"]}}, "OWM"),
        ("TLD,SLD,Days\ntest,intranet,90\n", {}, '"column"'),
        ("label\n", {}, "heading"),
        ("nic.test\nNIC\n", {"min_labels": 2}, "min_labels"),
        ("seized[.]test\n", {"match": "pattern"}, "seized[.]test"),
        ("%casino%\n", {"match": "pattern"}, "%casino%"),
        (".*anzac.*\n", {"match": "pattern", "zone": {"variants": {"mode": "block"}}}, '"contains"'),
        ("nic\n", {"until": "2089-01-01", "zone": {"effective": "2090-01-01"}}, "opens only"),
    ],
)
def test_a_protection_that_protects_less_than_it_seems_to_gets_a_warning(tmp_path, rows, keys, quoted):
    status, output, _ = run("lint", "--strict", with_list(tmp_path, rows, **keys))
    assert status == 1 and any("warning" in line and quoted in line for line in output.splitlines()), output


def test_lint_says_that_classes_know_only_ascii(tmp_path):
    status, output, _ = run("lint", "--strict", with_list(tmp_path, "\\d+\n", LETTERS, match="pattern"))
    assert status == 0 and "know only ASCII" in output


def test_no_row_is_taken_for_a_header_or_a_title_by_mistake(tmp_path):
    policies = with_list(tmp_path, "bank,regulated\ncasino\ndomain,generic\n")
    assert not any(verdict_on(policies, label)["allowed"] for label in ("bank", "casino", "domain"))


def test_a_list_that_loses_more_than_a_tenth_is_logged_and_counted(tmp_path):
    def labels(count, first=0):
        return "".join(f"n{n}\n" for n in range(first, first + count))

    with Service("--policies", with_list(tmp_path, labels(100)), "--reload", "manual") as service:
        for rows, shrinks in (labels(90), 0), (labels(90, first=10), 1), (labels(5, first=10), 2):
            with_list(tmp_path, rows)
            tried = service.call("POST", "/v1/policies/reload?dry_run=true").json
            assert service.call("POST", "/v1/policies/reload").status == 200
            assert service.metric("idngate_list_shrinks_total") == shrinks
            assert any("loses" in warning for warning in tried["warnings"]) == bool(shrinks)
        eventually(lambda: "list own of zone test loses 85 of its 90 labels" in service.log())
