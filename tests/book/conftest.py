import os
import shutil

import pytest
from playwright.sync_api import Error, sync_playwright

from wearout._sources import ROOT
from wearout.publish import site


@pytest.fixture(scope="session")
def html():
    """The built site. It is rebuilt unless it was made from exactly these sources."""
    return site.build(ROOT) if site.is_stale(ROOT) else site.html_folder(ROOT)


@pytest.fixture(scope="session")
def browser():
    paths = [os.environ.get("WEAROUT_BROWSER")]
    if not paths[0]:
        paths = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
    choices = [{"executable_path": path} for path in paths if path]
    with sync_playwright() as playwright:
        for choice in choices or [{"channel": "chrome"}, {"channel": "msedge"}]:
            try:
                running = playwright.chromium.launch(**choice)
            except Error:
                continue
            yield running
            running.close()
            return
    message = "No browser: install Chromium, Chrome or Edge, or set WEAROUT_BROWSER to its path."
    if os.environ.get("CI"):
        pytest.fail(message, pytrace=False)
    pytest.skip(message)


@pytest.fixture
def visit(browser, html):
    """Open a page from file://. The test fails on any script error or request for the network."""
    problems, contexts = [], []

    def refuse(route):
        problems.append(f"asked for {route.request.url}")
        route.abort()

    def open_page(name, width=1300, scheme="light"):
        context = browser.new_context(viewport={"width": width, "height": 850}, color_scheme=scheme)
        contexts.append(context)
        context.route(lambda url: not url.startswith(("file:", "data:", "blob:")), refuse)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.goto((html / f"{name}.html").as_uri())
        page.wait_for_function("!document.querySelector('.explorer:not([data-ready])')")
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
