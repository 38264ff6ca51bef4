"""The guard's commands, its script and make_keys.py, by examples. guard_model_test.py has the races."""
import json
import subprocess
import threading
import time
import uuid

import pytest
from epp_hook import Connection, Holder
from guard_stories import ERRORS, RELATED
from helpers import ANNA, BORIS, LETTERS, PATH, one_zone, under_load
from idngate_hook import carry_out
from key_hook import MARIADB, POSTGRES, KeyHook

from harness import own_table
from harness.frames import AUTH_INFO, frame, idnmap, variants
from harness.guard import Session, install, kind_of, make_table, mariadb_flags, run_make_keys, run_sql, script_for
from harness.mariadb import MariaDb
from harness.postgres import TOOLS
from harness.program import Service, ace, eventually, run, write_files

CAFE = ace("café.test")
MAPPING = "U+00E9|U+0065\n"


def write_policy(folder, mappings=MAPPING, **keys):
    return one_zone(folder, LETTERS + mappings, variants={"mode": "allocatable"}, **keys)


@pytest.fixture
def service(tmp_path):
    flags = "--policies", write_policy(tmp_path), "--reload=manual", "--decision-log", tmp_path / "log"
    with Service(*flags) as service:
        service.policies = tmp_path / "policies"
        yield service


class Registry(Session):
    def sell(self, name, holder, **more):
        result = self.ask(**holder, **(more if "frame" in more else {"action": "create", "name": ace(name), **more}))
        for verdict in result["results"] if result["code"] == 1000 else ():
            self.insert(verdict["name"], *holder.values())
        self.database.commit()
        return result["code"]

    def refusal(self, work):
        with pytest.raises(ERRORS, match="idngate") as caught:
            work()
            self.database.commit()
        self.database.rollback()
        return str(caught.value)


def guarded(url, service, rows=(), *zones):
    make_table(url, rows)
    install(url)
    assert run_make_keys(url, service.policies, "test", *zones) == (0, "")
    return Registry(url, service.port)


def assert_is_guarded(registry):
    assert registry.sell("thé.test", ANNA, activate=["the.test"]) == 1000
    assert registry.sell("cafe.test", BORIS) == 2306
    assert "free.test has no permit" in registry.refusal(lambda: registry.insert("free.test", "r1", "anna"))
    assert registry.rows("SELECT name FROM activated_variant") == [("the.test",)]
    registry.database.commit()


def test_variants_related_names_and_what_is_shown(url, service):
    registry = guarded(url, service)
    request = frame("create", [ace("éé.test")], idnmap("t") + variants("create", ["ee"]) + RELATED % ace("eé.test"))
    assert AUTH_INFO not in registry.post(json.dumps({"frame": request, **ANNA}))
    assert registry.sell("", ANNA, frame=request) == 1000
    shown = registry.ask(action="show", name=ace("éé.test"))
    assert (shown["bundle"], shown["activated"]) == ([ace("eé.test")], ["ee.test"])
    assert {tuple(group["relation"]): group["variantNames"][0]["unicodeName"] for group in shown["rdap"]} == {
        ("registered",): "eé.test",
        ("registered", "conjoined"): "ee.test",
        ("unregistered", "registration restricted"): "ée.test",
    }
    update = {"action": "update", "name": ace("éé.test"), "registrar": "r1"}
    assert registry.ask(**update, deactivate=[ace("eé.test")])["code"] == 2306
    assert registry.ask(**update, activate=[ace("eé.test")])["code"] == 2306
    assert registry.ask(**{**update, "name": ace("eé.test")}, deactivate=["ee.test"])["code"] == 2306
    assert registry.ask(**update, activate=[ace("ée.test")], registrant="carla")["code"] == 2305
    assert registry.ask(**update, activate=[ace("ée.test")], deactivate=["ee"], registrant="anna")["moves"] == []
    assert registry.rows("SELECT name FROM activated_variant") == [(ace("ée.test"),)]
    assert registry.ask(action="show", name=ace("ée.test"))["code"] == 2303


def test_zones_with_the_same_rules_are_no_set(url, service, tmp_path):
    zones = {"other.json": {"zones": ["one", "two"]}, "set.json": {"zones": ["x", "y"], "variants": {"set": "s"}}}
    write_files(service.policies, zones)
    service.call("POST", "/v1/policies/reload")
    rows = [(f"nic.{zone}", "r1", "anna") for zone in ("one", "two", "x", "y")] + [("own.one", None, None)]
    registry = guarded(url, service, rows, "one", ".TWO", "x")
    registry.update("nic.one", "r2")
    assert "nic.y may have to move" in registry.refusal(lambda: registry.update("nic.x", "r2"))
    registry.rounds = 0
    assert (registry.sell("own.two", ANNA), registry.rounds) == (1000, 1)
    assert registry.sell("own.one", ANNA) == 2302
    assert "ACE form" in registry.refusal(lambda: registry.insert("nic.ü", "r1"))


def test_autocommit_sells_no_collision(url, service):
    registry, other = guarded(url, service), Registry(url, service.port)
    registry.rows("SET autocommit = 1") if kind_of(url) == "mariadb" else setattr(registry.database, "autocommit", True)
    assert registry.ask(action="create", name=CAFE, **ANNA)["code"] == 1000
    assert other.sell("cafe.test", BORIS) == 1000
    assert CAFE in registry.refusal(lambda: registry.insert(CAFE, "r1", "anna"))


@pytest.mark.parametrize("ids", ["UUID", "VARCHAR(36)", "BIGINT"])
def test_a_table_of_any_names_and_types(url, service, ids):
    """The ids fall with time, and only the oldest name of a bundle says which others may join."""
    mark = "`" if kind_of(url) == "mariadb" else '"'
    names = "Sold 'names' {{id}}", f"the {mark}id{mark}", "name $$ //", "select", "old_id"
    table, *columns = (mark + name.replace(mark, 2 * mark) + mark for name in names)
    collation = "COLLATE latin1_german2_ci" if mark == "`" else 'COLLATE "POSIX"'
    types = f"{ids} PRIMARY KEY", f"VARCHAR(255) {collation} NOT NULL UNIQUE", ids, ids
    assert run_sql(url, f"CREATE TABLE {table} ({', '.join(map(' '.join, zip(columns, types)))})") == (0, "")
    flags = "--table", "--id-column", "--name-column", "--registrar-column", "--registrant-column"
    install(url, *map("=".join, zip(flags, names)))
    write_policy(service.policies.parent, MAPPING + "U+00E8|U+0065\n")
    assert run_make_keys(url, service.policies, "test", f"--reload=http://127.0.0.1:{service.port}") == (0, "")

    registry, numbers = Session(url, service.port), iter(range(99, 0, -1))
    as_id = (
        (lambda number: number)
        if ids == "BIGINT"
        else (lambda number: str(uuid.UUID(int=number + (2**63 + 2**78))))
    )

    def sell(name, holder, **more):
        command = dict(action="create", name=ace(name), registrar=as_id(holder), registrant=as_id(5), **more)
        row = as_id(next(numbers)), ace(name), as_id(holder), as_id(5)
        insert = f"INSERT INTO {table} ({', '.join(columns)}) VALUES (%s, %s, %s, %s)"
        return carry_out(registry.gate, registry.database, command, lambda _: registry.rows(insert, *row))["code"]

    assert [sell("é.test", 1), sell("e.test", 2), sell("e.test", 1), sell("è.test", 1)] == [1000, 2306, 1000, 2306]
    assert sell("bé.test", 1, activate=["be"]) == 1000
    registry.rows("CALL idngate_move_registrar(%s, %s)", as_id(1), as_id(3))
    moves = registry.ask(action="transfer", name="e.test", registrar=as_id(4), together=True)["moves"]
    assert moves == [{"name": ace("é.test"), "registrar": str(as_id(4)), "registrant": str(as_id(5))}]
    registry.rows(f"UPDATE {table} SET {columns[2]} = %s", as_id(4))
    registry.rows(f"DELETE FROM {table}")
    assert registry.rows("SELECT name FROM activated_variant") == []
    registry.database.commit()


def test_the_script_names_what_is_missing(url):
    assert "idngate: there is no table" in run_sql(url, script_for(url))[1]
    make_table(url)
    status, errors = run_sql(url, script_for(url, "--registrar-column=clid"))
    assert status != 0 and "has no column" in errors and "clid" in errors
    assert run("sql", kind_of(url), "--table=a\nb")[0] == 2


def test_postgres_with_an_ordinary_role_behind_pgbouncer_and_through_a_dump(postgres, service):
    url = postgres.new_database()
    make_table(url, [(CAFE, "r1", "anna")])
    postgres.sql(url, "CREATE ROLE app LOGIN PASSWORD 'a'; GRANT SELECT, INSERT, UPDATE, DELETE ON domain TO app")
    postgres.sql(url, "GRANT USAGE ON domain_id_seq TO app")
    as_app = f"postgresql://app:a@{url.split('@')[1]}"
    assert "idngate: app lacks the ownership" in run_sql(as_app, script_for(url))[1]
    install(url)
    with postgres.pgbouncer(url, 2) as pooled:
        assert run_make_keys(pooled, service.policies, "test") == (0, "")
        registry, other = Registry(pooled, service.port), Registry(pooled, service.port)
        registry.ask(action="create", name="free.test", **ANNA)
        registry.database.commit()
        assert "no permit" in other.refusal(lambda: other.insert("free.test", "r1", "anna"))
        assert (registry.sell("cafe.test", BORIS), other.sell("one.test", BORIS)) == (2306, 1000)
    restored = postgres.new_database()
    assert run_sql(restored, subprocess.check_output([TOOLS / "pg_dump", url], text=True)) == (0, "")
    assert_is_guarded(Registry(as_app.rsplit("/", 1)[0] + "/" + restored.rsplit("/", 1)[1], service.port))


def test_mariadb_with_the_binary_log_an_ordinary_user_and_through_a_dump(service):
    with MariaDb("--log-bin") as server:
        url = server.new_database("COLLATE latin1_swedish_ci")
        make_table(url, [(CAFE, "r1", "anna")])
        assert server.run("CREATE USER owner@'127.0.0.1', app@'127.0.0.1', cron@'127.0.0.1'")
        assert server.run("GRANT ALL ON test1.* TO owner@'127.0.0.1'")
        assert server.run("GRANT SELECT, INSERT, UPDATE, DELETE ON test1.domain TO app@'127.0.0.1'")
        status, errors = run_sql(url.replace("root", "owner"), script_for(url))
        assert status != 0 and "lacks the privilege TRIGGER. With the binary log on it takes SUPER" in errors
        assert not server.run("SELECT variant_key FROM test1.domain")
        install(url)
        assert server.run("GRANT EXECUTE ON PROCEDURE test1.idngate_apply TO app@'127.0.0.1'")
        # It has no right to temporary tables.
        assert server.run("GRANT SELECT, INSERT, UPDATE ON test1.* TO cron@'127.0.0.1'")
        assert run_make_keys(url.replace("root", "cron"), service.policies, "test") == (0, "")
        app = Registry(url.replace("root", "app"), service.port)
        assert (app.sell("cafe.test", BORIS), app.sell("one.test", BORIS)) == (2306, 1000)

        for flags in ["--routines"], []:
            restored = server.new_database()
            assert run_sql(
                restored, subprocess.check_output(["mariadb-dump", *mariadb_flags(url), *flags], text=True)
            ) == (0, "")
            registry = Registry(restored, service.port)
            if not flags:
                registry.refusal(lambda: registry.insert("cafe.test", "r2", "boris"))
                install(restored)
            assert_is_guarded(registry)


def test_what_a_move_in_mariadb_leaves_behind_is_listed(mariadb, service):
    url = mariadb.new_database()
    registry = guarded(url, service, [(CAFE, "r1", "anna"), ("cafe.test", "r1", "anna")])
    registry.ask(action="transfer", name=CAFE, together=True, **BORIS)
    registry.update(CAFE, *BORIS.values())
    registry.database.commit()
    assert run_make_keys(url, service.policies) == (1, f"cafe.test collides with {CAFE}\n")


def test_the_upgrade_from_the_hook_of_1_3_while_sales_go_on(url, service):
    own_table.make_tables(url, [(CAFE, "r1", "anna")])
    assert run_make_keys(url, service.policies, "test") == (0, "")
    registry = Registry(url, service.port)
    cursor = registry.database.cursor()
    old_hook = KeyHook(Connection("127.0.0.1", service.port, ""), cursor, MARIADB if "mysql" in url else POSTGRES)

    def sell_the_old_way(label, *activate):
        request = frame("create", [ace(f"{label}.test")], idnmap("t") + variants("create", activate))
        old_hook.create(request.encode(), Holder("r1", "anna"), own_table.inserter(cursor, ("r1", "anna")))
        registry.database.commit()

    sell_the_old_way("bé", "be")
    install(url, "--no-guard")
    sell_the_old_way("dé")
    registry.insert("fe.test", "r1", "anna")
    assert [registry.sell(name, BORIS) for name in ("be.test", "de.test", "new.test")] == [2302, 2306, 1000]
    install(url)
    assert "has no key; run make_keys.py" in registry.refusal(lambda: registry.sell("fé.test", BORIS))
    assert run_make_keys(url, service.policies) == (0, "")
    assert registry.sell("fé.test", BORIS) == 2306
    assert "no permit" in registry.refusal(lambda: sell_the_old_way("gé"))
    assert registry.ask(action="show", name=ace("bé.test"))["activated"] == ["be.test"]
    registry.database.commit()
    install(url, "--remove")
    sell_the_old_way("gé")
    assert len(registry.rows("SELECT name FROM domain WHERE variant_key IS NOT NULL")) == 6


def test_no_command_fails_while_the_keys_change(url, service, monkeypatch):
    monkeypatch.setenv("PATH", PATH)
    registry = guarded(url, service, [(ace(f"ä{number}.test"), "r1", "anna") for number in range(500)])

    def seller(number):
        own = Session(url, service.port)

        def work(count):
            name = ace(f"é{number}-{count}.test")
            command = {"action": "create", "name": name} if number else {"action": "check", "names": [name]}
            write = lambda _: number and own.insert(name, "r1", "anna")  # noqa: E731
            assert carry_out(own.gate, own.database, {**command, **ANNA}, write)["code"] == 1000
            return number and name

        return work

    with under_load(seller) as sold:
        for mappings in "U+00E9|U+007A\n", MAPPING + "U+00E4|U+0061\n":
            eventually(lambda count=len(sold): len(sold) > count + 30)
            write_policy(service.policies.parent, mappings)
            assert run_make_keys(url, service.policies, "--reload", f"http://127.0.0.1:{service.port}") == (0, "")
    names = [name.encode().decode("idna").replace("é", "e") for name in sold if name][-900:] + ["a7.test"]
    assert not any(each["allowed"] for each in registry.ask(action="check", names=names, **BORIS)["results"])
    assert service.metric('idngate_outdated_keys_total{zone="test"}') == 0


def test_a_replica_with_other_files_stops_the_change(url, service, tmp_path):
    registry = guarded(url, service, [(CAFE, "r1", "anna")])
    staged = write_policy(tmp_path / "elsewhere", "U+00E9\n")
    status, output = run_make_keys(url, staged, "--reload", f"http://127.0.0.1:{service.port}")
    assert status == 2 and "answers 412" in output
    assert registry.sell("cafe.test", BORIS) == 2306
    assert run_make_keys(url, staged, "tset")[0] == 2


def test_an_added_zone_is_taken_back_as_the_manual_says(url, service):
    registry, replica = guarded(url, service), f"--reload=http://127.0.0.1:{service.port}"
    added = write_files(service.policies, {"added.json": {"zones": ["added"]}}) / "added.json"
    assert run_make_keys(url, service.policies, "added", replica) == (0, "")
    assert registry.sell("first.added", ANNA) == 1000
    added.unlink()
    status, output = run_make_keys(url, service.policies, replica)
    assert status == 2 and "zone added has keys and no policy" in output
    registry.rows("DELETE FROM zone_fingerprint WHERE zone = 'added'")
    registry.database.commit()
    assert run_make_keys(url, service.policies, replica) == (0, "")
    assert service.check("second.added").codes == ["unknown_zone"]
    assert registry.ask(action="transfer", name="first.added", **BORIS)["code"] == 1000


def test_first_keys_wait_for_an_insert_that_began_before(url, service):
    make_table(url)
    install(url)
    early, done = Registry(url, service.port), []
    early.insert(CAFE, "r1", "anna")
    thread = threading.Thread(target=lambda: done.append(run_make_keys(url, service.policies, "test")))
    thread.start()
    time.sleep(1.5)
    assert not done
    early.database.commit()
    thread.join()
    assert (done, early.sell("cafe.test", BORIS)) == ([(0, "")], 2306)


def test_first_keys_leave_no_dead_entries_for_each_command_to_read(postgres, service):
    registry = guarded(postgres.new_database(), service, [(f"n{n}.test", "r1", "anna") for n in range(5000)])
    registry.rows("SET enable_seqscan = off")
    lookup = "SELECT FROM domain WHERE variant_key IS NULL AND idngate_zone(name::text) = 'test'"
    plan = registry.rows(f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) {lookup}")[0][0][0]["Plan"]
    assert plan["Shared Hit Blocks"] + plan["Shared Read Blocks"] <= 3


def test_commands_are_logged_and_counted_and_outdated_keys_are_reported(url, service, tmp_path):
    registry = guarded(url, service)
    assert [registry.sell("café.test", ANNA), registry.sell("cafe.test", BORIS)] == [1000, 2306]
    registry.ask(action="transfer", name=CAFE, **BORIS)
    registry.database.commit()
    lines = eventually(lambda: (lines := (tmp_path / "log").read_text().splitlines())[4:] and lines)
    assert [[json.loads(line)[key] for key in ("action", "round", "held", "epp")] for line in lines] == [
        ["create", "first", 0, 1000],
        ["create", "first", 0, 1000],
        ["create", "later", 1, 2306],
        ["transfer", "first", 0, 2303],
        ["transfer", "later", 1, 1000],
    ]
    assert run("audit", "--policies", service.policies, "--expect-column=allowed", tmp_path / "log")[0] == 0
    counts = [
        service.metric(f'idngate_verdicts_total{{zone="test",reason="{each}"}}')
        for each in ("allowed", "provisional", "variant_taken")
    ]
    assert counts == [0, 2, 1]

    write_policy(tmp_path, "U+00E9\n")
    service.call("POST", "/v1/policies/reload")
    error = registry.refusal(lambda: registry.sell("cafe.test", BORIS))
    assert "cafe.test" in error and "make_keys.py" in error
    assert service.call("POST", "/v1/decide", {"name": "a.test", "fingerprint": "old", "held": []}).status == 409
    assert service.metric('idngate_outdated_keys_total{zone="test"}') == 2
    assert eventually(lambda: service.log().count("run make_keys.py")) == 1


@pytest.mark.parametrize(
    "command, cause",
    [
        ({}, 'needs "frame", or an "action"'),
        ({"action": "create", "name": "a.test"}, '"registrar" is missing'),
        ({"action": "create", "name": "a.test", "registrar": 1.5}, '"registrar" must be'),
        ({"action": "check", "name": "a.test"}, '"name" has no use with check'),
        ({"action": "transfer", "name": "a.test", "registrar": 1, "activate": ["b"]}, '"activate" has no use'),
        ({"frame": "<epp/>", "tag": "t"}, '"tag" has no use with "frame"'),
        ({"action": "show", "name": "a.test", "held": []}, 'Unknown field "held"'),
        ({"resume": "[1]"}, "relay it unchanged"),
    ],
)
def test_a_bad_command_gets_its_cause(shipped, command, cause):
    reply = shipped.call("POST", "/v1/command", command)
    assert reply.status == 400 and cause in reply.json["detail"]


def test_making_keys_on_mariadb_reads_each_row_only_a_few_times(mariadb, service):
    def rows_read():
        return sum(int(count) for _, count in session.rows("SHOW GLOBAL STATUS LIKE 'Handler_read%%'"))

    url, count = mariadb.new_database(), 10_000
    make_table(url, [(f"n{number}.test", "r1", "anna") for number in range(count)])
    install(url)
    session = Session(url, service.port)
    before = rows_read()
    assert run_make_keys(url, service.policies, "test") == (0, "")
    assert rows_read() - before < 25 * count
