import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.files import serving

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 800}

expect.set_options(timeout=60_000)  # only waited out when a test fails


@pytest.fixture(scope="package")
def browser():
    path = shutil.which("chromium") or shutil.which("google-chrome")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path) as opened,
    ):
        yield opened


@pytest.fixture(scope="module")
def site(sample_data):
    with serving(data=sample_data) as server:
        yield server.url


@pytest.fixture
def new_page(browser, site):
    """Fails the test if a script throws, or if the page breaks its own security policy."""
    contexts, faults = [], []

    def make(**options):
        options = {"base_url": site, "viewport": DESKTOP, **options}
        contexts.append(browser.new_context(**options))
        contexts[-1].set_default_timeout(60_000)
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()
