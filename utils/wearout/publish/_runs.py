"""Running the pages, each in a process of its own, and keeping what they gave."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass, field
from functools import cache
from itertools import count
from multiprocessing.pool import AsyncResult, ThreadPool
from pathlib import Path
from typing import Any

import jupytext

from wearout._sources import STATIC_SWITCH
from wearout.course._scheme import Scheme
from wearout.publish import _digests, site
from wearout.publish._plain import EVAL
from wearout.publish._plain_questions import ASKED

Steps = list[tuple[str, str]]


@dataclass(frozen=True)
class Run:
    """The outputs of a page's cells, the text of its ``{eval}`` roles, and its questions."""

    cells: list[list[dict[str, Any]]]
    numbers: list[str]
    questions: dict[str, Scheme] = field(default_factory=dict)


def read_steps(page: Path) -> Steps:
    """The page's code in order: each a "cell" or a "number" in the prose, then each "question"."""
    steps, questions = [], []
    for cell in jupytext.read(page, fmt="md:myst").cells:
        if cell.cell_type == "code":
            steps.append(("cell", cell.source))
        else:
            steps += [("number", code.replace("\n", " ")) for code in EVAL.findall(cell.source)]
            questions += [("question", found[1]) for found in ASKED.finditer(cell.source)]
    if len(set(questions)) < len(questions):
        raise site.BuildError(f"Two questions in {page.name} have the same name.")
    return steps + questions


def execute(name: str, steps: Steps, *, numbers_only: bool = False) -> Run:
    """Run the page called ``name``. An error, or anything written to stderr, is a BuildError."""
    command = [sys.executable, "-P", "-m", "wearout.publish._execute", "steps.json", "result.json"]
    command += ["--numbers-only"] if numbers_only else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        settings = {
            "IPYTHONDIR": folder,  # so that a reader's own settings cannot change the book
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            STATIC_SWITCH: "1",
        }
        Path(folder, "steps.json").write_text(json.dumps(steps), encoding="ascii")
        done = subprocess.run(
            command,
            cwd=folder,
            env=site.build_environment() | settings,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        result = Path(folder, "result.json")
        if done.returncode or not result.exists():
            cause = done.stderr or "Its process ended. If memory ran out, try --workers 1."
            raise site.BuildError(f"{name} did not run. {cause}")
        return Run(**json.loads(result.read_bytes()))


class SavedRuns:
    """The runs of the last build in ``folder``. One holds until its code changes, not its prose."""

    def __init__(self, folder: Path, source: Path) -> None:
        self._folder = folder
        self._code = _digests.of_code(source)

    def _key(self, steps: Steps) -> str:
        return _digests.digest(self._code, json.dumps(steps))

    def find(self, name: str, steps: Steps) -> Run | None:
        """The saved run of exactly these steps, if there is one."""
        try:
            saved = json.loads((self._folder / f"{name}.json").read_bytes())
            return Run(**saved["run"]) if saved["key"] == self._key(steps) else None
        except (OSError, ValueError, LookupError, TypeError):
            return None  # missing or damaged: it is only a cache

    def save(self, name: str, steps: Steps, run: Run) -> None:
        path = self._folder / f"{name}.json"
        site.write_whole(path, json.dumps({"key": self._key(steps), "run": asdict(run)}).encode())


class PagePool:
    """Runs pages side by side, while the build goes on with those that are done."""

    def __init__(self, html: Path, source: Path) -> None:
        self.steps: dict[str, Steps] = {}
        self._source = source
        self._saved = SavedRuns(site._runs_folder(html), source)
        self._done: dict[str, Run] = {}
        self._running: dict[str, AsyncResult[Run]] = {}
        self._finished = count(1)
        # Unlike an executor's threads, these drop their queue when the build stops early.
        self._threads = ThreadPool(site.workers())

    def start(self, names: list[str]) -> None:
        """Begin each of these pages, unless it has begun or has a saved run."""
        for name in names:
            if name in self.steps:
                continue
            steps = self.steps[name] = read_steps(self._source / f"{name}.md")
            run = self._saved.find(name, steps) if steps else Run([], [])
            if run:
                self._done[name] = run
            else:
                self._running[name] = self._threads.apply_async(self._run, [name])

    def result(self, name: str) -> Run:
        """The run of a page that was started. This waits until it is over."""
        return self._done.get(name) or self._running[name].get()

    def _run(self, name: str) -> Run:
        began = time.perf_counter()
        run = execute(name, self.steps[name])
        self._saved.save(name, self.steps[name], run)
        place = f"[{next(self._finished)}/{len(self._running)}]"
        print(f"{place} Ran {name} in {time.perf_counter() - began:.1f} s\n", end="", flush=True)
        return run


@cache
def pool_for(html: Path, source: Path) -> PagePool:
    """The one pool of this process's build. Both paths must be resolved."""
    return PagePool(html, source)
