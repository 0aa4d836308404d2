"""How the tests are shared among processes."""

import os

import pytest

from wearout.publish import site

# The tests of each of these share something that is slow to make, so they stay in one process.
TOGETHER = ("tests/book/test_installed.py", "tests/book/test_pdf.py", "tests/ledger/")


def pytest_addoption(parser):
    parser.addoption("--workers", metavar="N", help="tests, and chapters, to run at once")


def pytest_configure():
    # As in a build: the processes already fill the processors, and more threads only queue.
    os.environ.update(site.build_environment())


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    if config.option.workers:
        os.environ["WEAROUT_WORKERS"] = config.option.workers
    return site.workers()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for test in items:
        for start in TOGETHER:
            if test.nodeid.startswith(start):
                test.add_marker(pytest.mark.xdist_group(start))
