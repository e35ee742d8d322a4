import os
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from relnb._publish.book import Book
from relnb._publish.build import build

PHONE = {"width": 360, "height": 740}
THEME_NOISE = "THEBE_JS_URL"  # Jupyter Book declares it twice on every page, harmlessly


@pytest.fixture(scope="session")
def site(chromium, tmp_path_factory):
    """The real site: the one that RELNB_SITE names, or else one built now."""
    if named := os.environ.get("RELNB_SITE"):
        return Path(named).resolve()
    return build(Book.shipped(), tmp_path_factory.mktemp("the site"), workers=2).parent


@pytest.fixture(scope="session")
def served(site):
    """The address of the site on a local web server, under a sub-path."""

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site.parent))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/{site.name}"
    server.shutdown()
    server.server_close()


# Not for the session: Playwright keeps an event loop running, which other tests would trip over.
@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Open an address on a phone-sized screen. Return the page and its list of faults so far."""

    def visit(address):
        page = pages.enter_context(browser.new_page(viewport=PHONE))
        faults = []
        # A request to anywhere else is stopped before it leaves, and so counts as failed.
        page.route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), _abort)
        page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
        page.on("response", lambda reply: reply.status < 400 or faults.append(reply.url))
        page.on("pageerror", lambda e: THEME_NOISE in e.message or faults.append(e.message))
        page.goto(address)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page, faults

    with ExitStack() as pages:
        yield visit


def _abort(route):
    route.abort()
