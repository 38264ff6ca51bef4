"""What can be checked of docker/ and the unit without a Docker engine, a cluster or a running systemd."""
import http.client
import json
import os
import re
import shlex
import subprocess
from urllib.parse import urlencode

import pytest
import yaml
from helpers import ANNA, HELD, LETTERS, claims_list, one_zone

from harness.certificates import certify
from harness.postgres import PASSWORD
from harness.program import (
    PROGRAM,
    ROOT,
    SHIPPED,
    TOKEN,
    Client,
    Service,
    environment,
    eventually,
    free_port,
    is_listening,
    run,
    write_files,
)

DOCKER = ROOT / "docker"


def with_claims_list(folder):
    policies = one_zone(folder, LETTERS, lists={"dnl": {"file": "dnl.csv", "effect": "claims"}})
    return write_files(policies, {"dnl.csv": claims_list({"mark": "K1"})})


def test_each_query_of_the_dashboard_gives_data_on_prometheus(tmp_path):
    panels = json.loads((DOCKER / "grafana/idngate.json").read_text())["panels"]
    queries = [target["expr"] for panel in panels for target in panel["targets"]]
    assert len(queries) == 21
    with Service("--policies", with_claims_list(tmp_path), "--store", tmp_path / "db") as service:
        job = {
            "job_name": "idngate",
            "scrape_interval": "500ms",
            "static_configs": [{"targets": [f"127.0.0.1:{service.port}"]}],
        }
        write_files(tmp_path, {"prometheus.yaml": {"scrape_configs": [job]}})
        service.bundle("PUT", "a.test", ANNA)
        service.call("POST", "/v1/command", {"action": "show", "name": "a.test"})
        port = free_port()
        command = [
            "prometheus",
            "--config.file=prometheus.yaml",
            "--storage.tsdb.path=data",
            f"--web.listen-address=127.0.0.1:{port}",
        ]

        def has_data(query):
            reply = Client(http.client.HTTPConnection("127.0.0.1", port)).call(
                "GET", "/api/v1/query?" + urlencode({"query": query})
            )
            assert reply.status in (200, 503), (query, reply.body)
            return reply.status == 200 and reply.json["data"]["result"]

        with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as prometheus:
            try:
                eventually(lambda: is_listening(port))
                for query in queries:
                    eventually(lambda: has_data(query))
            finally:
                prometheus.kill()


def test_the_alert_rules_fire_as_their_tests_say_on_metrics_that_exist(tmp_path):
    subprocess.run(["promtool", "test", "rules", "alerts_test.yaml"], cwd=DOCKER / "prometheus", check=True)
    subprocess.run(["promtool", "check", "config", "prometheus.yaml"], cwd=DOCKER / "prometheus", check=True)
    certificate = certify(tmp_path, "server")
    flags = "--policies", with_claims_list(tmp_path), "--decision-log", tmp_path / "log", "--tls-cert", certificate
    with Service("--store", tmp_path / "db", *flags) as service:
        client = service.tls_client(certificate)
        client.check("a.tel")
        metrics = client.call("GET", "/metrics").body.decode()
    rules = yaml.safe_load((DOCKER / "prometheus/alerts.yaml").read_text())["groups"][0]["rules"]
    for rule in rules:
        page = re.fullmatch(r"file:///usr/share/doc/idngate/(.*)#alerts", rule["annotations"]["runbook_url"])[1]
        assert rule["annotations"]["summary"] and rule["alert"] in (ROOT / page).read_text()
        assert all(name in metrics for name in re.findall(r"idngate_\w+", rule["expr"]))


def expect_known_variables(names):
    known = re.findall(r"IDNGATE_\w+", run("serve", "--help")[1])
    assert {name for name in names if name.startswith("IDNGATE_")} <= set(known)


def test_the_compose_file():
    output = subprocess.check_output(
        ["docker-compose", "-f", DOCKER / "compose.yaml", "config"],
        env=environment(IDNGATE_TOKEN="t", POSTGRES_PASSWORD="p"),
    )
    services = yaml.safe_load(output)["services"]
    assert sorted(services) == ["idngate-1", "idngate-2", "postgres", "prometheus"]
    expect_known_variables(services["idngate-2"]["environment"])


def test_an_empty_variable_turns_the_store_off():
    command = ["docker-compose", "-f", DOCKER / "compose.yaml", "config"]
    output = subprocess.check_output(
        command, env=environment(IDNGATE_TOKEN="t", POSTGRES_PASSWORD="p", IDNGATE_STORE="")
    )
    with Service(env=environment(**yaml.safe_load(output)["services"]["idngate-1"]["environment"])) as service:
        assert service.call("GET", "/v1/policies").json["has_store"] is False


def update_config_map(volume, archive):
    """As the kubelet does it: a new folder, and then one link is replaced."""
    folder = volume / f"..{len(list(volume.iterdir()))}"
    folder.mkdir()
    (folder / "policies.tar.xz").write_bytes(archive)
    (volume / "..next").symlink_to(folder.name)
    (volume / "..next").rename(volume / "..data")
    if not (volume / "policies.tar.xz").exists():
        (volume / "policies.tar.xz").symlink_to("..data/policies.tar.xz")


def packed(policies):
    return subprocess.check_output(["tar", "-C", policies, "-chJf", "-", "."])


def test_the_kubernetes_pod_as_processes_on_its_volumes(tmp_path, postgres):
    deployment = next(yaml.safe_load_all((DOCKER / "kubernetes/idngate.yaml").read_text()))
    pod = deployment["spec"]["template"]["spec"]
    [first], [main, follower] = pod["initContainers"], pod["containers"]
    assert {each["image"] for each in (first, main, follower)} == {"idngate:" + run("--version")[1].split()[1]}
    expect_known_variables(variable["name"] for variable in main["env"])
    for volume in pod["volumes"]:
        (tmp_path / volume["name"]).mkdir()

    def inside(container, text):
        for mount in container["volumeMounts"]:
            text = re.sub(f"^{mount['mountPath']}", str(tmp_path / mount["name"]), text)
        return text

    def command(container):
        return [DOCKER / container["command"][0], *(inside(container, word) for word in container["command"][1:])]

    secret = {"store": postgres.new_database().replace(f":{PASSWORD}", ""), "password": PASSWORD}
    variables = {
        each["name"]: inside(main, each.get("value") or secret.get(each["valueFrom"]["secretKeyRef"]["key"], ""))
        for each in main["env"]
    }
    variables.update(IDNGATE_PROBE_LISTEN="127.0.0.1:0", IDNGATE_DRAIN_DELAY="0")
    write_files(tmp_path / "secret", {"tokens": TOKEN})
    update_config_map(tmp_path / "packed", packed(SHIPPED))
    subprocess.run(command(first), check=True)

    with Service(env=environment(**variables)) as service, subprocess.Popen(command(follower)) as following:
        try:
            for probe in "startupProbe", "livenessProbe", "readinessProbe":
                assert service.call("GET", main[probe]["httpGet"]["path"]).status == 200
            assert service.bundle("PUT", HELD, ANNA).status == 201

            # More than a ConfigMap holds, in a folder.
            table = "".join(f"U+{code:X}  # {'a comment ' * 10}\n" for code in range(0x4E00, 0x9F00))
            zone = {"zones": ["test"], "tables": [{"tag": "zh", "file": "tables/zh.txt"}]}
            archive = packed(write_files(tmp_path / "new", {"z.json": zone, "tables/zh.txt": table}))
            assert len(archive) < 1 << 20 < len(table)
            update_config_map(tmp_path / "packed", archive)
            eventually(lambda: service.check("中.test").json["allowed"])
            update_config_map(tmp_path / "packed", archive[:-100])
            eventually(lambda: service.metric("idngate_policy_last_reload_successful") == 0)
            assert service.check("中.test").json["allowed"]
        finally:
            following.terminate()


def test_the_systemd_unit_is_valid_and_reloads_with_the_shell_alone(tmp_path):
    unit = (ROOT / "packaging/idngate.service").read_text()
    write_files(tmp_path, {"idngate.service": unit.replace("/usr/bin/idngate", str(PROGRAM))})
    verified = subprocess.run(
        ["systemd-analyze", "verify", "--man=no", tmp_path / "idngate.service"], capture_output=True
    )
    assert verified.returncode == 0 and b"idngate" not in verified.stderr
    credentials = re.findall(r"(?m)^LoadCredential=(.*):", unit)
    documented = re.findall(r"/run/credentials/idngate.service/(\S+)", (ROOT / "docs/deployment.md").read_text())
    assert sorted(credentials) == sorted(documented) != []
    with Service() as service:
        reload = re.search(r"(?m)^ExecReload=(.*)", unit)[1].replace("${MAINPID}", str(service.process.pid))
        subprocess.run(shlex.split(reload), env={"PATH": os.devnull}, check=True)
        eventually(lambda: service.metric('idngate_policy_reloads_total{result="success"}') == 2)


@pytest.mark.skipif(os.geteuid() != 0, reason="the script would ask for sudo")
def test_installing_packages_waits_for_the_lock_and_for_no_other_fault(tmp_path):
    def install(complaint):
        stubs = {
            "dpkg-query": "exit 1",
            "apt-get": f'echo "$@" >>{calls}; [ $(wc -l <{calls}) != 1 ] || {{ echo "E: {complaint}"; exit 100; }}',
        }
        for name, script in stubs.items():
            (write_files(tmp_path, {name: f"#!/bin/sh\n{script}\n"}) / name).chmod(0o755)
        calls.write_text("")
        path = f"{tmp_path}:{os.environ['PATH']}"
        return subprocess.run([ROOT / "scripts/install-packages", "package"], env=environment(PATH=path)).returncode

    calls = tmp_path / "calls"
    assert install("Could not get lock /var/lib/apt/lists/lock") == 0
    assert [("update" in line, "Lock::Timeout" in line) for line in calls.read_text().splitlines()] == [
        (True, True),
        (True, True),
        (False, True),
    ]
    assert install("Malformed entry") != 0
