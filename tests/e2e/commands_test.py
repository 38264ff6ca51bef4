import json
import re
import shutil

import pytest
from helpers import LETTERS, one_zone

from harness.program import ROOT, SHIPPED, run, write_files


def test_version_help_and_usage_errors():
    assert re.fullmatch(r"idngate \d+\.\d+\.\d+ \(Unicode \d+\.\d+\)\n", run("--version")[1])
    assert run("--help")[0] == run("bundles", "import", "--help")[0] == 0
    for arguments in (
        [],
        ["chek"],
        ["check"],
        ["check", "--at", "soon", "a.pl"],
        ["check", "--policies", "/none", "a.pl"],
    ):
        status, output, errors = run(*arguments)
        assert (status, output) == (2, "") and errors


def test_the_manual_page_has_every_command_and_flag():
    manual = (ROOT / "packaging/idngate.1").read_text().replace("\\-", "-")
    for command in (
        "serve",
        "health",
        "check",
        "variants",
        "audit",
        "diff",
        "lint",
        "export",
        "bundles import",
        "bundles conflicts",
        "bundles reconcile",
        "bundles init",
        "bundles info",
        "bundles forget",
        "init",
        "keys",
        "sql",
        "show",
    ):
        flags = re.findall(r"^  (--[a-z-]+)", run(*command.split(), "--help")[1], re.MULTILINE)
        assert flags and [word for word in [command, *flags] if word not in manual] == []


def test_check_points_at_the_character():
    assert run("check", "--tag", "is", "Müller.tel", "þjóð.tel")[:2] == (
        1,
        """\
müller.tel (xn--mller-kva.tel): refused with EPP 2306, table is
  not_in_table: U+00FC LATIN SMALL LETTER U WITH DIAERESIS is not in table is
    müller
     ^
þjóð.tel (xn--j-pgai6b.tel): allowed, table is
""",
    )
    assert "    中_\n      ^\n" in run("check", "中_.pl")[1]
    assert "try xn--kda4b0koi.pl" in run("check", "--strict", "żółć.pl")[1]
    assert "\x1b" not in run("check", "\x1b[2J.pl")[1]
    status, output, _ = run("check", "--json", "--at", "2003-09-11", "żółć.pl")
    assert (status, json.loads(output)["tag"]) == (0, "Latin")


def test_variants():
    lines = run("variants", "--limit", 2, "сор.cyrillic.example")[1].splitlines()
    assert [line.split()[:2] for line in lines[1:]] == [
        ["blocked", "соp.cyrillic.example"],
        ["blocked", "соρ.cyrillic.example"],
        ["and", "more;"],
    ]
    assert (
        json.loads(run("variants", "--json", "--disposition", "allocatable", "сор.cyrillic.example")[1])["variants"]
        == []
    )


def test_lint_passes_the_shipped_zones_with_two_warnings():
    status, output, _ = run("lint")
    assert status == 0 and run("lint", "--strict")[0] == 1
    look_alikes, sigma, counts = output.splitlines()
    assert re.match(r".*pl.json: warning: .* look-alike .*Cyrillic and Latin.* set variants.confusables", look_alikes)
    assert re.match(r".*greek.txt:\d+: warning: U\+03C2 .* never be registered under IDNA2003", sigma)
    assert counts.startswith("errors: 0, warnings: 2")


def test_lint_gives_all_errors_and_warnings_at_once(tmp_path):
    policies = one_zone(
        tmp_path,
        """<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data>
        <char cp="0061"><var cp="0062"/></char>
        <char cp="0062"><var cp="0061"/><var cp="0063"/></char><char cp="0063"/>
        </data><rules><rule name="idle"/></rules></lgr>""",
        reserved=["r.txt"],
        variants={"skip_types": ["typo"]},
    )
    write_files(
        policies,
        {
            "r.txt": "ok\nnot ok",
            "bad.txt": "U+1\nU+2",
            "other.json": {"zones": ["other"], "colour": 1, "tables": [{"tag": "b", "file": "bad.txt"}]},
        },
    )
    status, output, _ = run("lint", policies)
    assert status == 2
    for expected in [
        "bad.txt:1: error",
        "bad.txt:2: error",
        "other.json:1: error: unknown key",
        "r.txt:2: warning",
        "t.txt:2: warning: variants are not transitive",
        "t.txt:3: warning: variants are not symmetric",
        't.txt:4: warning: the rule "idle" is never used',
        "skip_types names",
        "variants.mode is off",
    ]:
        assert expected in output


def test_diff_shows_changes_and_what_they_do_to_names(tmp_path):
    old = one_zone(tmp_path / "old", LETTERS + "U+00FC\nU+00F6", variants={"mode": "block"}, zones=["test", "gone"])
    new = one_zone(
        tmp_path / "new",
        LETTERS + "U+00FC|U+0075-U+0065\nU+00E9",
        variants={"mode": "block"},
        rules={"min_length": 2},
        tables=[{"tag": "t", "file": "t.txt"}, {"tag": "u", "file": "t.txt"}],
    )
    status, output, _ = run(
        "diff", old, new, "--names", "-", "--zone", "test", stdin="grün\ngruen\nöl\né\nété\n".encode()
    )
    assert status == 1
    assert (
        re.sub("fingerprint: .*", "fingerprint", output)
        == """\
zone gone
  - the whole zone
zone test
  ~ fingerprint
  ~ rules.min_length: 1 => 2
  + tag u
zone test, table t
  - code point U+00F6 LATIN SMALL LETTER O WITH DIAERESIS
  + code point U+00E9 LATIN SMALL LETTER E WITH ACUTE
  + variant U+00FC to U+0075 U+0065: blocked
  + variant labels: may leave the repertoire
line 3: öl.test: allowed => refused (not_in_table)
line 4: é.test: refused (not_in_table) => refused (length_rule)
line 5: été.test: refused (not_in_table) => allowed
gruen.test begins to collide with grün.test (xn--grn-ioa.test)
names: 5, changed verdicts: 3, new collisions: 1
new collisions between holders: 1
names that get another key: 1
make_keys.py must run, or sales stop in: test
"""
    )


def test_diff_ignores_comments_and_sees_rules(tmp_path):
    copy = shutil.copytree(SHIPPED, tmp_path / "copy")
    appendix = copy / "tables/cyrillic/appendix-a.xml"
    appendix.write_text(appendix.read_text() + "<!-- a note -->")
    assert run("diff", SHIPPED, copy)[:2] == (0, "the policies mean the same\n")
    appendix.write_text(appendix.read_text().replace("sc:Cyrl", "sc:Grek"))
    assert '~ rule has-cyrillic: <class property="sc:Cyrl"/> => <class property="sc:Grek"/>' in run("diff", copy)[1]


@pytest.mark.parametrize(
    "zone, tag, idna, labels, note",
    [
        ("cyrillic.example", "sjd", "2003", ["са̄ё̄", "о̄р", "сoр", "б̄", "ӓф"], "ascii untagged"),
        ("ks.example", "GER", "2008", ["bücher", "öl", "1öl", "öl1", "maß"], "rules.single_script"),
        ("pl", "Latin", "2003", ["żé", "ș"], "later effective dates"),
    ],
)
def test_an_exported_table_alone_gives_the_same_verdicts_and_variants(tmp_path, zone, tag, idna, labels, note):
    status, exported, errors = run("export", "--zone", zone, "--tag", tag)
    assert status == 0 and f"not expressed in the LGR: {note}" in errors
    policies = one_zone(
        tmp_path, exported, zones=[zone], idna=idna, variants={"mode": "table"}, tables=[{"tag": tag, "file": "t.txt"}]
    )

    def outcomes(directory):
        output = run(
            "variants", "--policies", directory, "--json", "--tag", tag, *(f"{label}.{zone}" for label in labels)
        )[1]
        return [(verdict["epp"]["code"], verdict["variants"]) for verdict in map(json.loads, output.splitlines())]

    assert len(outcomes(SHIPPED)) == len(labels) and outcomes(policies) == outcomes(SHIPPED)
