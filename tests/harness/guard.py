"""A registry's own database, with the guard in it."""
import json
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Iterable, Sequence
from urllib.parse import urlsplit

from make_keys import connect

from harness.program import PROGRAM, ROOT, TOKEN, environment, run


def kind_of(url: str) -> str:
    return "mariadb" if url.startswith("mysql") else "postgres"


def mariadb_flags(url: str) -> list[str]:
    parts = urlsplit(url)
    password = [f"-p{parts.password}"] if parts.password else []
    return [
        "--no-defaults",
        "--skip-ssl",
        "-h127.0.0.1",
        f"-P{parts.port}",
        f"-u{parts.username}",
        *password,
        parts.path[1:],
    ]


def run_sql(url: str, script: str) -> tuple[int, str]:
    """The status and the errors of the database's own client."""
    client = ["mariadb", *mariadb_flags(url)] if kind_of(url) == "mariadb" else ["psql", "-Xq", url]
    done = subprocess.run(client, input=script, capture_output=True, text=True)
    return done.returncode, done.stderr


def script_for(url: str, *flags: str) -> str:
    status, script, errors = run("sql", kind_of(url), *flags)
    assert status == 0, errors
    return script


def install(url: str, *flags: str) -> None:
    outcome = run_sql(url, script_for(url, *flags))
    assert outcome == (0, ""), outcome


def make_table(url: str, rows: Iterable[Sequence[object]] = ()) -> None:
    """The table that the script expects by default. Each row is a name, a registrar and a registrant."""
    database = connect(url)
    cursor = database.cursor()
    cursor.execute(
        f"CREATE TABLE domain (id {'BIGINT AUTO_INCREMENT' if kind_of(url) == 'mariadb' else 'BIGSERIAL'} PRIMARY KEY,"
        "name VARCHAR(255) NOT NULL UNIQUE, registrar VARCHAR(64), registrant VARCHAR(64), status VARCHAR(20))"
    )
    cursor.executemany("INSERT INTO domain (name, registrar, registrant) VALUES (%s, %s, %s)", list(rows))
    database.commit()
    database.close()


def run_make_keys(url: str, policies: Path, *words: str) -> tuple[int, str]:
    variables = environment(IDNGATE_TOKEN=TOKEN)
    variables["PATH"] = f"{PROGRAM.parent}:{variables['PATH']}"
    command = [sys.executable, "-B", str(ROOT / "examples/make_keys.py"), url, str(policies), *words]
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


class Session:
    """One connection of a registry. Unlike the hooks, it leaves each step of a transaction to its caller."""

    def __init__(self, url: str, port: int) -> None:
        self.database, self.gate = connect(url), HTTPConnection("127.0.0.1", port, timeout=60)
        self.rounds = 0

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        with self.database.cursor() as cursor:
            cursor.execute(statement, parameters or None)
            return list(cursor.fetchall()) if cursor.description else []

    def post(self, text: str) -> str:
        self.gate.request("POST", "/v1/command", text.encode())
        self.rounds += 1
        return self.gate.getresponse().read().decode()

    def apply(self, answer: str) -> str:
        return str(self.rows("CALL idngate_apply(%s)", answer)[0][0])

    def ask(self, **command: object) -> Any:
        text = json.dumps(command)
        for _ in range(50):
            text = self.apply(self.post(text))
            if "code" in json.loads(text):
                return json.loads(text)
        raise AssertionError(f"the rounds do not end: {text}")

    def insert(self, name: str, registrar: object, registrant: object = None) -> None:
        self.rows("INSERT INTO domain (name, registrar, registrant) VALUES (%s, %s, %s)", name, registrar, registrant)

    def update(self, name: str, registrar: object, registrant: object = None) -> None:
        change = "UPDATE domain SET registrar = %s, registrant = coalesce(%s, registrant) WHERE name = %s"
        self.rows(change, registrar, registrant, name)
