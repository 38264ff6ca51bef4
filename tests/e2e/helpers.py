import contextlib
import datetime
import json
import os
import re
import subprocess
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness.frames import AUTH_INFO
from harness.postgres import TOOLS
from harness.program import PROGRAM, ROOT, SHIPPED, ace, environment, run, write_files

ANNA = {"registrar": "r1", "registrant": "anna"}
BORIS = {"registrar": "r2", "registrant": "boris"}
LETTERS = "U+002D\nU+0030..U+0039\nU+0061..U+007A\n"
ALLOCATING = """<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="002D"/>
<range first-cp="0030" last-cp="0039"/><range first-cp="0061" last-cp="0064"/><range first-cp="0066" last-cp="007A"/>
<char cp="0065"><var cp="00E9" type="allocatable"/></char><char cp="00E9"><var cp="0065" type="allocatable"/></char>
</data></lgr>"""
LAUNCH = 'xmlns="urn:ietf:params:xml:ns:launch-1.0"'
# In Cyrillic and in Latin letters.
HELD, VARIANT = "сор.cyrillic.example", "cop.cyrillic.example"

PATH = f"{PROGRAM.parent}:{TOOLS}:{os.environ['PATH']}"
IS_SANITIZED = bool(os.environ.get("E2E_SANITIZE"))
not_sanitized = pytest.mark.skipif(IS_SANITIZED, reason="the sanitizers take memory and descriptors of their own")


def one_zone(folder, table, **keys):
    """A policy directory with the zone `test`, whose table has the tag `t`."""
    zone = {"zones": ["test"], "ascii": "allow", "tables": [{"tag": "t", "file": "t.txt"}], **keys}
    return write_files(folder / "policies", {"zone.json": zone, "t.txt": table})


def now():
    time.sleep(0.005)
    return datetime.datetime.now(datetime.timezone.utc).isoformat(timespec="milliseconds")


def store_info(store, command="info"):
    status, output, errors = run("bundles", command, "--store", store)
    assert status == 0, errors
    return json.loads(output)


def follow_manual(heading, folder, store, policies=SHIPPED):
    """Runs the commands under a heading of the page on the store, and gives their status."""
    script = re.search(f"(?s)### {heading}\n.*?```sh\n(.*?)```", (ROOT / "docs/store/operations.md").read_text())[1]
    variables = environment(PATH=PATH, STORE=str(store), BACKUP=str(folder / "backup"), POLICIES=str(policies))
    return subprocess.run(["sh", "-ec", script], cwd=folder, env=variables, timeout=120).returncode


def send_frame(service, request, query=""):
    reply = service.call("POST", "/v1/epp" + query, request if isinstance(request, bytes) else request.encode())
    assert (reply.status, reply.headers["Content-Type"]) == (200, "application/epp+xml")
    assert AUTH_INFO.encode() not in reply.body
    return ElementTree.fromstring(reply.body)


def result_code(service, request, query=""):
    return int(send_frame(service, request, query).find(".//{*}result").get("code"))


def net_epp(*arguments, token=""):
    command = ["perl", Path(__file__).with_name("net_epp_client.pl"), *arguments]
    return subprocess.check_output(command, text=True, env=environment(IDNGATE_TOKEN=token))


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


def claims_list(keys, inserted="2020-01-01T00:00:00.0Z"):
    """A DNL with a lookup key for each label."""
    rows = "".join(f"{ace(label)},{key},{inserted}\n" for label, key in keys.items())
    return f"1,{inserted}\nDNL,lookup-key,insertion-datetime\n{rows}"


def notice_for(label, serial=1, not_after="2090-01-01T00:00:00Z", accepted=None):
    """A TMCH notice with its checksum, by default accepted an hour ago."""
    seconds = int(datetime.datetime.fromisoformat(not_after.replace("T24", "T23")).timestamp())
    checksum = zlib.crc32(f"{ace(label)}{seconds}{serial:019}".encode())
    hour_ago = datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(hours=1)
    return {"id": f"{checksum:08x}{serial:019}", "not_after": not_after, "accepted": accepted or hour_ago.isoformat()}


def launch_create(*notices):
    element = "<notice><noticeID>{id}</noticeID><notAfter>{not_after}</notAfter><acceptedDate>{accepted}</acceptedDate>"
    return (
        f"<create {LAUNCH}><phase>claims</phase>{''.join(element.format(**n) + '</notice>' for n in notices)}</create>"
    )
