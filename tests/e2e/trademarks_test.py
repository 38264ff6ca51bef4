"""Trademark claims and their notices."""
import zlib

import pytest
from helpers import ALLOCATING, ANNA, LAUNCH, claims_list, launch_create, notice_for, one_zone, result_code, send_frame

from harness.frames import frame
from harness.program import Service, ace, run, write_files

CLAIMS_CHECK = f"<check {LAUNCH}><phase>claims</phase></check>"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("marks")
    lists = {
        "tmch": {"file": "tmch.csv", "effect": "claims"},
        "local": {"file": "local.csv", "effect": "claims", "validator": "local"},
    }
    policies = one_zone(folder, ALLOCATING, variants={"mode": "table"}, lists=lists)
    marks = claims_list({"cafe": "K1", "café": "K2", "acme": "K3"}) + "fresh,K4,2040-01-01T12:00:00.0Z\n"
    write_files(policies, {"tmch.csv": marks, "local.csv": claims_list({"acme": "L1"})})
    with Service("--policies", policies, "--store", folder / "db") as running:
        yield running


def test_a_new_mark_needs_no_notice_for_24_hours(service):
    assert service.check("fresh.test", at="2040-01-02T11:59:59Z").json["claims"] == [{"label": "fresh", "key": "K4"}]
    assert service.check("fresh.test", at="2040-01-02T11:59:59Z").codes == []
    assert service.check("fresh.test", at="2040-01-02T12:00:00Z").codes == ["notice_required"]
    assert (
        service.call("POST", "/v1/explain", {"name": "fresh.test"}).json["next_change"]["at"].startswith("2040-01-02")
    )


def test_each_colliding_mark_needs_a_notice_of_its_own(service):
    plain, accented = notice_for("cafe"), notice_for("café", 2)
    for notices, code in ([plain], 2003), ([plain, plain], 2003), ([accented, plain], 1000), ([plain, accented], 1000):
        assert result_code(service, frame("create", ["cafe.test"], launch_create(*notices))) == code


def test_a_notice_serves_only_its_validator(service):
    local = {**notice_for("acme"), "id": "L-17", "validator": "local"}
    assert service.check("acme.test", notices=[notice_for("acme"), notice_for("acme", 2)]).codes == ["notice_required"]
    assert service.check("acme.test", notices=[local]).codes == ["notice_required"]
    assert service.check("acme.test", notices=[local, notice_for("acme")]).codes == []


def test_a_command_about_an_application_leaves_the_sold_name_alone(service):
    assert service.bundle("PUT", "sold.test", ANNA).status == 201
    application = f"<delete {LAUNCH}><phase>sunrise</phase><applicationID>a1</applicationID></delete>"
    assert result_code(service, frame("delete", ["sold.test"], application), "?claim=true&registrar=r1") == 1000
    assert service.bundle("GET", "sold.test").status == 200
    assert service.call("POST", "/v1/epp/fields", frame("delete", ["sold.test"], application).encode()).json[
        "application"
    ]


def test_a_malformed_name_spoils_no_claims_check(service):
    answer = send_frame(service, frame("check", ["nodot", "a..test", "acme.test"], CLAIMS_CHECK))
    assert [each.get("exists") for each in answer.findall(".//{*}extension//{*}name")] == ["0", "0", "1"]
    assert result_code(service, frame("check", ["a.other"], CLAIMS_CHECK)) == 2307


@pytest.mark.parametrize("form", ["claims", "avail", "trademark"])
def test_the_fields_of_a_launch_check_have_its_form(service, form):
    request = frame("check", ["a.test"], f'<check {LAUNCH} type="{form}"><phase>claims</phase></check>')
    assert service.call("POST", "/v1/epp/fields", request.encode()).json["launch_check"] == form


def test_a_gap_between_sunrise_and_claims_gets_a_warning(tmp_path):
    for start, status in ("2090-02-01", 0), ("2090-02-03", 1):
        lists = {
            "sunrise": {"file": "marks.csv", "until": "2090-02-01"},
            "claims": {"file": "marks.csv", "effect": "claims", "effective": start},
        }
        policies = one_zone(tmp_path, ALLOCATING, variants={"mode": "table"}, lists=lists)
        found = run("lint", "--strict", write_files(policies, {"marks.csv": claims_list({"acme": "K"})}))
        assert (found[0], "sold without a notice" in found[1]) == (status, bool(status)), found


def test_a_variant_of_a_mark_needs_a_notice(tmp_path):
    policies = one_zone(
        tmp_path,
        ALLOCATING,
        variants={"mode": "table"},
        lists={"dnl": {"file": "dnl.csv", "effect": "claims", "notice_days": 3650}},
    )
    with Service("--policies", write_files(policies, {"dnl.csv": claims_list({"cafe": "K<1>"})})) as service:
        answer = send_frame(
            service, frame("check", [ace("café.test"), "free.test"], f"<check {LAUNCH}><phase>claims</phase></check>")
        )
        assert [each.get("exists") for each in answer.findall(".//{*}extension/{*}chkData/{*}cd/{*}name")] == ["1", "0"]
        assert answer.findtext(".//{*}claimKey") == "K<1>" and answer.find(".//{*}resData") is None
        assert result_code(service, frame("create", [ace("café.test")])) == 2003

        serial = "9223372036854775807"
        notice = {
            "id": f"{zlib.crc32(f'cafe1893456000{serial}'.encode()):08x}{serial}",
            "not_after": "2030-01-01T00:00:00Z",
            "accepted": "2029-12-30T00:00:00Z",
        }
        for at, codes in ("2029-12-31", []), ("2030-01-02", ["notice_invalid"]), ("2029-12-29", ["notice_invalid"]):
            assert service.check("café.test", at=at, notices=[notice]).codes == codes
        assert service.metric('idngate_list_age_seconds{zone="test",list="dnl"}') > 86400
