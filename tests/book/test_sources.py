"""Rules for the chapters' sources, which a successful build does not enforce."""

import subprocess
import sys

import jupytext
import pytest

from wearout._sources import ROOT


@pytest.mark.parametrize("path", sorted(ROOT.glob("chapters/*.md")), ids=lambda path: path.stem)
def test_every_chapter_has_hidden_checks(path):
    cells = [cell for cell in jupytext.read(path).cells if cell.cell_type == "code"]
    tags = [tag for cell in cells for tag in cell.metadata.get("tags", [])]
    assert "check" in tags


def test_the_chapters_code_passes_ruff(tmp_path):
    for path in ROOT.glob("chapters/*.md"):
        jupytext.write(jupytext.read(path), tmp_path / f"{path.stem}.ipynb")
    command = [sys.executable, "-m", "ruff", "check", "--config", "pyproject.toml", str(tmp_path)]
    command += ["--ignore=PT", "--output-format=concise"]  # the hidden checks are not pytest's
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout
