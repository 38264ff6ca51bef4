"""Keeps a file of the activated variants, which the registry publishes in the DNS beside its sold names.

Usage: IDNGATE_TOKEN=... python3 publisher.py HOST PORT FILE
Run it as often as you like. Each run reads only what has changed.
"""
import json
import os
import sys
from pathlib import Path

from epp_hook import Connection


def read_all(gate: Connection) -> tuple[str, set[str]]:
    # The cursor comes first, so that no change falls between the list and the feed.
    cursor = gate.get("/v1/changes?after=end")["next"]
    return cursor, {
        name["name"] for bundle in gate.bundles() for name in bundle["names"] if name["role"] == "activated"
    }


def publish(gate: Connection, file: Path) -> None:
    state = json.loads(file.read_text()) if file.exists() else None
    cursor, names = (state["cursor"], set(state["names"])) if state else read_all(gate)
    while True:
        page = gate.get(f"/v1/changes?limit=1000&after={cursor}", absent=410)
        if page is None:
            cursor, names = read_all(gate)
            continue
        cursor = page["next"]
        if not page["events"]:
            break
        for event in page["events"]:
            is_active = event["role"] == "activated" and event["action"] != "release"
            (names.add if is_active else names.discard)(event["name"])
    # The names and their cursor are replaced together.
    draft = file.with_suffix(".new")
    draft.write_text(json.dumps({"cursor": cursor, "names": sorted(names)}, indent=1))
    draft.replace(file)


if __name__ == "__main__":
    publish(Connection(sys.argv[1], int(sys.argv[2]), os.environ["IDNGATE_TOKEN"]), Path(sys.argv[3]))
