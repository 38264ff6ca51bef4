import json

import pytest
from helpers import post, read_response

from harness.program import Service

NAME = {"name": "xn--kda4b0koi.pl"}


def test_pipelined_requests_are_answered_in_order_also_across_threads(shipped):
    with shipped.connect() as wire:
        wire.sendall(
            b"".join(post({"name": f"a{i}.tel"}, "/v1/variants" if i % 7 == 0 else "/v1/check") for i in range(300))
        )
        stream = wire.makefile("rb")
        assert [json.loads(read_response(stream)[2])["name"] for _ in range(300)] == [f"a{i}.tel" for i in range(300)]


def test_large_and_small_responses_keep_their_order(shipped):
    sizes = [1, 1000, 2, 1000, 1000, 3]
    with shipped.connect() as wire:
        wire.sendall(b"".join(post({"checks": [NAME] * size}, "/v1/check/batch") for size in sizes))
        stream = wire.makefile("rb")
        assert [len(json.loads(read_response(stream)[2])["results"]) for _ in sizes] == sizes


def test_a_chunked_body_after_100_continue(shipped):
    with shipped.connect() as wire:
        stream = wire.makefile("rb")
        wire.sendall(
            b"POST /v1/check HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked\r\n\r\n"
        )
        assert read_response(stream)[0] == 100
        for chunk in b'{"name":', b'"a.tel"}', b"":
            wire.sendall(b"%x\r\n%s\r\n" % (len(chunk), chunk))
        assert json.loads(read_response(stream)[2])["allowed"]


def test_head_has_the_length_and_no_body(shipped):
    with shipped.connect() as wire:
        wire.sendall(b"HEAD /v1/check?name=a.tel HTTP/1.1\r\n\r\nGET /v1/check?name=a.tel HTTP/1.1\r\n\r\n")
        stream = wire.makefile("rb")
        _, fields, _ = read_response(stream, has_body=False)
        assert int(fields["Content-Length"]) == len(read_response(stream)[2]) > 0


@pytest.mark.parametrize(
    "head", [b"GET /healthz HTTP/1.0\r\n\r\n", b"GET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n"]
)
def test_the_connection_closes_when_the_client_asks(shipped, head):
    with shipped.connect() as wire:
        wire.sendall(head)
        stream = wire.makefile("rb")
        assert read_response(stream)[1]["Connection"] == "close"
        assert stream.read() == b""


@pytest.mark.parametrize(
    "request_bytes, status",
    [
        (post(b"x" * (2 << 20)), 413),
        (post(NAME, fields="X: " + "x" * 17000 + "\r\n"), 431),
        (post(NAME, fields="Transfer-Encoding: chunked\r\n"), 400),
        (b"\x16\x03\x01 not HTTP\r\n\r\n", 400),
        (post(NAME, fields="host: other\r\n"), 400),
    ],
    ids=["body", "head", "two framings", "garbage", "two hosts"],
)
def test_a_broken_request_gets_a_problem_and_ends_the_connection(shipped, request_bytes, status):
    with shipped.connect() as wire:
        wire.sendall(request_bytes + post(NAME))
        stream = wire.makefile("rb")
        got, fields, body = read_response(stream)
        assert (got, fields["Content-Type"], json.loads(body)["status"]) == (status, "application/problem+json", status)
        assert stream.read() == b""


def test_unknown_routes_and_methods(shipped):
    assert shipped.call("GET", "/v1/check/").status == 404
    assert shipped.call("PUT", "/v1/check").headers["Allow"] == "POST, GET, HEAD"


def test_an_idle_connection_times_out():
    with Service("--idle-timeout", 0.3, "--request-timeout", 1000) as service, service.connect() as idle:
        assert idle.recv(1) == b""


def test_a_slow_request_times_out():
    with Service("--idle-timeout", 1000, "--request-timeout", 0.3) as service, service.connect() as slow:
        slow.sendall(post(NAME)[:-3])
        assert read_response(slow.makefile("rb"))[0] == 408
        assert service.metric('idngate_connection_failures_total{cause="request_timeout"}') == 1
