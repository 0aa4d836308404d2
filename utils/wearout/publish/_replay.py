"""The part of the Sphinx extension that has the pages run, and hands MyST-NB their outputs."""

import time
from itertools import count
from multiprocessing.pool import AsyncResult, ThreadPool
from pathlib import Path
from typing import Any

import myst_nb.sphinx_
import nbformat
from myst_nb.core.execute import NotebookClientBase
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from wearout.publish import _digests, site
from wearout.publish._runs import Run, SavedRuns, Steps, execute, read_steps


class _PageError(SphinxError):
    category = "A page failed"


class _Replay(NotebookClientBase):  # type: ignore[misc]
    """Stands in for a kernel, with the results of a run that is already over."""

    def __init__(self, steps: Steps, run: Run, *arguments: Any) -> None:
        super().__init__(*arguments)
        code_cells = [cell for cell in self.notebook.cells if cell.cell_type == "code"]
        for cell, outputs in zip(code_cells, run.cells, strict=True):
            cell.outputs = [nbformat.from_dict(output) for output in outputs]  # type: ignore[no-untyped-call]
        self.notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
        expressions = [code for kind, code in steps if kind == "number"]
        self._numbers = zip(expressions, run.numbers, strict=True)

    def eval_variable(self, name: str) -> list[Any]:
        expression, text = next(self._numbers, ("nothing", ""))
        if expression.split() != name.split():
            raise ValueError(f"the page was run for {expression} here, and not for {name}")
        return [{"data": {"text/plain": f"'{text}'"}}]  # MyST-NB takes the quotes off


class PageRunner:
    """Runs pages side by side, while Sphinx reads those that are done."""

    def __init__(self, app: Sphinx) -> None:
        self._app = app
        self._saved = SavedRuns(site._runs_folder(Path(app.outdir)), Path(app.srcdir))
        self._steps: dict[str, Steps] = {}
        self._done: dict[str, Run] = {}
        self._running: dict[str, AsyncResult[Run]] = {}
        app.connect("env-get-outdated", _changed_pages)
        app.connect("env-before-read-docs", self._start)
        myst_nb.sphinx_.create_client = self._client

    def run_of(self, name: str) -> Run:
        """The run of a page that Sphinx is reading. This waits until it is over."""
        try:
            return self._done.get(name) or self._running[name].get()
        except site.BuildError as error:
            raise _PageError(str(error)) from None

    def _client(self, notebook: Any, path: Any, config: Any, logger: Any, _format: Any) -> _Replay:
        name = self._app.env.docname
        return _Replay(self._steps[name], self.run_of(name), notebook, Path(path), config, logger)

    def _start(self, _app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
        due = []
        for name in names:
            steps = self._steps[name] = read_steps(Path(env.doc2path(name)))
            if run := self._saved.find(name, steps) if steps else Run([], []):
                self._done[name] = run
            else:
                due.append(name)
        finished = count(1)

        def run_page(name: str) -> Run:
            start = time.perf_counter()
            run = execute(name, self._steps[name])
            self._saved.save(name, self._steps[name], run)
            took = time.perf_counter() - start
            print(f"[{next(finished)}/{len(due)}] Ran {name} in {took:.1f} s\n", end="", flush=True)
            return run

        # Unlike an executor's threads, these drop their queue when the build stops early.
        self._pool = ThreadPool(site.workers())
        self._running = {name: self._pool.apply_async(run_page, [name]) for name in due}
        self._pool.close()


def _changed_pages(_app: Sphinx, env: BuildEnvironment, *_known: set[str]) -> list[str]:
    """Sphinx goes by a file's date, and so would miss one that was restored from a copy."""
    before = getattr(env, "wearout_pages", {})
    now = {name: _digests.digest(Path(env.doc2path(name)).read_bytes()) for name in env.found_docs}
    vars(env)["wearout_pages"] = now
    return [name for name in now if now[name] != before.get(name)]
