"""What reconcile does with a list that is split, old, cut short or of doubtful worth."""
import json

import pytest
from helpers import ALLOCATING, ANNA, BORIS, now, one_zone, store_info

from harness.deposits import deposit
from harness.program import Service, ace, run, write_files

HEADER = "name,registrar,registrant\n"


@pytest.fixture
def flags(tmp_path, store):
    return (
        "--store",
        store,
        "--policies",
        one_zone(tmp_path, ALLOCATING, zones=["test", "other"], variants={"mode": "table", "set": "s"}),
    )


def test_an_orphan_that_spans_zones_is_found_when_both_files_are_given(tmp_path, store, flags):
    with Service(*flags) as service:
        assert {service.bundle("PUT", name, ANNA).status for name in ("e.test", "é.other", "a.test", "b.other")} == {
            201
        }
    lists = {
        "1.xml": "".join(deposit([("a.test", "", "r1", "anna")], time=now())),
        "2.csv": HEADER + "b.other,r1,anna\n",
    }
    files = [write_files(tmp_path, lists) / name for name in lists]
    assert run("bundles", "reconcile", *flags, "--apply", files[0])[0] == 0
    assert "2.csv has no time of its own" in run("bundles", "reconcile", *flags, *files)[2]
    for more, names in ([], 4), (["--apply", "--max-changes", 0], 4), (["--apply"], 2):
        plan = json.loads(run("bundles", "reconcile", *flags, "--as-of", now(), "--format", "json", *more, *files)[1])
        assert [(step["kind"], step["name"]) for step in plan["steps"]] == [("orphaned", "e.test")]
        assert (plan["applied"], store_info(store)["names"]) == (names == 2, names)


def test_a_list_that_ends_within_a_holder_moves_nothing(flags):
    assert run("bundles", "import", *flags, stdin=(HEADER + "a.test,r1,annabel\n").encode())[0] == 0
    output = run(
        "bundles", "reconcile", *flags, "--as-of", now(), "--apply", stdin=(HEADER + "a.test,r1,anna").encode()
    )[1]
    assert "other holder: 0, cannot be mended: 1" in output


def test_a_replica_with_an_older_holder_rule_sells_no_variant(tmp_path, store):
    def replica(rule):
        return Service(
            "--store",
            store,
            "--policies",
            one_zone(tmp_path / rule, ALLOCATING, variants={"mode": "table", "holder": rule}),
        )

    with replica("registrar") as older, replica("registrant") as newer:
        assert newer.bundle("PUT", "e.test", ANNA).status == 201
        assert older.bundle("PUT", "é.test", {**ANNA, "registrant": "boris"}).status == 503


def test_one_holders_colliding_bundles_move_only_after_a_merge(tmp_path, store):
    with Service("--store", store, "--policies", one_zone(tmp_path, ALLOCATING)) as service:
        assert service.bundle("PUT", "é.test", ANNA).status == service.bundle("PUT", "e.test", ANNA).status == 201
        one_zone(tmp_path, ALLOCATING, variants={"mode": "table"})
        service.call("POST", "/v1/policies/reload")
        assert ace("é.test") in service.bundle("PATCH", "e.test", BORIS).json["detail"]
        merged = service.call("PATCH", "/v1/bundles/e.test?merge=true", BORIS).json
        assert (merged["allocated"], merged["registrant"]) == ([ace("é.test"), "e.test"], "boris")
    assert run("bundles", "conflicts", "--store", store)[0] == 2
