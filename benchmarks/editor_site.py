"""A throwaway site and a browser for the editor's benchmarks. Import it before anything that needs Django."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import django
from playwright.sync_api import Page as Tab
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import Site

DATA = tempfile.mkdtemp(prefix="fudeato-editor-")
for name in ("DATABASE_URL", "BROKER_URL"):
    os.environ.pop(name, None)
os.environ.update(FUDEATO_DATA=DATA, DJANGO_SETTINGS_MODULE="fudeato.settings", DJANGO_ALLOW_ASYNC_UNSAFE="1")
django.setup()
browsing = import_module("tests.support.browser")


@contextmanager
def site_and_browser() -> Iterator[Callable[[Any], Tab]]:
    """Gives a function that opens a tab for a user, on a 1920 by 1080 screen."""
    expect.set_options(timeout=browsing.PATIENCE_MILLISECONDS)
    try:
        with Site(DATA, FUDEATO_SAMPLE="0") as site, sync_playwright() as playwright:
            browser = browsing.launch_chromium(playwright)

            def open_tab(user: Any) -> Tab:
                context = browser.new_context(base_url=site.url, viewport={"width": 1920, "height": 1080})
                context.set_default_timeout(browsing.PATIENCE_MILLISECONDS)
                context.add_cookies([browsing.session_cookie(user, site.url)])
                return context.new_page()

            yield open_tab
    finally:
        shutil.rmtree(DATA)
