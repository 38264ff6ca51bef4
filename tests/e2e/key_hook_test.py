"""The hook and the SQL of release 1.3 for a registry that keeps the names itself, on real PostgreSQL and MariaDB."""
import contextlib
import itertools
import queue
import random
import subprocess
import sys
import threading
import time
from collections import Counter

import psycopg2
import pymysql
import pytest
from epp_hook import Connection, Failed, Holder, Refused
from helpers import LETTERS, PATH, not_sanitized, one_zone, under_load
from key_hook import MARIADB, POSTGRES, KeyHook
from make_keys import connect, make_keys

from harness.frames import frame, idnmap, variants
from harness.own_table import inserter, make_tables
from harness.program import ROOT, Service, ace, environment, eventually

ANNA, BORIS, CARLA = Holder("r1", "anna"), Holder("r2", "boris"), Holder("r1", "carla")
SPELLINGS = "ee", "eé", "ée", "éé"
DATABASE_ERRORS = psycopg2.Error, pymysql.Error
IN_THE_DNS = """SELECT name, registrant FROM domain
    UNION ALL SELECT v.name, registrant FROM activated_variant v JOIN domain d ON d.id = v.domain_id"""


def write_policy(folder, mappings="U+00E9|U+0065"):
    return one_zone(folder, LETTERS + mappings, variants={"mode": "allocatable"})


@pytest.fixture
def service(tmp_path):
    with Service("--policies", write_policy(tmp_path)) as service:
        yield service


class Registry:
    """One session. Each command is a transaction."""

    def __init__(self, url, service, hook=KeyHook, sql=None, isolation=None):
        self.database = connect(url)
        if isolation:
            self.database.set_session(isolation_level=isolation)
        if sql:
            # From MariaDB 11.6 on, this setting would stop the wrong SELECT's transaction by itself.
            if self.database.cursor().execute("SHOW VARIABLES LIKE 'innodb_snapshot_isolation'"):
                self.database.cursor().execute("SET innodb_snapshot_isolation = OFF")
        sql = sql or (MARIADB if url.startswith("mysql") else POSTGRES)
        self.hook = hook(Connection("127.0.0.1", service.port, ""), self.database.cursor(), sql)

    @contextlib.contextmanager
    def transaction(self):
        try:
            # A server reads its own tables first, which under REPEATABLE READ takes the snapshot.
            self.hook.rows("SELECT count(*) FROM domain")
            yield self.hook
            self.database.commit()
        finally:
            self.database.rollback()

    def create(self, hook, label, holder, *activate):
        request = frame("create", [ace(f"{label}.test")], idnmap("t") + variants("create", activate))
        hook.create(request.encode(), holder, inserter(hook.cursor, holder))

    def in_the_dns(self):
        with self.transaction() as hook:
            return {
                name.encode().decode("idna").removesuffix(".test"): holder for name, holder in hook.rows(IN_THE_DNS)
            }


def run_script(url, folder, *zones):
    command = [sys.executable, "-B", ROOT / "examples/make_keys.py", url, folder / "policies", *zones]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def test_a_name_goes_through_its_life(url, service, tmp_path):
    make_tables(url, [("old.test", *ANNA)])
    assert run_script(url, tmp_path, "test") == (0, "")
    registry = Registry(url, service)
    with registry.transaction() as hook:
        registry.create(hook, "ee", ANNA, "éé")
        registry.create(hook, "eé", ANNA)
    for label, code in ("ée", 2306), ("éé", 2302), ("old", 2302), ("-a", 2005):
        with pytest.raises(Refused) as refusal, registry.transaction() as hook:
            registry.create(hook, label, BORIS)
        assert refusal.value.code == code
    with registry.transaction() as hook:
        check = frame("check", [ace("ée.test"), "free.test", "a.elsewhere"]).encode()
        assert list(hook.check(check, BORIS).values()) == ["Variant of a registered name", None, "Zone not served"]
        assert hook.check(check, ANNA)[ace("ée.test")] is None
        hook.change_variants(frame("update", ["ee.test"], variants("update", ["ée"], ["éé"])).encode())
        assert hook.new_holder(ace("eé.test"), BORIS) == ["ee.test"]
    assert registry.in_the_dns() == {"old": "anna", "ee": "boris", "eé": "boris", "ée": "boris"}
    with registry.transaction() as hook:
        hook.purge("ee.test")
    assert registry.in_the_dns() == {"old": "anna", "eé": "boris"}


def test_new_rules_stop_sales_until_the_keys_are_made_anew(url, service, tmp_path):
    make_tables(url, [(ace("größe.test"), *ANNA), (ace("süß.test"), *ANNA), (ace("süss.test"), *BORIS)])
    assert run_script(url, tmp_path, "test") == (0, "")
    write_policy(tmp_path, "U+00F6\nU+00FC\nU+00DF|U+0073-U+0073")
    service.call("POST", "/v1/policies/reload")
    registry = Registry(url, service)
    with pytest.raises(Failed, match="other rules"), registry.transaction() as hook:
        registry.create(hook, "grösse", BORIS)
    assert run_script(url, tmp_path) == (1, f"{ace('süß.test')} collides with {ace('süss.test')}\n")
    with pytest.raises(Refused, match="Variant"), registry.transaction() as hook:
        registry.create(hook, "grösse", BORIS)


def test_a_move_follows_a_variant_that_new_rules_gave_another_key(url, service, tmp_path):
    make_tables(url, [(ace("è.test"), *ANNA)])
    run_script(url, tmp_path, "test")
    registry = Registry(url, service)
    with registry.transaction() as hook:
        registry.create(hook, "e", ANNA, "é")
    write_policy(tmp_path, "U+00E9|U+00E8")
    service.call("POST", "/v1/policies/reload")
    run_script(url, tmp_path)
    with registry.transaction() as hook:
        assert hook.new_holder(ace("è.test"), BORIS) == ["e.test"]


class Race:
    """Sessions race for the names of three keys, while connections are killed and the keys are made anew."""

    def __init__(self, url, service, folder, **session):
        self.url, self.service, self.folder, self.session = url, service, folder, session
        self.victims = queue.SimpleQueue()
        make_tables(url, [])
        make_keys(connect(url), folder / "policies", ["test"])

    def connect(self):
        registry = Registry(self.url, self.service, **self.session)
        own_id = "connection_id()" if self.url.startswith("mysql") else "pg_backend_pid()"
        registry.id = registry.hook.rows(f"SELECT {own_id}")[0][0]
        registry.database.commit()
        return registry

    def command(self, registry, hook, chance):
        group, spelling, other = chance.randrange(3), *chance.sample(SPELLINGS, 2)
        name, holder = ace(f"{group}{spelling}.test"), chance.choice([ANNA, BORIS, CARLA])
        kind = chance.choice(["create"] * 3 + ["purge"] * 3 + ["move", "activate"])
        if kind == "create":
            registry.create(hook, f"{group}{spelling}", holder, *[f"{group}{other}"] * (chance.random() < 0.2))
        elif kind == "purge":
            hook.purge(name)
        elif kind == "move":
            hook.new_holder(name, holder)
        else:
            hook.change_variants(frame("update", [name], variants("update", [f"{group}{other}"])).encode())
        return kind

    def seller(self, number):
        chance, registry = random.Random(number), self.connect()

        def work(_):
            nonlocal registry
            stage = "a command"
            try:
                with registry.transaction() as hook:
                    if chance.random() < 0.02:
                        self.victims.put(registry.id)
                    kind, stage = self.command(registry, hook, chance), "COMMIT"
                    if chance.random() < 0.05:
                        self.victims.put(registry.id)
                        time.sleep(chance.random() / 1000)
                return kind
            except (Refused, Failed):
                return "refused"
            except DATABASE_ERRORS:
                with contextlib.suppress(*DATABASE_ERRORS):
                    registry.database.close()
                registry = self.connect()
                return f"failed in {stage}"

        return work

    def kill(self):
        killer = connect(self.url)
        for victim in iter(self.victims.get, None):
            with contextlib.suppress(*DATABASE_ERRORS):
                killer.cursor().execute(
                    "KILL %s" if self.url.startswith("mysql") else "SELECT pg_terminate_backend(%s)", [victim]
                )
            killer.rollback()

    def change_keys(self, edition):
        """No name has an a, so the new mapping changes every key and no collision."""
        write_policy(self.folder, "U+00E9|U+0065" + ":U+0061" * (edition % 2))
        self.service.call("POST", "/v1/policies/reload")
        with contextlib.suppress(*DATABASE_ERRORS), contextlib.closing(connect(self.url)) as database:
            make_keys(database, self.folder / "policies")
            return "new keys"

    def run(self, is_enough):
        watcher, outcomes, editions = Registry(self.url, self.service), Counter(), itertools.count(1)
        killer = threading.Thread(target=self.kill)
        killer.start()

        def watch():
            for _ in range(20):
                holders = {(label[0], holder) for label, holder in watcher.in_the_dns().items()}
                assert len(holders) == len(dict(holders)), f"two holders have colliding names: {holders}"
                time.sleep(0.01)
            outcomes[self.change_keys(next(editions))] += 1
            return is_enough(outcomes + Counter(results))

        try:
            with under_load(self.seller, threads=8) as results:
                eventually(watch, 300)
        finally:
            self.victims.put(None)
            killer.join()


def has_seen_everything(outcomes):
    wanted = {"create": 300, "move": 30, "activate": 10, "failed in COMMIT": 5, "failed in a command": 5, "new keys": 6}
    return all(outcomes[kind] >= count for kind, count in wanted.items())


def test_no_two_holders_ever_have_colliding_names(url, service, tmp_path):
    Race(url, service, tmp_path).run(has_seen_everything)


@not_sanitized
def test_nor_under_repeatable_read_in_postgres(postgres, service, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", PATH)
    Race(postgres.new_database(), service, tmp_path, isolation="REPEATABLE READ").run(has_seen_everything)


@not_sanitized
def test_they_do_without_the_lock(url, service, tmp_path):
    class WithoutLock(KeyHook):
        def held(self, keys, locks):
            return super().held(keys, locks=False)

    with pytest.raises(AssertionError, match="two holders"):
        Race(url, service, tmp_path, hook=WithoutLock).run(lambda _: False)


@not_sanitized
def test_and_with_a_plain_select_under_repeatable_read(mariadb, service, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", PATH)
    with pytest.raises(AssertionError, match="two holders"):
        Race(mariadb.new_database(), service, tmp_path, sql=MARIADB._replace(latest="")).run(lambda _: False)
