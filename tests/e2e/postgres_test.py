"""PostgreSQL as it is really run: with several hosts, standbys, a pooler and roles."""
import contextlib
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import ANNA, BORIS, HELD, VARIANT, store_info

from harness.postgres import PASSWORD, Postgres
from harness.program import Service, environment, eventually, run

OURS = "FROM pg_stat_activity WHERE application_name = 'idngate' AND datname = current_database()"


def on_hosts(url, *ports):
    return f"postgresql://idngate:{PASSWORD}@{','.join(f'127.0.0.1:{port}' for port in ports)}/{url.split('/')[-1]}"


@contextlib.contextmanager
def frozen(processes):
    try:
        for process in processes:
            os.kill(int(process), signal.SIGSTOP)
        yield
    finally:
        for process in processes:
            os.kill(int(process), signal.SIGCONT)


def await_replay(primary, standby):
    position = primary.sql(primary.url("postgres"), "SELECT pg_current_wal_lsn()")
    eventually(lambda: standby.sql(standby.url("postgres"), f"SELECT pg_last_wal_replay_lsn() >= '{position}'") == "t")


def test_any_connection_string_works_and_the_log_names_the_store_without_the_password(postgres, tmp_path):
    url = postgres.new_database()
    database, store_id = url.split("/")[-1], store_info(url, "init")["id"]
    postgres.sql(url, f"CREATE ROLE \"svc@example.com\" LOGIN SUPERUSER PASSWORD '{PASSWORD}'")
    (tmp_path / "services").write_text(f"[s]\nhost=127.0.0.1\nport={postgres.port}\ndbname={database}\nuser=idngate")
    for location in [
        f"host=127.0.0.1 port={postgres.port} dbname={database} user=idngate password='{PASSWORD}'",
        f"postgres://127.0.0.1:{postgres.port}/{database}?user=svc@example.com&password={PASSWORD}",
        f"service=s password={PASSWORD}",
    ]:
        with Service("--store", location, cwd=tmp_path, env=environment(PGSERVICEFILE="services")) as service:
            assert service.check(HELD).json["collisions_checked"]
        assert database in service.log() and store_id in service.log() and PASSWORD not in service.log()
    assert [path.name for path in tmp_path.iterdir()] == ["services"]


def test_another_search_path_gets_no_second_store_but_from_init(postgres):
    url = postgres.new_database()
    first = store_info(url, "init")["id"]
    postgres.sql(url, "CREATE SCHEMA other")
    elsewhere = url + "?options=-csearch_path%3Dother"
    status, _, errors = run("serve", "--listen", "127.0.0.1:0", "--store", elsewhere)
    assert status == 2 and "has a store in the schema public" in errors
    assert store_info(elsewhere, "init")["id"] != first


@pytest.mark.parametrize(
    "wrong, cause",
    [
        (lambda url: url.replace(PASSWORD, "wrong"), "password authentication failed"),
        (lambda url: url.replace("idngate:", "nobody:"), '"nobody"'),
        (lambda url: url + "x", "does not exist"),
    ],
    ids=["password", "role", "database"],
)
def test_a_lasting_error_is_named_and_the_replica_is_not_ready(postgres, wrong, cause):
    with Service("--store", wrong(postgres.new_database())) as service:
        assert service.call("GET", "/readyz").status == service.check(HELD).status == 503
    assert "until this is mended" in service.log() and cause in service.log()


def test_an_encoding_that_cannot_hold_every_id_gets_no_store(postgres):
    with Service("--store", postgres.new_database("ENCODING LATIN1 TEMPLATE template0")) as service:
        assert service.call("GET", "/readyz").status == 503
    assert "encoding is LATIN1" in service.log()


@pytest.mark.parametrize("encoding", ["UTF8", "SQL_ASCII"])
def test_odd_ids_come_back_from_the_store_as_they_were_sent(postgres, encoding):
    url = postgres.new_database(f"ENCODING {encoding} TEMPLATE template0")
    ids = ['a"b', "a\\b", "\\u0000", "null", "007", '{"id": 1}', "'); --", "東京 😀"]
    with Service("--store", url) as service:
        for number, odd in enumerate(ids):
            assert service.bundle("PUT", f"name{number}.tel", {"registrar": odd, "registrant": odd}).status == 201
    with Service("--store", url) as service:
        bundles = service.call("GET", "/v1/bundles").json["bundles"]
        assert [(each["registrar"], each["registrant"]) for each in bundles] == list(zip(ids, ids))


def test_a_silent_first_host_is_passed_over(postgres):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = on_hosts(postgres.new_database(), silent.getsockname()[1], postgres.port)
        with Service("--store", url, "--store-timeout", 2) as service:
            assert service.bundle("PUT", HELD, ANNA).status == 201


def test_a_standby_is_never_asked_and_a_fail_over_costs_one_timeout():
    with Postgres() as primary, Postgres(standby_of=primary) as standby:
        url = primary.new_database()
        with Service("--store", on_hosts(url, standby.port, primary.port), "--store-timeout", 1) as service:
            assert service.bundle("PUT", HELD, ANNA).status == 201
            copy = on_hosts(url, standby.port)
            await_replay(primary, standby)
            with Service("--store", copy) as misdirected:
                assert misdirected.check(VARIANT).status == 503

            # Requests that wait for a lock fill the pool.
            with primary.session(url, "LOCK idngate_log"), ThreadPoolExecutor(8) as pool:
                list(pool.map(lambda _: service.client().call("GET", "/v1/bundles/a.tel/history"), range(8)))
            with ThreadPoolExecutor(8) as pool:
                list(pool.map(lambda _: service.client().call("GET", "/v1/bundles/a.tel/history"), range(200)))
            backends = primary.sql(url, f"SELECT pid {OURS}").split()
            assert len(backends) > 3
            with frozen([(primary.folder / "data/postmaster.pid").read_text().split()[0], *backends]):
                standby.tool("pg_ctl", "promote", "-D", "data")
                statuses = [service.bundle("PUT", VARIANT, BORIS).status for _ in range(4)]
                assert statuses[-1] == 409 and set(statuses) <= {409, 503}


def test_a_standby_that_takes_the_primarys_place_behind_a_pooler_is_not_believed():
    with Postgres() as primary, Postgres(standby_of=primary) as standby:
        url = primary.new_database()
        with primary.pgbouncer(url, pool_size=4) as pooled, Service("--store", pooled) as service:
            assert service.bundle("PUT", "first.tel", ANNA).status == 201
            await_replay(primary, standby)
            assert service.check(HELD).json["allowed"]
            primary.redirect_pgbouncer(pooled, standby)
            assert [service.check(HELD).status for _ in range(4)] == [503] * 4
            primary.redirect_pgbouncer(pooled, primary)
            eventually(lambda: service.check(HELD).status == 200)


def test_with_the_synchronous_standby_down_no_claim_is_acknowledged_and_connections_stay_few():
    with Postgres() as primary, Postgres(standby_of=primary) as standby:
        url = primary.new_database()
        # The first would skip the wait for the standby, and the second hide that it was cancelled.
        primary.configure("synchronous_commit", "local")
        primary.configure("client_min_messages", "error")
        primary.configure("synchronous_standby_names", "*")
        with Service("--store", url, "--store-timeout", 0.5, "--store-threads", 1) as service:
            eventually(lambda: service.bundle("PUT", "first.tel", ANNA).status < 300)
            standby.stop()
            assert service.bundle("PUT", HELD, ANNA).status == 503
            with ThreadPoolExecutor(4) as pool:
                statuses = pool.map(lambda i: service.client().bundle("PUT", f"n{i}.tel", ANNA).status, range(26))
                assert set(statuses) == {503}
            assert int(primary.sql(url, f"SELECT count(*) {OURS}")) <= 4

            # Ending the wait makes the first claim visible, though no standby has it.
            def cancel_waits():
                return primary.sql(url, f"SELECT pg_cancel_backend(pid) {OURS} AND wait_event = 'SyncRep'")

            eventually(lambda: cancel_waits() is not None and service.bundle("GET", HELD).status == 200)
            assert service.bundle("PUT", HELD, ANNA).status == 503
            standby.start()
            eventually(lambda: service.bundle("PUT", HELD, ANNA).status == 200)

        with Service("--store", url, "--store-timeout", 30) as service, ThreadPoolExecutor(1) as pool:
            standby.stop()
            claim = pool.submit(service.bundle, "PUT", "cancelled.tel", ANNA)
            eventually(cancel_waits)
            assert claim.result().status == 503


def test_behind_pgbouncer_claims_are_durable_timeouts_hold_and_nothing_leaks(postgres):
    url = postgres.new_database()
    postgres.sql(url, f"ALTER DATABASE {url.split('/')[-1]} SET synchronous_commit = off")
    session = """SELECT string_agg(name || setting, ' '), (SELECT count(*) FROM pg_prepared_statements),
        (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory') FROM pg_settings"""
    # With one server connection, every client gets the one that idngate has used.
    with postgres.pgbouncer(url, pool_size=1) as pooled:
        before = postgres.sql(pooled, session)
        with Service("--store", pooled, "--store-timeout", 1) as service:
            assert service.bundle("PUT", HELD, ANNA).status == 201
            with postgres.session(url, "LOCK idngate_head"):
                assert service.bundle("PUT", "a.tel", ANNA).status == 503
                assert postgres.sql(pooled, "SELECT 1") == "1"
            eventually(lambda: service.bundle("PUT", "a.tel", ANNA).status < 300)
            assert postgres.sql(pooled, session) == before

            # The WAL writer would otherwise flush what a commit had not.
            with frozen(postgres.sql(url, "SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'").split()):
                written = postgres.sql(url, "SELECT pg_current_wal_insert_lsn()")
                assert service.bundle("PUT", "b.tel", ANNA).status == 201
                assert postgres.sql(url, f"SELECT pg_current_wal_flush_lsn() > '{written}'") == "t"
