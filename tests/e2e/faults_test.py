"""Clients and machines that misbehave. Each test also shows that other callers are still answered."""
import contextlib
import json
import resource
import selectors
import socket
import struct
from pathlib import Path

import pytest
from helpers import IS_SANITIZED, not_sanitized, one_zone, post, read_response

from harness.program import Service, ace, eventually, run

# Its answer has some megabytes, more than the sockets' buffers hold.
LARGE_ANSWER = post({"checks": [{"name": ace("ж" * 50 + ".tel"), "tag": "no"}] * 1000}, "/v1/check/batch")
CHUNKED = b"POST /v1/check HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n"


def failures(service, cause):
    return service.metric(f'idngate_connection_failures_total{{cause="{cause}"}}')


def is_answered(service):
    return service.client().check("a.tel").json["allowed"]


def with_an_answer(wires):
    with selectors.DefaultSelector() as selector:
        for wire in wires:
            selector.register(wire, selectors.EVENT_READ)
        return [key.fileobj for key, _ in selector.select(0)]


def has_read_all(service):
    """No byte is on its way to the service, by the kernel's table of sockets."""
    port = f":{service.port:04X}"
    for line in Path("/proc/net/tcp").read_text().splitlines()[1:]:
        _, local, remote, _, queues, *_ = line.split()
        unsent, unread = (int(size, 16) for size in queues.split(":"))
        if (remote.endswith(port) and unsent) or (local.endswith(port) and unread):
            return False
    return True


@contextlib.contextmanager
def connections(service, count):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(service.connect()) for _ in range(count)]


def test_a_client_that_never_reads_is_cut():
    with Service("--threads", 1, "--request-timeout", 1) as service, service.connect() as deaf:
        deaf.sendall(LARGE_ANSWER * 2)
        assert is_answered(service)
        eventually(lambda: failures(service, "write_timeout") == 1)
        eventually(lambda: service.metric("idngate_buffered_bytes") == 0)


def test_a_reset_in_mid_answer_and_a_half_sent_request_are_counted():
    with Service("--threads", 1) as service:
        with service.connect() as wire:
            wire.sendall(LARGE_ANSWER * 2)
            wire.recv(10)
            wire.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        with service.connect() as wire:
            wire.sendall(LARGE_ANSWER[:100])
        eventually(lambda: failures(service, "peer_gone") == 2)
        assert is_answered(service)


def test_a_request_that_drips_gets_no_more_time():
    with Service("--request-timeout", 0.5) as service, service.connect() as wire:
        wire.sendall(b"GET /")
        eventually(lambda: wire.send(b"x") and failures(service, "request_timeout"))
        assert read_response(wire.makefile("rb"))[0] == 408


@pytest.mark.parametrize(
    "start, repeated, status",
    [
        (CHUNKED, b"1\r\nx\r\n", 413),
        (CHUNKED, b"1;" + b"e" * 1000 + b"\r\nx\r\n", 413),
        (CHUNKED + b"0\r\n", b"X: y\r\n", 431),
        (CHUNKED + b"1;", b"e", 431),
    ],
    ids=["chunks", "extensions", "trailer", "chunk head"],
)
def test_endless_bodies_are_refused(shipped, start, repeated, status):
    with shipped.connect() as wire:
        wire.sendall(start + repeated * ((8 << 20) // len(repeated)))
        assert read_response(wire.makefile("rb"))[0] == status
    assert is_answered(shipped)


def test_connections_past_the_cap_get_503():
    with Service("--max-connections", 3) as service:
        service.check("a.tel")
        with connections(service, 2):
            reply = service.client().check("a.tel")
            assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
            assert failures(service, "over_capacity") == 1
        eventually(lambda: service.client().check("a.tel").status == 200)


def test_queued_work_past_the_cap_gets_503_and_checks_go_on():
    request = post({"name": ace("ор" * 10 + ".cyrillic.example"), "limit": 10_000}, "/v1/variants")
    with Service("--threads", 1, "--max-queued", 1) as service, connections(service, 20) as wires:
        for wire in wires:
            wire.sendall(request)
        assert is_answered(service)
        assert {read_response(wire.makefile("rb"))[0] for wire in wires} == {200, 503}


@not_sanitized
def test_with_no_descriptors_left_it_waits_and_recovers():
    with Service("--threads", 1, prefix=["prlimit", "--nofile=40"]) as service:
        service.check("a.tel")
        with connections(service, 80):
            eventually(lambda: failures(service, "accept_failed"))
            assert service.check("a.tel").json["allowed"]
        eventually(lambda: service.client().check("a.tel").status == 200)
        eventually(lambda: "Too many open files" in service.log())


@not_sanitized
@pytest.mark.parametrize(
    "sent, turns, least_refused",
    [(100, 1, 0), (900_000, 1, 740), (900_000, 30, 740)],
    ids=["barely begun", "one after another", "side by side"],
)
def test_800_stalled_uploads_stay_under_100_mib(sent, turns, least_refused):
    request = post(b" " * 1_000_000)
    piece = sent // turns
    with Service("--threads", 4, "--request-timeout", 60) as service, connections(service, 800) as wires:
        for start in range(0, sent, piece):
            for wire in set(wires) - set(with_an_answer(wires)):
                wire.sendall(request[start : start + piece])
        # 48 MiB hold fewer than 60 large ones. Which are refused depends on the order in which they are read.
        eventually(lambda: has_read_all(service) and len(with_an_answer(wires)) >= least_refused)
        assert is_answered(service)
        refused = with_an_answer(wires)
        assert {read_response(wire.makefile("rb"))[0] for wire in refused} == ({503} if least_refused else set())
        assert service.memory_mib("VmHWM") < 100

        # Those that were not refused were only waiting.
        waiting = next(wire for wire in wires if wire not in refused)
        for wire in set(wires) - {waiting}:
            wire.close()
        eventually(lambda: service.metric("idngate_connections_open") == 2)
        waiting.sendall(request[sent:])
        assert read_response(waiting.makefile("rb"))[0] == 400


def test_a_full_disk_under_the_decision_log_loses_nothing_silently(tmp_path):
    log = tmp_path / "log"
    with Service("--decision-log", log) as service:
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (5000, -1))
        assert all(service.check(f"a{i}.tel").json["allowed"] for i in range(100))
        eventually(lambda: service.metric("idngate_decision_log_lost_total") + log.read_text().count("\n") == 100)
        eventually(lambda: "cannot write the decision log" in service.log())
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
        service.check("again.tel")
        eventually(lambda: "lines lost" in service.log())
    assert json.loads(log.read_text().splitlines()[-1])["name"] == "again.tel"


def test_input_past_each_limit_is_refused_under_a_cap_on_memory_and_time(tmp_path):
    caps = [] if IS_SANITIZED else ["prlimit", f"--data={256 << 20}", "--cpu=10"]
    with Service("--threads", 1, prefix=caps) as service:
        for path, body, status in [
            ("/v1/check", b'{"name":' + b"[" * 1_000_000, 400),
            ("/v1/check/batch", b'{"checks":[' + b"{}," * 300_000, 413),
            ("/v1/check", {"name": "a." + "b" * 1_000_000}, 200),
            ("/v1/check", {"name": "a.tel", "tag": "x" * 1_000_000}, 200),
            ("/v1/check", {"name": "a" + "\u0301\u0316" * 80_000 + ".pl", "convert": True}, 200),
            ("/v1/epp", b"<a>" * 300_000, 200),
            ("/v1/epp", b"<a xmlns:b='" + b"x" * 500_000 + b"'>" + b"<b:c/>" * 80_000, 200),
        ]:
            reply = service.call("POST", path, body)
            assert reply.status == status and len(reply.body) < 2000 and b'"allowed":true' not in reply.body

    policies = one_zone(tmp_path, "")
    with open(policies / "t.txt", "r+") as table:
        table.truncate((64 << 20) + 1)
    assert "larger than 64 MiB" in run("check", "--policies", policies, "a.test")[2]
