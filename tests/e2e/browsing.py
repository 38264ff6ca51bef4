"""Using the page in headless Chromium. With E2E_SCREENSHOTS set to a folder, tests leave pictures there."""
import os

from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from harness.program import eventually

READER, WRITER = "reader-0123456789abcdef", "writer-0123456789abcdef"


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


def fill(browser, **fields):
    for field, text in fields.items():
        browser.find_element(By.ID, field).send_keys(Keys.CONTROL, "a", Keys.NULL, text or Keys.BACKSPACE)


def shows(browser, place, kind, *words):
    return eventually(lambda: any(all(word in text for word in words) for text in texts(browser, f"#{place} .{kind}")))
