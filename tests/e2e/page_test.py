"""The page in headless Chromium. With E2E_SCREENSHOTS set to a folder, it leaves pictures there."""
import os
import shutil

import pytest
from helpers import one_zone
from selenium import webdriver
from selenium.webdriver.chrome.service import Service as Driver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from harness.program import TOKEN, Service, eventually


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in [
        "headless",
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-background-networking",
        "disable-sync",
        "disable-component-update",
        "no-proxy-server",
        "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        *(["no-sandbox"] if os.geteuid() == 0 else []),
    ]:
        options.add_argument("--" + flag)
    with webdriver.Chrome(service=Driver(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def visit(browser, service, width=900, height=1130):
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride",
        {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500},
    )
    browser.get(f"http://127.0.0.1:{service.port}/")
    eventually(lambda: browser.switch_to.active_element.get_attribute("id") == "name")


def texts(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map((each) => each.innerText)", selector
    )


def press(browser, *keys):
    webdriver.ActionChains(browser).send_keys(*keys).perform()


def shoot(browser, name):
    if folder := os.environ.get("E2E_SCREENSHOTS"):
        browser.save_screenshot(f"{folder}/{name}.png")


def test_by_keyboard_alone_a_verdict_and_a_table(browser, shipped):
    visit(browser, shipped)
    eventually(lambda: texts(browser, "#grid li"))
    press(browser, "Müller.tel", Keys.TAB, "is", Keys.TAB, "t", Keys.TAB, "i")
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
        *("с", "c", "U+0441 → U+0063", "tables/cyrillic/appendix-a.xml"),
        *("ок1", "ок1", "equal", ""),
    ]
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    shoot(browser, "compared")
    press(browser, Keys.HOME, "x")
    eventually(lambda: texts(browser, "#comparison strong") == ["They do not collide"])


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
