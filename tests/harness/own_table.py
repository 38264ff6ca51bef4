"""A registry's own table of domains, with the SQL of release 1.3 applied to it."""
import re
from typing import Any, Callable

from make_keys import connect

from harness.program import ROOT


def make_tables(url: str, rows: list[tuple[str, str, str]]) -> None:
    """`rows` are the names, registrars and registrants from before the registry had keys."""
    is_mariadb = url.startswith("mysql")
    database = connect(url)
    cursor = database.cursor()
    cursor.execute(
        f"CREATE TABLE domain (id {'BIGINT AUTO_INCREMENT' if is_mariadb else 'BIGSERIAL'} PRIMARY KEY,"
        "name VARCHAR(255) NOT NULL UNIQUE, registrar VARCHAR(64) NOT NULL, registrant VARCHAR(64))"
    )
    cursor.executemany("INSERT INTO domain (name, registrar, registrant) VALUES (%s, %s, %s)", rows)
    script = (ROOT / f"tests/e2e/released/keys.{'mariadb' if is_mariadb else 'postgres'}.sql").read_text()
    for statement in re.sub("--.*", "", script).split(";")[:-1]:
        cursor.execute(statement)
    database.commit()
    database.close()


def inserter(cursor: Any, holder: tuple[str, str]) -> Callable[[str, str | None, str], object]:
    statement = "INSERT INTO domain (name, idn_tag, variant_key, registrar, registrant) VALUES (%s, %s, %s, %s, %s)"
    return lambda *row: cursor.execute(statement, [*row, *holder])
