"""Faults under which a store could seem well, and what it says of them."""
import contextlib
import datetime
import json
import sqlite3
import subprocess

import pytest
from helpers import ANNA, BORIS, HELD, VARIANT, follow_manual, now, store_info

from harness.certificates import certify
from harness.faulty_links import proxy, silent_at, with_large_tls_records
from harness.postgres import Postgres
from harness.program import PROGRAM, Service, environment, eventually, run

READ_ONLY = "default_transaction_read_only"


def names(count, start=0):
    return (
        "name,registrar,registrant\n" + "".join(f"name{n}.tel,r1,anna\n" for n in range(start, start + count))
    ).encode()


def through(port, postgres, url):
    return url.replace(f":{postgres.port}/", f":{port}/")


@pytest.mark.parametrize("count", [1, 1000], ids=["pipeline", "copy"])
def test_others_claim_again_after_a_link_goes_silent_under_the_lock(postgres, count):
    url = postgres.new_database()
    with Service("--store", url) as service, proxy(postgres.port, silent_at(f"name{count // 2}".encode())) as port:
        command = [PROGRAM, "bundles", "import", "--store", through(port, postgres, url)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment()) as importer:
            try:
                importer.stdin.write(names(count))
                importer.stdin.close()
                waiting = "SELECT 1 FROM pg_stat_activity WHERE state = 'active' AND wait_event = 'ClientRead'"
                waiting += " AND query_start < now() - interval '0.3 s'"
                eventually(lambda: postgres.sql(url, waiting))
                eventually(lambda: service.bundle("PUT", HELD, ANNA).status in (200, 201), 60)
            finally:
                importer.kill()
        assert "went silent" in service.log() and store_info(url)["names"] == 1


def test_a_store_of_any_size_is_read_through_large_tls_records(postgres, tmp_path):
    url = postgres.new_database()
    with proxy(postgres.port, with_large_tls_records(certify(tmp_path, "proxy"))) as port:
        proxied = through(port, postgres, url) + "?sslmode=require&channel_binding=disable"
        for step in range(4):
            assert run("bundles", "import", "--store", url, stdin=names(99, 99 * step))[0] == 0
            with Service("--store", proxied) as service:
                assert service.metric("idngate_store_names") == 99 * (step + 1), service.log()


def test_a_fenced_primary_is_down_for_all_but_a_read_only_replica():
    with Postgres() as postgres:
        url = postgres.new_database()
        with Service("--store", url) as service, Service("--store", url, "--read-only") as shadow:
            postgres.configure("default_transaction_read_only", "on")
            eventually(lambda: service.check(HELD).status == 503)
            eventually(lambda: service.metric("idngate_store_up") == service.metric("idngate_store_writable") == 0)
            assert shadow.check(HELD).status == 200 and store_info(url)["names"] == 0
            assert run("bundles", "info", "--store", url, env=environment(PGTARGETSESSIONATTRS="read-write"))[0] == 2
            postgres.configure("default_transaction_read_only", "off")
            eventually(lambda: service.bundle("PUT", HELD, ANNA).status == 201)
            eventually(lambda: service.metric("idngate_store_up") == 1)


def test_behind_a_pooler_that_first_saw_a_read_only_server():
    with Postgres() as postgres:
        url = postgres.new_database()
        store_info(url, "init")
        postgres.configure(READ_ONLY, "on")
        with postgres.pgbouncer(url, pool_size=2) as pooled, Service("--store", pooled) as service:
            assert service.bundle("PUT", HELD, ANNA).status == 503
            postgres.configure(READ_ONLY, "off")
            eventually(lambda: service.bundle("PUT", HELD, ANNA).status == 201)
            with Service("--store", pooled) as later:
                assert later.bundle("PUT", VARIANT, BORIS).status == 409
                postgres.configure(READ_ONLY, "on")
                eventually(lambda: service.check(VARIANT).status == later.check(VARIANT).status == 503)


@pytest.mark.parametrize("setting", ["role", "connection string"])
def test_a_replica_that_was_set_up_to_be_read_only_answers_checks(postgres, setting):
    url = postgres.new_database()
    with Service("--store", url) as writer:
        assert writer.bundle("PUT", HELD, ANNA).status == 201
        if setting == "role":
            postgres.sql(url, f"ALTER ROLE CURRENT_USER IN DATABASE {url.split('/')[-1]} SET {READ_ONLY} = on")
        else:
            url += f"?options=-c{READ_ONLY}%3Don"
        with Service("--store", url) as reader:
            assert reader.check(VARIANT).json["reasons"][0]["code"] == "variant_taken"
            assert reader.bundle("PUT", "other.tel", BORIS).status == 503
            assert reader.metric("idngate_store_writable") == 0
        with Service("--store", url, env=environment(PGTARGETSESSIONATTRS="read-write")) as strict:
            assert strict.check(VARIANT).status == 503


def test_a_fence_on_the_role_stops_a_replica_that_could_write(postgres):
    url = postgres.new_database()
    database = url.split("/")[-1]
    with Service("--store", url) as service:
        assert service.bundle("PUT", HELD, ANNA).status == 201
        postgres.sql(url, f"ALTER ROLE CURRENT_USER IN DATABASE {database} SET {READ_ONLY} = on")
        others = f"FROM pg_stat_activity WHERE datname = '{database}' AND pid <> pg_backend_pid()"
        postgres.sql(url, f"SELECT pg_terminate_backend(pid) {others}")
        eventually(lambda: "session is read-only" in service.log())
        assert service.check(VARIANT).status == 503


def test_a_replica_does_not_begin_to_answer_from_a_fenced_database(postgres):
    url = postgres.new_database()
    store_info(url, "init")
    postgres.sql(url, f"ALTER DATABASE {url.split('/')[-1]} SET {READ_ONLY} = on")
    with Service("--store", url) as service:
        assert service.check(VARIANT).status == 503


def test_a_store_that_reads_and_cannot_be_written_is_not_up(tmp_path):
    with Service("--store", tmp_path / "db") as service, contextlib.closing(
        sqlite3.connect(tmp_path / "db", isolation_level=None)
    ) as other:
        other.execute("CREATE TRIGGER fault BEFORE UPDATE ON idngate_head BEGIN SELECT RAISE(ABORT, 'no'); END")
        eventually(lambda: service.metric("idngate_store_up") == service.metric("idngate_store_writable") == 0)
        other.execute("DROP TRIGGER fault")
        eventually(lambda: service.metric("idngate_store_up") == service.metric("idngate_store_writable") == 1)


def test_a_warning_at_connection_time_goes_into_the_log(postgres):
    url = postgres.new_database()
    postgres.sql(url, f"ALTER DATABASE {url.split('/')[-1]} SET default_text_search_config = 'missing'")
    with Service("--store", url, "--log-format", "json") as service:
        assert any("default_text_search_config" in str(json.loads(line)) for line in service.log().splitlines())


def test_a_removed_shm_file_sells_no_collision(tmp_path):
    with Service("--store", tmp_path / "db") as first:
        assert first.bundle("PUT", "before.tel", ANNA).status == 201
        (tmp_path / "db-shm").unlink()
        with Service("--store", tmp_path / "db") as second:
            assert second.bundle("PUT", HELD, ANNA).status == 201
            assert [first.bundle("PUT", VARIANT, BORIS).status for _ in range(3)] == [503] * 3
            eventually(lambda: first.metric("idngate_store_changed") == 1)
    assert store_info(tmp_path / "db")["names"] == 2


def test_forget_lets_claims_through_while_a_backup_reads_and_then_leaves_no_copy(tmp_path):
    with Service("--store", tmp_path / "db") as service, contextlib.closing(sqlite3.connect(tmp_path / "db")) as backup:
        service.bundle("PUT", "a.tel", {"registrar": "r1", "registrant": "former-holder"})
        service.bundle("DELETE", "a.tel")
        backup.execute("BEGIN")
        backup.execute("SELECT * FROM idngate_head").fetchall()
        with subprocess.Popen(
            [PROGRAM, "bundles", "forget", "--store", tmp_path / "db", "--before", now()], env=environment()
        ) as forget:
            eventually(lambda: not service.call("GET", "/v1/bundles/a.tel/history").json["events"])
            assert [service.bundle("PUT", f"n{n}.tel", ANNA).status for n in range(20)] == [201] * 20
            assert forget.poll() is None
            backup.rollback()
        assert forget.returncode == 0
        # Reading the files here would drop this process's locks, so it comes last.
        assert all(b"former-holder" not in file.read_bytes() for file in tmp_path.iterdir())


def test_a_replica_with_a_slow_clock_makes_reconcile_free_nothing(tmp_path):
    store_info(tmp_path / "db", "init")
    ahead = datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(minutes=2)
    with contextlib.closing(sqlite3.connect(tmp_path / "db", isolation_level=None)) as other_replica:
        other_replica.execute("UPDATE idngate_head SET clock = ?", [int(ahead.timestamp() * 1000)])
    with Service("--store", tmp_path / "db") as service:
        assert service.bundle("PUT", "sold.tel", ANNA).json["bundle"]["updated"] >= ahead.isoformat()[:19]
        run("bundles", "reconcile", "--store", tmp_path / "db", "--apply", "--as-of", now(), stdin=names(1))
        assert [service.bundle("GET", name).status for name in ("sold.tel", "name0.tel")] == [200, 200]


def test_a_cursor_from_before_a_restore_is_gone_also_after_forget(tmp_path, store):
    def follow(heading):
        assert follow_manual(f"{heading} {'PostgreSQL' if isinstance(store, str) else 'SQLite'}", tmp_path, store) == 0

    run("bundles", "import", "--store", store, stdin=names(1))
    follow("Backing up")
    with Service("--store", store) as service:
        service.bundle("PUT", "lost.tel", ANNA)
        cursor = service.call("GET", "/v1/changes?after=end").json["next"]
    follow("Restoring")
    with Service("--store", store) as service:
        service.bundle("PUT", "other.tel", ANNA)
        assert run("bundles", "forget", "--store", store, "--before", now())[0] == 0
        assert service.call("GET", f"/v1/changes?after={cursor}").status == 410


@pytest.mark.parametrize("is_whole_dump", [False, True])
def test_the_restore_needs_only_its_own_schema_and_leaves_other_tables_alone(postgres, tmp_path, is_whole_dump):
    url, role = postgres.new_database(), f"gate{postgres.databases}"
    postgres.sql(
        url,
        f"CREATE ROLE {role} LOGIN PASSWORD 'p'; CREATE SCHEMA AUTHORIZATION {role}; "
        "CREATE TABLE domain (name TEXT); CREATE PUBLICATION everything FOR ALL TABLES",
    )
    own = f"postgresql://{role}:p@{url.partition('@')[2]}"
    assert run("bundles", "import", "--store", own, stdin=names(1))[0] == 0
    if is_whole_dump:
        postgres.tool("pg_dump", "--format", "custom", "--file", "whole", url)
        (tmp_path / "backup").write_bytes((postgres.folder / "whole").read_bytes())
    else:
        assert follow_manual("Backing up PostgreSQL", tmp_path, own) == 0
    run("bundles", "import", "--store", own, stdin=names(2))
    postgres.sql(url, "INSERT INTO domain VALUES ('sold since')")
    assert follow_manual("Restoring PostgreSQL", tmp_path, own) == 0
    assert (store_info(own)["names"], postgres.sql(url, "TABLE domain")) == (1, "sold since")
    with Service("--store", own) as service:
        assert [
            service.bundle(method, HELD, body).status
            for method, body in (("PUT", ANNA), ("PATCH", BORIS), ("DELETE", None))
        ] == [201, 200, 204]
