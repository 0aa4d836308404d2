import os
from contextlib import ExitStack
from threading import Thread

import pytest
from filelock import FileLock

from wearout import InputError
from wearout._sources import ROOT
from wearout.publish import server, site
from wearout.publish.browser import open_browser


@pytest.fixture(scope="session")
def html():
    """The built site. It is rebuilt unless it was made from exactly these sources."""
    (ROOT / "_build").mkdir(exist_ok=True)
    with FileLock(ROOT / "_build" / "tests.lock"):  # test files run side by side
        return site.build(ROOT) if site.is_stale(ROOT) else site.html_folder(ROOT)


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            running = stack.enter_context(open_browser())
        except InputError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))
        yield running


@pytest.fixture(scope="session")
def address(html):
    with server.open_server(html, 0) as running:
        Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/"
        running.shutdown()


@pytest.fixture
def visit(browser, html, address):
    """Open a page, from file:// unless served. A script error or outside request fails the test."""
    problems, contexts = [], []

    def refuse(route):
        problems.append(f"asked for {route.request.url}")
        route.abort()

    def open_page(name, width=1300, scheme="light", served=False, query=""):
        context = browser.new_context(viewport={"width": width, "height": 850}, color_scheme=scheme)
        contexts.append(context)
        root = address if served else f"{html.as_uri()}/"
        context.route(lambda url: not url.startswith((root, "data:", "blob:")), refuse)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.goto(f"{root}{name}.html{query}")
        page.wait_for_function("!document.querySelector('.explorer:not([data-ready])')")
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
