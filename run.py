"""Run Wear Out from a clone. Needs Python 3.11 or later and nothing else.

    python run.py                build the book if it is stale, and serve it on this computer
    python run.py build          build the book into _build/html
    python run.py verify         recompute the published numbers
    python run.py report FILE    analyse your own file of lives
    python run.py lab            open the chapters in JupyterLab
    python run.py notebooks DIR  write the chapters as plain notebooks
    python run.py pdf            print the book to one PDF
    python run.py test           run every test (further arguments go to pytest)
    python run.py lint           run ruff, mypy and import-linter
    python run.py benchmark      install other packages that do the same jobs, and time them and us

The first use makes .venv from requirements.txt, which takes a few minutes and a network.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def call(*command: object, in_root: bool = True) -> int:
    """Run a command to its end. Ctrl+C reaches the child too, so let it decide when to stop."""
    child = subprocess.Popen(
        [str(word) for word in command],
        cwd=ROOT if in_root else None,
        env={**os.environ, "PYTHONUTF8": "1"},
    )
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue


def install(*what: str) -> None:
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Standard output is kept for the command's own result, such as `verify --json`.
    if subprocess.call([*pip, *what], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Could not install the requirements: see pip's message above, then run again.")


def prepare() -> None:
    """Make .venv, unless it was finished for this folder and these requirements."""
    digest = hashlib.sha256(os.fsencode(ROOT))
    for name in ("requirements.txt", "pyproject.toml"):
        digest.update((ROOT / name).read_bytes())
    stamp = VENV / "installed.sha256"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest.hexdigest():
        return

    print("Setting up .venv. This happens once and takes a few minutes.", file=sys.stderr)
    stamp.unlink(missing_ok=True)
    usable = PYTHON.exists() and any(SCRIPTS.glob("pip*"))
    if not usable and call(sys.executable, "-m", "venv", "--clear", VENV):
        sys.exit("Could not make .venv. On Debian or Ubuntu, install python3-venv first.")
    install("-r", "requirements.txt")
    install("--no-deps", "--no-build-isolation", "-e", ".")
    stamp.write_text(digest.hexdigest())


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Wear Out needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    prepare()
    if arguments[:1] == ["test"]:
        side_by_side = ["--numprocesses=logical", "--maxprocesses=4", "--dist=loadfile"]
        return call(PYTHON, "-m", "pytest", *side_by_side, *arguments[1:])
    if arguments[:1] == ["benchmark"]:
        if arguments == ["benchmark"] or "peers" in arguments:
            install("-c", "requirements.txt", "--no-build-isolation", "-e", ".[benchmark]")
        return call(PYTHON, "-m", "benchmarks", *arguments[1:])
    if arguments == ["lint"]:
        failures = [
            call(PYTHON, "-m", "ruff", "check", "."),
            call(PYTHON, "-m", "ruff", "format", "--check", "."),
            call(PYTHON, "-m", "mypy"),
            call(SCRIPTS / "lint-imports"),
        ]
        return int(any(failures))
    if not arguments or arguments[0].startswith("--port"):
        arguments = ["serve", *arguments]
    return call(PYTHON, "-m", "wearout", *arguments, in_root=False)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
