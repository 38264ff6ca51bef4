"""Runs the model test on both databases."""
import argparse
import tempfile
from pathlib import Path

from harness.postgres import Postgres
from model.custody import Custody
from model.run import run

parser = argparse.ArgumentParser(prog="scripts/model", description=__doc__)
parser.add_argument("--seconds", type=float, default=30, help="of each run")
parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 11))
parser.add_argument("--steps", type=int, default=5000, help="of each run beside a registry")
options = parser.parse_args()

with Postgres() as postgres:
    for seed in options.seeds:
        for server in None, postgres:
            with tempfile.TemporaryDirectory() as folder:
                store = server.new_database() if server else f"{folder}/bundles.db"
                counts = run(Path(folder), store, server, seed, options.seconds)
            print(f"seed {seed}, {'PostgreSQL' if server else 'SQLite'}: {counts.total():,} requests agree", flush=True)
            with tempfile.TemporaryDirectory() as folder:
                store = server.new_database() if server else f"{folder}/bundles.db"
                counts = Custody(Path(folder), store, server, seed).run(options.steps)
            print(f"  beside a registry: {dict(sorted(counts.items()))}", flush=True)
