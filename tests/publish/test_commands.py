import os
import shutil
import socket
import subprocess
import sys

import pytest

from wearout._sources import ROOT
from wearout.publish import server, site
from wearout.publish.cli import main

PAGE = """---
jupytext:
  text_representation: {{extension: .md, format_name: myst}}
kernelspec: {{display_name: Python 3, language: python, name: python3}}
---
# A page

```{{code-cell}} ipython3
:tags: [remove-input, check]

{code}
```
{prose}
"""


def small_book(folder, code="x = 6", prose=""):
    """One page, under the real book's configuration."""
    shutil.copy(ROOT / "_config.yml", folder)
    shutil.copytree(ROOT / "book", folder / "book")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    (folder / "book" / "index.md").write_text(PAGE.format(code=code, prose=prose))
    return folder


def test_a_build_computes_the_prose_and_goes_stale_with_its_sources(tmp_path):
    book = small_book(tmp_path, prose='It is {eval}`f"{7 * x} kg"`.')
    assert site.is_stale(tmp_path, book)
    assert ">42 kg<" in (site.build(tmp_path, book) / "book/index.html").read_text(encoding="utf-8")
    assert not site.is_stale(tmp_path, book)
    (book / "book" / "references.bib").write_text("")
    assert site.is_stale(tmp_path, book)


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        ({"code": "assert 1 > 2"}, "AssertionError"),
        ({"code": "import warnings; warnings.warn('careful')"}, "stderr"),
        ({"prose": "{eval}`missing`"}, "NameError"),
        ({"prose": "[a link](nowhere.md)"}, "nowhere"),
    ],
)
def test_a_false_claim_or_a_warning_stops_the_build(tmp_path, capfd, page, cause):
    with pytest.raises(site.BuildError):
        site.build(tmp_path, small_book(tmp_path, **page))
    assert cause in capfd.readouterr().err
    assert site.is_stale(tmp_path, tmp_path)


def test_a_busy_port(tmp_path, monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert main(["serve", "--port", str(port)]) == 1
        assert f"Cannot use port {port}" in capsys.readouterr().err
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.open_server(tmp_path) as other:
            assert other.server_address[0] == "127.0.0.1"
            assert other.server_port != port


@pytest.mark.parametrize(
    ("file", "browser", "cause"),
    [
        ("notes.txt", "", "ends in .pdf"),
        ("nowhere/book.pdf", "", "no folder 'nowhere'"),
        ("book.pdf", "no-such-browser", "WEAROUT_BROWSER is 'no-such-browser'"),
        ("book.pdf", sys.executable, "Install Chromium"),
    ],
    ids=["suffix", "folder", "missing browser", "not a browser"],
)
def test_pdf_says_what_is_wrong_before_it_builds(tmp_path, file, browser, cause):
    done = subprocess.run(
        [sys.executable, "-m", "wearout", "pdf", file],
        cwd=tmp_path,
        env=os.environ | {"WEAROUT_BROWSER": browser},
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, cause in done.stderr) == (1, True), done.stderr
    assert list(tmp_path.iterdir()) == []
