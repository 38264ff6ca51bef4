"""Every way of adding a name, against every kind of refusal: a way refuses what a check refuses."""
import json

import pytest
from guard_test import Registry
from helpers import ANNA, PATH, claims_list, result_code

from harness.frames import frame, idnmap, variants
from harness.guard import install, make_table, run_make_keys
from harness.program import Service, ace, run, write_files

# Each way adds the target. The base is a name that no refusal below is about, unless it is about all names.
BASE, INSIDE, OUTSIDE = ace("éé.test"), ace("éè.test"), ace("éê.test")
CHARS = """<range first-cp="0030" last-cp="0039"/><char cp="00E8"><var cp="00E9" type="blocked"/></char>
<char cp="00E9"><var cp="00E8" type="{kind}"/><var cp="00EA" type="{kind}"/></char>"""
TABLE = {"tag": "t", "file": "t"}


def files_for(kind, target, keys={}, meta=""):
    """ê is outside the repertoire, which a text table allows for an activated variant."""
    chars = CHARS.format(kind=kind)
    table = f'<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><meta>{meta}</meta><data>{chars}</data></lgr>'
    if kind == "activated" and not meta:
        table = "U+0030..U+0039\nU+00E8\nU+00E9|U+00E8:U+00EA"
    label = target.partition(".")[0]
    zone = {
        "zones": ["test"],
        "tables": [TABLE],
        "variants": {"mode": "allocate" if kind == "activated" else "table"},
        **keys,
    }
    return {"zone.json": zone, "t": table, "list": label, "dnl": claims_list({label: "K"}), "words": "éè\néê"}


def exact(file, **keys):
    return {"lists": {"own": {"file": file, "match": "exact", **keys}}}


REFUSALS = {
    "none": {},
    "a closed zone": {"keys": {"until": "2020-01-01"}},
    "a zone that is not open yet": {"keys": {"effective": "2090-01-01"}},
    "a closed table": {"keys": {"tables": [{**TABLE, "until": "2020-01-01"}]}},
    "an LGR past its validity": {"meta": "<validity-end>2020-01-01</validity-end>"},
    "a rule of the zone": {"keys": {"rules": {"must_not_match": ["é[èê]"]}}},
    "a rule of the table": {"keys": {"tables": [{**TABLE, "rules": {"must_not_match": ["é[èê]"]}}]}},
    "a reserved label": {"keys": {"reserved": ["list"]}},
    "a list": {"keys": exact("list")},
    "a word": {"keys": exact("words", match="contains")},
    "a trademark": {"keys": exact("dnl", effect="claims")},
}


class Ways:
    """Each returns whether the target was added."""

    def __init__(self, service, folder, target):
        self.service, self.folder, self.target = service, folder, target
        self.request = {**ANNA, "tag": "t"}

    def is_held(self, role=None):
        names = self.service.bundle("GET", BASE).json.get("names", [])
        return any(each["name"] == self.target and role in (None, each["role"]) for each in names)

    def claim(self):
        return self.service.bundle("PUT", self.target, ANNA).status == 201

    def member(self):
        self.service.bundle("PUT", BASE, {**self.request, "variants": [self.target]})
        return self.is_held("member")

    def activation(self):
        self.service.bundle("PUT", BASE, {**self.request, "activate": [self.target]})
        return self.is_held()

    def automatic_activation(self):
        self.service.bundle("PUT", BASE, self.request)
        return self.is_held()

    def create_frame(self):
        result_code(
            self.service, frame("create", [BASE], idnmap("t") + variants("create", [self.target]), "anna"), CLAIM
        )
        return self.is_held()

    def update_frame(self):
        result_code(self.service, frame("update", [BASE], variants("update", [self.target])), CLAIM)
        return self.is_held()

    def decide(self, **fields):
        body = {"held": [{"name": BASE, **self.request}], "fingerprint": self.service.fingerprints()["test"], **ANNA}
        return self.service.call("POST", "/v1/decide", {**body, **fields}).json["allowed"]

    def decided_create(self):
        return self.decide(name=self.target)

    def decided_activation(self):
        return self.decide(name=BASE, action="activate", activate=[self.target])

    def command(self, **fields):
        assert run_make_keys(self.url, self.folder / "policies", "test")[0] == 0
        return Registry(self.url, self.service.port).ask(**ANNA, **fields, dry_run=True)["code"] == 1000

    def guarded_create(self):
        return self.command(action="create", name=self.target)

    def guarded_update(self):
        return self.command(action="update", name=BASE, activate=[self.target])

    def imported(self):
        rows = f"name,registrar,registrant\n{self.target},r1,anna\n".encode()
        flags = "--policies", self.folder / "policies", "--store", self.folder / "db"
        return run("bundles", "import", *flags, stdin=rows)[0] == 0


CLAIM = "?claim=true&registrar=r1"
# The way, the type of the mappings, and whether the base is held before the refusal comes.
WAYS = {
    "claim": (Ways.claim, "allocatable", True),
    "member": (Ways.member, "allocatable", True),
    "sale of an activated variant": (Ways.member, "activated", True),
    "activation": (Ways.activation, "allocatable", True),
    "automatic activation": (Ways.automatic_activation, "activated", False),
    "create frame": (Ways.create_frame, "allocatable", False),
    "update frame": (Ways.update_frame, "allocatable", True),
    "decided create": (Ways.decided_create, "allocatable", False),
    "decided activation": (Ways.decided_activation, "allocatable", False),
    "guarded create": (Ways.guarded_create, "allocatable", False),
    "guarded update": (Ways.guarded_update, "allocatable", False),
    "import": (Ways.imported, "allocatable", True),
}
# An import is of names that are sold already. All ways waive the repertoire for a variant of the holder's name.
WAIVERS = {("import", "a trademark")}


@pytest.mark.parametrize("target", [INSIDE, OUTSIDE], ids=["inside", "outside"])
@pytest.mark.parametrize("way", WAYS)
def test_a_way_refuses_what_a_check_refuses(tmp_path, postgres, monkeypatch, way, target):
    add, kind, needs_base = WAYS[way]
    policies = write_files(tmp_path / "policies", files_for(kind, target))
    with Service("--policies", policies, "--store", tmp_path / "db", "--reload", "manual") as service:
        ways = Ways(service, tmp_path, target)
        if way.startswith("guarded"):
            monkeypatch.setenv("PATH", PATH)
            ways.url = postgres.new_database()
            make_table(ways.url, [(BASE, *ANNA.values())])
            install(ways.url)
            postgres.sql(ways.url, "UPDATE domain SET idn_tag = 't'")

        def load(*arguments, **change):
            write_files(policies, files_for(*arguments, **change))
            reply = service.call("POST", "/v1/policies/reload")
            assert reply.status == 200, json.dumps(reply.json)

        for refusal, change in REFUSALS.items():
            for name in BASE, target:
                service.call("DELETE", f"/v1/bundles/{name}?cascade=true")
            load(kind, INSIDE, **change)
            assert service.check(INSIDE, tag="t").json["allowed"] == (refusal == "none")
            load(kind, target)
            assert not needs_base or service.bundle("PUT", BASE, ways.request).status == 201
            load(kind, target, **change)
            assert add(ways) == (refusal == "none" or (way, refusal) in WAIVERS), refusal
