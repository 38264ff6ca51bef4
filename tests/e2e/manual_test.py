"""The manual's own commands, read from its pages and run."""
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ANNA, BORIS, HELD, PATH, VARIANT, follow_manual, store_info, under_load

from harness.program import ROOT, Service, ace, environment, eventually, free_port


@pytest.mark.parametrize(
    "guide, least_steps",
    [("connecting", 14), ("changing-policy", 25), ("launch", 15), ("operations", 5), ("store/README", 11)],
)
def test_the_commands_of_a_guide(tmp_path, postgres, guide, least_steps):
    run_commands(read_page(guide, free_port()), tmp_path, least_steps, DATABASE=postgres.new_database())


@pytest.mark.parametrize("name, least_steps", [("collisions", 2), ("epp", 2), ("tools", 1)])
def test_the_commands_of_a_reference_page(tmp_path, name, least_steps):
    with Service() as service:
        page = read_page(name, service.port)
        (tmp_path / "create.xml").write_text("".join(re.findall(r"(?s)```xml\n(.*?)```", page)))
        run_commands(page, tmp_path, least_steps)


def test_the_verdict_that_the_api_page_shows():
    page = (ROOT / "docs/api.md").read_text()
    request, shown = re.search(r"(?s)/v1/check -d '(.*?)'.*?```json\n(.*?)```", page).groups()
    with Service() as service:
        assert service.call("POST", "/v1/check", json.loads(request)).json == json.loads(shown)


def read_page(name, port):
    return (ROOT / f"docs/{name}.md").read_text().replace(":8080", f":{port}")


def run_commands(page, folder, least_steps, **variables):
    """Each command must print what the page shows after it, where … stands for any text."""
    sessions = "".join(re.findall(r"(?s)```console\n(.*?)```", page))
    steps = re.findall(r"(?m)^\$ (.*\n(?:> .*\n)*)((?:[^$].*\n)*)", sessions)
    script = "".join(command.replace("\n> ", "\n") + "echo ==\n" for command, _ in steps)
    with subprocess.Popen(
        ["bash", "-c", "exec 2>&1\n" + script],
        cwd=folder,
        env=environment(
            PATH=f"{Path(sys.executable).parent}:{PATH}", EXAMPLES=str(ROOT / "examples"), no_proxy="*", **variables
        ),
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as shell:
        try:
            outputs = shell.communicate(timeout=120)[0].split("==\n")[:-1]
        finally:
            if shell.poll() is None:
                os.killpg(shell.pid, signal.SIGKILL)
    assert len(outputs) == len(steps) == sessions.count("\n$ ") + 1 >= least_steps
    for (command, shown), output in zip(steps, outputs):
        assert re.fullmatch(re.escape(shown).replace("…", ".*"), output, re.DOTALL), command + output


def test_backup_while_claims_run_and_restore(store, tmp_path):
    def follow(heading):
        return follow_manual(heading, tmp_path, store)

    def claimer(number):
        client = service.client()
        return lambda count: client.bundle("PUT", f"n{number}-{count}.tel", ANNA).json["name"]

    kind = "SQLite" if isinstance(store, Path) else "PostgreSQL"
    pinned = "--store", store, "--store-id", store_info(store, "init")["id"]
    with Service(*pinned) as service:
        assert all(service.bundle("PUT", name, BORIS).status == 201 for name in ("freed.tel", "moved.tel"))
        with under_load(claimer) as sold:
            eventually(lambda: len(sold) > 20)
            before_backup = len(sold)
            assert follow(f"Backing up {kind}") == 0
        assert service.bundle("PUT", HELD, ANNA).status == 201
        assert service.bundle("DELETE", "freed.tel").status == 204
        assert service.bundle("PATCH", "moved.tel", ANNA).status == 200
        service.kill()

    assert follow(f"Restoring {kind}") == 0
    assert before_backup + 2 <= store_info(store)["names"] <= len(sold) + 2
    rows = "".join(f"{name},r1,anna\n" for name in [*sold, ace(HELD), "moved.tel"])
    (tmp_path / "names.csv").write_text("name,registrar,registrant\n" + rows)
    assert [follow("Reconciling after a restore") for _ in range(2)] == [1, 0]
    with Service(*pinned) as service:
        assert service.bundle("PUT", VARIANT, BORIS).status == 409
        assert service.bundle("GET", "freed.tel").status == 404
        assert service.bundle("GET", "moved.tel").json["registrant"] == "anna"
        assert service.metric("idngate_store_names") == len(sold) + 2


def test_every_link_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
    links = [(page, *link) for page in pages for link in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text())]
    assert len(links) > 100
    for page, path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, path, anchor)
