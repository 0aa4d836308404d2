"""Building the site, and knowing when it is stale."""

import hashlib
import os
import subprocess
import sys
import tempfile
from importlib.metadata import distributions
from pathlib import Path

from wearout._sources import PACKAGE, ROOT

_SOURCES = ("_config.yml", "_toc.yml", "book", "chapters", "datasets")
_STAMP = ".fingerprint"


class BuildError(RuntimeError):
    """A page raised an error or a warning."""


def jupyter_environment() -> dict[str, str]:
    """The environment under which Jupyter picks this Python, and not a user's other kernel."""
    return {**os.environ, "JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}


def build_environment() -> dict[str, str]:
    """As above, with one thread for linear algebra, since chapters run side by side."""
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    return jupyter_environment() | dict.fromkeys(threads, "1")


def workers() -> int:
    """How many chapters to run at once. Four keep a build within about 2 GB."""
    return min(os.cpu_count() or 1, 4)


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that an interruption leaves either the old one or the new one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def html_folder(folder: Path) -> Path:
    """Where the site built for ``folder`` is."""
    return folder / "_build" / "html"


def fingerprint(source: Path = ROOT) -> str:
    """A digest of all that the site depends on: pages, data, package and library versions."""
    versions = sorted({f"{found.name} {found.version}" for found in distributions()})
    digest = hashlib.sha256("\n".join(versions).encode())
    for top in (*(source / name for name in _SOURCES), PACKAGE):
        for path in sorted([top, *top.rglob("*")]):
            name = path.relative_to(top.parent)
            if path.is_file() and not any(p.startswith((".", "__pycache__")) for p in name.parts):
                digest.update(os.fsencode(name) + b"\0" + path.read_bytes())
    return digest.hexdigest()


def is_stale(folder: Path, source: Path = ROOT) -> bool:
    """Whether the site is missing, unfinished or older than its sources."""
    stamp = html_folder(folder) / _STAMP
    return not stamp.exists() or stamp.read_text(encoding="ascii") != fingerprint(source)


def build(folder: Path, source: Path = ROOT) -> Path:
    """Run every page afresh, with warnings fatal, and return the folder of HTML."""
    stamp, built_from = html_folder(folder) / _STAMP, fingerprint(source)
    stamp.unlink(missing_ok=True)
    # A process of its own: Sphinx changes global state, and kernels inherit its environment.
    command = [
        sys.executable,
        "-P",
        "-m",
        "wearout.publish._sphinx",
        str(source),
        str(stamp.parent),
    ]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as ipython:
        # A fresh profile: a reader's start-up files cannot change the book, nor a kernel's own
        # start-up notices bury the progress lines. What cells write to stderr is still fatal.
        profile = Path(ipython) / "profile_default"
        profile.mkdir()
        (profile / "ipython_kernel_config.json").write_text('{"IPKernelApp": {"log_level": 40}}')
        if subprocess.call(command, env=build_environment() | {"IPYTHONDIR": ipython}):
            raise BuildError("The book did not build. The cause is in the messages above.")
    stamp.write_text(built_from, encoding="ascii")
    return stamp.parent
