"""Gives a registry's names their variant keys, and makes them anew after a change of policy.

It takes the zones that are named, which is how a zone gets its first keys, and every zone that has keys already.
It works the keys out while sales go on. Sales then wait only while it writes those that change.

At the end it prints the names of different holders that collide, and then exits 1. Both of such a pair stay.
On an error it exits 2.
"""
import argparse
import csv
import importlib
import importlib.util
import io
import json
import os
import subprocess
import sys
import urllib.error
import urllib.request
from collections import Counter
from typing import Any, Iterable, Iterator, Sequence, TypeVar
from urllib.parse import unquote, urlsplit

Item = TypeVar("Item")
Row = tuple[str, str | None]  # A name and the key that it has.

# A deadlock, or a lock that another transaction keeps for long.
LOCK_ERRORS = {"40P01", "55P03", 1205, 1213}


class Failure(RuntimeError):
    pass


def connect(url: str) -> Any:
    if not url.startswith(("mysql://", "mariadb://")):
        return importlib.import_module("psycopg2" if importlib.util.find_spec("psycopg2") else "psycopg").connect(url)
    parts = urlsplit(url)
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return importlib.import_module("pymysql").connect(
        host=parts.hostname, port=parts.port or 3306, user=user, password=password, database=unquote(parts.path[1:])
    )


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


def batches(items: Sequence[Item], size: int, doing: str) -> Iterator[Sequence[Item]]:
    for start in range(0, len(items), size):
        show_progress(f"{doing}: {start:,} of {len(items):,}")
        yield items[start : start + size]


def zone_of(name: str) -> str:
    return name.partition(".")[2].strip(". ").lower()


class Policies:
    """The policy directory, through the program."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.zones = {zone["zone"]: zone for zone in map(json.loads, self.run("show --format json").splitlines())}
        self.keys: dict[str, str] = {}

    def run(self, command: str, *more: str, rows: Iterable[Sequence[object]] = ()) -> str:
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        words = ["idngate", *command.split(), *more, "--policies", self.folder]
        done = subprocess.run(words, input=text.getvalue(), capture_output=True, encoding="utf-8")
        if done.returncode not in (0, 1):
            raise Failure(done.stderr.strip())
        return done.stdout

    def with_sets(self, stored: Iterable[str], named: Iterable[str]) -> set[str]:
        """Names collide across the zones of a set, so those get their keys together."""
        zones = {*stored, *(json.loads(self.run("show --format json --zone", each))["zone"] for each in named)}
        if missing := zones - set(self.zones):
            raise Failure(f"zone {min(missing)} has keys and no policy; to stop guarding it, delete its fingerprint")
        sets = {self.set_of(zone) for zone in zones}
        return {zone for zone in self.zones if self.set_of(zone) in sets}

    def set_of(self, zone: str) -> str:
        return f"set {self.zones[zone]['set']}" if "set" in self.zones[zone] else zone

    def changes(self, rows: list[Row]) -> list[tuple[str, str]]:
        """The names that must get another key, each with that key."""
        for names in batches([name for name, _ in rows if name not in self.keys], 250_000, "Working out keys"):
            output = self.run("keys", rows=[["name"], *zip(names)])
            found = list(csv.reader(io.StringIO(output)))[1:]
            fingerprints = {zone["fingerprint"] for zone in self.zones.values()}
            if len(found) != len(names) or not {row[2] for row in found} <= fingerprints:
                raise Failure("the policies changed during this run, or a name could not be read")
            self.keys.update(zip(names, (row[1] for row in found)))
        return [(name, self.keys[name]) for name, key in rows if key != self.keys[name]]


class Registry:
    """The registry's database, with the script of `idngate sql`, or with only the tables that /v1/decide needs."""

    def __init__(self, database: Any) -> None:
        self.database, self.cursor = database, database.cursor()
        self.is_mariadb = type(database).__module__.startswith("pymysql")
        self.has_guard = self.can("SELECT 1 FROM idngate_domain WHERE false")
        self.tables = "idngate_domain" if self.has_guard else "domain", "activated_variant"
        if not self.can(f"SELECT variant_key, zone FROM {self.tables[0]}, zone_fingerprint WHERE false"):
            raise Failure('this user sees no guard in the database; run the script of "idngate sql" first')

    def rows(self, statement: str, parameters: Sequence[object] | None = None) -> list[Any]:
        self.cursor.execute(statement, parameters)
        return list(self.cursor.fetchall()) if self.cursor.description else []

    def can(self, statement: str) -> bool:
        """If not, the transaction ends."""
        try:
            self.rows(statement)
            return True
        except self.database.DatabaseError:
            self.database.rollback()
            return False

    def begin(self, level: str = "READ COMMITTED") -> None:
        """At the stricter levels, a SELECT would miss what was sold while a lock was awaited."""
        self.database.rollback()
        self.rows(f"SET TRANSACTION ISOLATION LEVEL {level}")

    def fingerprints(self) -> dict[str, str]:
        return dict(self.rows("SELECT zone, fingerprint FROM zone_fingerprint"))

    def copy_names(self) -> bool:
        """With copies, the database can later tell which names are new. It takes the right to temporary tables."""
        for table in self.tables:
            if self.is_mariadb:
                self.can(f"DROP TEMPORARY TABLE IF EXISTS seen_{table}")
            options = "(PRIMARY KEY (name))" if self.is_mariadb else "ON COMMIT DROP"
            if not self.can(f"CREATE TEMPORARY TABLE seen_{table} {options} AS SELECT name, variant_key FROM {table}"):
                self.begin()
                return False
            if not self.is_mariadb:
                self.rows(f"ANALYZE seen_{table}")
        return True

    def names(self, source: str, zones: set[str]) -> list[Row]:
        show_progress("Reading names")
        rows = self.rows(f"SELECT name, variant_key FROM {source}")
        by_zone = [zone_of(name) for name, _ in rows]
        for zone in set(by_zone) if self.has_guard else ():
            if not zone.isascii() or not any(by_zone):
                raise Failure(f"{rows[by_zone.index(zone)][0]} is not a full name in ACE form, as the guard needs")
        return [row for row, zone in zip(rows, by_zone) if zone in zones]

    def write_keys(self, table: str, changes: Sequence[tuple[str, str]]) -> None:
        column, wanted = "name", [name for name, _ in changes]
        if self.is_mariadb and table == "idngate_domain":
            # Through a view, MariaDB uses no index on a column that the SET reads too.
            column, wanted = "id", [row[0] for row in self.rows(f"SELECT id FROM {table} WHERE name IN %s", [wanted])]
        cases, marks = "WHEN %s THEN %s " * len(changes), ", ".join(["%s"] * len(wanted)) or "NULL"
        self.rows(
            f"UPDATE {table} SET variant_key = CASE name {cases} END WHERE {column} IN ({marks})",
            [*(each for pair in changes for each in pair), *wanted],
        )

    def vacuum(self) -> None:
        """Until then, each command reads a dead entry for each name that had no key. MariaDB removes them itself."""
        if self.is_mariadb or not self.has_guard:
            return
        show_progress("Vacuuming")
        table = self.rows(
            "SELECT d.refobjid::regclass::text FROM pg_rewrite r JOIN pg_depend d ON d.objid = r.oid"
            " WHERE r.ev_class = 'idngate_domain'::regclass AND d.classid = r.tableoid AND d.refobjsubid > 0"
        )[0][0]
        self.database.rollback()
        self.database.autocommit = True
        try:
            self.rows(f"VACUUM (INDEX_CLEANUP ON, TRUNCATE OFF) {table}")
        finally:
            self.database.autocommit = False

    def stop_sales(self) -> None:
        """Waits for the commands that are under way. If one takes long, it gives up, so that the others go on."""
        show_progress("Waiting for the commands that are under way")
        if self.is_mariadb:
            self.rows("SET SESSION innodb_lock_wait_timeout = 5")
        else:
            self.rows("SET LOCAL lock_timeout = '5s'")
            self.rows("SET LOCAL work_mem = '256MB'")
            # Later commands queue behind the lock of a table. They would overtake that of a row.
            self.rows("LOCK TABLE zone_fingerprint IN EXCLUSIVE MODE")
        if self.has_guard:
            self.rows("UPDATE idngate_keys SET runs = runs + 1 WHERE id = 1")
        self.rows("SELECT zone FROM zone_fingerprint FOR UPDATE")

    def write_fingerprint(self, zone: str, fingerprint: str, is_new: bool) -> None:
        insert = "INSERT INTO zone_fingerprint (fingerprint, zone) VALUES (%s, %s)"
        self.rows(
            insert if is_new else "UPDATE zone_fingerprint SET fingerprint = %s WHERE zone = %s", [fingerprint, zone]
        )


def reload(replica: str, query: str) -> str:
    """What went wrong, if anything did."""
    token = {"Authorization": "Bearer " + os.environ.get("IDNGATE_TOKEN", "")}
    request = urllib.request.Request(f"{replica.rstrip('/')}/v1/policies/reload?{query}", b"", token)
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60).close()
        return ""
    except urllib.error.HTTPError as error:
        return f"{replica} answers {error.code}: {error.read().decode(errors='replace').strip()}"
    except OSError as error:
        return f"{replica} does not answer: {error}"


def write_first_keys(registry: Registry, policies: Policies, zones: set[str]) -> None:
    """Nothing relies on the keys of a zone that has no fingerprint, so they need no lock."""
    if not zones:
        return
    for table in registry.tables:
        registry.begin()
        for some in batches(policies.changes(registry.names(table, zones)), 200, "Writing first keys"):
            registry.write_keys(table, some)
            registry.database.commit()
    registry.vacuum()


def change_keys(registry: Registry, policies: Policies, zones: set[str]) -> None:
    """Leaves the transaction open. If anything has changed in it, sales wait until it ends."""
    registry.begin()
    has_copies = registry.copy_names()
    stored = registry.fingerprints()
    sources = {table: f"seen_{table}" if has_copies else table for table in registry.tables}
    changes = {table: policies.changes(registry.names(source, zones)) for table, source in sources.items()}
    wanted = {zone: policies.zones[zone]["fingerprint"] for zone in sorted(zones)}
    if registry.has_guard:
        unshared = {wanted[zone] for zone in zones if policies.set_of(zone) == zone}
        for fingerprint in unshared - {each for each, in registry.rows("SELECT fingerprint FROM idngate_unshared")}:
            registry.rows("INSERT INTO idngate_unshared VALUES (%s)", [fingerprint])
    if stored == wanted and not any(changes.values()):
        return

    registry.stop_sales()
    if registry.fingerprints() != stored:
        raise Failure("another run has changed the keys meanwhile")
    for table in registry.tables:
        is_new = f"NOT EXISTS (SELECT 1 FROM seen_{table} s WHERE s.name = t.name)" if has_copies else "true"
        late = registry.names(f"{table} t WHERE {is_new}", zones)
        # A name can have been purged and sold again, by a path that gives it no key.
        late += registry.names(f"{table} WHERE variant_key IS NULL", zones)
        for some in batches(list(dict(changes[table] + policies.changes(late)).items()), 200, "Changing keys"):
            registry.write_keys(table, some)
    for zone, fingerprint in wanted.items():
        registry.write_fingerprint(zone, fingerprint, zone not in stored)


def colliding_pairs(registry: Registry, policies: Policies) -> list[list[str]]:
    """Those with two holders, such as the names that a move in MariaDB has left behind."""
    counts = Counter((key, policies.set_of(zone_of(name))) for name, key in policies.keys.items())
    holders: dict[str, Any] = {}
    registry.begin("REPEATABLE READ")
    for keys in batches(sorted({key for (key, _), count in counts.items() if count > 1}), 500, "Reading holders"):
        for table, join in (registry.tables[0], "n.id"), (registry.tables[1], "n.domain_id"):
            select = f"SELECT n.name, d.idn_tag, d.registrar, d.registrant FROM {table} n JOIN {registry.tables[0]} d"
            where = f"ON d.id = {join} WHERE n.variant_key IN ({', '.join(['%s'] * len(keys))})"
            holders.update((row[0], row) for row in registry.rows(f"{select} {where}", keys) if row[0] in policies.keys)
    registry.database.rollback()
    if not holders:
        return []

    rows = [["name", "tag"], *(row[:2] for row in holders.values())]
    lines = list(map(json.loads, policies.run("audit --collisions --any-table --format json", rows=rows).splitlines()))
    ids = {
        line.get("name"): row[2:3] if policies.zones[zone_of(row[0])]["holder"] == "registrar" else row[2:]
        for line, row in zip(lines, holders.values())
    }
    return [pair for line in lines if (pair := line.get("collision")) and ids[pair[0]] != ids[pair[1]]]


def make_keys(database: Any, folder: str, named_zones: Sequence[str] = (), replicas: Sequence[str] = ()) -> list[Any]:
    """Returns the colliding pairs."""
    registry, policies = Registry(database), Policies(folder)
    stored = registry.fingerprints()
    zones = policies.with_sets(stored, named_zones)
    if not zones:
        print("make_keys.py: no zone has keys yet; name the zones that are to get them", file=sys.stderr)
        return []
    revision = "revision=" + policies.zones[min(zones)]["revision"]
    if faults := list(filter(None, (reload(replica, revision + "&dry_run=true") for replica in replicas))):
        raise Failure("\n".join([*faults, "nothing is changed"]))

    for tries_left in 4, 3, 2, 1, 0:
        try:
            write_first_keys(registry, policies, zones - set(stored))
            change_keys(registry, policies, zones)
            break
        except database.DatabaseError as error:
            states = {getattr(error, "pgcode", None), getattr(error, "sqlstate", None), *error.args[:1]}
            if not tries_left or not states & LOCK_ERRORS:
                raise

    # A replica with other rules than the keys fails each command, and sells nothing.
    faults = list(filter(None, (reload(replica, revision) for replica in replicas)))
    if faults and len(faults) == len(replicas):
        database.rollback()
        raise Failure("\n".join([*faults, "the keys stay as they were"]))
    database.commit()
    if faults:
        raise Failure("\n".join([*faults, "the keys are changed, so commands fail there until it is reloaded"]))
    return colliding_pairs(registry, policies)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("url", metavar="URL", help="the database, as postgresql://... or mysql://...")
    parser.add_argument("policies", metavar="POLICIES", help="the policy directory")
    parser.add_argument("zones", metavar="ZONE", nargs="*", default=[], help="a zone, in any spelling")
    parser.add_argument(
        "--reload",
        metavar="URL",
        action="append",
        default=[],
        help="a replica to reload at the moment when the keys change, with the token in IDNGATE_TOKEN",
    )
    options = parser.parse_intermixed_args()
    try:
        pairs = make_keys(connect(options.url), options.policies, options.zones, options.reload)
    except Exception as error:
        show_progress("")
        print(f"make_keys.py: {str(error).strip()}", file=sys.stderr)
        return 2
    show_progress("")
    for pair in pairs:
        print(" collides with ".join(pair))
    return 1 if pairs else 0


if __name__ == "__main__":
    sys.exit(main())
