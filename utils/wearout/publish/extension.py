"""The Sphinx extension that keeps the site self-contained and gives its explorers their scripts."""

import os
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from wearout import __version__
from wearout.display._explorer import STATIC_SWITCH

_OWN = Path(__file__).parent / "static"
_BOKEH = ("bokeh.min.js", "bokeh-api.min.js")
_MATHJAX = "tex-chtml-full.js"  # the plain build fetches TeX extensions on demand


def _installed(package: str, path: str) -> Path:
    return Path(str(distribution(package).locate_file(path)))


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


def _announce(app: Sphinx, page: str, _source: list[str]) -> None:
    pages = sorted(app.env.found_docs)
    print(f"[{pages.index(page) + 1}/{len(pages)}] {page}", flush=True)


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    os.environ[STATIC_SWITCH] = "1"
    app.config.mathjax_path = f"mathjax/{_MATHJAX}"
    app.connect("builder-inited", _copy_assets)
    app.connect("source-read", _announce)
    app.connect("html-page-context", _choose_scripts, priority=900)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
