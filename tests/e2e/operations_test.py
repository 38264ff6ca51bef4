import fcntl
import http.client
import json
import os
import re
import signal
import subprocess
import threading

import pytest
from helpers import ANNA, one_zone, post, read_response, under_load

from harness.frames import AUTH_INFO, frame
from harness.program import TOKEN, Client, Service, environment, eventually, free_port, run


def test_metrics_count_and_pass_promtool(tmp_path):
    with Service("--store", tmp_path / "db", "--decision-log", tmp_path / "log") as service:
        for name in "żółć.pl", "żółć.pl", "sklep.pl", "a.clients-own":
            service.check(name)
        service.call("GET", "/clients-own")
        service.bundle("GET", "clients-own.tel")
        assert service.metric('idngate_verdicts_total{zone="pl",reason="allowed"}') == 2
        assert service.metric('idngate_verdicts_total{zone="pl",reason="not_idn"}') == 1
        assert service.metric('idngate_http_requests_total{route="/v1/bundles/{name}",status="404"}') == 1
        assert service.metric('idngate_http_request_duration_seconds_count{route="/v1/check"}') == 4
        assert service.metric("idngate_connections_open") == 1
        text = service.call("GET", "/metrics").body
    assert b"clients-own" not in text
    subprocess.run(["promtool", "check", "metrics"], input=text, check=True)


def test_logs_have_each_verdict_in_ascii_and_no_secret(tmp_path):
    decisions = tmp_path / "decisions"
    policies = one_zone(tmp_path, "U+00FC")
    # Few connections, so that a low limit on open files draws no warning.
    flags = "--log-format", "json", "--max-connections", 100
    with Service("--policies", policies, "--decision-log", decisions, "--store", tmp_path / "db", *flags) as service:
        reply = service.call("POST", "/v1/check", {"name": "Ü.test", "convert": True}, X_Request_Id='a"1')
        service.call("POST", "/v1/check/batch", {"checks": [{"name": "ü.test", "tag": "ü"}, {"name": "xn--nda.test"}]})
        service.call("POST", "/v1/epp", frame("create", ["ü.test"]).encode(), X_Request_Id="ü")
        service.bundle("PUT", "ü.test", ANNA)
        (policies / "zone.json").write_text('{"zones": ["ü ü"]}')
        service.call("POST", "/v1/policies/reload")
    lines = [json.loads(line) for line in decisions.read_text().splitlines()]
    assert reply.headers["X-Request-Id"] == 'a"1'
    assert {**lines[0], "time": ""} == {
        "time": "",
        "request_id": 'a"1',
        "route": "/v1/check",
        "revision": reply.json["revision"],
        "name": "xn--tda.test",
        "u_label": "ü",
        "tag": "t",
        "allowed": True,
        "epp": 1000,
        "reasons": [],
    }
    assert [line["reasons"] for line in lines] == [[], ["not_ace"], ["not_in_table"], ["not_ace"], []]
    assert {json.loads(line)["level"] for line in service.log().splitlines()} == {"info", "error"}
    everything = service.log() + decisions.read_text()
    assert (lines[2]["u_label"], lines[2]["details"][0]["code_point"]) == ("ö", "U+00F6")
    assert everything.isascii() and not re.search(f"{TOKEN}|{AUTH_INFO}", everything)
    assert not re.search(r"\\u|U\+", service.log())
    stored = subprocess.check_output(["sqlite3", tmp_path / "db", ".dump"], text=True)
    assert "xn--tda" in stored and stored.isascii() and AUTH_INFO not in stored


@pytest.mark.parametrize("number, reloads", [(signal.SIGHUP, True), (signal.SIGUSR1, False)])
def test_a_signal_reopens_the_decision_log(tmp_path, number, reloads):
    flags = "--decision-log", tmp_path / "log", "--reload", "manual"
    with Service("--policies", one_zone(tmp_path, "U+00FC"), *flags) as service:
        before = service.check("before.test").json["revision"]
        one_zone(tmp_path, "U+00F6")
        (tmp_path / "log").rename(tmp_path / "old")
        service.process.send_signal(number)
        eventually((tmp_path / "log").exists)
        eventually(lambda: service.check("after.test").json["revision"] != before or not reloads)
    assert "before.test" in (tmp_path / "old").read_text() and "after.test" in (tmp_path / "log").read_text()
    assert service.log().count("is live") == 1 + reloads


@pytest.mark.parametrize("reader", ["stalls", "is gone", "never comes", "is gone at a rotation"])
def test_the_reader_of_the_decision_log_cannot_hold_up_the_end(tmp_path, reader):
    os.mkfifo(tmp_path / "pipe")
    pipe = None if reader == "never comes" else os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with Service("--decision-log", tmp_path / "pipe", "--shutdown-timeout", 1) as service:
        if "gone" in reader:
            os.close(pipe)
        if "rotation" in reader:
            service.process.send_signal(signal.SIGUSR1)
        assert service.call("POST", "/v1/check/batch", {"checks": [{"name": "a.tel"}] * 1000}).status == 200
    written = os.read(pipe, 1 << 20).count(b"\n") if reader == "stalls" else 0
    assert written < 1000 and f"lines lost: {1000 - written}\n" in service.log()


def test_the_lines_that_a_stall_costs_reach_the_log(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    batch, sent = {"checks": [{"name": "_" * 20 + ".tel"}] * 1000}, 0
    with Service("--decision-log", tmp_path / "pipe") as service, open(tmp_path / "pipe", "rb") as pipe:
        while not (lost := service.metric("idngate_decision_log_lost_total")):
            sent += len(service.call("POST", "/v1/check/batch", batch).json["results"])
        eventually(lambda: "lines are lost" in service.log())
        assert all(json.loads(pipe.readline())["route"] for _ in range(sent - int(lost)))
        eventually(lambda: f"written again; lines lost: {lost:.0f}\n" in service.log())


def test_a_reload_that_never_ends_cannot_hold_up_the_end(tmp_path):
    policies = one_zone(tmp_path, "U+00FC")
    with Service("--policies", policies, "--reload", "manual", "--shutdown-timeout", 0.5) as service:
        # To open a file waits for whoever has a lease on it, by default for 45 seconds.
        was_asked = threading.Event()
        earlier = signal.signal(signal.SIGIO, lambda *_: was_asked.set())
        with open(policies / "zone.json", "r+") as file:
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
            service.process.send_signal(signal.SIGHUP)
            eventually(was_asked.is_set)
            service.process.send_signal(signal.SIGTERM)
            assert service.process.wait(30) == 0
        signal.signal(signal.SIGIO, earlier)


def test_every_flag_has_a_variable_and_the_flag_wins():
    help_text = run("serve", "--help")[1]
    flags = set(re.findall(r"^  --([a-z-]+)", help_text, re.MULTILINE))
    assert len(flags) > 15 and "127.0.0.1:8080" in help_text
    assert all(f"IDNGATE_{flag.upper().replace('-', '_')}" in help_text for flag in flags)
    with Service(env=environment(IDNGATE_THREADS="3", IDNGATE_LISTEN="nowhere")) as service:
        assert "I/O threads: 3" in service.log()
    assert run("serve", "--listen", "127.0.0.1:0", env=environment(IDNGATE_THREADS="many"))[0] == 2


def test_the_probe_address_and_the_health_command():
    port = free_port()
    with Service("--probe-listen", f"127.0.0.1:{port}") as service:
        probe = Client(http.client.HTTPConnection("127.0.0.1", port))
        assert [probe.call("GET", path).status for path in ("/readyz", "/metrics", "/v1/policies")] == [200, 200, 404]
        assert run("health", "--listen", f"127.0.0.1:{service.port}")[:2] == (0, "ready\n")
        assert "Address already in use" in run("serve", "--listen", f"127.0.0.1:{port}")[2]


def test_sigterm_turns_readiness_off_finishes_requests_and_outlasts_no_stalled_client():
    request = post({"name": "a.tel"})
    with Service(
        "--drain-delay", 2, "--shutdown-timeout", 1, "--request-timeout", 1000
    ) as service, service.connect() as in_flight, service.connect() as stalled:
        in_flight.sendall(request[:-5])
        stalled.sendall(request[:-5])
        service.process.send_signal(signal.SIGTERM)
        eventually(lambda: service.call("GET", "/readyz").status == 503)
        in_flight.sendall(request[-5:])
        status, fields, _ = read_response(in_flight.makefile("rb"))
        assert (status, fields["Connection"]) == (200, "close")
        assert service.process.wait(60) == 0
    assert "are cut" in service.log()


def test_sigterm_under_load_answers_every_request_on_an_open_connection(tmp_path):
    def worker(number):
        wire = service.connect()
        stream = wire.makefile("rwb")
        wire.close()

        def work(count):
            if stream.closed:
                return service.process.wait(60)
            stream.write(post({"name": f"a{number}x{count}.cyrillic.example"}))
            stream.flush()
            status, fields, _ = read_response(stream)
            if "Connection" in fields:
                stream.close()
            return status

        return work

    with Service("--store", tmp_path / "db", "--decision-log", tmp_path / "log") as service:
        with under_load(worker, threads=8) as results:
            eventually(lambda: len(results) > 1000 and service.metric("idngate_connections_open") == 9)
            service.process.send_signal(signal.SIGTERM)
            assert service.process.wait(60) == 0
    assert set(results) <= {200, 0}
    assert results.count(200) == len((tmp_path / "log").read_text().splitlines())
