"""The page: verdicts, tables and comparisons."""
import signal

import pytest
from browsing import READER, WRITER, fill, press, shoot, shows, texts, visit
from helpers import ALLOCATING, ANNA, HELD, LETTERS, one_zone
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from harness.postgres import Postgres
from harness.program import TOKEN, Service, ace, eventually, write_files


def test_by_keyboard_alone_a_verdict_and_a_table(browser, shipped):
    visit(browser, shipped)
    eventually(lambda: texts(browser, "#grid li"))
    press(browser, "Müller.tel", Keys.TAB, "is")
    eventually(lambda: texts(browser, "dd")[2:] == ["is"])
    press(browser, Keys.TAB, Keys.TAB, "t", Keys.TAB, "i")
    eventually(lambda: texts(browser, "dd") == ["müller.tel", "xn--mller-kva.tel", "is"])
    assert texts(browser, ".offending td") == [
        "2",
        "ü",
        "U+00FC",
        "LATIN SMALL LETTER U WITH DIAERESIS ✗ refused",
        "Latin",
    ]
    eventually(lambda: "þ" in texts(browser, "#grid .glyph"))
    assert texts(browser, "#revision") == [shipped.check("a.tel").json["revision"]]
    assert browser.get_log("browser") == []
    shoot(browser, "refused")


def test_two_names_are_compared_piece_by_piece(browser, shipped):
    visit(browser, shipped, width=360)
    browser.find_element(By.ID, "one").click()
    press(browser, "сок1.cyrillic.example", Keys.TAB, "cок1.cyrillic.example")
    eventually(lambda: texts(browser, "#comparison strong") == ["They collide"])
    assert texts(browser, "#comparison td") == [
        *("с\nU+0441", "c\nU+0063", "U+0441 → U+0063", "tables/cyrillic/appendix-a.xml"),
        *("ок1", "ок1", "equal", ""),
    ]
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    shoot(browser, "compared")
    press(browser, Keys.HOME, "x")
    eventually(lambda: texts(browser, "#comparison strong") == ["They do not collide"])
    for field in "other", "one":
        browser.find_element(By.ID, field).send_keys(Keys.END, "x")
        eventually(
            lambda: any(
                f"{field.replace('one', 'first')} name is not valid" in text for text in texts(browser, "#comparison p")
            )
        )
        assert texts(browser, "#comparison .allowed") == []
        browser.find_element(By.ID, field).send_keys(Keys.BACKSPACE)


def test_variants_on_a_phone(browser, shipped):
    visit(browser, shipped, width=360, height=1300)
    press(browser, "сад.cyrillic.example")
    eventually(lambda: "Variants that are blocked: 3" in texts(browser, "h3"))
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    shoot(browser, "phone")


def test_a_right_to_left_label_runs_from_the_right_and_stays_before_its_zone(browser, shipped):
    visit(browser, shipped)
    press(browser, "א1-ב.pl")
    eventually(lambda: "Allowed" in texts(browser, "#verdict")[0])
    first, last, zone = browser.execute_script(
        """
        const [label, zone] = document.querySelector("dd").childNodes;
        return [[label.firstChild, 0], [label.firstChild, 3], [zone, 0]].map(([node, at]) => {
          const range = new Range();
          range.setStart(node, at);
          range.setEnd(node, at + 1);
          return range.getBoundingClientRect().left;
        });"""
    )
    assert last < first < zone
    shoot(browser, "right-to-left")


def test_input_and_reload_errors_stay_text_and_a_token_can_be_given(browser, tmp_path):
    markup = "<img src=x>"
    policies = one_zone(tmp_path, "U+4E00..U+5000")
    with Service("--policies", policies, "--require-token") as service:
        (policies / "t.txt").write_text(f"U+0061\n{markup}")
        visit(browser, service)
        eventually(browser.find_element("id", "token").is_displayed)
        browser.find_element("id", "token").send_keys(TOKEN)
        browser.find_element("id", "name").send_keys("a." + markup)
        eventually(lambda: all(markup in text for text in texts(browser, "#verdict, #reload-error")))
        assert texts(browser, "img") == []
        eventually(browser.find_element("id", "more").is_displayed)
        browser.find_element("id", "more").send_keys(Keys.ENTER)
        eventually(lambda: len(texts(browser, "#grid li")) == 513)
        assert (
            service.call("GET", "/")
            .headers["Content-Security-Policy"]
            .startswith("default-src 'none'; script-src 'self';")
        )
        browser.get("about:blank")


@pytest.fixture(scope="module")
def held_names(tmp_path_factory):
    folder = tmp_path_factory.mktemp("support")
    arabic = """<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><range first-cp="0627" last-cp="063A"/>
      <char cp="0643"><var cp="06A9" type="blocked"/></char><char cp="06A9"><var cp="0643" type="blocked"/></char>
      <char cp="0649" not-when="first"/></data><rules><rule name="first" comment="At the start">
      <look-behind><start/></look-behind><anchor/></rule></rules></lgr>"""
    tables = [{"tag": "ar", "file": "ar.xml"}, {"tag": "zh", "file": "zh.txt"}]
    examples = [{"name": "كتاب", "tag": "ar", "allowed": True}, {"name": "中国", "tag": "zh", "allowed": True}]
    zone = {"zones": ["test"], "tables": tables, "variants": {"mode": "table"}, "examples": examples}
    write_files(
        folder, {"p/ar.xml": arabic, "p/zh.txt": "U+4E00..U+5700\nU+56FD;U+56FD;U+570B\nU+570B", "p/z.json": zone}
    )
    write_files(folder, {"tokens": f"{READER} name=support scopes=read\n{WRITER} name=epp"})
    with Service("--policies", folder / "p", "--store", folder / "db", "--token-file", folder / "tokens") as service:
        for name, tag in ("كتاب.test", "ar"), ("中国.test", "zh"):
            service.call("PUT", "/v1/bundles/" + ace(name), {**ANNA, "tag": tag}, WRITER, X_Request_Id="ABC-1")
            assert service.bundle("PATCH", name, {"registrant": "<i>boris"}).status == 200
        yield service, folder


@pytest.mark.parametrize("width", [1280, 390])
@pytest.mark.parametrize("asked, held, tag", [("کتاب", "كتاب", "ar"), ("中國", "中国", "zh")])
def test_a_support_call_is_answered_without_a_terminal(browser, held_names, width, asked, held, tag):
    browser.switch_to.new_window("tab")
    visit(browser, held_names[0], width, 1900)
    eventually(lambda: texts(browser, "#examples a") == ["كتاب.test", "中国.test"])
    press(browser, asked + ".test", Keys.TAB, tag)
    eventually(lambda: texts(browser, "#holding p") == ["Who holds it needs a token. Enter it at the top."])
    assert texts(browser, ".alert:not([hidden])") == []
    browser.find_element(By.ID, "token").send_keys(READER)
    eventually(lambda: texts(browser, ".holder") == [f"It collides with {held}.test, which is held by <i>boris at r1."])
    assert len(texts(browser, "#holding .piece")) == 2 and texts(browser, ".history strong") == ["transfer", "claim"]
    assert "by epp · request ABC-1" in texts(browser, ".history li")[1]

    shared = browser.find_element(By.CSS_SELECTOR, ".share a").get_attribute("href")
    browser.get("about:blank")
    browser.get(shared)
    eventually(lambda: texts(browser, ".holder"))
    assert READER not in shared and browser.find_element(By.ID, "tag").get_attribute("value") == tag
    browser.find_element(By.CSS_SELECTOR, ".holder a").click()
    eventually(lambda: texts(browser, "#held-names td:first-child a") == ["كتاب.test", "中国.test"])
    assert browser.execute_script("scrollTo(0, 0); return document.documentElement.scrollWidth") <= width
    shoot(browser, f"support-{tag}-{width}")
    browser.close()
    browser.switch_to.window(browser.window_handles[0])


def test_a_table_is_searched_and_explained_and_a_change_of_policy_is_shown(browser, held_names):
    service, folder = held_names
    visit(browser, service, 390, 800)
    eventually(lambda: "first matches" in browser.find_element(By.ID, "rule-list").get_attribute("textContent"))
    for query, found in ("ک", ["ک"]), ("u+0643", ["ك"]), ("letter keheh", ["ک"]):
        browser.find_element(By.ID, "search").send_keys(Keys.CONTROL, "a", Keys.NULL, query)
        eventually(lambda: texts(browser, "#grid .glyph") == found)
    browser.find_element(By.ID, "search").send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE)
    browser.find_element(By.ID, "table").send_keys("z")
    eventually(lambda: len(texts(browser, "#grid li")) == 500)
    assert browser.find_element(By.CSS_SELECTOR, "[aria-labelledby=tables-heading]").size["height"] < 900

    write_files(folder, {"p/zh.txt": "U+4E00..U+5701\nU+56FD;U+56FD;U+570B\nU+570B"})
    eventually(browser.find_element(By.ID, "last-change").is_displayed)
    browser.find_element(By.CSS_SELECTOR, "#last-change summary").click()
    assert "U+5701" in texts(browser, "#changes li")[0] and "live since" in texts(browser, "header p")[0]
    browser.get("about:blank")


def test_green_is_for_the_name_as_typed_when_it_is_not_known_to_be_held(tab, tmp_path):
    with Service("--store", tmp_path / "db") as service:
        for name in "müller.tel", "freed.tel":
            service.bundle("PUT", name, {**ANNA, "tag": "no" if name == "müller.tel" else ""})
        service.bundle("DELETE", "freed.tel")
        visit(tab, service)
        fill(tab, name="müller.tel", tag="no")
        shows(tab, "verdict", "doubtful", "Not known whether it is taken", "needs a token")
        fill(tab, token=TOKEN)
        shows(tab, "verdict", "refused", "Taken", "were looked at")
        assert "müller.tel" in texts(tab, ".history li")[0]
        fill(tab, name="freed.tel", tag="")
        shows(tab, "verdict", "allowed", "were looked at")
        assert texts(tab, ".history strong") == ["release", "claim"]

        service.process.send_signal(signal.SIGSTOP)
        try:
            fill(tab, name="müller.tel", tag="no")
            assert texts(tab, "#verdict .allowed") == []
            shows(tab, "verdict", "alert", "does not answer", "keeps trying")
        finally:
            service.process.send_signal(signal.SIGCONT)
        shows(tab, "verdict", "refused", "Taken")


def test_a_store_that_hangs_or_is_down_is_never_green_and_the_page_recovers(tab):
    with Postgres() as postgres, Service("--store", url := postgres.new_database(), "--store-timeout", 1) as service:
        visit(tab, service)
        fill(tab, token=TOKEN, name="first.tel")
        shows(tab, "verdict", "allowed")
        with postgres.session(url, "LOCK idngate_head"):
            fill(tab, name=HELD)
            assert texts(tab, "#verdict .allowed") == []
            shows(tab, "verdict", "alert", "store")
        shows(tab, "verdict", "allowed")
        postgres.stop()
        fill(tab, name="second.tel")
        shows(tab, "verdict", "alert", "store")
        postgres.start()
        shows(tab, "verdict", "allowed")


def test_a_comparison_is_green_only_for_two_names_that_two_holders_can_have(tab, tmp_path):
    tables = [{"tag": "t", "file": "t.txt"}, {"tag": "fr", "file": "fr.xml"}]
    keys = {"tag": "required", "variants": {"mode": "table", "scope": "table"}, "lists": {"own": {"file": "r.txt"}}}
    policies = one_zone(tmp_path, LETTERS + "U+00E9", zones=["тест"], tables=tables, **keys)
    with Service("--policies", write_files(policies, {"fr.xml": ALLOCATING, "r.txt": "nic"})) as service:
        visit(tab, service)
        for one, other, kind, words in [
            ("café", "thé", "allowed", "do not collide"),
            ("café", "CAFÉ", "refused", "same name"),
            ("nic", "other", "doubtful", "do not collide"),
            ("cafe", "café", "refused", "They collide"),
            ("ñ", "other", "doubtful", "do not collide"),
        ]:
            fill(tab, one=one + ".тест", other=other + ".тест")
            shows(tab, "comparison", kind, words)
        fill(tab, name="nic.тест")
        shows(tab, "verdict", "refused", "list own")
        assert texts(tab, "dd")[0] == "nic.тест" and "list own: refuse" in texts(tab, "#table-facts")[0]


def test_the_address_follows_the_form_and_a_list_outlasts_a_reload(tab, tmp_path):
    policies = one_zone(tmp_path, ALLOCATING, variants={"mode": "table", "holder": "registrar"})
    with Service("--policies", policies, "--store", tmp_path / "db") as service:
        for name, registrant in *((f"e{n}.test", "anna") for n in range(60)), ("é1.test", "carla"):
            assert service.bundle("PUT", name, {"tag": "t", "registrar": "r1", "registrant": registrant}).status == 201
        visit(tab, service)
        fill(tab, token=TOKEN, name="typed.test", tag="t", registrant="anna")
        assert tab.current_url.endswith("#name=typed.test&tag=t&registrant=anna")
        eventually(lambda: len(texts(tab, "#held-names tbody tr")) == 50)
        tab.find_element(By.ID, "more-names").click()
        eventually(lambda: texts(tab, "#held-names p") == ["Names: 60"])
        write_files(policies, {"t.txt": ALLOCATING + "\n"})
        revision = service.call("POST", "/v1/policies/reload").json["revision"]
        eventually(lambda: texts(tab, "#revision") == [revision])
        assert texts(tab, "#held-names p") == ["Names: 60"]

        tab.find_element(By.CSS_SELECTOR, "#held-names a").click()
        shows(tab, "verdict", "refused", "name_taken")
        tab.back()
        shows(tab, "verdict", "allowed")
        assert tab.find_element(By.ID, "name").get_attribute("value") == "typed.test"


def test_a_long_class_in_a_rule_can_be_opened(tab, tmp_path):
    members = " ".join(f"{0x4E00 + 2 * n:04X}" for n in range(100))
    table = ALLOCATING.replace("</data>", f'</data><rules><rule name="long"><class>{members}</class></rule></rules>')
    with Service("--policies", one_zone(tmp_path, table)) as service:
        visit(tab, service)
        eventually(tab.find_element(By.ID, "rules").is_displayed)
        tab.find_element(By.CSS_SELECTOR, "#rules > summary").click()
        assert "U+4EC6" not in texts(tab, "#rule-list")[0]
        tab.find_element(By.CSS_SELECTOR, "#rule-list summary").click()
        assert "U+4EC6" in texts(tab, "#rule-list")[0]
