"""A bundle from its claim to its release, across a set of zones, on both stores."""
import datetime
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import ALLOCATING, ANNA, BORIS, one_zone

from harness.program import Service, ace, run


def policies(folder, **variants):
    return one_zone(folder, ALLOCATING, zones=["test", "other"], variants={"mode": "table", **variants})


@pytest.fixture
def service(tmp_path, store):
    with Service("--policies", policies(tmp_path, set="s"), "--store", store) as running:
        yield running


def events(service, name):
    history = service.call("GET", f"/v1/bundles/{ace(name)}/history").json["events"]
    return [f"{event['action']} {event['name']} {event['registrar']}" for event in history]


def test_a_late_change_does_not_touch_the_next_claim(service):
    path = "/v1/bundles/k.test"
    first = service.call("PUT", path, ANNA).headers["ETag"]
    moved = service.call("PATCH", path, {"registrant": "x"}, If_Match=first).headers["ETag"]
    assert service.call("DELETE", path, If_Match=first).status == 412
    assert service.call("DELETE", path, If_Match=f'"other", {moved}').status == 204
    assert service.call("PUT", path, BORIS).status == 201
    for tag in first, moved:
        assert service.call("DELETE", path, If_Match=tag).status == 412
        assert service.call("PATCH", path, ANNA, If_Match=tag).status == 412
    assert service.call("DELETE", path + "?registrar=r1").status == 412
    assert service.call("DELETE", path + "?registrar=r2").status == 204
    assert events(service, "k.test") == [
        *("claim k.test r1", "transfer k.test r1", "release k.test r1"),
        *("claim k.test r2", "release k.test r2"),
    ]


def test_a_name_in_unicode_needs_convert(service):
    path = "/v1/bundles/%C3%A9.test"
    assert service.call("PUT", path + "?convert=true", ANNA).status == 201
    for method, body, status in ("GET", None, 200), ("PATCH", BORIS, 200), ("DELETE", None, 204):
        assert service.call(method, path, body).status == 400
        assert service.call(method, path + "?convert=true", body).status == status


def test_variants_promotion_and_rdap(service):
    assert service.bundle("PUT", "e.test", {**ANNA, "variants": ["é", "k"]}).codes == ["variant_not_allocatable"]
    assert service.bundle("GET", "e.test").status == 404
    assert service.bundle("PUT", "e.test", {**ANNA, "tag": "t", "variants": ["é.other"]}).status == 201
    assert service.call("GET", "/v1/bundles/e.test/rdap").json["variants"] == [
        {"relation": relation, "idnTable": "t", "variantNames": [{"ldhName": ace(name), "unicodeName": name}]}
        for relation, name in [(["registered"], "é.other"), (["unregistered", "registration restricted"], "é.test")]
    ]
    assert service.call("PATCH", "/v1/bundles/e.test?only=true", BORIS).status == 409
    assert service.call("DELETE", "/v1/bundles/e.test?promote=true").status == 204
    assert service.bundle("GET", "e.test").json["name"] == ace("é.other")
    assert service.bundle("PUT", "e.test", BORIS).status == 409
    assert events(service, "e.test")[-2:] == ["release e.test r1", f"promote {ace('é.other')} r1"]


def test_rdap_stays_small_for_a_label_with_10_to_the_15_variants(service):
    name = "e" * 50 + ".test"
    assert service.bundle("PUT", name, {**ANNA, "tag": "t"}).status == 201
    [group] = service.call("GET", f"/v1/bundles/{name}/rdap").json["variants"]
    assert 0 < len(group["variantNames"]) <= 25


def test_of_racing_claims_in_two_zones_of_a_set_one_wins(service, tmp_path, store):
    with Service("--policies", tmp_path / "policies", "--store", store) as second, ThreadPoolExecutor(2) as pool:
        for number in range(40):
            rivals = (service, f"e{number}.test", ANNA), (second, f"é{number}.other", BORIS)
            assert sorted(pool.map(lambda each: each[0].bundle("PUT", *each[1:]).status, rivals)) == [201, 409]


def test_joining_and_leaving_a_set_loses_nothing(tmp_path, store):
    apart, joined = policies(tmp_path / "apart"), policies(tmp_path / "joined", set="s")
    with Service("--policies", apart, "--store", store) as service:
        assert service.bundle("PUT", "k.test", ANNA).status == service.bundle("PUT", "k.other", BORIS).status == 201
    before = run("bundles", "export", "--store", store)[1]
    assert (
        "k.other begins to collide with k.test" in run("diff", apart, joined, "--names", "-", stdin=before.encode())[1]
    )
    assert "k.other collides with k.test" in run("bundles", "conflicts", "--policies", joined, "--store", store)[1]
    with Service("--policies", joined, "--store", store) as service:
        assert service.bundle("GET", "k.other").json["registrant"] == "boris"
        assert service.bundle("PUT", "m.test", {**ANNA, "variants": ["m.other"]}).status == 201
    exported = run("bundles", "export", "--store", store)[1]
    assert run("bundles", "import", "--policies", joined, "--store", tmp_path / "copy", stdin=exported.encode())[0] == 0
    for location in store, tmp_path / "copy":
        with Service("--policies", apart, "--store", location) as service:
            assert service.bundle("GET", "m.other").json["allocated"] == ["m.test", "m.other"]


def test_a_registrar_alone_can_be_the_holder(tmp_path, store):
    with Service("--policies", policies(tmp_path, holder="registrar"), "--store", store) as service:
        bundle = service.bundle("PUT", "e.test", {"registrar": "r1", "tag": "t", "variants": ["é"]}).json["bundle"]
        assert bundle["registrant"] is None
        assert service.call("PATCH", "/v1/bundles/e.test?only=true", {"registrant": "anna"}).status == 200


def test_reconcile_mends_what_differs_and_spares_what_is_newer(service, tmp_path, store):
    for name in "kept.test", "orphan.test", "moved.test", "late-release.test":
        assert service.bundle("PUT", name, ANNA).status == 201
    assert service.bundle("PUT", "e.test", {**ANNA, "tag": "t", "variants": ["é"]}).status == 201
    as_of = service.bundle("GET", "e.test").json["updated"]
    while datetime.datetime.now(datetime.UTC) < datetime.datetime.fromisoformat(as_of) + datetime.timedelta(0, 0.01):
        pass
    assert service.bundle("PUT", "late-claim.test", ANNA).status == 201
    assert service.bundle("DELETE", "late-release.test").status == 204
    rows = ["name,registrar,registrant", "moved.test,r2,boris"]
    rows += [f"{label}.test,r1,anna" for label in ("kept", "é", "missing", "late-release")]

    def reconcile(*flags):
        flags += "--policies", tmp_path / "policies", "--store", store, "--as-of", as_of
        status, output, errors = run("bundles", "reconcile", *flags, stdin="\n".join(rows).encode())
        return status, output + errors

    def holders():
        labels = "kept", "e", "orphan", "moved", "missing", "late-claim", "late-release"
        return [service.bundle("GET", f"{label}.test").json.get("registrant") for label in labels]

    before = holders()
    status, report = reconcile()
    assert status == 1 and "missing: 1, orphaned: 1, other holder: 1" in report and holders() == before
    reconcile("--apply")
    assert holders() == ["anna", "anna", None, "boris", "anna", "anna", None]
    assert reconcile()[0] == 0
    rows[1:] = []
    assert reconcile("--apply")[0] == 2


def test_reconcile_keeps_a_bundle_with_a_name_in_a_zone_that_the_list_lacks(service, tmp_path, store):
    for name in "listed.test", "orphan.test", "spanning.test", "spanning.other":
        assert service.bundle("PUT", name, ANNA).status == 201
    as_of = service.bundle("GET", "spanning.other").json["updated"]
    flags = "--policies", tmp_path / "policies", "--store", store, "--as-of", as_of, "--apply"
    assert "orphaned: 1" in run("bundles", "reconcile", *flags, stdin=b"listed.test\n")[1]
    names = "orphan.test", "spanning.test", "spanning.other"
    assert [service.bundle("GET", name).status for name in names] == [404, 200, 200]
