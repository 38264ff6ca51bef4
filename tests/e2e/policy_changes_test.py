"""Names that were claimed under one policy, and then another."""
from helpers import ANNA, BORIS, IS_SANITIZED, LETTERS, one_zone, under_load

from harness.program import Service, eventually, run, write_files

BEFORE = LETTERS + "U+00FC\nU+00F6\n"
AFTER = BEFORE + "U+00FC|U+0075-U+0065\n"
BLOCK = {"mode": "block"}


def reload(service, folder, table, **keys):
    one_zone(folder, table, **{"variants": BLOCK, **keys})
    assert service.call("POST", "/v1/policies/reload").status == 200


def test_old_claims_are_protected_as_soon_as_a_reload_is_live_and_no_request_fails(tmp_path, store):
    def worker(number):
        client = service.client()
        return lambda count: client.bundle("PUT", f"ü{number}x{count}.test", ANNA).status

    with Service("--policies", one_zone(tmp_path, BEFORE, variants=BLOCK), "--store", store) as service:
        assert service.bundle("PUT", "grün.test", ANNA).status == 201
        with under_load(worker, threads=2) as statuses:
            for _ in range(4):
                reload(service, tmp_path, BEFORE)
                assert service.check("gruen.test").json["allowed"]
                reload(service, tmp_path, AFTER)
                assert service.bundle("PUT", "gruen.test", BORIS).codes == ["variant_taken"]
        assert set(statuses) == {201}
        assert service.check("ue0x0.test").codes == ["variant_taken"]


def test_after_a_restart_conflicts_are_kept_and_reported_and_other_zones_left_alone(tmp_path, store):
    old_tables = [{"tag": "t", "file": "t.txt"}, {"tag": "gone", "file": "t.txt"}]
    policies = one_zone(tmp_path, BEFORE, zones=["test", "other"], tables=old_tables)
    with Service("--policies", policies, "--store", store) as service:
        for name, holder in (
            ("grün.test", ANNA),
            ("gruen.test", BORIS),
            ("süd.test", {**ANNA, "tag": "gone"}),
            ("ü.other", ANNA),
        ):
            assert service.bundle("PUT", name, holder).status == 201
    before = run("bundles", "export", "--store", store)

    with Service("--policies", one_zone(tmp_path, AFTER, variants=BLOCK), "--store", store) as service:
        assert service.check("sued.test").codes == ["variant_taken"]
        assert [service.bundle("GET", name).json["registrant"] for name in ("grün.test", "gruen.test")] == [
            "anna",
            "boris",
        ]
        eventually(lambda: service.metric('idngate_store_conflicts{zone="test"}') == 2)
    assert "gruen.test collides with xn--grn-ioa.test" in service.log()
    status, output, _ = run("bundles", "conflicts", "--policies", policies, "--store", store)
    assert status == 1 and 'xn--sd-xka.test has the tag "gone", whose table is gone' in output
    assert run("bundles", "export", "--store", store) == before


def test_an_activated_variant_stays_taken_when_the_table_drops_it(tmp_path, store):
    with Service("--policies", one_zone(tmp_path, AFTER, variants={"mode": "allocate"}), "--store", store) as service:
        assert service.bundle("PUT", "ü.test", ANNA).json["bundle"]["allocated"] == ["xn--tda.test", "ue.test"]
        reload(service, tmp_path, BEFORE, variants={"mode": "off"})
        assert service.bundle("PUT", "ue.test", BORIS).status == 409


def test_a_replica_on_the_old_rules_makes_no_claims_until_the_new_one_is_gone(tmp_path, store):
    old_policies = write_files(one_zone(tmp_path / "old", BEFORE, variants=BLOCK), {"plain.json": {"zones": ["plain"]}})
    with Service("--policies", old_policies, "--store", store) as old:
        assert old.bundle("PUT", "grün.test", ANNA).status == 201
        with Service("--policies", one_zone(tmp_path / "new", AFTER, variants=BLOCK), "--store", store) as new:
            assert old.bundle("PUT", "gruen.test", BORIS).status == 503
            assert old.check("grün.test").codes == ["name_taken"]
            assert old.bundle("PUT", "a.plain", BORIS).status == 201
            eventually(lambda: old.metric("idngate_store_foreign_zones") == 1)
            assert new.bundle("PUT", "gruen.test", BORIS).status == 409
        assert old.bundle("PUT", "öl.test", BORIS).status == 201


def test_a_replica_that_starts_later_with_older_rules_does_not_take_the_zone_over(tmp_path, store):
    before, after = one_zone(tmp_path / "old", BEFORE, variants=BLOCK), one_zone(
        tmp_path / "new", AFTER, variants=BLOCK
    )
    with Service("--policies", before, "--store", store) as old:
        assert old.bundle("PUT", "grün.test", ANNA).status == 201
    with Service("--policies", after, "--store", store) as new, Service("--policies", before, "--store", store) as old:
        assert old.bundle("PUT", "gruen.test", BORIS).status == 503
        assert new.bundle("PUT", "öl.test", BORIS).status == 201


def test_a_comment_or_a_length_rule_stops_no_replica_and_a_repeat_outlasts_it(tmp_path, store):
    before = one_zone(tmp_path / "old", AFTER, variants=BLOCK)
    after = one_zone(tmp_path / "new", AFTER + "# A comment", variants=BLOCK, rules={"min_length": 3})
    with Service("--policies", before, "--store", store) as old, Service("--policies", after, "--store", store) as new:
        assert old.bundle("PUT", "ü.test", ANNA).status == new.bundle("PUT", "grün.test", ANNA).status == 201
        assert [new.bundle("PUT", "ü.test", holder).status for holder in (ANNA, BORIS)] == [200, 422]


def test_new_rules_over_many_names_fail_no_check_and_a_zone_that_is_gone_has_no_metric(tmp_path):
    policies = one_zone(tmp_path, BEFORE, variants=BLOCK, zones=["test", "gone"])
    count = 30_000 if IS_SANITIZED else 300_000
    rows = "".join(f"ü{i}.test,,r1,anna\n" for i in range(count)).encode()
    assert run("bundles", "import", "--policies", policies, "--store", tmp_path / "db", stdin=rows)[0] == 0

    def worker(_):
        client = service.client()
        return lambda number: tuple(client.check(f"ü{number % count}.test").codes)

    with Service("--policies", policies, "--store", tmp_path / "db") as service:
        eventually(lambda: b'zone="gone"} 0' in service.call("GET", "/metrics").body)
        with under_load(worker, threads=1) as answers:
            reload(service, tmp_path, AFTER)
            assert service.check(f"ue{count - 1}.test").codes == ["variant_taken"]
        assert set(answers) == {("name_taken",)}
        eventually(lambda: b'zone="gone"' not in service.call("GET", "/metrics").body)
