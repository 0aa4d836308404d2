"""Running a page, and building a small book under the real one's configuration."""

import os
import re
import shutil

import pytest

from wearout._sources import ROOT
from wearout.publish import _digests, site
from wearout.publish._runs import execute

PAGE = """---
jupytext:
  text_representation: {{extension: .md, format_name: myst}}
kernelspec: {{display_name: Python 3, language: python, name: python3}}
---
# {title}

```{{code-cell}} ipython3
:tags: [remove-input, check]

{code}
```
{prose}
"""


@pytest.fixture
def book(tmp_path):
    shutil.copy(ROOT / "_config.yml", tmp_path)
    shutil.copytree(ROOT / "book", tmp_path / "book", ignore=shutil.ignore_patterns("*.md"))
    (tmp_path / "_toc.yml").write_text(
        "format: jb-book\nroot: book/index\nparts: [{caption: A, chapters: [file: book/pumps]}]"
    )
    write(tmp_path, "index", prose="See [](pumps.md).")
    write(tmp_path, "pumps", title="Pumps", prose='It is {eval}`f"{7 * x} kg"`.')
    return tmp_path


def write(book, name, title="A page", code="x = 6", prose=""):
    path = book / "book" / f"{name}.md"
    path.write_text(PAGE.format(title=title, code=code, prose=prose))
    os.utime(path, (1e9, 1e9))  # as if restored from a copy: its date tells nothing


def shown(book, name):
    return (site.html_folder(book) / f"book/{name}.html").read_text(encoding="utf-8")


def test_only_what_changed_is_run_again_unless_all_is_asked_for(book, capfd):
    def pages_run(**options):
        assert site.is_stale(book, book)
        site.build(book, book, **options)
        assert not site.is_stale(book, book)
        return sorted(re.findall(r"Ran book/(\w+)", capfd.readouterr().out))

    assert pages_run(afresh=False) == ["index", "pumps"]
    assert ">42 kg<" in shown(book, "pumps")

    write(book, "pumps", "Pumps", "x = 7", 'It is {eval}`f"{7 * x} kg"`.')
    assert pages_run(afresh=False) == ["pumps"]
    assert ">49 kg<" in shown(book, "pumps")

    write(book, "pumps", "Fans", "x = 7", 'They weigh {eval}`f"{7 * x} kg"`.')
    assert pages_run(afresh=False) == []
    assert re.search("They weigh .*>49 kg<", shown(book, "pumps"))
    assert "Pumps" not in shown(book, "index")

    (book / "book/references.bib").write_text("")
    assert pages_run() == ["index", "pumps"]


def test_new_data_outdates_every_run(book):
    before = _digests.of_code(book)
    (book / "datasets").mkdir()
    (book / "datasets/pumps.csv").write_text("hours\n1")
    assert _digests.of_code(book) != before


@pytest.mark.parametrize(
    ("prose", "seen_by_others"),
    [
        ("More words.\n\n## A section", False),
        ("(a-label)=\n## A section", True),
        ("$$\na\n$$ (eq-a)", True),
        ("```{exercise} One\n:label: ex-one\n```", True),
        ("{cite:t}`deloux2008`", True),
    ],
)
def test_what_other_pages_can_show_makes_all_of_them_be_written_again(book, prose, seen_by_others):
    before = _digests.of_frame(book)
    write(book, "pumps", "Pumps", prose=prose)
    assert (_digests.of_frame(book) != before) == seen_by_others


@pytest.mark.parametrize(
    ("page", "cause"),
    [({"code": "assert 1 > 2"}, "AssertionError"), ({"prose": "[a](nowhere.md)"}, "nowhere")],
)
def test_a_false_claim_or_a_broken_link_stops_the_build(book, capfd, page, cause):
    write(book, "index", **page)
    (book / "book/pumps.md").write_text("# Pumps")
    with pytest.raises(site.BuildError):
        site.build(book, book)
    assert cause in capfd.readouterr().err
    assert site.is_stale(book, book)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (("cell", "import warnings; warnings.warn('careful')"), "UserWarning: careful"),
        (("cell", "x = = 1"), "SyntaxError"),
        (("cell", "type('A', (), {'_repr_html_': lambda self: 1 / 0})()"), "ZeroDivisionError"),
        (("cell", "import os; os._exit(0)"), "Its process ended"),
        (("cell", "import socket; socket.getaddrinfo('127.0.0.1', 1)"), "with no network"),
        (("cell", "type('Explorer', (), {'widget': lambda self: [][0]})()"), "IndexError"),
        (("number", "missing"), "NameError"),
    ],
    ids=["warning", "syntax", "display", "death", "network", "widget", "number"],
)
def test_a_fault_in_a_page_is_named(step, cause):
    with pytest.raises(site.BuildError, match=f"(?s)pumps did not run.*{cause}"):
        execute("pumps", [step])


def test_a_slow_first_listing_of_the_fonts_does_not_fail_a_page(tmp_path, monkeypatch):
    # matplotlib complains from a timer. Here every timer runs out at once, and it has no cache.
    marker = tmp_path / "complained"
    (tmp_path / "sitecustomize.py").write_text(
        "import pathlib, threading\n"
        "def start(timer):\n"
        "    timer.function()\n"
        f"    pathlib.Path({str(marker)!r}).touch()\n"
        "threading.Timer.start = start\n",
        encoding="utf-8",
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path / "new"))
    code = "import matplotlib.pyplot as plt\nprint('a', 1)\nplt.plot([1, 2])\nplt.show()"
    [[printed, figure]] = execute("pumps", [("cell", code)]).cells
    assert marker.exists()
    assert printed["text"] == "a 1\n"
    assert figure["data"]["image/png"].startswith("iVBOR")  # how every PNG begins, in base 64
