"""``python run.py test`` in a new copy of the project, against a cold build there."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.measure import heading, row, verdict
from benchmarks.start import copy_project, run


def main() -> None:
    heading("Step", "Time", "Ratio", "Target")
    with tempfile.TemporaryDirectory() as folder:
        clone = copy_project(Path(folder))
        run(clone, "--version")
        cold = run(clone, "build")[0]
        row("First build", f"{cold:.0f} s", "1", "")
        shutil.rmtree(clone / "_build")
        took = run(clone, "test")[0]
        met = verdict(took < 4 * cold)
        row(
            "Every test, with a build of its own",
            f"{took:.0f} s",
            f"{took / cold:.1f}",
            f"4, {met}",
        )
