import ssl
import time

import pytest

from harness.certificates import certify, openssl
from harness.program import Service, environment, eventually, run


def test_tls_with_a_certificate_that_is_renewed_in_place(tmp_path):
    first, second, live = certify(tmp_path, "first"), certify(tmp_path, "second"), tmp_path / "live"
    live.write_bytes(first.read_bytes())
    with Service("--tls-cert", live) as service:
        old = service.tls_client(first)
        assert len(old.call("POST", "/v1/check/batch", {"checks": [{"name": "a.tel"}] * 1000}).json["results"]) == 1000
        assert run("health", "--listen", f"127.0.0.1:{service.port}", "--tls-cert", live)[0] == 0
        assert run("health", "--listen", f"127.0.0.1:{service.port}")[0] == 1

        live.write_text("half a file")
        eventually(lambda: "the previous files stay in use" in service.log())
        assert service.tls_client(first).check("a.tel").status == 200
        live.write_bytes(second.read_bytes())
        eventually(lambda: "renewed TLS files are in use" in service.log())
        assert service.tls_client(second).check("a.tel").status == old.check("a.tel").status == 200


def alert_for(client):
    """The pause lets the service refuse the certificate before the request is sent."""
    client.connection.connect()
    time.sleep(0.05)
    with pytest.raises(ssl.SSLError) as refusal:
        client.check("a.tel")
    return refusal.value.reason


def test_client_certificates(tmp_path):
    server, friend, stranger = (certify(tmp_path, name) for name in ("server", "friend", "stranger"))
    with Service("--tls-cert", server, "--tls-key", server, "--tls-client-ca", friend) as service:
        assert alert_for(service.tls_client(server)) == "TLSV13_ALERT_CERTIFICATE_REQUIRED"
        assert alert_for(service.tls_client(server, stranger)) == "TLSV1_ALERT_UNKNOWN_CA"
        client = service.tls_client(server, friend)
        eventually(lambda: client.metric('idngate_connection_failures_total{cause="tls_handshake"}') == 2)
    assert "as the TLS key" in run("serve", "--listen", "127.0.0.1:0", "--tls-cert", server, "--tls-key", friend)[2]


@pytest.fixture
def hierarchy(tmp_path):
    """A root, one of its two intermediates, and a client of each that brings its intermediate along."""
    root = certify(tmp_path, "root")
    issuing, sibling = (certify(tmp_path, name, root) for name in ("issuing", "sibling"))
    own, other = certify(tmp_path, "own", issuing), certify(tmp_path, "other", sibling)
    for client, issuer in (own, issuing), (other, sibling):
        client.write_bytes(client.read_bytes() + openssl("x509", "-in", issuer))
    return root, issuing, own, other


def test_a_root_in_the_client_ca_file_admits_all_below_it(tmp_path, hierarchy):
    root, issuing, own, other = hierarchy
    (tmp_path / "both").write_bytes(issuing.read_bytes() + root.read_bytes())
    for trusted in root, tmp_path / "both":
        with Service("--tls-cert", root, "--tls-client-ca", trusted) as service:
            assert [service.tls_client(root, client).check("a.tel").status for client in (own, other)] == [200, 200]
            assert alert_for(service.tls_client(root, certify(tmp_path, "stranger"))) == "TLSV1_ALERT_UNKNOWN_CA"


def test_an_intermediate_alone_admits_only_its_own(hierarchy):
    root, issuing, own, other = hierarchy
    with Service("--tls-cert", root, "--tls-client-ca", issuing) as service:
        client = service.tls_client(root, own)
        assert client.check("a.tel").status == 200
        for _ in range(5):
            assert alert_for(service.tls_client(root, other)) == "TLSV1_ALERT_UNKNOWN_CA"
        eventually(lambda: client.metric('idngate_connection_failures_total{cause="tls_handshake"}') == 5)
    assert 1 <= service.log().count("a TLS handshake failed") < 5


def test_an_expired_certificate_does_not_replace_a_good_one(tmp_path):
    good, live = certify(tmp_path, "good", days=30), tmp_path / "live"
    live.write_bytes(good.read_bytes())
    with Service("--tls-cert", live) as service:
        expired = certify(tmp_path, "expired", days=0)
        time.sleep(1.1)
        expired.rename(live)
        eventually(lambda: "has expired; the previous files stay in use" in service.log())
        expiry = service.tls_client(good).metric("idngate_tls_certificate_expiry_timestamp_seconds")
        assert round((expiry - time.time()) / 86400) == 30


def test_tokens_rotate_without_a_gap_and_are_never_logged(tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_text("# ours\r\nold-secret\r\n", encoding="utf-16")
    with Service("--token-file", tokens, "--require-token", env=environment()) as service:

        def status(token, path="/v1/policies"):
            return service.call("GET", path, token=token).status

        assert [status(token) for token in ("old-secret", "old-secre", "old-secret2", "# ours", None)] == [200] + [
            401
        ] * 4
        assert status(None, "/v1/check?name=a.tel") == 401
        assert status(None, "/readyz") == 200
        tokens.write_text("old-secret\nnew-secret\n")
        eventually(lambda: (status("old-secret"), status("new-secret")) == (200, 200))
        tokens.write_text("")
        eventually(lambda: "the previous tokens stay in use" in service.log())
        assert status("old-secret") == 200
        tokens.write_text("new-secret")
        eventually(lambda: (status("old-secret"), status("new-secret")) == (401, 200))
    assert "secre" not in service.log()


def test_with_no_token_configured_nothing_is_accepted():
    with Service(env=environment(IDNGATE_TOKEN="")) as service:
        reply = service.call("POST", "/v1/policies/reload", token=None, Authorization="Bearer ")
        assert (reply.status, reply.headers["WWW-Authenticate"]) == (401, "Bearer")
        assert service.bundle("GET", "a.tel").status == 401
    assert "--require-token needs" in run("serve", "--listen", "127.0.0.1:0", "--require-token")[2]


def test_a_wrapped_or_half_written_token_file_widens_no_token(tmp_path):
    file = tmp_path / "tokens"
    file.write_text("reader name=rdap scopes=read\nreader name=rdap scopes=read\n")
    with Service("--token-file", file) as service:

        def reload_status(token):
            return service.call("POST", "/v1/policies/reload", token=token).status

        assert "line 2: this token is given twice" in service.log()
        file.write_text("reader name=rdap\n  scopes=read\n")
        eventually(lambda: service.metric("idngate_token_file_last_load_successful") == 0)
        assert [reload_status("reader"), reload_status("scopes=read")] == [403, 401]
        with file.open("w") as writer:
            print("new\nreader name=rdap", end="", file=writer, flush=True)
            eventually(lambda: service.metric("idngate_token_file_last_load_successful") == 1)
            time.sleep(1.5)
            assert [reload_status("reader"), reload_status("new")] == [403, 401]
            print(" scopes=read", file=writer)
        eventually(lambda: reload_status("new") == 200)
        assert reload_status("reader") == 403 and service.metric('idngate_token_requests_total{token="rdap"}') == 3
