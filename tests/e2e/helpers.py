import contextlib
import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.program import write_files

ANNA = {"registrar": "r1", "registrant": "anna"}
BORIS = {"registrar": "r2", "registrant": "boris"}
LETTERS = "U+002D\nU+0030..U+0039\nU+0061..U+007A\n"

IS_SANITIZED = bool(os.environ.get("E2E_SANITIZE"))
not_sanitized = pytest.mark.skipif(IS_SANITIZED, reason="the sanitizers take memory and descriptors of their own")


def one_zone(folder, table, **keys):
    """A policy directory with the zone `test`, whose table has the tag `t`."""
    zone = {"zones": ["test"], "ascii": "allow", "tables": [{"tag": "t", "file": "t.txt"}], **keys}
    return write_files(folder / "policies", {"zone.json": zone, "t.txt": table})


def post(body, path="/v1/check", fields=""):
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    return f"POST {path} HTTP/1.1\r\nHost: test\r\n{fields}Content-Length: {len(data)}\r\n\r\n".encode() + data


def read_response(stream, has_body=True):
    """The status, the fields and the body, from a socket's file."""
    status = int(stream.readline().split()[1])
    fields = dict(line.decode().rstrip().split(": ", 1) for line in iter(stream.readline, b"\r\n"))
    return status, fields, stream.read(int(fields.get("Content-Length", 0)) if has_body else 0)


@contextlib.contextmanager
def under_load(make_worker, threads=3):
    """Calls workers over and over while the block runs, and gives the list of what they return."""
    results = []
    is_done = threading.Event()

    def loop(number):
        work = make_worker(number)
        for count in range(1_000_000):
            if is_done.is_set():
                return
            results.append(work(count))

    with ThreadPoolExecutor(threads) as pool:
        loops = [pool.submit(loop, number) for number in range(threads)]
        try:
            yield results
        finally:
            is_done.set()
            for finished in loops:
                finished.result()
