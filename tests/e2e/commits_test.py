"""The calls of a registry that calls the store last before its COMMIT. The model has their races."""
import itertools
import time

import pytest
from helpers import ALLOCATING, ANNA, BORIS, LETTERS, now, one_zone, result_code

from harness.frames import frame, idnmap, variants
from harness.program import Service, ace, eventually, run, write_files

ACCENTED = ace("é.test")


@pytest.fixture
def policies(tmp_path):
    return one_zone(tmp_path, ALLOCATING, variants={"mode": "table"})


@pytest.fixture
def service(policies, store):
    with Service("--policies", policies, "--store", store) as service:
        yield service


@pytest.fixture
def later(service, policies, store):
    """A replica to which every change is older than the window."""
    with Service("--policies", policies, "--store", store, "--commit-window", 0) as later:
        call = later.call
        later.call = lambda *words, **more: time.sleep(0.01) or call(*words, **more)
        yield later


def patch(service, name, query, body, **headers):
    return service.call("PATCH", f"/v1/bundles/{ace(name)}?{query}", body, **headers)


def test_an_unsold_claim_frees_only_an_old_leftover_of_that_very_name(service, later):
    assert service.bundle("PUT", "e.test", ANNA).status == 201
    unsold = {**BORIS, "unsold": True}
    assert (
        service.bundle("PUT", "e.test", unsold).codes == later.bundle("PUT", "E.test", unsold).codes == ["name_taken"]
    )
    eventually(lambda: later.bundle("PUT", "e.test", unsold).status == 201)
    events = service.call("GET", "/v1/bundles/e.test/history").json["events"]
    assert [(each["action"], each["registrar"]) for each in events] == [
        ("claim", "r1"),
        ("release", "r1"),
        ("claim", "r2"),
    ]


def test_a_prepared_bundle_survives_a_restart_and_takes_only_its_own_confirm(service, policies, store):
    service.bundle("PUT", "e.test", {**ANNA, "tag": "t"})
    unprepared = service.bundle("GET", "e.test").headers["ETag"]
    assert patch(service, "e.test", "confirm=true", BORIS, If_Match=unprepared).status == 412
    etag = patch(service, "e.test", "prepare=true", BORIS).headers["ETag"]
    with Service("--policies", policies, "--store", store) as restarted:
        assert restarted.check("é.test", **ANNA).codes == ["variant_taken"]
        assert restarted.bundle("PUT", "e.test", ANNA).codes == ["name_taken"]
        assert [
            patch(restarted, "e.test", "confirm=true", BORIS, If_Match=tag).status
            for tag in ("*", unprepared, etag, etag)
        ] == [428, 412, 200, 412]
    assert service.bundle("PUT", "é.test", BORIS).status == 201
    waiting = patch(service, "e.test", "prepare=true", ANNA)
    assert waiting.status == 409 and 100 < int(waiting.headers["Retry-After"]) <= 121


def test_a_name_that_has_left_its_bundle_keeps_its_history(service, tmp_path):
    service.bundle("PUT", "e.test", {**ANNA, "tag": "t", "variants": [ACCENTED]})
    one_zone(tmp_path, LETTERS + "U+00E9\nU+00E4|U+0061", variants={"mode": "table"})
    service.call("POST", "/v1/policies/reload")
    assert patch(service, "é.test", "only=true", BORIS).json["allocated"] == [ACCENTED]
    events = service.call("GET", f"/v1/bundles/{ACCENTED}/history").json["events"]
    assert [each["action"] for each in events if each["name"] == ACCENTED] == ["claim", "part", "transfer"]
    assert service.bundle("GET", "e.test").json["registrant"] == "anna"


def test_a_replica_with_older_rules_prepares_nothing(service, store, tmp_path):
    service.bundle("PUT", "e.test", ANNA)
    with Service(
        "--policies",
        one_zone(tmp_path / "newer", LETTERS + "U+00E4|U+0061", variants={"mode": "table"}),
        "--store",
        store,
    ):
        assert patch(service, "e.test", "prepare=true", BORIS).status == 503
        create = frame("create", [ACCENTED], idnmap("t")).encode()
        assert service.call("POST", "/v1/epp?registrar=r2&claim=true", create).status == 503
        assert service.bundle("PATCH", "e.test", BORIS).status == 200


def test_a_late_frame_with_an_etag_removes_nothing(service):
    create = frame("create", ["e.test"], idnmap("t") + variants("create", ["é"])).encode()
    etag = service.call("POST", "/v1/epp?registrar=r1&claim=true", create).headers["ETag"]
    assert result_code(service, create, "?registrar=r1&claim=true") == 1000
    removal = frame("update", ["e.test"], variants("update", remove=["é"])).encode()
    assert service.call("POST", "/v1/epp?registrar=r1&claim=true", removal, If_Match=etag).status == 412
    assert [each["role"] for each in service.bundle("GET", "e.test").json["names"]] == ["input", "activated"]


def test_a_sold_name_cannot_be_activated(service):
    service.bundle("PUT", "e.test", {**ANNA, "tag": "t", "variants": [ACCENTED]})
    for name, other in itertools.permutations(["e.test", ACCENTED]):
        assert service.bundle("PUT", name, {**ANNA, "activate": [other]}).codes == ["variant_not_allocatable"]


def test_a_list_counts_as_one_window_older(service, policies, store):
    for name in "kept.test", "e.test":
        service.bundle("PUT", name, ANNA)
    for window, status in (60, 200), (0, 404):
        flags = "--policies", policies, "--store", store, "--as-of", now(), "--apply", "--commit-window", window
        run("bundles", "reconcile", *flags, stdin=b"name,registrar,registrant\nkept.test,r1,anna\n")
        assert service.bundle("GET", "e.test").status == status


def test_a_page_of_large_bundles_is_shorter(tmp_path):
    policies = one_zone(tmp_path, ALLOCATING, default_tag="t", variants={"mode": "allocate"})
    rows = "name,tag,registrar,registrant\n" + "".join(f"{n}{'e' * 10}.test,t,r1,c\n" for n in range(12))
    assert run("bundles", "import", "--policies", policies, "--store", tmp_path / "db", stdin=rows.encode())[0] == 0
    with Service("--policies", policies, "--store", tmp_path / "db") as service:
        first = service.call("GET", "/v1/bundles?limit=1000").json
        second = service.call("GET", f"/v1/bundles?limit=1000&after={first['next']}").json
        assert (len(first["bundles"]), len(second["bundles"]), second["next"]) == (10, 2, None)


@pytest.fixture
def two_tags(tmp_path):
    """a and b collide under the tag m, and not under t."""
    tables = [{"tag": "t", "file": "t.txt"}, {"tag": "m", "file": "m.txt"}]
    policies = one_zone(tmp_path, LETTERS, tables=tables, variants={"mode": "block", "scope": "table"})
    return write_files(policies, {"m.txt": LETTERS + "U+0061|U+0062"})


def test_a_frames_new_tag_gets_the_test_that_patch_makes(two_tags, tmp_path):
    with Service("--policies", two_tags, "--store", tmp_path / "db") as service:
        for name, holder in ("a.test", ANNA), ("ka.test", ANNA), ("b.test", BORIS):
            assert service.bundle("PUT", name, {**holder, "tag": "t"}).status == 201
        codes = [
            result_code(service, frame("update", [name], idnmap("m")), "?registrar=r1&claim=true")
            for name in ("a.test", "ka.test")
        ]
        assert codes == [2306, 1000] and service.bundle("PATCH", "a.test", {"tag": "m"}).status == 409


def test_a_new_tag_is_stored_logged_and_protects_the_name(two_tags, store):
    flags = "--policies", two_tags, "--store", store
    with Service(*flags) as service:
        assert service.bundle("PUT", "a.test", {**ANNA, "tag": "t"}).status == 201
        assert service.check("b.test", tag="t").json["allowed"]
        assert service.bundle("PATCH", "a.test", {"tag": "m"}).status == 200
    with Service(*flags) as service:
        assert service.bundle("GET", "a.test").json["tag"] == "m"
        assert [event["action"] for event in service.call("GET", "/v1/changes").json["events"]] == ["claim", "retag"]
        assert service.bundle("PUT", "b.test", {**BORIS, "tag": "t"}).status == 409


def test_a_restore_leaves_no_activated_variant_beside_another_holders_name(tmp_path):
    """a activates b, which collides with c, though a does not."""
    policies = one_zone(tmp_path, "U+0061|U+0062\nU+0062\nU+0063|U+0062", variants={"mode": "allocate"})
    flags = "--policies", policies, "--store", tmp_path / "db"
    header = b"name,tag,registrar,registrant\na.test,t,r1,anna\n"
    run("bundles", "import", *flags, stdin=header)
    assert "b.test" in run("bundles", "export", *flags)[1]
    assert run("bundles", "reconcile", *flags, "--restore", "--apply", stdin=header + b"c.test,t,r2,boris\n")[0] == 1
    assert run("bundles", "conflicts", *flags)[:2] == (0, "conflicts: 0\n")
