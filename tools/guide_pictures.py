"""Follows the Japanese admins' guide on a new site, up to a printed edition, and takes the manual's pictures.

python -m tools.guide_pictures [FOLDER]
"""

import io
import sys
import tempfile
import zipfile
from pathlib import Path

import pypdfium2
from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.support.browser import launch_chromium
from tests.support.processes import Site, wait_for

ROOT = Path(__file__).parents[1]
SCAN = ROOT / "platform/fudeato/intake/sample/oku-no-hosomichi-1.jpg"
PASSWORD = "a long example password"
COLLECTION = "おくのほそ道（見本）"


def keep(image: Image.Image, path: Path) -> None:
    image.convert("RGB").quantize(128, dither=Image.Dither.NONE).save(path, optimize=True)


def picture(tab: Page, path: Path) -> None:
    tab.wait_for_timeout(1000)
    keep(Image.open(io.BytesIO(tab.screenshot())), path)


def new_tab(browser: Browser, site: Site, locale: str = "ja-JP") -> Page:
    context = browser.new_context(base_url=site.url, viewport={"width": 1200, "height": 760}, locale=locale)
    context.set_default_timeout(120_000)
    return context.new_page()


def sign_up(tab: Page, name: str) -> None:
    tab.locator("input[name=username]").fill(name)
    tab.locator("input[type=password]").fill(PASSWORD)
    tab.locator("main form button").click()
    tab.wait_for_url(lambda url: "setup" not in url and "signup" not in url)


def take_page(tab: Page, collection: str, button: str, skip: str) -> None:
    def offered() -> bool:
        tab.goto("/")
        return tab.get_by_role("listitem").filter(has_text=collection).get_by_role("button", name=button).count() > 0

    wait_for(offered)
    tab.get_by_role("listitem").filter(has_text=collection).get_by_role("button", name=button).click()
    tab.get_by_role("button", name=skip).click()
    expect(tab.locator(".glyph").first).to_be_visible()


def confirm_page(tab: Page) -> None:
    while not tab.locator(".finished").is_visible():
        tab.keyboard.press("Enter")
        tab.wait_for_timeout(500)
    expect(tab.get_by_text("保存済み")).to_be_visible()


def start_project(admin: Page, site: Site, out: Path) -> str:
    """Returns the collection's address."""
    admin.goto(site.first_admin_link())
    picture(admin, out / "ja-first-admin.png")
    sign_up(admin, "admin")
    admin.get_by_role("link", name="新しいコレクション").click()
    admin.locator("input[name=name]").fill(COLLECTION)
    admin.get_by_role("button", name="作成してページを追加").click()
    admin.locator("input[name=files]").set_input_files(SCAN)
    admin.get_by_role("button", name="取り込む", exact=True).click()
    expect(admin.locator("#imports")).to_contain_text("完了")
    picture(admin, out / "ja-import.png")
    admin.get_by_role("link", name="メンバー", exact=True).click()
    admin.get_by_role("button", name="リンクを作成").click()
    picture(admin, out / "ja-members.png")
    return admin.url.removesuffix("members/")


def print_edition(admin: Page, collection: str, out: Path) -> None:
    admin.goto(collection)
    admin.get_by_role("link", name="ダウンロード", exact=True).click()
    admin.locator("input[name=format][value=pdf]").check()
    picture(admin, out / "ja-downloads.png")
    admin.get_by_role("button", name="書き出す", exact=True).click()
    address = admin.locator("#exports a").get_attribute("href") or ""
    with zipfile.ZipFile(io.BytesIO(admin.request.get(address).body())) as export:
        edition = pypdfium2.PdfDocument(export.read(next(name for name in export.namelist() if name.endswith(".pdf"))))
    keep(edition[0].render(scale=1).to_pil(), out / "ja-edition.png")


def main(out: Path) -> None:
    expect.set_options(timeout=120_000)
    with tempfile.TemporaryDirectory() as data, Site(Path(data) / "site") as site, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        admin, reviewer, reader = new_tab(browser, site), new_tab(browser, site), new_tab(browser, site, "en-GB")
        collection = start_project(admin, site, out)
        take_page(admin, COLLECTION, "翻刻するページをもらう", "ガイドを閉じる")
        picture(admin, out / "ja-editor.png")
        confirm_page(admin)
        admin.goto(collection)
        reviewer.goto("/accounts/signup/")
        sign_up(reviewer, "reviewer")
        take_page(reviewer, COLLECTION, "ページを点検する", "ガイドを閉じる")
        confirm_page(reviewer)
        print_edition(admin, collection, out)
        reader.goto("/accounts/signup/")
        sign_up(reader, "volunteer")
        take_page(reader, "Sample", "Give me a page", "Skip the guide")
        reader.keyboard.press("Tab")
        picture(reader, out / "editor.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs/images")
