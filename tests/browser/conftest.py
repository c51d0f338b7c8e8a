import os
import shutil
import sys
from urllib.parse import urlsplit

import pytest

from tests.browser.driving import serving

OFFLINE_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PATIENCE = 180_000  # ms; a cold start compiles


@pytest.fixture
def lab(tmp_path, tmp_path_factory):
    """A server on `tmp_path`: its address for a path."""
    with serving([sys.executable, "-m", "jupyterlab"], tmp_path, tmp_path_factory.mktemp("jupyter")) as address:
        yield address


@pytest.fixture
def page():
    """A page in headless Chromium. The test fails if it asks for anything that is not on this machine."""
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install chromium, or name a browser in the environment variable CHROMIUM"
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_BROWSER)
        page = browser.new_page(viewport={"width": 1500, "height": 1000})
        page.set_default_timeout(PATIENCE)
        page.route(lambda url: url.startswith("http") and urlsplit(url).hostname != "127.0.0.1", refuse)
        yield page
        browser.close()
    assert outside == []
