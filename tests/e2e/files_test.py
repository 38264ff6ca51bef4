"""A registry's files, as real programs write them, and starting a zone from its tables."""
import gzip
import json
import os
import re
import subprocess

import openpyxl
import pytest
from helpers import ALLOCATING, LETTERS

from harness.deposits import deposit
from harness.program import PROGRAM, ace, environment, free_port, run, write_files

ROWS = [("müller.tel", "no", "r1", "anna"), ("plain.tel", None, "r2", "boris"), ("þor.tel", "is", "r1", "7")]
HEADER = "domain_name", "language_code", "sponsor", "owner"
QUERY = f"WITH t ({', '.join(HEADER)}) AS (VALUES {repr(ROWS)[1:-1].replace('None', 'NULL')}) SELECT * FROM t"


def expect_the_rows(tmp_path, content):
    store = tmp_path / "db"
    status, output, errors = run("bundles", "import", "--store", store, stdin=content)
    assert status == 0 and "read as" in errors, output + errors
    exported = run("bundles", "export", "--store", store)[1].splitlines()[1:]
    assert [line.split(",")[:4] for line in exported] == [[ace(name), tag or "", *ids] for name, tag, *ids in ROWS]


@pytest.mark.parametrize("mode", ["csv", "tabs", "list", "column", "table", "box", "markdown", "json"])
def test_what_sqlite3_prints(tmp_path, mode):
    command = ["sqlite3", "-header", "-nullvalue", "NULL", ":memory:", f".mode {mode}", QUERY]
    expect_the_rows(tmp_path, subprocess.check_output(command))


@pytest.mark.parametrize("flags", ["", "-A", "--csv", "-P border=0", "-P border=2 -P linestyle=unicode -P null=(null)"])
def test_what_psql_prints(tmp_path, postgres, flags):
    url = postgres.url("postgres") + "?client_encoding=UTF8"
    expect_the_rows(tmp_path, postgres.tool("psql", "-X", *flags.split(), "-c", QUERY, url).encode())


def test_a_workbook_with_a_sheet_of_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Exported on Monday"])
    sheet = book.create_sheet()
    for row in [["All domains"], [], HEADER, *ROWS]:
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    expect_the_rows(tmp_path, (tmp_path / "book.xlsx").read_bytes())


def test_a_deposit_in_gzip(tmp_path):
    text = "".join(deposit((ace(name), tag or "", *ids) for name, tag, *ids in ROWS))
    expect_the_rows(tmp_path, gzip.compress(text.encode()))


def test_reconcile_takes_no_differential_deposit(tmp_path):
    run("bundles", "init", "--store", tmp_path / "db")
    text = "".join(deposit([("a.tel", "", "r1", "anna")], "DIFF")).encode()
    status, _, errors = run(
        "bundles", "reconcile", "--store", tmp_path / "db", "--as-of", "2026-01-01T00:00:00Z", stdin=text
    )
    assert status == 2 and "FULL" in errors


def test_init_writes_a_zone_whose_next_commands_work_and_overwrites_nothing(tmp_path):
    french = ALLOCATING.replace("<data>", "<meta><language>fr</language></meta><data>")
    write_files(tmp_path, {"a.xml": french, "b.txt": LETTERS + "U+0430..U+044F"})
    arguments = "init", "--zone", "Пример", "--out", "my zone", "a.xml", "ru=b.txt"
    status, output, _ = run(*arguments, cwd=tmp_path)
    assert status == 0
    port = free_port()
    script = "trap 'kill $!' EXIT\n" + output.split("Next:\n")[1].replace(":8080", f":{port}")
    variables = environment(
        PATH=f"{PROGRAM.parent}:{os.environ['PATH']}", IDNGATE_LISTEN=f"127.0.0.1:{port}", no_proxy="*"
    )
    printed = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=variables, text=True, timeout=120)
    assert json.loads(printed.splitlines()[-1])["allowed"] and "idngate_apply" in (tmp_path / "guard.sql").read_text()
    zone_file = tmp_path / "my zone" / f"{ace('пример')}.json"
    zone = json.loads(re.sub(r"(?m)^\s*//.*", "", written := zone_file.read_text()))
    assert [table["tag"] for table in zone["tables"]] == ["fr", "ru"] and zone["variants"]["collide"]
    assert {example.get("reason") for example in zone["examples"]} == {None, "not_in_table"}
    assert run(*arguments[:-1], cwd=tmp_path)[0] == 2 and zone_file.read_text() == written


def test_init_and_lint_warn_of_a_latin_table_without_ascii_and_of_a_canonical_column(tmp_path):
    write_files(tmp_path, {"it.txt": "U+00E0\nU+00E8", "el.txt": "U+03BF;U+006F;"})
    assert '"include"' in run("init", "--zone", "test", "--out", "p", "it.txt", "el.txt", cwd=tmp_path)[2]
    status, output, _ = run("lint", "--strict", tmp_path / "p")
    assert (
        status == 1
        and "table it has Latin letters but none" in output
        and "table el lacks 1 of its preferred" in output
    )


@pytest.mark.parametrize(
    "counts, status", [({"tel": 2, "co.tel": 1}, 1), ({"tel": 1, "co.tel": 1}, 1), ({"tel": 3, "co.tel": 1}, 2)]
)
def test_a_zones_count_in_a_deposit_includes_the_zones_below_it(counts, status):
    items = "".join(
        f'<count uri="urn:ietf:params:xml:ns:rdeDomain-1.0" rcdn="{zone}">{count}</count>'
        for zone, count in counts.items()
    )
    text = "".join(deposit([("a.tel", "", "r1", "c1"), ("b.co.tel", "", "r1", "c1")]))
    text = text.replace(
        "<rde:contents>", f'<rde:contents><header xmlns="urn:ietf:params:xml:ns:rdeHeader-1.0">{items}</header>'
    )
    assert run("audit", stdin=text.encode())[0] == status


@pytest.mark.parametrize(
    "text, count",
    [
        ("Name;Zone\nvelo.tel;tel\n", 1),
        ("velo.tel\t2027-01-05\n", 1),
        ("velo.tel;05.01.2027 12:00\n", 1),
        (
            "$ORIGIN tel.\n@ 60 CLASS1 TYPE6 \\# 0\n@ 60 IN NS x.\n"
            "a 60 CLASS1 TYPE2 \\# 0\nb 60 IN DNAME a.tel.\nc 60 IN A 192.0.2.1\n",
            2,
        ),
        ('name,note\na.tel,"two\nlines"\n', 1),
    ],
)
def test_what_is_no_tag_and_what_is_a_name(text, count):
    status, output, errors = run("audit", stdin=text.encode())
    assert (status, output) == (0, f"names: {count}, allowed: {count}, refused: 0\n"), errors


def test_a_bad_name_in_a_printed_table_is_not_taken_for_a_wrapped_one():
    assert run("audit", stdin=b"name\n---------\nlocalhost\na.tel\n")[0] == 1


def test_two_stray_quotes_hide_no_row():
    status, _, errors = run("audit", stdin=b'name,note\na.tel,"big\nb.tel,x\nc.tel,19"\n')
    assert status == 2 and '"b.tel"' in errors
