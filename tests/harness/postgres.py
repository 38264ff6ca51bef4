"""A throwaway PostgreSQL on loopback. As a program, it runs a command with a database's URL appended."""
from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness.program import free_port

TOOLS = Path("/usr/lib/postgresql/15/bin")
PASSWORD = "pg-secret-4711"


class Postgres:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="idngate-postgres-", dir="/tmp"))
        self.port = free_port()
        self.databases = 0
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        (self.folder / "password").write_text(PASSWORD)
        if self.user:
            for path in self.folder, self.folder / "password":
                shutil.chown(path, self.user)
        self.tool(
            "initdb",
            "-D",
            "data",
            "-U",
            "idngate",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
            "--auth=scram-sha-256",
            "--pwfile=password",
        )
        self.start()

    def tool(self, name: str, *arguments: str) -> str:
        return subprocess.run(
            [str(TOOLS / name), *arguments],
            cwd=self.folder,
            user=self.user,
            check=True,
            stdout=subprocess.PIPE,
            text=True,
        ).stdout

    def start(self) -> None:
        self.tool("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k ''")

    def stop(self, mode: str = "fast") -> None:
        self.tool("pg_ctl", "stop", "-D", "data", "-m", mode)

    def url(self, database: str) -> str:
        return f"postgresql://idngate:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def sql(self, url: str, statement: str) -> str:
        return self.tool("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", statement, url).strip()

    def new_database(self) -> str:
        self.databases += 1
        self.sql(self.url("postgres"), f"CREATE DATABASE test{self.databases}")
        return self.url(f"test{self.databases}")

    def __enter__(self) -> Postgres:
        return self

    def __exit__(self, *_: object) -> None:
        if (self.folder / "data/postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)


if __name__ == "__main__":
    with Postgres() as server:
        sys.exit(subprocess.run([*sys.argv[1:], server.new_database()]).returncode)
