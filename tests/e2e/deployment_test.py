"""What can be checked of docker/ without a Docker engine or a cluster."""
import re
import subprocess

import yaml

from harness.program import ROOT, Service, environment, run, write_files

DOCKER = ROOT / "docker"


def test_the_alert_rules_fire_as_their_tests_say_on_metrics_that_exist(tmp_path):
    subprocess.run(["promtool", "test", "rules", "alerts_test.yaml"], cwd=DOCKER / "prometheus", check=True)
    subprocess.run(["promtool", "check", "config", "prometheus.yaml"], cwd=DOCKER / "prometheus", check=True)
    with Service("--store", tmp_path / "db", "--decision-log", tmp_path / "log") as service:
        service.check("a.tel")
        metrics = service.call("GET", "/metrics").body.decode()
    rules = yaml.safe_load((DOCKER / "prometheus/alerts.yaml").read_text())["groups"][0]["rules"]
    for rule in rules:
        assert rule["alert"] in (ROOT / "docs/operations.md").read_text()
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


def test_the_kubernetes_manifests_start_the_service_that_they_probe(tmp_path):
    objects = {
        each["kind"]: each
        for path in (DOCKER / "kubernetes").iterdir()
        for each in yaml.safe_load_all(path.read_text())
    }
    [container] = objects["Deployment"]["spec"]["template"]["spec"]["containers"]
    expect_known_variables(variable["name"] for variable in container["env"])
    with Service("--policies", write_files(tmp_path, objects["ConfigMap"]["data"])) as service:
        for probe in "startupProbe", "livenessProbe", "readinessProbe":
            assert service.call("GET", container[probe]["httpGet"]["path"]).status == 200
