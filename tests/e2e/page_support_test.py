"""The page as support staff use it: it never looks free by mistake, and it says what time will change."""
import datetime

import pytest
from browsing import READER, WRITER, fill, press, shoot, shows, texts, visit
from helpers import ALLOCATING, ANNA, BORIS, LETTERS, claims_list, one_zone
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from harness.program import TOKEN, Service, ace, eventually, run, write_files

TWO_ACCENTS = LETTERS + "U+00E9|U+0065\nU+00EA|U+0065"
TOP = "return arguments[0].getBoundingClientRect().top"


def is_displayed(tab, name):
    return tab.find_element(By.ID, name).is_displayed()


def test_without_a_token_that_works_it_is_not_known_whether_a_name_is_taken(tab, tmp_path):
    tokens = write_files(tmp_path, {"tokens": f"{READER} scopes=read\n{WRITER} scopes=write"}) / "tokens"
    with Service("--store", tmp_path / "db", "--token-file", tokens) as service:
        service.bundle("PUT", "plain.tel", ANNA)
        visit(tab, service)
        for token, why in ("", "needs a token"), ("wrong", "does not know this token"), (WRITER, "scopes"):
            fill(tab, token=token, name="plain.tel")
            shows(tab, "verdict", "doubtful", "Not known whether it is taken", why)
            assert texts(tab, "#verdict .allowed") == [] and ("needs a token" in texts(tab, "main")[0]) == (not token)
        fill(tab, token=READER)
        shows(tab, "verdict", "refused", "Taken")
        tokens.write_text(WRITER)
        eventually(lambda: service.call("GET", "/v1/bundles", token=READER).status == 401)
        press(tab, Keys.ENTER)
        shows(tab, "verdict", "doubtful", "Not known whether it is taken", "may have been replaced")


def test_enter_asks_again_and_the_history_tells_look_alikes_apart(tab, tmp_path):
    with Service("--store", tmp_path / "db", "--commit-window", 0) as service:
        visit(tab, service)
        fill(tab, token=TOKEN, name="poc.cyrillic.example")
        shows(tab, "verdict", "allowed")
        shows(tab, "verdict", "asked", "Asked at", "UTC")
        service.bundle("PUT", "poc.cyrillic.example", BORIS)
        service.bundle("DELETE", "poc.cyrillic.example")
        service.bundle("PUT", "рос.cyrillic.example", ANNA)
        assert service.call("PATCH", f"/v1/bundles/{ace('рос.cyrillic.example')}?prepare=true", BORIS).status == 200
        press(tab, Keys.ENTER)
        shows(tab, "verdict", "refused", "variant_taken")
        shows(tab, "holding", "prepared", "Prepared")
        *cyrillic, release, claim = texts(tab, "#holding .history li")
        assert cyrillic and all(ace("рос") in row for row in cyrillic) and "xn--" not in release + claim
        assert "release poc.cyrillic.example, until then held by boris" in release


def test_every_blocker_is_shown_and_no_name_breaks_on_a_phone(tab, tmp_path):
    policies = one_zone(tmp_path, TWO_ACCENTS, variants={"mode": "block"})
    with Service("--policies", policies, "--store", tmp_path / "db") as service:
        for name, holder in ("thebestcaféintown.test", ANNA), ("thebestcafêintown.test", BORIS):
            assert service.bundle("PUT", name, holder).status == 201
        visit(tab, service, 390, 1900)
        fill(tab, token=TOKEN, name="thebestcafeintown.test")
        eventually(lambda: [text.split()[-3] for text in texts(tab, ".holder")] == ["anna", "boris"])
        broken = tab.execute_script(
            """
            const found = [];
            const nodes = document.createTreeWalker(document.getElementById("holding"), NodeFilter.SHOW_TEXT);
            while (nodes.nextNode()) {
              for (const {0: word, index} of nodes.currentNode.data.matchAll(/\\S*thebest\\S*|U\\+\\w+/g)) {
                const range = new Range();
                range.setStart(nodes.currentNode, index);
                range.setEnd(nodes.currentNode, index + word.length);
                found.push(range.getClientRects().length > 1);
              }
            }
            return found;"""
        )
        assert len(broken) > 10 and not any(broken)
        assert tab.execute_script("return document.documentElement.scrollWidth") == 390
        shoot(tab, "two-blockers")


def test_under_the_scope_table_the_blocker_goes_by_the_tag(tab, tmp_path):
    tables = [{"tag": "t", "file": "t.txt"}, {"tag": "fr", "file": "fr.xml"}]
    policies = one_zone(tmp_path, LETTERS + "U+00E9", tables=tables, variants={"mode": "block", "scope": "table"})
    with Service("--policies", write_files(policies, {"fr.xml": ALLOCATING}), "--store", tmp_path / "db") as service:
        service.bundle("PUT", "bebe.test", ANNA)
        visit(tab, service)
        fill(tab, token=TOKEN, name="bébe.test", tag="fr")
        shows(tab, "holding", "holder", "It collides with bebe.test")
        assert len(texts(tab, "#holding .piece")) == 3
        fill(tab, tag="t")
        shows(tab, "verdict", "allowed")


def test_only_a_tag_under_which_a_name_can_be_had_is_offered_and_no_token_without_a_store(tab, tmp_path):
    tables = [{"tag": "t", "file": "t.txt"}, {"tag": "fr", "file": "fr.xml"}]
    policies = one_zone(tmp_path, LETTERS, tables=tables, ascii="untagged", reserved=["r"])
    with Service("--policies", write_files(policies, {"fr.xml": ALLOCATING, "r": "thé"})) as service:
        visit(tab, service)
        eventually(lambda: not is_displayed(tab, "token") and not is_displayed(tab, "registrar"))
        for name, offered in ("café", True), ("cafe", False), ("thé", False):
            fill(tab, name=name + ".test", tag="t")
            eventually(lambda: texts(tab, "dd")[::2][:2] == [name + ".test", "t"] and texts(tab, "#verdict .refused"))
            assert texts(tab, ".remark") == ["Another table takes it, under the tag “fr”."] * offered


def test_a_list_is_as_it_was_after_going_back(tab, tmp_path):
    rows = "".join(f"n{n}.tel,,r1,anna\n" for n in range(250)).encode()
    assert run("bundles", "import", "--store", tmp_path / "db", stdin=rows)[0] == 0
    with Service("--store", tmp_path / "db") as service:
        visit(tab, service)
        fill(tab, token=TOKEN, registrant="anna")
        for count in range(50, 250, 50):
            eventually(lambda: len(texts(tab, "#held-names tbody tr")) == count)
            tab.find_element(By.ID, "more-names").click()
        eventually(lambda: texts(tab, "#held-names p") == ["Names: 250"])
        link = tab.find_element(By.LINK_TEXT, "n200.tel")
        tab.execute_script("arguments[0].scrollIntoView({block: 'center'})", link)
        place = tab.execute_script(TOP, link)
        # A slow machine lays the page out once more before it is told of the address.
        tab.execute_script("addEventListener('popstate', () => document.body.offsetHeight)")
        link.click()
        shows(tab, "verdict", "refused", "Taken")
        tab.back()
        eventually(lambda: texts(tab, "#verdict") == [""])
        assert texts(tab, "#held-names p") == ["Names: 250"]
        assert tab.execute_script(TOP, link) == place


def test_a_link_carries_the_table_and_a_failed_reload_stays_in_view(tab, tmp_path):
    tables = [{"tag": "t", "file": "t.txt"}, {"tag": "fr", "file": "fr.xml"}]
    policies = write_files(one_zone(tmp_path, "U+00FC", zones=["a", "b"], tables=tables), {"fr.xml": ALLOCATING})
    with Service("--policies", policies) as service:
        visit(tab, service, 390, 600)
        eventually(lambda: texts(tab, "#grid .glyph") == ["ü"])
        tab.find_element(By.ID, "zone").send_keys("b")
        tab.find_element(By.ID, "table").send_keys("f")
        link = tab.current_url
        tab.get("about:blank")
        tab.get(link)
        eventually(lambda: "é" in texts(tab, "#grid .glyph"))
        assert link.endswith("#zone=b&table=fr") and tab.find_element(By.ID, "zone").get_attribute("value") == "b"
        write_files(policies, {"t.txt": "U+1"})
        eventually(lambda: is_displayed(tab, "reload-error"))
        place = (
            'scrollTo(0, 9999); return [scrollY, document.getElementById("reload-error").getBoundingClientRect().top]'
        )
        scrolled, top = tab.execute_script(place)
        assert scrolled > 300 and top == 0


@pytest.fixture
def launch(tmp_path):
    soon = datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(seconds=8)
    rows = f"free,,2090-01-01\nlater,2090-01-01,\nsoon,{soon.isoformat()},\n"
    lists = {
        "own": {"file": "own", "column": 1, "effective": {"column": 2}, "until": {"column": 3}},
        "marks": {"file": "dnl", "effect": "claims", "effective": "2090-02-01T16:00:00Z"},
        "price": {"file": "price", "effect": "flag", "column": 1, "value": 2},
    }
    policies = one_zone(
        tmp_path, LETTERS + "U+00FC", lists=lists, include=[{"file": "more", "effective": "2090-03-01"}]
    )
    files = {"own": rows, "dnl": claims_list({"acme": "K"}), "price": "süd,<b>gold\nbad_name,x\n", "more": "U+00E9"}
    with Service("--policies", write_files(policies, files)) as service:
        yield service


def test_a_verdict_says_when_it_will_change_and_is_asked_again_then(tab, launch):
    visit(tab, launch)
    fill(tab, name="soon.test")
    shows(tab, "verdict", "next", "it will be refused")
    shows(tab, "verdict", "refused", "list own")
    for name, words in [
        ("free", "From 2090-01-01 00:00:00 UTC it will be allowed"),
        ("later", "From 2090-01-01 00:00:00 UTC it will be refused: The registry has reserved"),
        ("acme", "From 2090-02-01 16:00:00 UTC it will need a trademark notice"),
    ][::-1]:
        fill(tab, name=name + ".test")
        shows(tab, "verdict", "next", words)
    tab.find_element(By.CSS_SELECTOR, ".next a").click()
    shows(tab, "verdict", "allowed")
    assert "at=2090-01-01" in tab.current_url and "at=2090" in tab.find_element(
        By.CSS_SELECTOR, ".share a"
    ).get_attribute("href")


def test_the_timeline_the_warnings_an_entry_s_date_and_a_value(tab, launch):
    visit(tab, launch)
    eventually(lambda: texts(tab, "#timeline li")[-1:] == ["2090-03-01 00:00:00 UTC table t gains 1 entry"])
    eventually(lambda: texts(tab, "#grid .from") == ["from 2090-03-01"])
    tab.find_element(By.ID, "warning-count").click()
    assert "bad_name" in texts(tab, "#warning-list li")[0]
    fill(tab, name="süd.test")
    shows(tab, "details", "remark", "by the label süd, with the value <b>gold")
    shoot(tab, "timeline")
