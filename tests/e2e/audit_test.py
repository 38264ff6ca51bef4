import csv
import io
import json
import os
import pty
import subprocess

from harness.program import PROGRAM, environment, run


def audit(text, *flags, encoding="utf-8"):
    return run("audit", *flags, stdin=text.encode(encoding))


def test_text_lists_refusals_and_ends_with_counts_by_reason():
    assert audit("Żółć.pl\r\n\r\nsklep.pl\r\nmüller.tel\r\n", encoding="utf-16")[:2] == (
        1,
        """\
line 3: sklep.pl: refused (not_idn): The label is plain ASCII, and the policy of zone pl takes only IDNs
line 4: müller.tel: refused (tag_required): An IDN in zone tel needs a language tag
names: 3, allowed: 1, refused: 2
  not_idn: 1
  tag_required: 1 (give --tag, or try --any-table)
""",
    )


def test_rows_without_a_tag():
    rows = "name,tag\nmüller.tel,\nþor.tel,is\nplain.tel,\n"
    assert audit(rows, "--any-table")[0] == audit(rows, "--tag", "no")[0] == 0
    assert audit(rows, "--tag", "is")[0] == 1


def test_json_keeps_the_order_of_a_long_file(tmp_path):
    names = [f"a{i}.tel" if i % 3 else f"a{i}.pl" for i in range(30_000)]
    (tmp_path / "names").write_text("\n".join(names))
    _, output, errors = run("audit", "--format", "json", tmp_path / "names")
    assert [(verdict["line"], verdict["name"]) for verdict in map(json.loads, output.splitlines())] == list(
        enumerate(names, 1)
    )
    assert errors.startswith("names: 30000, allowed: 20000")


def test_csv_is_safe_in_a_spreadsheet():
    output = audit('name\n=cmd|x.tel\n-a.tel\n"@a,b.tel"\nżółć.pl', "--format", "csv")[1]
    rows = list(csv.DictReader(io.StringIO(output.removeprefix("\ufeff"))))
    assert [row["input"] for row in rows] == ["'=cmd|x.tel", "'-a.tel", "'@a,b.tel", "żółć.pl"]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())


def test_collisions_in_a_zone_file():
    zone = "$ORIGIN cyrillic.example.\n" + "".join(
        f"{label} NS ns{i}.example.\n" for label in ("cop", "xn--n1aeb", "cup") for i in (1, 2)
    )
    assert audit(zone, "--collisions")[:2] == (
        1,
        """\
cop.cyrillic.example collides with сор.cyrillic.example (xn--n1aeb.cyrillic.example)
names: 3, allowed: 3, refused: 0
colliding pairs: 1
""",
    )


def test_input_that_cannot_be_read_is_an_error_with_its_cause():
    status, _, errors = audit("a.tel\nżółć.pl", encoding="cp1250")
    assert status == 2 and "(standard input):2: error" in errors and "--encoding" in errors
    assert audit("żółć.pl", "--encoding", "windows-1250", encoding="cp1250")[0] == 0
    assert "unknown encoding" in audit("a.tel", "--encoding", "klingon")[2]
    assert "no names" in audit("name,tag\n")[2]


def test_progress_shows_on_a_terminal_and_a_full_disk_is_an_error():
    ours, theirs = pty.openpty()
    with open("/dev/full", "w") as full:
        status = subprocess.run(
            [PROGRAM, "audit"], input=b"a.tel", stdout=full, stderr=theirs, env=environment()
        ).returncode
    os.close(theirs)
    shown = os.read(ours, 1000)
    assert status == 2 and b"1 names so far" in shown and b"cannot write the output" in shown
