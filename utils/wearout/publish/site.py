"""Building the site, and knowing when it is stale."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from wearout._errors import InputError
from wearout._sources import ROOT
from wearout._writing import write_whole
from wearout.publish import _digests

__all__ = [
    "BuildError",
    "build",
    "build_environment",
    "fingerprint",
    "html_folder",
    "is_stale",
    "jupyter_environment",
    "workers",
    "write_whole",
]

_WORKERS = "WEAROUT_WORKERS"
_STAMP = ".fingerprint"


class BuildError(RuntimeError):
    """A page raised an error or a warning."""


def jupyter_environment() -> dict[str, str]:
    """The environment under which Jupyter picks this Python, and not a user's other kernel."""
    return {**os.environ, "JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}


def build_environment() -> dict[str, str]:
    """As above, with one thread for linear algebra, since chapters run side by side."""
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    keep_compiled = {"PYTHONDONTWRITEBYTECODE": ""}  # or every page would compile pandas again
    return jupyter_environment() | dict.fromkeys(threads, "1") | keep_compiled


def _skip_slow_import() -> None:
    """Let jsonschema do without a checker of web addresses that takes over a second to load."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def workers() -> int:
    """How many chapters to run at once: ``WEAROUT_WORKERS``, or one for each processor.

    The default is four at most, which keeps a build within about 2 GB.
    """
    if chosen := os.environ.get(_WORKERS):
        if not chosen.strip().isdecimal() or int(chosen) < 1:
            raise InputError(
                f"--workers, or {_WORKERS}, must be a whole number from 1 up, not {chosen!r}."
            )
        return int(chosen)
    if hasattr(os, "sched_getaffinity"):  # a shared server may lend only some of its processors
        return min(len(os.sched_getaffinity(0)), 4)
    return min(os.cpu_count() or 1, 4)


def html_folder(folder: Path) -> Path:
    """Where the site built for ``folder`` is."""
    return folder / "_build" / "html"


def _runs_folder(html: Path) -> Path:
    return html.parent / "runs"


def fingerprint(source: Path = ROOT) -> str:
    """A digest of all that the site depends on: pages, data, package and library versions."""
    return _digests.of_everything(source)


def _stamped(folder: Path) -> list[str]:
    """The digests of the sources of the last build, if it was finished."""
    stamp = html_folder(folder) / _STAMP
    return stamp.read_text(encoding="ascii", errors="replace").split() if stamp.exists() else []


def is_stale(folder: Path, source: Path = ROOT) -> bool:
    """Whether the site is missing, unfinished or older than its sources."""
    return fingerprint(source) not in _stamped(folder)


def build(folder: Path, source: Path = ROOT, *, afresh: bool = True) -> Path:
    """Build the site, with warnings fatal, and return the folder of HTML.

    Every page is run, unless ``afresh`` is False. Then a page is run only if its code, the
    package, the data or a library has changed since the last build in ``folder``.
    """
    workers()  # a bad setting is refused before anything is removed
    html, frame, whole = html_folder(folder), _digests.of_frame(source), fingerprint(source)
    # A process of its own, since Sphinx changes global state.
    command = [sys.executable, "-P", "-m", "wearout.publish._sphinx", str(source), str(html)]
    if afresh and _runs_folder(html).exists():
        shutil.rmtree(_runs_folder(html))
    if not afresh and frame in _stamped(folder):
        command.append("--changed")  # no page can show anything of the others' changes
    (html / _STAMP).unlink(missing_ok=True)
    if subprocess.call(command, env=build_environment()):
        raise BuildError("The book did not build. The cause is in the messages above.")
    (html / _STAMP).write_text(f"{whole}\n{frame}\n", encoding="ascii")
    return html
