"""Backing a store up and restoring it, by the commands in the manual."""
import contextlib
import sqlite3
from pathlib import Path

from harness.postgres import Postgres


class Backup:
    def __init__(self, store: str, postgres: Postgres | None, name: str = "backup") -> None:
        self.store, self.postgres = store, postgres
        self.file = str(postgres.folder / name) if postgres else f"{store}.{name}"
        if postgres:
            postgres.tool("pg_dump", "--format", "custom", "--file", self.file, store)
        else:
            with contextlib.closing(sqlite3.connect(store)) as live, contextlib.closing(
                sqlite3.connect(self.file)
            ) as copy:
                live.backup(copy)

    def restore(self) -> None:
        """No replica may be running."""
        if self.postgres:
            self.postgres.tool(
                "pg_restore", "--clean", "--if-exists", "--single-transaction", "--dbname", self.store, self.file
            )
        else:
            for suffix in "-wal", "-shm":
                Path(self.store + suffix).unlink(missing_ok=True)
            Path(self.store).write_bytes(Path(self.file).read_bytes())
