"""Make the USB stick of docs/classroom.md, install from it alone, and use it far from the clone."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from urllib.request import ProxyHandler, build_opener

import pytest
from bs4 import BeautifulSoup

from wearout._sources import ROOT
from wearout.publish.contents import chapters, pages

pytestmark = pytest.mark.skipif(
    not os.environ.get("CI"), reason="slow, and needs a network: set CI"
)
CLEAN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(*command, cwd):
    done = subprocess.run(
        command,
        cwd=cwd,
        env=CLEAN,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("salle d'été")


@pytest.fixture(scope="module")
def wearout(tmp_path_factory):
    stick = tmp_path_factory.mktemp("stick")
    scripts = stick / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = ["-m", "pip", "--quiet"]
    run(
        sys.executable,
        *pip,
        "wheel",
        ".",
        "-c",
        "requirements.txt",
        "-w",
        stick / "wheels",
        cwd=ROOT,
    )
    run(sys.executable, "-m", "venv", "env", cwd=stick)
    run(
        scripts / "python",
        *pip,
        "install",
        "--no-compile",
        "--no-index",
        "--find-links",
        "wheels",
        "wearout",
        cwd=stick,
    )
    return scripts / "wearout"


@pytest.fixture(scope="module")
def second_build(wearout, folder):
    run(wearout, "build", cwd=folder)
    return folder / "_build" / "html"


def results(path):
    """A page's text, its explorers' states, and its figures, which are named by their digests."""
    article = BeautifulSoup(path.read_bytes(), "html.parser").select_one("article.bd-article")
    scripts, images = article.select("script"), article.select("img")
    return article.text, [each.text for each in scripts], [each["src"] for each in images]


@pytest.mark.parametrize("name", [page.name for page in pages()])
def test_two_clean_builds_give_the_same_numbers(second_build, html, name):
    assert results(second_build / f"{name}.html") == results(html / f"{name}.html")


def contents(folder):
    """The files in the folder's wheel, but for those that say when and how it was packed."""
    with zipfile.ZipFile(next(folder.glob("wearout-*.whl"))) as wheel:
        names = [name for name in wheel.namelist() if not name.endswith(("/WHEEL", "/RECORD"))]
        return {name: wheel.read(name) for name in names if not name.endswith("/METADATA")}


def test_each_site_offers_the_wheel_that_pip_builds(wearout, second_build, html):
    built = contents(wearout.parents[2] / "wheels")
    assert contents(html / "notebooks") == built
    assert contents(second_build / "notebooks") == built


def test_serve(wearout, folder, second_build):
    command = [wearout, "serve", "--port", "0"]
    with subprocess.Popen(
        command, cwd=folder, env=CLEAN, stdout=subprocess.PIPE, text=True
    ) as serving:
        try:
            address = re.search(r"http://\S+", serving.stdout.readline())[0]
            with build_opener(ProxyHandler({})).open(f"{address}chapters/rcm.html") as reply:
                assert reply.read() == (second_build / "chapters/rcm.html").read_bytes()
        finally:
            serving.terminate()


def test_notebooks_are_those_of_the_site(wearout, folder, second_build):
    mine = shutil.copytree(second_build / "notebooks", folder / "mine")
    (mine / "rcm.ipynb").write_text("my work")
    for name in ("feeders", "replacement"):
        (mine / f"{name}.ipynb").unlink()
    # Away from the build, so that the two chapters are run for their numbers.
    said = run(wearout, "notebooks", mine, cwd=mine)
    assert f"2 written, {len(chapters()) - 3} up to date, 1 kept" in said
    changed = [
        p.name
        for p in (second_build / "notebooks").iterdir()
        if p.read_bytes() != (mine / p.name).read_bytes()
    ]
    assert changed == ["rcm.ipynb"]
    assert (mine / "rcm.ipynb").read_text() == "my work"


def test_verify_and_report(wearout, folder):
    assert len(json.loads(run(wearout, "verify", "--json", cwd=folder))) > 500
    (folder / "lives.csv").write_text("hours,failed\n10,1\n20,1\n35,0\n")
    assert "3 lives" in run(wearout, "report", "lives.csv", cwd=folder)
    assert "Weibull" in (folder / "lives-report.html").read_text(encoding="utf-8")
