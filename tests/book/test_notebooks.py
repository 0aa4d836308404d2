"""The notebooks that the site offers: plain, true to their pages, and able to run alone."""

import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbclient import NotebookClient

from wearout._sources import ROOT
from wearout.publish import site
from wearout.publish._plain import plain_notebook
from wearout.publish._references import read_references
from wearout.publish.contents import chapters

NAMES = [page.path.stem for page in chapters()]
WIDGET = "application/vnd.jupyter.widget-view+json"
NO_NETWORK = """
import sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise OSError(f"a notebook asked for the network: {arguments}")
sys.addaudithook(refuse)
"""


def read(html, name):
    return nbformat.read(html / "notebooks" / f"{name}.ipynb", as_version=4)


@pytest.mark.parametrize("name", NAMES)
def test_a_notebook_is_plain_and_numbered_as_its_page(html, name):
    notebook = read(html, name)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.search(r"\{[\w:-]+\}`|```\{|:::|^:\w+:|\.md\)|\(eq-", text, re.MULTILINE)
    assert set(re.findall(r"\]\((\S+)\.ipynb\)", text)) <= set(NAMES)

    page = BeautifulSoup((html / f"chapters/{name}.html").read_bytes(), "html.parser")
    assert page.select_one("a.btn-download-notebook")["href"] == f"../notebooks/{name}.ipynb"

    def shown(selector):
        return [item.text.strip("()# ") for item in page.select(selector)]

    assert re.findall(r"\\tag\{(.+?)\}", text) == shown(".eqno")
    assert re.findall(r"^\*\*(Fig\. \S+)\*\*", text, re.M) == shown(
        "figure:not(.solution *) .caption-number"
    )
    exercises = re.findall(r"^### (Exercise \S+)\.", text, re.M)
    assert exercises == shown(".exercise > .admonition-title .caption-number")
    assert [cell.source for cell in notebook.cells].count("") == len(exercises)
    assert "Solution to" not in text


def test_the_instructors_edition_has_every_solution_and_no_undefined_name(html, tmp_path):
    references = read_references(ROOT)
    for chapter in chapters():
        page = BeautifulSoup((html / f"{chapter.name}.html").read_bytes(), "html.parser")
        numbers = [span.text for span in page.select("span.text_plain")]
        text = json.dumps(plain_notebook(chapter, numbers, references, solutions=True))
        assert text.count("**Solution to") == len(page.select(".solution"))
        (tmp_path / f"{chapter.path.stem}.ipynb").write_text(text)
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", tmp_path]
    subprocess.run(command, check=True)


def test_the_download_is_the_notebook(visit, html):
    page = visit("chapters/markov", served=True)
    with page.expect_download() as download:
        page.get_by_role("link", name="Notebook").click()
    assert download.value.suggested_filename == "markov.ipynb"
    assert download.value.path().read_bytes() == (html / "notebooks/markov.ipynb").read_bytes()


def test_every_notebook_runs_alone_with_no_network(html, tmp_path):
    def complaints(name):
        folder = tmp_path / name
        folder.mkdir()
        notebook = nbformat.read(shutil.copy(html / "notebooks" / f"{name}.ipynb", folder), 4)
        notebook.cells.insert(0, nbformat.v4.new_code_cell(NO_NETWORK))
        client = NotebookClient(notebook, timeout=300, store_widget_state=False)
        client.execute(cwd=folder, env=site.build_environment())
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert any(WIDGET in output.get("data", {}) for output in outputs), name
        return [(name, output.text) for output in outputs if output.get("name") == "stderr"]

    with ThreadPoolExecutor(site.workers()) as pool:
        assert [each for found in pool.map(complaints, NAMES) for each in found] == []
