import json

import pytest
from helpers import net_epp, result_code, send_frame

from harness.frames import frame, idnmap
from harness.program import ace, run

MULLER = ace("müller.tel")
CORE, TANGO = "http://xmlns.corenic.net/epp/idn-1.0", "http://xmlns.tango-rs.net/epp/idn-1.0"


def extension(space, path, text="{}"):
    """With a prefix that says nothing of the dialect."""
    names = path.split("/")
    return (
        f'<x:{names[0]} xmlns:x="{space}">'
        + "".join(f"<x:{name}>" for name in names[1:])
        + text
        + "".join(f"</x:{name}>" for name in reversed(names))
    )


DIALECTS = [
    extension("urn:ietf:params:xml:ns:idn-1.0", "data/table"),
    extension("urn:ietf:params:xml:ns:idn-1.0", "language"),
    extension("http://www.verisign.com/epp/idnLang-1.0", "tag", "\n <!-- a note --><![CDATA[{}]]> "),
    *(
        extension(space, f"{verb}/{leaf}")
        for space in (CORE, TANGO)
        for verb in ("create", "check")
        for leaf in ("lang", "script")
    ),
    *(extension("urn:afilias:params:xml:ns:idn-1.0", f"{verb}/script") for verb in ("create", "check")),
    extension("urn:ar:params:xml:ns:idn-1.0", "create/languageTag"),
    extension("urn:ietf:params:xml:ns:neulevel-1.0", "unspec", "IDNLang={}"),
    extension("urn:ietf:params:xml:ns:neulevel", "extension/more/unspec", "NoIDNLang=x\nIDNLang={} Publish=N"),
    extension("http://www.key-systems.net/epp/keysys-1.0", "create/domain/idn-language"),
    extension("urn:ietf:params:xml:ns:cira-idn-1.0", "ciraIdnCreate/repertoire"),
    extension("http://www.nic.lat/nicmx-idn-1.0", "create/lang"),
    extension("http://xmlns.domini.cat/epp/domain-ext-1.0", "create/language"),
    '<create xmlns="urn:X-ar:params:xml:ns:idnadomain-1.0"><userForm language="{}">müller.tel</userForm></create>',
]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_carries_the_tag(shipped, dialect):
    assert [result_code(shipped, frame("create", [MULLER], dialect.format(tag))) for tag in ("no", "is", "")] == [
        1000,
        2306,
        2003,
    ]


def test_a_refusal_holds_the_name_and_the_reason_as_text(shipped):
    response = send_frame(shipped, frame("create", ["a&lt;b.tel"]))
    assert response.findtext(".//{*}extValue/{*}value/{*}name") == "a<b.tel"
    assert response.findtext(".//{*}extValue/{*}reason") == "U+003C LESS-THAN SIGN is not a letter, digit or hyphen"
    assert response.findtext(".//{*}clTRID") == "ABC-1"
    assert response.findtext(".//{*}svTRID") != send_frame(shipped, frame("create", ["a.tel"])).findtext(".//{*}svTRID")


def test_a_check_answers_each_name_in_order_by_any_table(shipped):
    names = [MULLER, ace("þor.tel"), ace("þü.tel"), "A.Tel"]
    answers = [
        (cd[0].text, cd[0].get("avail"), cd.findtext("{*}reason"))
        for cd in send_frame(shipped, frame("check", names)).iterfind(".//{*}cd")
    ]
    assert answers == list(zip(names, "1101", [None, None, "Label mixes IDN tables", None]))


@pytest.mark.parametrize(
    "spaces",
    [
        ("http://www.dns.pl/nask-epp-schema/epp-2.1", "http://www.dns.pl/nask-epp-schema/domain-2.1"),
        ("urn:ietf:params:xml:ns:epp-1.0", "http://www.nic.cz/xml/epp/domain-1.4"),
        ("https://epp.tld.ee/schema/epp-ee-1.0.xsd", "https://epp.tld.ee/schema/domain-eis-1.0.xsd"),
    ],
)
def test_a_registry_is_answered_in_its_own_namespaces(shipped, spaces):
    response = send_frame(shipped, frame("check", [ace("żółć.pl")], spaces=spaces))
    assert response.find("{%s}response/{%s}resData/{%s}chkData" % (spaces[0], *spaces)) is not None


GOOD = frame("create", [MULLER], idnmap("no"))
FRAMES = {
    "UTF-16": (GOOD.replace("UTF-8", "UTF-16").encode("utf-16"), 1000),
    "UTF-16 with no mark": (GOOD.replace("UTF-8", "UTF-16").encode("utf-16-be"), 1000),
    **{
        name: (frame("create", ["a.tel"], "", "中").replace("UTF-8", name).encode(name), 1000)
        for name in ("utf8", "Shift_JIS", "GB2312", "EUC-KR")
    },
    "an unknown IDN extension": (frame("create", ["a.tel"], '<a xmlns="urn:x:IDN-2.0"/>'), 2103),
    "an unknown variant element": (frame("create", ["a.tel"], '<a xmlns="urn:x"><nameVariant/></a>'), 2103),
    "another unknown extension": (frame("create", ["a.tel"], '<taxIdNumber xmlns="urn:x"/>'), 1000),
    "a registry's own contact": (GOOD.replace("urn:ietf:params:xml:ns:domain-1.0", "urn:x:domain:contact-1.6"), 2101),
    "the right uname": (frame("create", [MULLER], idnmap("no", "<idn:uname>müller.tel</idn:uname>")), 1000),
    "a wrong uname": (frame("create", [MULLER], idnmap("no", "<idn:uname>muller.tel</idn:uname>")), 2005),
    "a known prefix in another namespace": (GOOD.replace("xml:ns:idn-1.0", "other"), 2003),
    "one tag twice": (frame("create", [MULLER], idnmap("no") + DIALECTS[2].format("NO")), 1000),
    "two tags": (frame("create", [MULLER], idnmap("no") + DIALECTS[2].format("is")), 2306),
    "a blocked variant": (
        frame("create", [ace("сор.cyrillic.example")], extension(CORE, "create/variants/nameVariant", "cop")),
        2306,
    ),
    "1,000 names": (frame("check", ["a.tel"] * 1000), 1000),
    "1,001 names": (frame("check", ["a.tel"] * 1001), 2306),
    "another command": (frame("info", [MULLER]), 2101),
    "another object": (GOOD.replace("domain-1.0", "contact-1.0"), 2101),
    "hello": ('<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><hello/></epp>', 2101),
    "two names to create": (frame("create", ["a.tel", "b.tel"]), 2001),
    "no name": (frame("create", []), 2001),
    "nothing": ("", 2001),
    "two roots": (GOOD + "<epp/>", 2001),
    "bytes that are not UTF-8": (GOOD.replace("ABC", "äöü").encode("latin-1"), 2001),
    "a DOCTYPE": (GOOD.replace("?>", '?><!DOCTYPE epp SYSTEM "file:///dev/null">', 1), 2001),
    "32 levels": (frame("create", ["a.tel"], "<a>" * 29 + "</a>" * 29), 1000),
    "33 levels": (frame("create", ["a.tel"], "<a>" * 30 + "</a>" * 30), 2001),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_result_codes(shipped, kind):
    assert result_code(shipped, FRAMES[kind][0]) == FRAMES[kind][1]


@pytest.mark.parametrize(
    "arguments, read",
    [
        (["create", "no", MULLER], "1000 perl-1"),
        (["create", "is", MULLER], "2306 perl-1"),
        (["check", "", MULLER, "sklep.pl"], "1000 perl-1 1 0"),
    ],
)
def test_a_real_client_builds_frames_and_reads_the_answers(shipped, arguments, read):
    assert net_epp(f"http://127.0.0.1:{shipped.port}/v1/epp", *arguments) == read


def test_a_length_in_front_is_named(shipped):
    response = send_frame(shipped, (len(GOOD) + 4).to_bytes(4, "big") + GOOD.encode())
    assert "RFC 5734" in "".join(response.itertext())


def test_the_command_line_answers_frames(tmp_path):
    (tmp_path / "frame").write_text(GOOD)
    status, output, _ = run("check", "--epp", tmp_path / "frame")
    assert status == 0 and '<result code="1000">' in output
    status, output, _ = run("check", "--json", "--epp", "-", stdin=frame("create", [MULLER]).encode())
    assert (status, json.loads(output)["epp"]["code"]) == (1, 2003)
    assert run("check", "--epp", "-", stdin=b"<epp")[0] == 2
