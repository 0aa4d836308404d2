"""``python -m tools.oldest``: the package's tests and the book, on the oldest libraries allowed.

Those include pandas 2 and ipywidgets 7. They go into ``_build/oldest``, which needs a network.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "_build" / "oldest"
PYTHON = FOLDER / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UV = [sys.executable, "-m", "uv", "--quiet", "--system-certs"]


def main() -> int:
    subprocess.run([*UV, "venv", "--clear", "--python", sys.executable, FOLDER / "env"], check=True)
    install = [*UV, "pip", "install", "--python", str(PYTHON)]
    lowest = ["--resolution=lowest-direct", "--only-binary=:all:", "--requirement=pyproject.toml"]
    subprocess.run([*install, *lowest], cwd=ROOT, check=True)
    for_tests = ["filelock", "openpyxl", "pytest", "pytest-xdist"]
    subprocess.run([*install, "--editable=.", *for_tests], cwd=ROOT, check=True)
    tests = ["--quiet", "--numprocesses=auto", "--ignore=tests/book", "--ignore=tests/tools"]
    failed = subprocess.call([PYTHON, "-m", "pytest", *tests], cwd=ROOT)
    return subprocess.call([PYTHON, "-m", "wearout", "build"], cwd=FOLDER) or failed


if __name__ == "__main__":
    sys.exit(main())
