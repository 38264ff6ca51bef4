"""A throwaway PostgreSQL on loopback. As a program, it runs a command with a database's URL appended."""
from __future__ import annotations

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

from harness.program import eventually, free_port, is_listening

TOOLS = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: int(path.parts[-3])).parent
PASSWORD = "pg-secret-4711"


class Postgres:
    def __init__(self, standby_of: Postgres | None = None) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="idngate-postgres-", dir="/tmp"))
        self.port = free_port()
        self.databases = 0
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        (self.folder / "password").write_text(PASSWORD)
        if self.user:
            for path in self.folder, self.folder / "password":
                shutil.chown(path, self.user)
        if standby_of:
            self.tool("pg_basebackup", *"-D data -R --no-sync --checkpoint=fast -d".split(), standby_of.url("postgres"))
        else:
            flags = "-D data -U idngate -E UTF8 --no-locale --no-sync --auth=scram-sha-256 --pwfile=password"
            self.tool("initdb", *flags.split())
        self.start()

    def tool(self, name: str, *arguments: str) -> str:
        command = [str(TOOLS / name), *arguments]
        return subprocess.check_output(command, cwd=self.folder, user=self.user, text=True)

    def start(self) -> None:
        self.tool("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k ''")

    def stop(self, mode: str = "fast") -> None:
        self.tool("pg_ctl", "stop", "-D", "data", "-m", mode)

    def url(self, database: str) -> str:
        return f"postgresql://idngate:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def sql(self, url: str, statement: str) -> str:
        return self.tool("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", statement, url).strip()

    def new_database(self, options: str = "") -> str:
        self.databases += 1
        self.sql(self.url("postgres"), f"CREATE DATABASE test{self.databases} {options}")
        return self.url(f"test{self.databases}")

    def configure(self, setting: str, value: str) -> None:
        self.sql(self.url("postgres"), f"ALTER SYSTEM SET {setting} = '{value}'")
        self.sql(self.url("postgres"), "SELECT pg_reload_conf()")
        eventually(lambda: self.sql(self.url("postgres"), f"SHOW {setting}") == value)

    @contextlib.contextmanager
    def session(self, url: str, statements: str) -> Iterator[None]:
        """Another client's open transaction, with the locks that the statements take."""
        with subprocess.Popen([TOOLS / "psql", "-XAtq", url], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as psql:
            assert psql.stdin and psql.stdout
            psql.stdin.write(f"BEGIN; {statements}; SELECT 'held';\n".encode())
            psql.stdin.flush()
            assert b"held\n" in iter(psql.stdout.readline, b"")
            yield

    @contextlib.contextmanager
    def pgbouncer(self, url: str, pool_size: int) -> Iterator[str]:
        """The same database behind PgBouncer in transaction mode."""
        port = free_port()
        (self.folder / "users").write_text(f'"idngate" "{PASSWORD}"\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n{url.split('/')[-1]} = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\nadmin_users = idngate\n"
            f"pool_mode = transaction\ndefault_pool_size = {pool_size}\nserver_login_retry = 0\n"
        )
        command = ["/usr/sbin/pgbouncer", "-q", "pgbouncer.ini"]
        with subprocess.Popen(command, cwd=self.folder, user=self.user) as bouncer:
            try:
                eventually(lambda: is_listening(port))
                yield url.replace(f":{self.port}/", f":{port}/")
            finally:
                bouncer.kill()

    def redirect_pgbouncer(self, pooled: str, server: Postgres) -> None:
        """Sends the pooler's clients to another server. Their connections stay open."""
        settings = self.folder / "pgbouncer.ini"
        settings.write_text(re.sub(r"port=\d+", f"port={server.port}", settings.read_text()))
        for command in "RELOAD", "WAIT_CLOSE":
            self.sql(pooled.rsplit("/", 1)[0] + "/pgbouncer", command)

    def __enter__(self) -> Postgres:
        return self

    def __exit__(self, *_: object) -> None:
        if (self.folder / "data/postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)


if __name__ == "__main__":
    with Postgres() as server:
        sys.exit(subprocess.run([*sys.argv[1:], server.new_database()]).returncode)
