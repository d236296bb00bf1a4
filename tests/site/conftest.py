"""The built site, served under a sub-path and opened in the system's Chromium."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from book.tools.extension.addresses import MOVED_PAGES

# BOOK_HTML names another build, such as that of `make preview`.
HTML = Path(os.environ.get("BOOK_HTML", Path(__file__).parents[2] / "_build/html")).resolve()
SUB_PATH = "/some/sub-path"
BROWSERS = ("google-chrome", "chromium", "chromium-browser")
# A busy machine can take longer than the default 5 s to load and typeset a page.
expect.set_options(timeout=30_000)


class Handler(SimpleHTTPRequestHandler):
    def send_head(self):
        if not self.path.startswith(f"{SUB_PATH}/"):
            return self.send_error(404)
        self.path = self.path.removeprefix(SUB_PATH)
        return super().send_head()

    def log_message(self, *arguments):
        pass


def pytest_generate_tests(metafunc):
    """A test that takes ``chapter`` runs once for each page, such as "book/claims.html"."""
    if "chapter" in metafunc.fixturenames:
        pages = [*HTML.glob("book/*.html"), *HTML.glob("notebooks/*.html")]
        names = {page.relative_to(HTML).as_posix() for page in pages}
        metafunc.parametrize("chapter", sorted(names - {f"{old}.html" for old in MOVED_PAGES}))


@pytest.fixture(scope="session")
def html():
    assert (HTML / "index.html").exists(), "run make book first"
    return HTML


@pytest.fixture(scope="session")
def site(html):
    """The site's address, ending in a slash."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=html)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    assert program, "install Chromium, or set CHROMIUM to the browser's path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, site):
    """A tab for ``page.goto("book/claims.html")``.

    A script error, a failed request or a request that leaves the site fails the test.
    """
    faults = []

    def block(route):
        faults.append(f"external request: {route.request.url}")
        route.abort()

    context = browser.new_context(base_url=site, viewport={"width": 1280, "height": 900})
    context.route(lambda url: not url.startswith(site), block)
    tab = context.new_page()
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    tab.on("response", lambda reply: reply.status < 400 or faults.append(f"missing: {reply.url}"))
    yield tab
    context.close()
    assert faults == []


@pytest.fixture
def untypeset(page):
    """A tab that loads pages faster."""
    page.route("**/mathjax/**", lambda route: route.fulfill(body=""))
    return page
