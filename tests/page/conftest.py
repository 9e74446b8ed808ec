import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.visiting import TIMEOUT_SECONDS, Visitor, serving

QUIET = (
    "--disable-background-networking --disable-component-update --disable-sync --no-first-run --disable-quic "
    "--use-angle=swiftshader --enable-unsafe-swiftshader"
)


@pytest.fixture(scope="module")
def browser():
    """Playwright holds the thread's event loop while it is open, so it is closed before other modules run."""
    if not (program := shutil.which("chromium")):
        reason = "chromium is not installed (Debian's package is chromium)"
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)
    expect.set_options(timeout=1000 * TIMEOUT_SECONDS)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=QUIET.split()) as running,
    ):
        yield running


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("page")) as url:
        yield url


@pytest.fixture
def visit(browser, address):
    """Yield a function that opens the page. No visit may send a request to another host or log a browser error."""
    visitors = []

    def open_page(url=address, **options):
        visitors.append(Visitor(browser, url, **options))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    for visitor in visitors:
        assert visitor.hosts == {visitor.host}
        assert visitor.errors == []
