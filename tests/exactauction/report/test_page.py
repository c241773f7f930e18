"""The page, in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.known import FIGURE_1, HOSTILE, random_auction
from verify import certify, hunt

BROWSER = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium on the PATH or in $CHROMIUM")


@pytest.fixture
def visit(folder):
    """Open a result's page, which may cause no error and no further request."""
    noise = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET.split())

        def open_page(result, **options):
            path = folder / "page.html"
            path.write_text(result.to_html(), encoding="utf-8")
            page = browser.new_page(offline=True, **options)
            page.on("request", lambda sent: sent.url == path.as_uri() or noise.append(sent.url))
            page.on("pageerror", lambda error: noise.append(error))
            page.on("console", lambda message: noise.append(message.text))
            page.goto(path.as_uri())
            return page

        yield open_page
        browser.close()
    assert noise == []


def test_buttons_and_arrow_keys_step_through_the_run(visit):
    page = visit(certify(FIGURE_1))
    frame = page.locator(".frame:visible")
    assert page.locator("main > :nth-child(2)").inner_text().startswith("CERTIFIED")
    assert "Step 1 of 8" in frame.inner_text()
    page.keyboard.press("ArrowLeft")
    page.click("#next")
    page.keyboard.press("ArrowRight")
    assert "Step 3 of 8" in frame.inner_text()
    assert (frame.locator(".halo").count(), frame.locator(".alarm").count()) == (2, 0)
    page.keyboard.press("ArrowRight")
    assert frame.locator(".alarm").count() == 2
    assert "Problematic" in frame.inner_text()
    page.click("#last")
    page.click("#previous")
    assert "Step 7 of 8" in frame.inner_text()
    assert page.locator("#prices polyline").count() == 2
    page.emulate_media(media="print")
    assert frame.count() == 8


def test_a_lie_stands_beside_the_truth(visit):
    page = visit(hunt("truthful"))
    truth, lie = (table.bounding_box() for table in page.locator(".contrast table").all())
    assert truth["y"] == lie["y"]
    assert truth["x"] + truth["width"] <= lie["x"]


def test_names_stay_text_and_a_phone_needs_no_sideways_scrolling(visit):
    phone = {"viewport": {"width": 360, "height": 700}}
    page = visit(certify(HOSTILE), **phone)
    assert page.evaluate("[window.broken, document.scripts.length]") == [None, 1]
    assert all(name in page.inner_text("main") for name in HOSTILE.items)
    wide = visit(certify(random_auction(1, 12, 12, 10**30), skip=["lp", "misreports"]), **phone)
    for opened in (page, wide):
        assert opened.evaluate("document.documentElement.scrollWidth") <= 360
