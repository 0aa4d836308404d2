"""The Sphinx extension: it keeps the site self-contained, and adds explorers and notebooks."""

import os
import re
import shutil
import time
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from wearout import __version__
from wearout.display._explorer import STATIC_SWITCH
from wearout.publish import site
from wearout.publish._plain import plain_notebook
from wearout.publish._references import References, read_references
from wearout.publish.contents import chapters
from wearout.publish.notebooks import notebook_bytes

_OWN = Path(__file__).parent / "static"
_BOKEH = ("bokeh.min.js", "bokeh-api.min.js")
_MATHJAX = "tex-chtml-full.js"  # the plain build fetches TeX extensions on demand


def _installed(package: str, path: str) -> Path:
    return Path(str(distribution(package).locate_file(path)))


def _allow_parallel_pages(app: Sphinx) -> None:
    """The numbering extension acts only between reading and writing, but does not say so."""
    if numbering := app.extensions.get("sphinx_multitoc_numbering"):
        numbering.parallel_read_safe = True


def _copy_assets(app: Sphinx) -> None:
    """Third parties' scripts come from their pinned wheels, and are never kept in the project."""
    static = Path(app.outdir) / "_static"
    shutil.copytree(_OWN, static, dirs_exist_ok=True)
    for name in _BOKEH:
        shutil.copyfile(_installed("bokeh", f"bokeh/server/static/js/{name}"), static / name)
    mathjax = _installed("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(mathjax / fonts, static / "mathjax" / fonts, dirs_exist_ok=True)
    shutil.copyfile(mathjax / _MATHJAX, static / "mathjax" / _MATHJAX)


def _choose_scripts(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    # sphinx-thebe is always loaded by Jupyter Book. Its inline script is emitted twice and throws.
    scripts = context["script_files"]
    scripts[:] = [
        script
        for script in scripts
        if "thebe" not in f"{getattr(script, 'filename', '')}{getattr(script, 'attributes', '')}"
    ]
    if '<div class="explorer"' in context.get("body", ""):
        app.add_css_file("explorer.css")
        for name in (*_BOKEH, "explorer.js"):
            app.add_js_file(name, loading_method="defer")


@cache
def _shared(source: Path) -> tuple[References, str]:
    """What all the notebooks need. Each of the two reads the whole book."""
    return read_references(source), site.fingerprint(source)


def _write_notebook(app: Sphinx, tree: nodes.document) -> None:
    """The student's notebook of a chapter, with the very numbers that its page shows."""
    source = Path(app.srcdir)
    for page in chapters(source):
        if page.name == app.env.docname:
            spans = tree.findall(nodes.inline)
            numbers = [span.astext() for span in spans if "text_plain" in span["classes"]]
            references, made_from = _shared(source)
            notebook = plain_notebook(page, numbers, references, solutions=False)
            target = Path(app.outdir) / "notebooks" / f"{page.path.stem}.ipynb"
            target.parent.mkdir(exist_ok=True)
            target.write_bytes(notebook_bytes(notebook, solutions=False, made_from=made_from))


def _offer_notebook(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    if page in {chapter.name for chapter in chapters(Path(app.srcdir))}:
        button = {
            "type": "link",
            "url": context["pathto"](f"notebooks/{Path(page).name}.ipynb", 1),
            "tooltip": "Download this chapter as a notebook",
            "text": "Notebook",
            "icon": "fas fa-download",
            "label": "download-notebook",
        }
        context["header_buttons"].append(button)


def _mend_roles(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    """docutils gives references a withdrawn role, so a screen reader finds their list empty."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _state_version(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    address = context["pathto"]("book/cite")
    context["theme_extra_footer"] = f'Version {__version__}. <a href="{address}">How to cite</a>'


def _hide_private_fields(
    _app: Sphinx,
    what: str,
    _name: str,
    _item: object,
    _options: object,
    signature: str | None,
    _returns: object,
) -> tuple[str, None] | None:
    """A result with private fields is made by the package, so its constructor is not shown."""
    return ("", None) if what == "class" and re.search(r"[( ]_\w", signature or "") else None


def _start_clock(app: Sphinx, _page: str, _source: list[str]) -> None:
    app.env.temp_data["wearout_started"] = time.perf_counter()


def _announce(app: Sphinx, _tree: nodes.document) -> None:
    took = time.perf_counter() - app.env.temp_data["wearout_started"]
    print(f"Ran {app.env.docname} in {took:.1f} s", flush=True)


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    os.environ[STATIC_SWITCH] = "1"
    app.config.mathjax_path = f"mathjax/{_MATHJAX}"
    app.add_js_file("page.js", priority=900)
    app.connect("builder-inited", _allow_parallel_pages)
    app.connect("builder-inited", _copy_assets)
    app.connect("source-read", _start_clock)
    app.connect("doctree-read", _announce)
    app.connect("autodoc-process-signature", _hide_private_fields)
    app.connect("html-page-context", _state_version)
    app.connect("html-page-context", _mend_roles)
    app.connect("doctree-read", _write_notebook)
    app.connect("html-page-context", _offer_notebook, priority=900)
    app.connect("html-page-context", _choose_scripts, priority=900)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
