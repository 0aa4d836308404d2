"""Mutation testing: ``.venv/bin/python -m tools.mutate SUBPACKAGE TESTS...``, on Linux.

The tests are collected once. Each fault is put into a forked copy of the process, which runs the
tests that reach the faulty line, quickest first, until one fails. No file is changed.
"""

import argparse
import gc
import importlib
import os
import pickle
import random
import resource
import signal
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

from tools.mutants import Mutant, mutants

PACKAGE = Path(__file__).resolve().parents[1] / "utils" / "wearout"
# Loaded before forking, since the package loads them only when it needs them.
LATE_IMPORTS = ("lifelines", "matplotlib.pyplot", "statsmodels.api", "ipywidgets")
MOST_BYTES = 6 * 10**9


def in_a_fork(work: Callable[[], bool]) -> bool:
    """Whether the work returns True, rather than False, an error or a signal."""
    sys.stdout.flush()
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        os._exit(0 if work() else 1)
    finally:
        os._exit(1)


def passes(test: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(test, log=False))


def trace(tests: list[pytest.Item], folder: Path) -> list[tuple[float, set[tuple[str, int]]]]:
    """For each test, its time and the lines that it reaches in the folder."""
    lines: set[tuple[str, int]] = set()

    def note(frame: FrameType, _event: str, _argument: object) -> Any:
        if not frame.f_code.co_filename.startswith(prefix):
            return None
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return note

    def run_all() -> bool:
        found = []
        for test in tests:
            lines.clear()
            start = time.process_time()
            sys.settrace(note)
            passed = passes(test)
            sys.settrace(None)
            if not passed:
                print(f"{test.nodeid} fails with no fault.", flush=True)
                return False
            found.append((time.process_time() - start, set(lines)))
        pickle.dump(found, file)
        file.flush()
        return True

    prefix = str(folder)
    with tempfile.TemporaryFile() as file:
        if not in_a_fork(run_all):
            raise SystemExit("The tests must pass first.")
        file.seek(0)
        return list(pickle.load(file))


def put_in(mutant: Mutant, functions: list[FunctionType]) -> None:
    """Give the loaded function the faulty code."""
    due = [compile(mutant.tree(), mutant.path, "exec")]
    while due:
        code = due.pop()
        due += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        if code.co_qualname == mutant.function:
            for function in functions:
                old = function.__code__
                if (old.co_filename, old.co_firstlineno) == (code.co_filename, code.co_firstlineno):
                    function.__code__ = code


class Trial:
    """A pytest plugin that runs the tests against each fault, in place of the usual run."""

    def __init__(self, folder: Path, faults: list[Mutant]) -> None:
        self.folder, self.faults = folder, faults

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            raise SystemExit("The tests could not be collected.")
        traces = trace(session.items, self.folder)
        quickest_first = sorted(zip(traces, session.items, strict=True), key=lambda t: t[0][0])
        functions = [
            found
            for found in gc.get_objects()
            if type(found) is FunctionType and found.__code__.co_filename.startswith(str(PACKAGE))
        ]
        gc.freeze()  # or each fork would copy every page that the collector touches
        survivors = 0
        for mutant in self.faults:
            place = str(mutant.path), mutant.line
            tests = [(took, test) for (took, lines), test in quickest_first if place in lines]
            if self.survives(mutant, tests, functions):
                survivors += 1
                print(mutant, "" if tests else "(no test reaches it)", flush=True)
        killed = len(self.faults) - survivors
        print(f"{self.folder.name}: {killed} of {len(self.faults)} killed")
        return True

    def survives(
        self, mutant: Mutant, tests: list[tuple[float, pytest.Item]], functions: list[FunctionType]
    ) -> bool:
        def run() -> bool:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            put_in(mutant, functions)
            for took, test in tests:
                # A fault that loops for ever is found too. This timer counts processor time.
                signal.setitimer(signal.ITIMER_PROF, 2 + 5 * took)
                if not passes(test):
                    return False
            return True

        return not tests or in_a_fork(run)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.mutate")
    parser.add_argument("subpackage")
    parser.add_argument("tests", nargs="+")
    parser.add_argument("--sample", type=int, help="try so many faults, drawn with a fixed seed")
    parser.add_argument("--again", type=Path, help="try only those that an earlier output lists")
    options = parser.parse_args()
    os.environ |= {"OPENBLAS_NUM_THREADS": "1", "MPLBACKEND": "agg"}
    sys.path.insert(0, str(PACKAGE.parent))
    folder = PACKAGE / options.subpackage
    files = sorted(folder.rglob("*.py"))
    faults = [mutant for file in files for mutant in mutants(file)]
    if options.sample:
        chosen = set(random.Random(0).sample(faults, options.sample))
        faults = [mutant for mutant in faults if mutant in chosen]
    if options.again:
        listed = options.again.read_text(encoding="utf-8")
        faults = [mutant for mutant in faults if f"{mutant} " in listed]
    for name in LATE_IMPORTS:
        importlib.import_module(name)
    for file in files:
        parts = file.relative_to(PACKAGE.parent).with_suffix("").parts
        importlib.import_module(".".join(parts).removesuffix(".__init__"))
    arguments = ["-q", "--no-summary", "--capture=sys", "-p", "no:cacheprovider", *options.tests]
    pytest.main(arguments, plugins=[Trial(folder, faults)])


if __name__ == "__main__":
    main()
