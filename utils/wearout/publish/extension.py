"""The Sphinx extension: it keeps the site self-contained, and adds notebooks and slides."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from wearout import __version__
from wearout.publish import _assets, _digests, _wheel
from wearout.publish._core_path import mark_core_path
from wearout.publish._glossary import add_glossary
from wearout.publish._minutes import MinutesTable
from wearout.publish._plain import plain_notebook
from wearout.publish._questions import add_questions
from wearout.publish._references import References, read_references
from wearout.publish._replay import current_run, run_pages_apart
from wearout.publish._slides import slides_html
from wearout.publish.contents import Page, chapters
from wearout.publish.notebooks import _made_from, notebook_bytes


def _add_files(app: Sphinx) -> None:
    _assets.copy_assets(Path(app.outdir) / "_static")
    notebooks = Path(app.outdir) / "notebooks"
    notebooks.mkdir(exist_ok=True)
    for older in notebooks.glob("wearout-*.whl"):
        older.unlink()
    (notebooks / _wheel.NAME).write_bytes(_wheel.wheel_bytes(Path(app.srcdir)))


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
    if 'class="front-lead"' in context.get("body", ""):
        app.add_css_file("front-page.css", priority=900)  # after book.css, which it overrides
    if 'class="answer-feedback"' in context.get("body", ""):
        app.add_css_file("answers.css")
        app.add_js_file("answers.js", loading_method="defer")
    if '<div class="explorer"' in context.get("body", ""):
        app.add_css_file("explorer.css")
        for name in (*_assets.BOKEH, "explorer.js"):
            app.add_js_file(name, loading_method="defer")


@cache
def _shared(source: Path) -> tuple[References, str]:
    """What all the notebooks need. Each of the two reads the whole book."""
    return read_references(source), _digests.of_frame(source)


def _chapter(app: Sphinx, name: str) -> Page | None:
    return next((page for page in chapters(Path(app.srcdir)) if page.name == name), None)


def _write_notebook(app: Sphinx, _tree: nodes.document) -> None:
    """The student's notebook of a chapter, with the very numbers that its page shows."""
    if page := _chapter(app, app.env.docname):
        references, frame = _shared(Path(app.srcdir))
        run = current_run(app)
        notebook = plain_notebook(
            page, run.numbers, references, solutions=False, questions=run.questions
        )
        content = notebook_bytes(notebook, solutions=False, made_from=_made_from(page, frame))
        Path(app.outdir, "notebooks", f"{page.path.stem}.ipynb").write_bytes(content)


def _add_button(
    context: dict[str, Any], label: str, text: str, file: str, tooltip: str, icon: str
) -> None:
    """A link at the top of the page, to a file of the site."""
    button = {
        "type": "link",
        "url": context["pathto"](file, 1),
        "tooltip": tooltip,
        "text": text,
        "icon": f"fas {icon}",
        "label": label,
    }
    context["header_buttons"].append(button)


def _write_slides(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    if not _chapter(app, page):
        return
    name = Path(page).name
    target = Path(app.outdir, "slides", f"{name}.html")
    target.parent.mkdir(exist_ok=True)
    target.write_text(slides_html(context["body"], name), encoding="utf-8")
    tooltip = "Show this chapter as slides"
    _add_button(context, "slides", "Slides", f"slides/{name}.html", tooltip, "fa-display")


def _offer_notebook(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    if not _chapter(app, page):
        return
    downloads = [
        ("Notebook", f"{Path(page).name}.ipynb", "this chapter as a notebook", "fa-download"),
        ("Package", _wheel.NAME, "the package that the notebook needs", "fa-cube"),
    ]
    for text, file, what, icon in downloads:
        label = f"download-{text.lower()}"
        _add_button(context, label, text, f"notebooks/{file}", f"Download {what}", icon)


def _mend_roles(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    """docutils gives references a withdrawn role, so a screen reader finds their list empty."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _state_version(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: nodes.document | None
) -> None:
    cite, licences = context["pathto"]("book/cite"), context["pathto"]("_static/licences.txt", 1)
    context["theme_extra_footer"] = (
        f'Version {__version__}. <a href="{cite}">How to cite</a>. '
        f'<a href="{licences}">Licences of the scripts</a>.'
    )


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


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.config.mathjax_path = f"mathjax/{_assets.MATHJAX}"
    app.add_js_file("page.js", priority=900)
    app.connect("builder-inited", _add_files)
    app.connect("autodoc-process-signature", _hide_private_fields)
    app.connect("html-page-context", _state_version)
    app.connect("html-page-context", _mend_roles)
    run_pages_apart(app)
    add_questions(app)
    add_glossary(app)
    mark_core_path(app)
    app.add_directive("minutes", MinutesTable)
    app.connect("doctree-read", _write_notebook)
    app.connect("html-page-context", _write_slides, priority=900)
    app.connect("html-page-context", _offer_notebook, priority=900)
    app.connect("html-page-context", _choose_scripts, priority=900)
    # The pages already run side by side, in threads that a forked reader would not have.
    return {"version": __version__, "parallel_read_safe": False, "parallel_write_safe": True}
