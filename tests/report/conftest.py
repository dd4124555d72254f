import shutil

import pytest

import ffddb

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture
def report(tmp_path):
    """Return a function that loads a graph, lets `edit` change it, and gives its report's path."""

    def make(graph, edit=lambda db: None, since=None, **options):
        with ffddb.create(":memory:", graph, **options) as db:
            edit(db)
            db.report(tmp_path / "report.html", since=since)
        return tmp_path / "report.html"

    return make


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def visit(browser):
    """Open a report. It may ask for nothing but itself, and raise no error."""
    context = browser.new_context(offline=True, has_touch=True)
    page, opened, requests, errors = context.new_page(), [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))  # As when a fetch is blocked.

    def open_report(path):
        opened.append(path.as_uri())
        page.goto(path.as_uri())
        return page

    yield open_report
    context.close()
    assert (requests, errors) == (opened, [])
