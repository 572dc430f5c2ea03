import os
import re
import shutil
import sys
from functools import partial
from pathlib import Path

import pytest
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from tests.support.firefox import QUIET_FIREFOX, firefox_program

PATIENCE_MILLISECONDS = int(os.environ.get("BROWSER_PATIENCE", "60")) * 1000
NO_BACKGROUND_TRAFFIC = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Each new window would load its address bar's menus as web pages, which costs more CPU than most tests do.
ADDRESS_BAR_PAGES = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup"


def launch_chromium(playwright):
    """The system's Chromium where there is one, else Playwright's own."""
    found = os.environ.get("CHROMIUM") or shutil.which("chromium")
    launch = partial(playwright.chromium.launch, executable_path=found)
    # Chromium heeds only the last --disable-features, so it must repeat Playwright's own.
    with launch(args=NO_BACKGROUND_TRAFFIC) as plain:
        command = plain.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    disabled = ",".join([*re.findall(r"--disable-features=([\w,]+)", command), ADDRESS_BAR_PAGES])
    return launch(args=[*NO_BACKGROUND_TRAFFIC, f"--disable-features={disabled}"])


def launch_firefox(playwright):
    """Playwright's own Firefox is a patched build, so it drives the system's through a launcher."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return playwright.firefox.launch(
        channel="moz-firefox",
        executable_path=Path(__file__).with_name("firefox_launcher.py"),
        env=os.environ | {"FIREFOX": firefox_program(), "PATH": path},
        firefox_user_prefs=QUIET_FIREFOX,
    )


def needs_chromium(tab, because):
    if tab.context.browser.browser_type.name != "chromium":
        pytest.skip(f"Only Chromium lets Playwright {because}.")


def session_cookie(user, url):
    client = Client()
    client.force_login(user)
    return {"name": settings.SESSION_COOKIE_NAME, "value": client.session.session_key, "url": url}


@pytest.fixture(scope="session")
def web_browser():
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield {"chromium": launch_chromium, "firefox": launch_firefox}[os.environ.get("TEST_BROWSER", "chromium")](
            playwright
        )


@pytest.fixture
def browse_site(web_browser):
    """`browse_site(site, user)` opens a tab in a browser of its own. Script errors and CSP violations fail the test."""
    contexts, faults = [], []

    def open_tab(site, user=None, **options):
        defaults = {"base_url": site.url, "viewport": {"width": 1366, "height": 850}, "locale": "en-GB"}
        context = web_browser.new_context(**defaults | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        if user:
            context.add_cookies([session_cookie(user, site.url)])
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        return context.new_page()

    yield open_tab
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def browse(live, browse_site):
    return partial(browse_site, live)
