import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.files import serving

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 800}

# The address bar's popups cost each new window a second of CPU, even with nothing to show them on.
_POPUPS = "WebUIOmniboxPopup,WebUIOmniboxAimPopup"
# Chromium heeds only the last such list, so ours repeats what Playwright turns off.
_PLAYWRIGHTS = (
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,"
    "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,"
    "ThirdPartyStoragePartitioning"
)
ARGUMENTS = [f"--disable-features={_POPUPS},{_PLAYWRIGHTS}"]

expect.set_options(timeout=60_000)  # only waited out when a test fails


def faults_of(page):
    """What axe holds to be serious, and whether the page spills."""
    page.evaluate(Axe().axe_script)
    # Not `Axe.run`, which spends much of its time on sending us all that passed.
    violations = page.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
    faults = [
        (each["id"], [node["html"][:120] for node in each["nodes"][:3]])
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]
    spills = page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]
    return faults + ["wider than the screen"] * spills


@pytest.fixture(scope="package")
def browser():
    path = shutil.which("chromium") or shutil.which("google-chrome")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=ARGUMENTS) as opened,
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
