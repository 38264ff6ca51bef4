"""A throwaway MariaDB on loopback, with InnoDB and its default isolation level."""
from __future__ import annotations

import subprocess
import tempfile

from harness.program import eventually, free_port


class MariaDb:
    def __init__(self, *more_flags: str) -> None:
        self.folder = tempfile.TemporaryDirectory(dir="/tmp")
        self.port = free_port()
        self.databases = 0
        data = f"--no-defaults --datadir={self.folder.name} --innodb-log-file-size=32M".split()
        # A server that starts removes the temporary tables in its folder for them, even those of another server.
        data.append(f"--tmpdir={self.folder.name}")
        install = ["mariadb-install-db", *data, "--skip-test-db", "--auth-root-authentication-method=normal"]
        subprocess.run(install, check=True, capture_output=True)
        flags = f"--socket={self.folder.name}/socket --port={self.port} --bind-address=127.0.0.1 --user=root"
        command = ["/usr/sbin/mariadbd", *data, *flags.split(), *more_flags]
        self.server = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        eventually(lambda: self.run("SELECT 1"), 120)

    def run(self, statement: str) -> bool:
        client = ["mariadb", "--no-defaults", "-uroot", f"--socket={self.folder.name}/socket", "-e", statement]
        return subprocess.run(client, capture_output=True).returncode == 0

    def new_database(self, options: str = "") -> str:
        self.databases += 1
        assert self.run(f"CREATE DATABASE test{self.databases} {options}")
        return f"mysql://root@127.0.0.1:{self.port}/test{self.databases}"

    def __enter__(self) -> MariaDb:
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.wait()
        self.folder.cleanup()
