"""A cold build in a new folder, then the weight of each page and the speed of each slider."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import psutil

from benchmarks.measure import heading, milliseconds, row, verdict
from wearout.publish.browser import open_browser
from wearout.publish.contents import pages
from wearout.publish.site import html_folder

# For each slider, the median time from an input event to the end of the next painted frame.
MOVE = """async () => {
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const medians = [];
    for (const slider of document.querySelectorAll(".explorer input")) {
        slider.scrollIntoView({behavior: "instant"});
        const times = [];
        for (let i = 0; i < 11; i++) {
            await new Promise(done => setTimeout(done, 80));
            const start = performance.now();
            slider.value = (Number(slider.value) + 1) % (Number(slider.max) + 1);
            slider.dispatchEvent(new Event("input", {bubbles: true}));
            do await painted(); while (!Bokeh.documents.every(doc => doc.is_idle));
            times.push(performance.now() - start);
        }
        medians.push(times.sort((a, b) => a - b)[5] / 1000);
    }
    return medians;
}"""


def build(folder: Path) -> None:
    largest = 0
    with (folder / "log").open("w+", encoding="utf-8") as log:
        process = psutil.Popen([sys.executable, "-m", "wearout", "build"], cwd=folder, stdout=log)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                sizes = [child.memory_info().rss for child in process.children(recursive=True)]
                largest = max([largest, *sizes])
            time.sleep(0.1)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, "wearout build")
        log.seek(0)
        runs = re.findall(r"Ran (\S+) in (\S+) s", log.read())
    longest, name = max((float(took), name) for name, took in runs)
    row("Slowest page to run", f"{longest:.1f} s, {name}", f"20 s, {verdict(longest <= 20)}")
    row("Largest process", f"{largest / 1e6:.0f} MB", f"1 GB, {verdict(largest <= 1e9)}")


def read(html: Path) -> None:
    weights, moves = [], []
    with open_browser() as browser:
        for page in pages():
            with browser.new_page(viewport={"width": 1300, "height": 850}) as tab:
                tab.goto((html / f"{page.name}.html").as_uri(), wait_until="networkidle")
                tab.wait_for_function("!document.querySelector('.explorer:not([data-ready])')")
                asked = {
                    request.url for request in tab.requests() if request.url.startswith("file:")
                }
                files = {url2pathname(urlsplit(url).path) for url in asked}
                weights.append((sum(Path(file).stat().st_size for file in files), page.name))
                moves += [(took, page.name) for took in tab.evaluate(MOVE)]
    (size, heaviest), (took, slowest) = max(weights), max(moves)
    row("Heaviest page", f"{size / 1e6:.1f} MB, {heaviest}", f"6 MB, {verdict(size <= 6e6)}")
    row(
        f"Slowest of {len(moves)} sliders",
        f"{milliseconds(took)}, {slowest}",
        f"50 ms, {verdict(took <= 0.05)}",
    )


def main() -> None:
    heading("Measure", "Found", "Target")
    with tempfile.TemporaryDirectory() as folder:
        build(Path(folder))
        read(html_folder(Path(folder)))
