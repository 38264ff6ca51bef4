"""The bundle rules, on both stores."""
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException

import pytest
from helpers import ANNA, BORIS, LETTERS, one_zone, under_load

from harness.frames import frame, idnmap
from harness.program import Service, ace, eventually, run

# a is allocatable as b and blocked as c, and b is allocatable as c. x activates z, and so does y.
TABLE = """<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><range first-cp="0063" last-cp="0077"/><char cp="007A"/>
<char cp="0061"><var cp="0062" type="allocatable"/><var cp="0063" type="blocked"/></char>
<char cp="0062"><var cp="0061" type="blocked"/><var cp="0063" type="allocatable"/></char>
<char cp="0078"><var cp="007A" type="activated"/></char><char cp="0079"><var cp="007A" type="activated"/></char>
</data></lgr>"""


@pytest.fixture
def serve(tmp_path, store):
    return lambda **variants: Service(
        "--policies", one_zone(tmp_path, TABLE, variants={"mode": "table", **variants}), "--store", store
    )


def claim(service, label, holder):
    reply = service.bundle("PUT", f"{label}.test", {"tag": "t", **holder})
    return " ".join([str(reply.status), *reply.codes])


def allocated(service, label):
    return [name.removesuffix(".test") for name in service.bundle("GET", f"{label}.test").json.get("allocated", [])]


def test_a_claim_blocks_its_variants_in_both_directions(store):
    with Service("--store", store) as service:
        assert service.bundle("PUT", "сор.cyrillic.example", ANNA).status == 201
        assert service.bundle("PUT", "сор.cyrillic.example", {**ANNA, "tag": "ru"}).codes == ["name_taken"]
        assert service.bundle("PUT", "cop.cyrillic.example", ANNA).codes == ["variant_taken"]
        assert service.bundle("GET", "cορ.cyrillic.example").json["name"] == ace("сор.cyrillic.example")
        assert service.bundle("DELETE", "cop.cyrillic.example").status == 404
        assert service.bundle("PUT", "xop.cyrillic.example", ANNA).status == 201
        assert service.bundle("PUT", "хор.cyrillic.example", BORIS).codes == ["variant_taken"]

        names = [ace(f"{label}.cyrillic.example") for label in ("cop", "сор", "сок", "cop")]
        batch = service.call("POST", "/v1/check/batch", {"checks": [{"name": name} for name in names]})
        assert [verdict["epp"]["code"] for verdict in batch.json["results"]] == [2306, 2302, 1000, 2306]
        assert b"anna" not in batch.body and b"r1" not in batch.body
        assert service.call("POST", "/v1/variants", {"name": names[1]}).codes == ["name_taken"]


def test_a_huge_bundle_is_one_row(store):
    with Service("--store", store) as service:
        assert service.bundle("PUT", "ор" * 20 + ".cyrillic.example", ANNA).status == 201
        assert service.check("op" * 20 + ".cyrillic.example").codes == ["variant_taken"]
    assert len(run("bundles", "export", "--store", store)[1].splitlines()) == 2


def test_a_zone_without_variants_is_first_come_first_served(store):
    with Service("--store", store) as service:
        assert [service.bundle("PUT", "żółć.pl", holder).status for holder in (ANNA, ANNA, BORIS)] == [201, 200, 409]
        verdict = service.check("żółć.pl").json
        assert verdict["allowed"] and "collisions_checked" not in verdict


def test_an_allocatable_variant_joins_leaves_and_follows_a_transfer(serve):
    with serve() as service:
        assert claim(service, "a", ANNA) == "201"
        assert claim(service, "b", BORIS) == claim(service, "b", {**ANNA, "registrar": "r2"}) == "409 variant_taken"
        assert service.check("b.test", tag="t").codes == ["variant_taken"]
        assert service.check("b.test", tag="t", **ANNA).json["allowed"]
        assert (claim(service, "b", ANNA), claim(service, "b", ANNA)) == ("201", "200")
        assert claim(service, "c", ANNA) == "409 variant_taken"
        assert allocated(service, "c") == ["a", "b"]

        assert service.bundle("PATCH", "c.test", {"registrant": "boris"}).status == 404
        assert service.bundle("PATCH", "b.test", {"registrant": "boris"}).json["registrar"] == "r1"
        assert claim(service, "b", {**ANNA, "registrant": "boris"}) == "200"
        assert service.bundle("DELETE", "a.test").status == 409
        assert service.bundle("DELETE", "b.test").status == 204
        assert allocated(service, "b") == ["a"]
        assert service.bundle("DELETE", "a.test").status == 204
        assert claim(service, "b", BORIS) == "201"


def test_the_holder_can_be_the_registrar(serve):
    with serve(holder="registrar") as service:
        assert claim(service, "a", ANNA) == "201"
        assert claim(service, "b", {**ANNA, "registrar": "r2"}) == "409 variant_taken"
        assert claim(service, "b", {**ANNA, "registrant": "other"}) == "201"
        assert service.call("DELETE", "/v1/bundles/a.test?cascade=true").status == 204
        assert allocated(service, "b") == []


def test_an_activated_variant_is_protected_like_a_claimed_name(serve):
    with serve(max_activated=3) as service:
        assert (claim(service, "x", ANNA), claim(service, "y", BORIS)) == ("201", "409 variant_taken")
        assert allocated(service, "z") == allocated(service, "y") == ["x", "z"]
        assert claim(service, "z", BORIS) == "409 name_taken variant_taken"
        assert (claim(service, "xx", ANNA), claim(service, "xxx", ANNA)) == ("201", "422 bundle_too_large")
        assert service.check("xxx.test", tag="t").codes == ["bundle_too_large"]
        assert service.bundle("DELETE", "xx.test").status == 204
        assert allocated(service, "zz") == []


def test_epp_sees_claims_and_makes_none(serve):
    def result(label, registrant, registrar="r1", more=""):
        request = frame("create", [f"{label}.test"], idnmap("t") + more, registrant).encode()
        return service.call("POST", f"/v1/epp?registrar={registrar}", request, Accept="application/json").json[
            "results"
        ][0]["epp"]["code"]

    def with_variant(label):
        variants = f"<variants><nameVariant>{label}.test</nameVariant></variants>"
        return f'<create xmlns="http://xmlns.tango-rs.net/epp/idn-1.0">{variants}</create>'

    with serve() as service:
        assert [result("a", "anna", more=with_variant(label)) for label in "bcd"] == [1000, 2306, 2306]
        assert (claim(service, "a", ANNA), claim(service, "x", ANNA)) == ("201", "201")
        assert [result("a", "anna"), result("b", "anna"), result("b", "boris"), result("b", "anna", "r2")] == [
            2302,
            1000,
            2306,
            2306,
        ]
        assert [result("y", "boris"), result("y", "boris", more=with_variant("z"))] == [2306, 2306]


def test_of_racing_claims_on_two_processes_exactly_one_wins(store):
    with ThreadPoolExecutor(8) as pool:
        one, two = pool.map(lambda _: Service("--store", store), range(2))
        with one, two:
            rivals = [(one, "ра", ANNA), (two, "pa", BORIS), (two, "ра", BORIS), (one, "pa", ANNA)]
            for number in range(60):
                statuses = pool.map(
                    lambda rival: rival[0]
                    .client()
                    .bundle("PUT", f"{rival[1]}{number}.cyrillic.example", rival[2])
                    .status,
                    rivals,
                )
                assert sorted(statuses) == [201, 409, 409, 409]


def test_acknowledged_claims_survive_kill_9(tmp_path, store):
    def worker(number):
        client = service.client()

        def work(count):
            try:
                name = f"n{number}x{count}.test"
                return name if client.bundle("PUT", name, ANNA).status == 201 else "refused"
            except (OSError, HTTPException):
                assert service.was_killed
                return "cut"

        return work

    with Service("--policies", one_zone(tmp_path, LETTERS), "--store", store) as service, under_load(worker) as results:
        eventually(lambda: len(results) > 200)
        service.kill()
    with Service("--policies", tmp_path / "policies", "--store", store) as restarted:
        assert {restarted.bundle("GET", name).status for name in set(results) - {"cut"}} == {200}
