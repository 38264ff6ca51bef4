"""The programs in examples/, against the service, with frames that Net::EPP builds."""
import contextlib
import datetime
import json
import socket
import subprocess
import sys
import time

import pytest
from bulk_transfer import transfer_all
from epp_hook import Connection, Holder, Hook, Refused
from helpers import ALLOCATING, ANNA, LETTERS, net_epp, one_zone

from harness.frames import frame, idnmap, variants
from harness.program import ROOT, TOKEN, Service, ace, eventually, environment, run

OWNER = Holder("r1", "holder-1")
ACCENTED = ace("é.test")


class Sold(dict):
    holder_of = dict.get

    def lock(self, names):
        return contextlib.nullcontext()

    def give(self, holder):
        return lambda names: self.update(dict.fromkeys(names, holder))


def frame_of(*arguments):
    return net_epp("-", *arguments).encode()


def fail(*_):
    raise OSError("the registry's database is down")


@pytest.fixture
def service(tmp_path):
    with Service(
        "--policies",
        one_zone(tmp_path, ALLOCATING, variants={"mode": "table"}),
        "--store",
        tmp_path / "db",
        "--commit-window",
        0,
    ) as service:
        yield service


class PatientConnection(Connection):
    """Even without a commit window, a change can be too fresh for the next request by some milliseconds."""

    def call(self, *words, **more):
        def answer_in_time():
            status, answer = Connection.call(self, *words, **more)
            return b"within two commit windows" not in answer and (status, answer)

        return eventually(answer_in_time)


@pytest.fixture
def hook(service):
    return Hook(PatientConnection("127.0.0.1", service.port, TOKEN), Sold())


def holders(hook):
    names = [name for bundle in hook.connection.bundles() for name in bundle["names"]]
    return {name["name"]: Holder(name["registrar"], name["registrant"] or "") for name in names}


def test_the_hook_takes_a_name_through_its_life(service, hook):
    sold, create = hook.registry, frame_of("create", "t", "e.test")
    with pytest.raises(OSError):
        hook.create(create, "e.test", OWNER, fail)
    assert holders(hook) == {"e.test": OWNER}, "the commit may have succeeded"
    hook.create(create, "e.test", OWNER, lambda: sold.give(OWNER)(["e.test"]))
    with pytest.raises(Refused, match="policy error"):
        hook.create(frame_of("create", "t", ACCENTED), ACCENTED, Holder("r2", "holder-1"), fail)

    update, heir = frame_of("registrant", "", "e.test", "heir"), Holder("r1", "heir")
    with pytest.raises(OSError):
        hook.update(update, "e.test", fail)
    assert holders(hook) == sold == {"e.test": OWNER}
    hook.update(update, "e.test", lambda: sold.give(heir)(["e.test"]))
    assert holders(hook) == sold == {"e.test": heir}

    hook.ask(frame_of("transfer", "", "e.test"), "r2")
    with pytest.raises(OSError):
        hook.transfer("e.test", OWNER, fail)
    assert holders(hook) == sold
    hook.transfer("e.test", OWNER, sold.give(OWNER))
    hook.create(frame_of("create", "t", ACCENTED), ACCENTED, OWNER, lambda: sold.give(OWNER)([ACCENTED]))
    for verb in "transfer", "delete":
        with pytest.raises(Refused, match="association"):
            hook.ask(frame_of(verb, "", "e.test"), "r1")
    with pytest.raises(Refused, match="association"):
        hook.update(update, "e.test", fail)

    assert service.metric("idngate_connections_total") == 2
    hook.connection.http.sock.shutdown(socket.SHUT_RDWR)
    hook.transfer(ACCENTED, heir, sold.give(heir))
    assert holders(hook) == sold == {"e.test": heir, ACCENTED: heir}
    for name in "e.test", ACCENTED:
        hook.purge(name, lambda: sold.pop(name))
        assert holders(hook) == sold
    assert sold == {}


def test_the_hook_sells_no_variant_while_a_change_of_holder_is_in_doubt(hook):
    hook.create(frame_of("create", "t", "e.test"), "e.test", OWNER, lambda: hook.registry.give(OWNER)(["e.test"]))
    heir = Holder("r1", "heir")
    with pytest.raises(OSError):
        hook.transfer("e.test", heir, fail)
    for holder in OWNER, heir:
        with pytest.raises(Refused, match="policy error"):
            hook.create(frame_of("create", "t", ACCENTED), ACCENTED, holder, fail)


def test_the_hook_removes_a_variant_only_after_the_commit(hook):
    hook.registry["ee.test"] = OWNER
    both = [ace("éé.test"), ace("eé.test")]
    hook.create(frame("create", ["ee.test"], idnmap("t") + variants("create", both)).encode(), "ee.test", OWNER, int)
    removal = frame("update", ["ee.test"], variants("update", remove=["éé", "eé"])).encode()
    with pytest.raises(OSError):
        hook.update(removal, "ee.test", fail)
    assert set(holders(hook)) == {"ee.test", *both}
    hook.update(removal, "ee.test", int)
    assert set(holders(hook)) == {"ee.test"}


def test_the_hook_serves_a_registry_that_counts_only_registrars(tmp_path):
    policies = one_zone(tmp_path, ALLOCATING, variants={"mode": "table", "holder": "registrar"})
    with Service("--policies", policies, "--store", tmp_path / "db", "--commit-window", 0) as service:
        hook = Hook(PatientConnection("127.0.0.1", service.port, TOKEN), Sold())
        for name, holder in ("e.test", Holder("r1", "")), (ACCENTED, OWNER):
            hook.registry[name] = holder
            hook.create(frame("create", [name], idnmap("t"), holder.registrant).encode(), name, holder, int)
        hook.transfer("e.test", Holder("r2", ""), len)
        assert holders(hook) == {"e.test": ("r2", ""), ACCENTED: ("r2", "holder-1")}


def test_a_strangers_refused_create_leaves_an_activated_variant_alone(tmp_path):
    policies = one_zone(tmp_path, ALLOCATING, variants={"mode": "allocate"})
    with Service("--policies", policies, "--store", tmp_path / "db") as service:
        hook = Hook(PatientConnection("127.0.0.1", service.port, TOKEN), Sold())
        hook.create(frame_of("create", "t", "e.test"), "e.test", OWNER, lambda: None)
        with pytest.raises(Refused, match="exists"):
            hook.create(frame_of("create", "t", ACCENTED), ACCENTED, Holder("r2", "holder-1"), fail)
        assert service.bundle("GET", "e.test").json["allocated"] == ["e.test", ACCENTED]


def test_a_bulk_transfer_moves_one_registrars_names_over_several_pages(service, hook):
    sold = hook.registry
    sold.update({f"n{i}.test": Holder(f"r{i % 2}", f"c{i}") for i in range(250)})
    sold.update({"e.test": OWNER, ACCENTED: OWNER})
    assert all(
        service.bundle("PUT", name, {**holder._asdict(), "tag": "t"}).status == 201 for name, holder in sold.items()
    )

    def commit(names, registrar):
        sold.update({name: sold[name]._replace(registrar=registrar) for name in names})

    assert [transfer_all(hook, "r1", "r9", commit) for _ in range(2)] == [126, 0]
    moved = {name for bundle in hook.connection.bundles(registrar="r9") for name in bundle["allocated"]}
    assert moved == {name for name, holder in sold.items() if holder.registrar == "r9"} and len(moved) == 127


def test_the_publisher_follows_the_feed_and_begins_anew_after_forget(tmp_path, store):
    def published():
        command = [
            sys.executable,
            "-B",
            ROOT / "examples/store/publisher.py",
            "127.0.0.1",
            str(service.port),
            tmp_path / "dns.json",
        ]
        subprocess.run(command, env=environment(IDNGATE_TOKEN=TOKEN), check=True)
        return json.loads((tmp_path / "dns.json").read_text())["names"]

    policies = one_zone(tmp_path, LETTERS + "U+00FC|U+0075-U+0065", variants={"mode": "allocate"})
    with Service("--policies", policies, "--store", store) as service:
        service.bundle("PUT", "süd.test", ANNA)
        assert published() == ["sued.test"]
        service.bundle("PUT", "grün.test", ANNA)
        service.bundle("DELETE", "süd.test")
        assert published() == ["gruen.test"]
        service.bundle("PUT", "tür.test", ANNA)
        time.sleep(0.01)
        assert (
            run(
                "bundles",
                "forget",
                "--store",
                store,
                "--before",
                datetime.datetime.now(datetime.timezone.utc).isoformat(),
            )[0]
            == 0
        )
        assert published() == ["gruen.test", "tuer.test"]
