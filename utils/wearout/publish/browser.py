"""Finding the reader's own browser, and starting it with no window."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Browser, Error, sync_playwright

from wearout._errors import InputError

SETTING = "WEAROUT_BROWSER"
_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "msedge",
    "microsoft-edge",
)


def _choices() -> list[dict[str, Any]]:
    if chosen := os.environ.get(SETTING):
        if not (path := shutil.which(chosen)):
            raise InputError(f"{SETTING} is {chosen!r}, which is not a program.")
        return [{"executable_path": path}]
    on_path = [{"executable_path": path} for path in map(shutil.which, _NAMES) if path]
    # Windows and macOS keep browsers off PATH, and Playwright knows their usual places.
    return [*on_path, {"channel": "chrome"}, {"channel": "msedge"}]


@contextmanager
def open_browser() -> Iterator[Browser]:
    """The browser that ``WEAROUT_BROWSER`` names, or else the first one found that starts."""
    choices, failures = _choices(), ""
    with sync_playwright() as playwright:
        for choice in choices:
            try:
                browser = playwright.chromium.launch(**choice, timeout=1_200_000)
            except Error as error:
                if path := choice.get("executable_path"):
                    failures += f"\n{path} did not start: {error.message.splitlines()[0]}"
                continue
            with browser:
                yield browser
            return
    raise InputError(
        "No working browser was found. Install Chromium, Google Chrome or Microsoft Edge (on "
        f"Debian: apt install chromium), or set {SETTING} to the path of one.{failures}"
    )
