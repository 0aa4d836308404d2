import hashlib
import re

import numpy as np

from wearout import __version__, datasets
from wearout._sources import ROOT
from wearout.publish.pages import checksums_html, versions_html


def test_the_citation_file_has_the_packages_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_the_page_states_the_versions_in_use():
    assert f"<td>numpy</td><td>{np.__version__}</td>" in versions_html()


def test_every_data_set_has_its_checksum():
    shown = dict(re.findall(r"<td>(\w+)\.csv</td><td>(\w+)</td>", checksums_html()))
    assert sorted(shown) == sorted(datasets.names())
    assert (
        shown["dr990_log"]
        == hashlib.sha256((ROOT / "datasets/dr990_log.csv").read_bytes()).hexdigest()
    )


def test_every_licensed_copy_has_its_licence():
    terms = [datasets.describe(name).licence for name in datasets.names()]
    named = [
        re.findall(r"datasets/licences/\S+\.txt", text)
        for text in terms
        if "no licence" not in text
    ]
    assert {ROOT / path for [path] in named} == set(ROOT.glob("datasets/licences/*"))
