import os
import resource
import signal
import sqlite3

from helpers import ANNA, HELD, store_info, under_load

from harness.postgres import PASSWORD
from harness.program import Service, eventually, run


def expect_outage(service, reply):
    assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
    assert service.check("żółć.pl").json["allowed"]
    assert service.call("GET", "/readyz").status == 200
    assert service.metric("idngate_store_errors_total") > 0


def test_a_locked_sqlite_file(tmp_path):
    with Service("--store", tmp_path / "db", "--store-timeout", 0.5) as service:
        other = sqlite3.connect(tmp_path / "db")
        other.execute("BEGIN IMMEDIATE")
        expect_outage(service, service.bundle("PUT", HELD, ANNA))
        other.close()
        eventually(lambda: service.bundle("PUT", HELD, ANNA).status == 201)


def test_a_full_disk_under_sqlite(tmp_path):
    with Service("--store", tmp_path / "db") as service:
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, ((tmp_path / "db-wal").stat().st_size, -1))
        expect_outage(service, service.bundle("PUT", HELD, ANNA))
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
        assert service.bundle("PUT", HELD, ANNA).status == 201


def test_a_locked_and_a_frozen_postgres(postgres):
    url = postgres.new_database()
    with Service("--store", url, "--store-timeout", 1) as service:
        with postgres.session(url, "LOCK idngate_names"):
            expect_outage(service, service.check(HELD))
        eventually(lambda: service.check(HELD).status == 200)

        backends = postgres.sql(
            url,
            "SELECT pid FROM pg_stat_activity WHERE application_name = 'idngate' "
            "AND datname = current_database() AND state = 'idle'",
        ).split()
        try:
            for backend in backends:
                os.kill(int(backend), signal.SIGSTOP)
            expect_outage(service, service.check(HELD))
        finally:
            for backend in backends:
                os.kill(int(backend), signal.SIGCONT)
        eventually(lambda: service.bundle("PUT", HELD, ANNA).status == 201)


def test_a_postgres_crash_under_load_loses_no_acknowledged_claim(postgres):
    def worker(number):
        client = service.client()
        return lambda count: (name := f"n{number}x{count}.cyrillic.example", client.bundle("PUT", name, ANNA).status)

    def wait_for_claims():
        done = len(results)
        eventually(lambda: [status for _, status in results[done:]].count(201) > 50)

    url = postgres.new_database()
    postgres.sql(url, f"ALTER DATABASE {url.rsplit('/', 1)[1]} SET synchronous_commit = off")
    with Service("--store", url) as service:
        with under_load(worker) as results:
            wait_for_claims()
            postgres.stop("immediate")
            expect_outage(service, service.check(HELD))
            eventually(lambda: service.metric("idngate_store_up") == 0)
            postgres.start()
            wait_for_claims()
        assert {status for _, status in results} == {201, 503}
        assert {service.bundle("GET", name).status for name, status in results if status == 201} == {200}
        eventually(lambda: service.metric("idngate_store_up") == 1)
    assert "the store is available again" in service.log() and PASSWORD not in service.log()


def test_it_starts_while_postgres_is_down(postgres):
    url = postgres.new_database()
    store_info(url, "init")
    postgres.stop()
    with Service("--store", url) as service:
        expect_outage(service, service.check(HELD))
        postgres.start()
        eventually(lambda: service.bundle("PUT", HELD, ANNA).status == 201)


def test_no_password_is_shown_however_the_url_is_wrong(postgres):
    address = f"127.0.0.1:{postgres.port}"
    for url in [
        f"postgresql://u:top%secret@{address}/db",
        f"postgresql://u:top@secret@{address}/db",
        f"postgresql://u:top/secret@{address}/db",
        f"postgresql://u:secret@{address}/db",
        f"mysql://u:secret@{address}/db",
        f"host=127.0.0.1 port={postgres.port} password=secret",
    ]:
        status, output, errors = run("bundles", "export", "--store", url)
        assert status == 2 and errors and "secret" not in output + errors


def test_a_newer_or_foreign_store_is_refused_untouched(tmp_path, postgres):
    newer = "CREATE TABLE idngate_schema (version INTEGER); INSERT INTO idngate_schema VALUES (99)"
    sqlite3.connect(tmp_path / "newer").executescript(newer).connection.close()
    (tmp_path / "text").write_text("not a database, but long enough to have a header")
    for path, cause in (tmp_path / "newer", "format version 99"), (tmp_path / "text", "not a database"):
        before = path.read_bytes()
        status, _, errors = run("serve", "--listen", "127.0.0.1:0", "--store", path)
        assert status == 2 and cause in errors and path.read_bytes() == before

    url = postgres.new_database()
    postgres.sql(url, newer)
    assert "format version 99" in run("serve", "--listen", "127.0.0.1:0", "--store", url)[2]
    assert postgres.sql(url, "SELECT count(*) FROM pg_tables WHERE tablename LIKE 'idngate%'") == "1"
