"""Working copies of the chapters, as Jupyter notebooks."""

from pathlib import Path

import jupytext

from wearout._sources import ROOT


def write_notebooks(folder: Path) -> list[Path]:
    """Write each chapter that is not in ``folder`` yet. A reader's copy is never overwritten."""
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for chapter in sorted((ROOT / "chapters").glob("*.md")):
        target = folder / f"{chapter.stem}.ipynb"
        if not target.exists():
            notebook = jupytext.read(chapter)
            notebook.metadata.pop("jupytext", None)
            jupytext.write(notebook, target)
            written.append(target)
    return written
