"""A student's first hour, in a new copy of the project: set-up, a build, edits and notebooks."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from tools.environment import Environment

from benchmarks.measure import heading, row, verdict
from wearout._sources import ROOT

COLD = os.environ | {"PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1"}


def copy_project(folder: Path) -> Path:
    leave_out = shutil.ignore_patterns(".*", "_build", "__pycache__", "wearout-notebooks")
    return Path(shutil.copytree(ROOT, folder / "wear-out", ignore=leave_out))


def timed(clone: Path, *command: object) -> tuple[float, str]:
    """How long a command takes, and what it prints."""
    start = time.perf_counter()
    done = subprocess.run(
        [str(word) for word in command],
        cwd=clone,
        env=COLD,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)
    return time.perf_counter() - start, done.stdout


def run(clone: Path, *arguments: str) -> tuple[float, str]:
    return timed(clone, sys.executable, "run.py", *arguments)


def until_address(clone: Path, *arguments: str) -> float:
    """How long a server takes to print its address."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "run.py", *arguments],
        cwd=clone,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as server:
        if not any("http://127.0.0.1" in line for line in server.stdout or []):
            raise SystemExit(f"run.py {' '.join(arguments)} did not start.")
        took = time.perf_counter() - start
        for child in psutil.Process(server.pid).children(recursive=True):
            child.kill()
    return took


def plain_pip(folder: Path, clone: Path) -> float:
    other = Environment(folder)
    timed(clone, sys.executable, "-m", "venv", other.folder)
    return timed(clone, other.python, "-m", "pip", "install", "-r", "requirements.txt")[0]


def edit(clone: Path, page: str, old: str, new: str) -> float:
    path = clone / f"{page}.md"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    return until_address(clone, "serve", "--port", "0")


def main() -> None:
    heading("Step", "Time", "Ratio", "Target")
    with tempfile.TemporaryDirectory() as folder:
        clone = copy_project(Path(folder))
        pip, ours = plain_pip(Path(folder), clone), run(clone, "--version")[0]
        row("`pip install -r requirements.txt`", f"{pip:.0f} s", "", "")
        speed = f"{pip / ours:.1f}× as fast"
        row("Set-up by `run.py`", f"{ours:.0f} s", speed, f"3×, {verdict(pip >= 3 * ours)}")
        row("First build, which compiles the libraries", f"{run(clone, 'build')[0]:.0f} s", "", "")
        cold, log = run(clone, "build")
        row("Cold build", f"{cold:.0f} s", "1", "")

        def share(step: str, took: float, most: float) -> None:
            met = verdict(took < most * cold)
            row(step, f"{took:.1f} s", f"{took / cold:.2f}", f"{most:g}, {met}")

        share("`notebooks`", run(clone, "notebooks", "students")[0], 0.1)
        share(
            "`lab`, to its address",
            until_address(clone, "lab", "--no-browser", "--allow-root"),
            0.1,
        )
        runs = re.findall(r"Ran (chapters/\S+) in (\S+) s", log)
        pages = [name for name, took in sorted(runs, key=lambda each: float(each[1]))]
        middle, slowest = pages[len(pages) // 2], pages[-1]
        share(
            "`serve` after an edit of prose",
            edit(clone, slowest, "## Summary\n", "## Summary\n\nIn short:\n"),
            0.2,
        )
        for page in (middle, slowest):
            took = edit(clone, page, "use_style()", "use_style()  # edited")
            share(f"`serve` after an edit of code in {Path(page).name}", took, 0.2)
