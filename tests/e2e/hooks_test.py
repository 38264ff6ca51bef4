"""The very files of examples/hooks, on both databases. Those in PHP and Java run where their tools are installed."""
import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from helpers import LETTERS, not_sanitized, one_zone

from harness.frames import frame
from harness.guard import Session, install, kind_of, make_table, run_make_keys
from harness.program import ROOT, TOKEN, Service, ace, environment, eventually

DRIVERS = Path(__file__).with_name("hooks")
JARS = "/usr/share/java/postgresql.jar", "/usr/share/java/mariadb-java-client.jar"
CAFE = ace("café.test")
WAITING = {
    "postgres": "SELECT count(*) FROM pg_locks WHERE NOT granted",
    "mariadb": "SELECT variable_value FROM information_schema.global_status "
    "WHERE variable_name = 'innodb_row_lock_current_waits'",
}

pytestmark = not_sanitized


def command_for(language, gate, url, folder):
    parts, kind = urlsplit(url), kind_of(url)
    account = [parts.username, parts.password or ""]
    if language not in ("php", "java"):
        return [sys.executable, "-Bu", DRIVERS / "driver.py", gate, url, language]
    is_installed = (
        shutil.which("php") if language == "php" else shutil.which("javac") and all(map(os.path.exists, JARS))
    )
    if not is_installed and not os.environ.get("E2E_ALL_HOOKS"):
        pytest.skip("it needs scripts/install-packages hooks")
    if language == "php":
        source = (
            f"{'pgsql' if kind == 'postgres' else 'mysql'}:host=127.0.0.1;port={parts.port};dbname={parts.path[1:]}"
        )
        return ["php", DRIVERS / "driver.php", gate, source, *account]
    subprocess.run(
        ["javac", "-d", folder, DRIVERS / "Driver.java", ROOT / "examples/hooks/IdngateHook.java"], check=True
    )
    source = f"jdbc:{'postgresql' if kind == 'postgres' else kind}://127.0.0.1:{parts.port}{parts.path}"
    return ["java", "-cp", ":".join([str(folder), *JARS]), "Driver", gate, source, *account]


class Hook(subprocess.Popen):
    def __init__(self, *arguments):
        paths = f"{ROOT}/examples:{ROOT}/examples/hooks"
        variables = environment(PYTHONPATH=paths, IDNGATE_TOKEN=TOKEN, no_proxy="*")
        super().__init__(
            command_for(*arguments), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=variables
        )

    def send(self, statement, **command):
        print(json.dumps(command), statement, sep="\n", file=self.stdin, flush=True)

    def receive(self):
        line = self.stdout.readline()
        return line if line.startswith("failed") else json.loads(line)

    def create(self, name, registrant, inserted=None):
        insert = f"INSERT INTO domain (name, registrar, registrant) VALUES ('{inserted or name}', '7', '{registrant}')"
        self.send(insert, frame=frame("create", [name]), registrar=7, registrant=registrant)
        return self


@pytest.mark.parametrize(
    "kind, language",
    [("postgres", each) for each in ("psycopg2", "psycopg", "php", "java")]
    + [("mariadb", each) for each in ("pymysql", "php", "java")],
)
def test_a_hook(request, tmp_path, kind, language):
    url = request.getfixturevalue(kind).new_database()
    policies = one_zone(tmp_path, LETTERS + "U+00E9|U+0065", variants={"mode": "allocatable"})
    make_table(url, [(f"old{number}.test", "7", "anna") for number in range(50)])
    install(url)
    assert run_make_keys(url, policies, "test") == (0, "")
    with contextlib.ExitStack() as stack:
        # It takes a connection and never answers.
        silent = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        stalled = stack.enter_context(Hook(language, f"http://127.0.0.1:{silent.getsockname()[1]}", url, tmp_path))
        stalled.create("never.test", "anna")

        service = stack.enter_context(Service("--policies", policies, "--require-token", "--idle-timeout", 0.3))
        hook = stack.enter_context(Hook(language, f"http://127.0.0.1:{service.port}", url, tmp_path))
        assert hook.create(CAFE, "anna").receive()["results"][0]["u_label"] == "café"
        refusal = hook.create("cafe.test", "boris").receive()
        assert (refusal["code"], refusal["reason"]) == (2306, "Variant of a registered name")
        assert 'code="2306"' in refusal["response"]
        assert "idngate: other.test has no permit" in hook.create("free.test", "anna", "other.test").receive()
        hook.send("SELECT 1", action="create", name="a.test", registrar=7, tga="t")
        assert "Unknown field" in hook.receive()
        assert "time" in stalled.receive().lower()
        # By now the service has closed the idle connection.
        assert hook.create("cafe.test", "anna").receive()["code"] == 1000

        # The hook has the key and waits for a row. The other has that row and wants the key, and has done more.
        other, watcher = Session(url, service.port), Session(url, service.port)
        other.rows("UPDATE domain SET status = 'held'")
        if kind == "postgres":
            other.rows("SET deadlock_timeout = '60s'")
        hook.send("UPDATE domain SET registrant = 'carla' WHERE name = 'old1.test'", action="update", name="old1.test")
        eventually(lambda: int(watcher.rows(WAITING[kind])[0][0]))
        other.rows("UPDATE domain SET registrant = 'dora' WHERE name = 'old1.test'")
        other.database.commit()
        assert hook.receive()["code"] == 1000
        watcher.database.commit()
        names = dict(
            watcher.rows("SELECT name, registrant FROM domain WHERE name NOT LIKE 'old%' OR name = 'old1.test'")
        )
        assert names == {CAFE: "anna", "cafe.test": "anna", "old1.test": "carla"}
        assert service.client().metric('idngate_commands_total{action="update",round="first",code="2303"}') >= 2


def test_each_hook_has_at_most_30_lines():
    lengths = [len(path.read_text().splitlines()) for path in (ROOT / "examples/hooks").glob("*.*")]
    assert len(lengths) == 3 and max(lengths) <= 30
