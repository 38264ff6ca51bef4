"""Every route's real answers, each validated against /openapi.json."""
import datetime
import re

import jsonschema
import pytest
from helpers import ANNA, BORIS, LETTERS, claims_list, launch_create, notice_for, one_zone

from harness.frames import frame, idnmap
from harness.program import Service, ace, write_files

SOR = ace("сор.cyrillic.example")
APPENDIX = "tables/cyrillic/appendix-a.xml"


FORMATS = jsonschema.FormatChecker(["date"])


@FORMATS.checks("date-time", ValueError)
def is_rfc_3339_time(text):
    return not isinstance(text, str) or ("T" in text and datetime.datetime.fromisoformat(text).tzinfo is not None)


def strict(schema, components):
    """As JSON Schema, with references and allOf resolved, and no field allowed that is not documented."""
    if "$ref" in schema:
        return strict(components["schemas"][schema["$ref"].split("/")[-1]], components)
    if "allOf" in schema:
        parts = [strict(part, components) for part in schema["allOf"]]
        return {
            **parts[0],
            "required": [name for part in parts for name in part.get("required", [])],
            "properties": {name: each for part in parts for name, each in part["properties"].items()},
        }
    result = dict(schema)
    if schema.get("nullable"):
        result["type"] = [schema["type"], "null"]
    if "oneOf" in schema:
        result["oneOf"] = [strict(part, components) for part in schema["oneOf"]]
    if "items" in schema:
        result["items"] = strict(schema["items"], components)
    if "properties" in schema:
        result["properties"] = {name: strict(each, components) for name, each in schema["properties"].items()}
        result["additionalProperties"] = False
    return result


def validating(service):
    """A way to call the service that validates each request and its answer."""
    document = service.call("GET", "/openapi.json").json
    components = document["components"]

    def validate(content, described):
        jsonschema.validate(content, strict(described["schema"], components), format_checker=FORMATS)

    def validated(method, target, body=None, status=200, **more):
        reply = service.call(method, target, body, **more)
        assert reply.status == status, reply.body
        path = re.sub("(?<=^/v1/bundles/)[^/]+", "{name}", target.split("?")[0])
        operation = document["paths"][path][method.lower()]
        if isinstance(body, dict) and status < 400:
            validate(body, operation["requestBody"]["content"]["application/json"])
        response = operation["responses"][str(status)]
        response = components["responses"][response["$ref"].split("/")[-1]] if "$ref" in response else response
        for header in "ETag", "WWW-Authenticate", "Retry-After":
            assert (header in reply.headers) == (header in response.get("headers", {}))
        if status == 204:
            return None
        media_type = reply.headers.get_content_type()
        content = reply.json if "json" in media_type else reply.body.decode()
        validate(content, response["content"][media_type])
        return content

    return validated


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    with Service("--store", tmp_path_factory.mktemp("store") / "bundles.db") as service:
        yield validating(service)


def test_a_zone_with_dates_and_times(tmp_path):
    tables = [{"tag": "t", "file": "t.txt", "effective": "2020-01-01", "until": "2090-01-01T16:00:00+01:00"}]
    lists = {
        "price": {"file": "l.csv", "effect": "flag", "match": "contains", "column": 1, "value": 2},
        "marks": {"file": "dnl.csv", "effect": "claims", "validator": "local", "effective": "2080-01-01T16:00:00Z"},
    }
    policies = one_zone(tmp_path, LETTERS + "U+00E9", tables=tables, lists=lists, until="2095-01-01")
    write_files(policies, {"l.csv": "café,gold\n", "dnl.csv": claims_list({"café": "K"})})
    with Service("--policies", policies) as service:
        call = validating(service)
        (zone,) = call("GET", "/v1/policies")["zones"]
        assert (zone["tables"][0]["effective"], zone["tables"][0]["until"]) == ("2020-01-01", "2090-01-01T15:00:00Z")
        explained = call("POST", "/v1/explain", {"name": ace("café.test")})
        assert explained["listed_labels"] == {ace("café"): "café"} and explained["flags"][0]["value"] == "gold"
        assert explained["next_change"]["at"] == "2080-01-01T16:00:00Z"
        assert explained["next_change"]["claims"][0]["validator"] == "local"
        request = frame("create", ["a.test"], launch_create(notice_for("a", not_after="2030-01-01T24:00:00Z")))
        assert call("POST", "/v1/epp/fields", request.encode())["notices"][0]["not_after"] == "2030-01-02T00:00:00Z"


def test_a_verdict(call):
    verdict = call("POST", "/v1/check", {"name": "XN--MLLER-KVA.tel", "tag": "IS", "at": None})
    assert (
        verdict
        == call("GET", "/v1/check?name=xn--mller-kva.tel&tag=is")
        == {
            "allowed": False,
            "name": "xn--mller-kva.tel",
            "zone": "tel",
            "a_label": "xn--mller-kva",
            "u_label": "müller",
            "tag": "is",
            "epp": {"code": 2306, "reason": "Character not in IDN table"},
            "reasons": [
                {
                    "code": "not_in_table",
                    "code_point": "U+00FC",
                    "position": 2,
                    "message": "U+00FC LATIN SMALL LETTER U WITH DIAERESIS is not in table is",
                }
            ],
            "revision": call("GET", "/v1/policies")["revision"],
        }
    )
    assert call("POST", "/v1/check", {"name": "żółć.pl"})["suggestion"] == "xn--kda4b0koi.pl"
    assert call("POST", "/v1/check", {"name": "Żółć.pl", "convert": True, "at": "2003-09-11T00:00:00Z"})["allowed"]
    assert call("POST", "/v1/check", {"name": '"\\\0<.x'})["reasons"][0]["code"] == "unknown_zone"


def test_calls_that_are_not_valid(call):
    assert "lang" in call("POST", "/v1/check", {"name": "a.tel", "lang": "no"}, 400)["detail"]
    assert "JSON body" in call("POST", "/v1/check?tag=no", {"name": "a.tel"}, 400)["detail"]
    assert "check 2" in call("POST", "/v1/check/batch", {"checks": [{"name": "a.tel"}, {}]}, 400)["detail"]
    call("POST", "/v1/check/batch", {"checks": [{"name": "a.tel"}] * 1001}, 413)
    call("POST", "/v1/variants", {"name": SOR, "limit": 10_001}, 400)
    call("POST", "/v1/variants", {"name": SOR, "disposition": "blokced"}, 400)
    call("POST", "/v1/compare", {"name": SOR, "other": "cορ.cyrillic.example"}, 400)
    call("PUT", "/v1/bundles/a.tel", {"registrar": "r1"}, 400)
    call("PUT", "/v1/bundles/a.tel", {**ANNA, "registrant": "a\0b"}, 400)
    call("POST", "/v1/policies/reload", status=401, token="wrong")
    call("GET", "/v1/table?zone=pl&tag=none", status=404)


def test_a_batch_keeps_its_order(call):
    names = [SOR if i % 2 else f"a{i}.tel" for i in range(1000)]
    results = call("POST", "/v1/check/batch", {"checks": [{"name": name} for name in names]})["results"]
    assert [verdict["name"] for verdict in results] == names
    assert call("POST", "/v1/check/batch", {"checks": []}) == {"results": []}


def test_variants_and_compare(call):
    whole = call("POST", "/v1/variants", {"name": SOR})
    assert (len(whole["variants"]), whole["truncated"], whole["collisions_checked"]) == (17, False, True)
    start = call("POST", "/v1/variants", {"name": SOR, "limit": 5, "disposition": "blocked"})
    assert (start["variants"], start["truncated_by"]) == (whole["variants"][:5], "limit")
    assert call("POST", "/v1/compare", {"name": SOR, "other": "cop.cyrillic.example"}) == {
        "variant": True,
        "disposition": "blocked",
        "collides": True,
        "pieces": [
            {
                "name": one,
                "other": other,
                "mapping": {"from": f"U+{ord(one):04X}", "to": f"U+{ord(other):04X}", "table": APPENDIX},
            }
            for one, other in zip("сор", "cop")
        ],
    }
    assert call("POST", "/v1/compare", {"name": SOR, "other": "cop.tel"}) == {"variant": False, "collides": False}
    assert call("POST", "/v1/compare", {"name": "a", "other": SOR})["reasons"][0]["code"] == "bad_name"
    assert (
        call("POST", "/v1/compare", {"name": SOR, "other": "a.exmaple"})["other_reasons"][0]["code"] == "unknown_zone"
    )
    assert call("POST", "/v1/explain", {"name": SOR})["characters"][0]["script"] == "Cyrillic"


def test_bundles(call):
    path = "/v1/bundles/" + ace("хор.cyrillic.example")
    first, repeated = call("PUT", path, ANNA, 201)["bundle"], call("PUT", path, {**ANNA, "variants": None})["bundle"]
    assert repeated == call("GET", path) == {**first, "etag": repeated["etag"], "updated": repeated["updated"]}
    assert repeated["etag"] != first["etag"]
    call("PUT", path, ANNA, 412, If_None_Match="*")
    call("PUT", path, {**ANNA, "variants": ["a.tel"] * 1001}, 413)
    assert call("PATCH", path, {"tag": "xx"}, 422)["reasons"][0]["code"] == "unknown_tag"
    assert call("GET", "/v1/bundles?registrar=r1") == {"bundles": [repeated], "next": None}
    assert call("GET", "/v1/changes?limit=1")["events"][0]["by"] is None
    call("GET", "/v1/changes?after=999-1", status=410)
    call("GET", "/v1/changes", status=401, token=None)
    assert call("PUT", path, BORIS, 409)["epp"]["code"] == 2302
    assert call("PUT", "/v1/bundles/-a.tel", ANNA, 422)["epp"]["code"] == 2005
    assert call("PATCH", path, BORIS)["registrant"] == "boris"
    call("DELETE", path + "?registrar=r1", status=412)
    call("PATCH", path, ANNA, 412, If_Match='"0"')
    assert [event["action"] for event in call("GET", path + "/history")["events"]] == ["claim", "transfer"]
    assert call("GET", path + "/rdap") == {"variants": []}
    call("DELETE", path + "?cascade=true", status=204)
    call("GET", path, status=404)


def test_decide_and_the_fields_of_a_frame(call):
    request = {"name": SOR, "held": [], "fingerprint": "old", **ANNA}
    request["fingerprint"] = call("POST", "/v1/decide", request, 409)["fingerprint"]
    assert call("POST", "/v1/decide", request)["bundle"] == []
    assert call("POST", "/v1/decide", {**request, "action": "move", "held": [{"name": SOR, **BORIS}]})["moves"] == []
    assert "held" in call("POST", "/v1/decide", {**request, "held": [{"name": SOR, "holder": "r1"}]}, 400)["detail"]
    assert call("POST", "/v1/epp/fields", frame("create", ["A.tel"], idnmap("no")).encode()) == {
        "command": "create",
        "names": [{"name": "a.tel", "tag": "no"}],
        "registrant": "holder-1",
        "activate": [],
        "deactivate": [],
        "application": False,
        "notices": [],
    }
    assert call("POST", "/v1/epp/fields", b"<epp/>", 422)["epp"] == {"code": 2001}


def test_policies_and_the_rest(call):
    policies = call("GET", "/v1/policies")
    assert [zone["zone"] for zone in policies["zones"]] == ["cyrillic.example", "ks.example", "pl", "tel"]
    assert ["key_fingerprint" in zone for zone in policies["zones"]] == [True, False, False, False]
    assert call("POST", "/v1/policies/reload") == {"revision": policies["revision"]}
    assert call("POST", "/v1/policies/reload?dry_run=true")["changes"] == []
    assert call("GET", "/v1/table?zone=cyrillic.example&tag=ru&offset=11&limit=1")["entries"][0]["variants"] == ["a"]
    request = frame("check", ["a.tel"]).encode()
    assert 'avail="1"' in call("POST", "/v1/epp", request)
    assert call("POST", "/v1/epp", request, Accept="application/json")["results"][0]["allowed"]
    for path in "/healthz", "/readyz", "/metrics", "/openapi.json", "/", "/page.css", "/page.js":
        assert call("GET", path, token=None)


def test_without_a_store(shipped):
    assert shipped.bundle("PUT", "a.tel", ANNA).status == 501
    assert shipped.check("сор.cyrillic.example").json["collisions_checked"] is False
