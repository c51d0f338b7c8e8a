import os
import shutil
import sys
from urllib.parse import urlsplit

import pytest

import qaplab
from tests.browser.driving import serving

OFFLINE_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-gpu",  # there is none, and imitating one is slow
]
PATIENCE = 180_000  # ms; a cold start compiles


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One JupyterLab for all the tests, set up as in class: QAPLIB is at hand, and progress bars are on."""
    qaplab.load("nug12")
    environment = {name: value for name, value in os.environ.items() if name != "QAPLAB_QUIET"}
    root, home = tmp_path_factory.getbasetemp(), tmp_path_factory.mktemp("jupyter")
    with serving([sys.executable, "-m", "jupyterlab"], root, home, environment) as address:
        yield address, home / "lab" / "user-settings"


@pytest.fixture
def lab(server, page, tmp_path):
    """The address of a file in `tmp_path`. Its kernel ends with the test."""
    address, settings = server
    for extension in set(settings.iterdir()) - {settings / "@jupyterlab"}:  # a slide show remembers that it was on
        shutil.rmtree(extension)
    yield lambda path: address(f"lab/tree/{tmp_path.name}/{path}")
    page.evaluate("() => window.jupyterapp?.serviceManager.sessions.shutdownAll()")


@pytest.fixture(scope="session")
def browser():
    """One headless Chromium and one cache for all the tests. It can reach only this machine."""
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install chromium, or name a browser in the environment variable CHROMIUM"
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_BROWSER).new_context()
        context.set_default_timeout(PATIENCE)
        yield context


@pytest.fixture
def page(browser):
    """The test fails if the page asks for anything that is not on this machine."""
    page, asked = browser.new_page(), []
    page.set_viewport_size({"width": 1500, "height": 1000})
    page.on("request", lambda request: asked.append(request.url))
    yield page
    for each in browser.pages:
        each.close()
    assert [url for url in asked if url.startswith("http") and urlsplit(url).hostname != "127.0.0.1"] == []
