import json
import os
import re
import shutil
import signal
import tempfile
import time
from pathlib import Path

import pytest
from helpers import LETTERS, one_zone, under_load

from harness.program import PROGRAM, Service, ace, eventually, run, write_files

WITH_UMLAUT = LETTERS + "U+00FC\n"


def takes(service, letter):
    return service.check(f"{letter}.test").json["allowed"]


def last_error(service):
    return service.call("GET", "/v1/policies").json["last_error"]


def loads(service):
    return service.metric('idngate_policy_reloads_total{result="success"}')


def test_an_edit_a_rename_a_new_zone_and_a_removed_one_go_live(tmp_path):
    policies = one_zone(tmp_path, LETTERS)
    with Service("--policies", policies) as service:
        (policies / "t.txt").write_text(WITH_UMLAUT)
        eventually(lambda: takes(service, "ü"))

        # The same size and times, so that only the content tells.
        before = (policies / "t.txt").stat()
        (policies / "new").write_text(WITH_UMLAUT.replace("00FC", "00F6"))
        os.utime(policies / "new", ns=(before.st_atime_ns, before.st_mtime_ns))
        (policies / "new").rename(policies / "t.txt")
        eventually(lambda: takes(service, "ö"))

        write_files(
            policies, {"more.json": {"zones": ["more"], "tables": [{"tag": "m", "file": "m.txt"}]}, "m.txt": "00E9"}
        )
        eventually(lambda: service.check("é.more").json["allowed"])
        (policies / "more.json").unlink()
        eventually(lambda: service.check("é.more").codes == ["unknown_zone"])
        assert loads(service) == 5


def test_sighup_and_the_route_reload_without_a_change(tmp_path):
    with Service("--policies", one_zone(tmp_path, LETTERS)) as service:
        service.process.send_signal(signal.SIGHUP)
        eventually(lambda: loads(service) == 2)
        assert service.call("POST", "/v1/policies/reload").status == 200
        assert loads(service) == 3


def test_a_broken_change_keeps_the_last_good_policy_and_shows(tmp_path):
    policies = one_zone(tmp_path, WITH_UMLAUT, examples=[{"name": "ü"}])
    with Service("--policies", policies) as service:
        revision = service.check("ü.test").json["revision"]
        (policies / "t.txt").write_text(LETTERS + "U+00GZ\n")
        assert "t.txt:4: error" in eventually(lambda: last_error(service))
        eventually(lambda: "t.txt:4: error" in service.log())
        assert service.metric("idngate_policy_last_reload_successful") == 0

        (policies / "t.txt").write_text(LETTERS)
        reply = service.call("POST", "/v1/policies/reload")
        assert (reply.status, reply.json["revision"]) == (422, revision)
        assert "the example xn--tda.test should be allowed" in reply.json["errors"][0]
        assert takes(service, "ü")

        (policies / "t.txt").write_text(WITH_UMLAUT)
        eventually(lambda: last_error(service) is None)


@pytest.mark.parametrize("owns_files", [True, False])
def test_a_half_written_table_does_not_go_live(owns_files):
    if not owns_files and os.geteuid() != 0:
        pytest.skip("running the service as another user takes root")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        os.chmod(folder, 0o755)
        policies = one_zone(Path(folder), WITH_UMLAUT)
        as_other = {} if owns_files else {"user": "nobody", "program": Path(shutil.copy(PROGRAM, folder))}
        with Service("--policies", policies, **as_other) as service:
            with open(policies / "t.txt", "w") as table:
                table.write(LETTERS)
                table.flush()
                eventually(lambda: "is written and closed" in service.log())
                assert "still being written" in service.call("POST", "/v1/policies/reload").json["detail"]
                time.sleep(1)
                assert takes(service, "ü")
                table.write("U+00FC\nU+00F6\n")
            eventually(lambda: takes(service, "ö"))
            assert loads(service) == 2


def test_configmap_swaps_under_load_show_whole_revisions_only(tmp_path):
    def swap(number):
        """Each revision takes one of two letters, which needs both of its files."""
        folder = write_files(
            tmp_path / f"..{number}",
            {
                "zone.json": {"zones": ["test"], "tables": [{"tag": f"t{number % 2}", "file": "t.txt"}]},
                "t.txt": ["00FC", "00F6"][number % 2],
            },
        )
        (tmp_path / "..next").symlink_to(folder.name)
        (tmp_path / "..next").rename(tmp_path / "..data")
        shutil.rmtree(tmp_path / f"..{number - 1}", ignore_errors=True)

    def worker(number):
        client = service.client()
        batch = {"checks": [{"name": ace("ü.test"), "tag": "t0"}, {"name": ace("ö.test"), "tag": "t1"}] * 20}

        def work(_):
            if number == 0:
                return client.call("POST", "/v1/policies/reload").status
            results = client.call("POST", "/v1/check/batch", batch).json["results"]
            return json.dumps(sorted({(each["revision"], each["name"]) for each in results if each["allowed"]}))

        return work

    swap(0)
    for name in "zone.json", "t.txt":
        (tmp_path / name).symlink_to(f"..data/{name}")
    with Service("--policies", tmp_path) as service:
        swap(1)
        eventually(lambda: takes(service, "ö"))
        with under_load(worker) as results:
            for number in range(2, 40):
                swap(number)
                eventually(lambda: takes(service, "üö"[number % 2]))
    assert 200 in results
    assert sorted(len(json.loads(seen)) for seen in set(results) - {200}) == [1, 1]


def test_a_revision_goes_live_together_with_its_count_and_its_warnings(tmp_path):
    def reload(number):
        """Odd revisions have warnings, and so many that logging them takes a while."""
        (policies / "new").write_text(f"n{number}\n" + "-a\n" * 200 * (number % 2))
        (policies / "new").rename(policies / "r.txt")
        return service.call("POST", "/v1/policies/reload").json["revision"]

    def worker(_):
        client = service.client()

        def work(_):
            metrics = client.call("GET", "/metrics").body.decode()
            shown = client.call("GET", "/v1/policies").json
            counted = re.search(r'revision="(\w+)".*result="success"} (\d+)', metrics, re.DOTALL)
            return (counted[1], int(counted[2])), (shown["revision"], shown["warnings"] != [])

        return work

    policies = write_files(one_zone(tmp_path, LETTERS, reserved=["r.txt"]), {"r.txt": "nic"})
    with Service("--policies", policies) as service:
        revisions = [reload(0)]
        with under_load(worker) as results:
            revisions += map(reload, range(1, 200))
    counts, warnings = map(set, zip(*results))
    assert {has_warnings for _, has_warnings in warnings} == {True, False}
    assert [seen for seen in warnings if seen[1] != revisions.index(seen[0]) % 2] == []
    # The start was a load too. The watch may add one, if it sees a change before the route does.
    assert [seen for seen in counts if seen[1] < revisions.index(seen[0]) + 2] == []


def test_a_broken_or_empty_directory_ends_the_start(tmp_path):
    status, _, errors = run("serve", "--policies", tmp_path, "--listen", "127.0.0.1:0")
    assert status == 2 and "has no zone files" in errors
    status, _, errors = run("serve", "--policies", one_zone(tmp_path, "0061\nU+1"), "--listen", "127.0.0.1:0")
    assert status == 2 and 't.txt:2: error: "1" is not a code point' in errors
