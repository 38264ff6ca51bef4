import os
import shutil

import pytest
from helpers import PATH
from selenium import webdriver
from selenium.webdriver.chrome.service import Service as Driver

from harness.mariadb import MariaDb
from harness.postgres import Postgres
from harness.program import Service


@pytest.fixture(scope="module")
def shipped():
    with Service() as service:
        yield service


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="module")
def mariadb():
    with MariaDb("--innodb-flush-log-at-trx-commit=0") as server:
        yield server


@pytest.fixture(params=["postgres", "mariadb"])
def url(request, monkeypatch):
    """An empty database for a registry that keeps the names. A test that takes it runs on both."""
    monkeypatch.setenv("PATH", PATH)
    return request.getfixturevalue(request.param).new_database()


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    """The location of an empty store. A test that takes it runs on both."""
    return (
        request.getfixturevalue("postgres").new_database() if request.param == "postgres" else tmp_path / "bundles.db"
    )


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


@pytest.fixture
def tab(browser):
    """With no token from an earlier test."""
    browser.switch_to.new_window("tab")
    yield browser
    browser.close()
    browser.switch_to.window(browser.window_handles[0])
