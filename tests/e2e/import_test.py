import itertools
import random

import pytest
from helpers import ALLOCATING, ANNA, BORIS, LETTERS, one_zone

from harness.program import Service, ace, run

PORTFOLIO = """Domain;Language;Registrar;Registrant
сор.cyrillic.example;ru;r1;anna
cop.cyrillic.example;;r2;boris
straße.ks.example;GER;r1;=anna
сор.cyrillic.example;ru;r1;anna
сор.cyrillic.example;ru;r2;boris
a.nowhere;;r1;anna
b.tel;;r1;
""".encode()


def imported(store, *flags, rows=PORTFOLIO):
    status, output, errors = run("bundles", "import", "--store", store, *flags, stdin=rows)
    assert status != 2, errors
    return status, output.splitlines()


def without_times(bundle):
    """An export does not carry them."""
    return {**bundle, "created": None, "updated": None, "etag": None}


def test_import_reports_each_row_and_a_dry_run_says_the_same(store):
    status, dry = imported(store, "--dry-run")
    assert "no existing bundle store" in run("bundles", "export", "--store", store)[2]
    _, real = imported(store)
    assert status == 1 and dry[:-1] == real[:-1]
    assert [line.split(": ")[0:3:2] for line in real[:-1]] == [
        ["line 3", "colliding"],
        ["line 4", "refused"],
        ["line 6", "colliding"],
        ["line 7", "refused"],
        ["line 8", "refused"],
    ]
    assert "It collides with xn--n1aeb.cyrillic.example" in real[0]
    assert real[-1] == "imported: 1, unchanged: 1, kept: 0, refused: 3, colliding: 2"


def test_a_fault_late_in_a_file_is_named_and_the_mended_file_completes_the_import(store):
    rows = "".join(f"n{i}.tel,,r{i % 7},c{i}\n" for i in range(50_100)).encode()
    status, _, errors = run("bundles", "import", "--store", store, stdin=rows + b'"a.tel,,r1,anna\n')
    assert status == 2 and ":50101: error: a quote" in errors
    assert imported(store, rows=rows[: rows.index(b"n100.")])[1] == [
        "imported: 100, unchanged: 0, kept: 0, refused: 0, colliding: 0"
    ]
    assert imported(store, rows=rows) == (0, ["imported: 50000, unchanged: 100, kept: 0, refused: 0, colliding: 0"])


def test_sold_names_can_be_kept_and_are_then_protected(store):
    with Service("--store", store) as service:
        assert (
            imported(store, "--keep-refused", "--keep-colliding")[1][-1]
            == "imported: 1, unchanged: 1, kept: 2, refused: 2, colliding: 1"
        )
        assert service.bundle("GET", "straße.ks.example").json["registrant"] == "=anna"
        assert service.bundle("GET", "cop.cyrillic.example").json["registrant"] == "boris"
        imported(store, "--keep-refused", rows="хoр.cyrillic.example,ru,r1,anna".encode())
        assert service.bundle("PUT", "xop.cyrillic.example", BORIS).codes == ["variant_taken"]


def test_an_export_restores_the_same_state_in_another_store(tmp_path, store):
    policies = one_zone(
        tmp_path, LETTERS + "U+00FC|U+0075-U+0065", variants={"mode": "allocate"}, zones=["test", "other"]
    )
    source = tmp_path / "source.db"
    with Service("--policies", policies, "--store", source) as service:
        for name in "üü.test", "ü.other":
            assert service.bundle("PUT", name, {**ANNA, "registrant": '=a,"b"'}).status == 201
        assert service.bundle("DELETE", "ueue.test").status == 204
        assert service.bundle("PUT", "ueue.test", {**ANNA, "registrant": '=a,"b"'}).status == 201
        bundles = [without_times(service.bundle("GET", name).json) for name in ("ueue.test", "ue.other")]
    assert run("bundles", "export", "--store", source, tmp_path / "all.csv")[0] == 0
    exported = (tmp_path / "all.csv").read_text()

    # These policies lack one of the zones, whose rows get their keys later.
    partial = one_zone(tmp_path / "partial", LETTERS + "U+00FC|U+0075-U+0065", variants={"mode": "allocate"})
    assert imported(store, "--policies", partial, rows=exported.encode())[0] == 0
    assert sorted(run("bundles", "export", "--store", store)[1].splitlines()) == sorted(exported.splitlines())
    with Service("--policies", policies, "--store", store) as service:
        assert [without_times(service.bundle("GET", name).json) for name in ("ueue.test", "ue.other")] == bundles
        assert service.bundle("DELETE", "üü.test").status == 409


def test_import_under_other_policies_needs_adopt(tmp_path, store):
    rows = "".join(f"n{i}.test,,r1,anna\n" for i in range(5000)).encode()
    policies = one_zone(tmp_path, LETTERS)
    assert imported(store, "--policies", policies, rows=rows)[0] == 0
    one_zone(tmp_path, LETTERS + "U+00F1|U+006E\nU+006E|U+0061", variants={"mode": "block"})
    late = "ñ999.test,,r2,boris".encode()
    assert "--adopt" in run("bundles", "import", "--store", store, "--policies", policies, stdin=late)[2]
    assert "collides with n999.test" in imported(store, "--policies", policies, "--adopt", rows=late)[1][0]


def test_an_old_export_changes_and_joins_no_other_holders_bundle(tmp_path, store):
    flags = "--policies", one_zone(tmp_path, ALLOCATING, variants={"mode": "table"})
    assert imported(store, *flags, rows=b"e.test,t,r2,boris\nee.test,t,r2,boris")[0] == 0
    before = run("bundles", "export", "--store", store)
    old = f"""name,tag,registrar,registrant,bundle,role
e.test,t,r1,anna,e.test,input
{ace("é.test")},t,r1,anna,e.test,member
{ace("ée.test")},t,r1,anna,{ace("ée.test")},input
{ace("ék.test")},t,r1,anna,ek.test,member
""".encode()
    assert imported(store, *flags, rows=old)[1][-1] == "imported: 0, unchanged: 0, kept: 0, refused: 1, colliding: 3"
    # The shipped policies lack the zone, and so cannot tell what collides.
    assert imported(store, rows=old)[1][-1].startswith("imported: 0, unchanged: 0, kept: 0")
    assert run("bundles", "export", "--store", store) == before


def test_a_kept_name_protects_its_variants(store):
    assert "kept: 1" in imported(store, "--keep-refused", rows="сіс.cyrillic.example,ru,r1,anna".encode())[1][-1]
    with Service("--store", store) as service:
        assert service.bundle("PUT", "cic.cyrillic.example", BORIS).codes == ["variant_taken"]


@pytest.mark.parametrize("seed", range(4))
def test_a_large_bundle_is_imported_as_if_each_name_were_claimed(tmp_path, seed):
    chance = random.Random(seed)
    policies = one_zone(tmp_path, LETTERS + "U+00E9|U+0065\nU+00E8|U+00E9", variants={"mode": "allocatable"})
    labels = ["".join(chance.choices("eéè", [30, 30, 4], k=8)) for _ in range(600)]
    # Anna's bundle is large before any other name comes.
    holders = {
        ace("".join(letters) + ".test"): ANNA for letters in itertools.islice(itertools.product("eé", repeat=8), 70)
    }
    for label in labels:
        holders.setdefault(ace(label + ".test"), chance.choice([ANNA] * 9 + [BORIS]))
    rows = "".join(f"{name},t,{','.join(holder.values())}\n" for name, holder in holders.items())
    run("bundles", "import", "--policies", policies, "--store", tmp_path / "imported", stdin=rows.encode())
    with Service("--policies", policies, "--store", tmp_path / "claimed") as service:
        for name, holder in holders.items():
            service.bundle("PUT", name, {**holder, "tag": "t"})
    imported, claimed = (run("bundles", "export", "--store", tmp_path / store)[1] for store in ("imported", "claimed"))
    assert imported == claimed and claimed.count("member") > 80
