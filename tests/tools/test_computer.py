"""Computers that are not here are imitated, by their descriptions."""

import sys
from pathlib import Path, PureWindowsPath

import pytest
from tools import computer
from tools.computer import Computer, obstacle, path_warning

INTEL_MAC = {"target": "macosx-10.15-universal2"}
ARM_MAC = {"target": "macosx-10.15-universal2", "processor": "arm64"}


@pytest.mark.parametrize(
    "described",
    [
        Computer((3, 15), "win-amd64", processor="AMD64"),
        Computer((3, 15), "win-amd64", processor="ARM64"),  # emulated
        Computer((3, 14), "win-arm64", processor="ARM64"),
        Computer((3, 11), **INTEL_MAC, system_version=(11, 7, 10)),
        Computer((3, 15), **ARM_MAC, system_version=(12, 0)),
        Computer((3, 13), "linux-aarch64", processor="aarch64", system_version=(2, 28)),
    ],
)
def test_usual_computers_are_accepted(described):
    assert obstacle(described) is None


@pytest.mark.parametrize(
    ("described", "cause", "remedy"),
    [
        (Computer((3, 16), "win-amd64"), "3.16 is newer", "py -3.15 run.py"),
        (Computer((3, 13), "win32", bits=32), "32-bit", "64-bit Python 3.15"),
        (Computer((3, 11), "linux-x86_64", implementation="PyPy"), "PyPy", "python.org"),
        (Computer((3, 14), "win-amd64", free_threaded=True), "free-threaded", "the usual"),
        (Computer((3, 15), "win-arm64"), "Windows for ARM", "3.13 or 3.14"),
        (Computer((3, 13), **INTEL_MAC, system_version=(10, 15, 7)), "macOS 11.0", "Update"),
        (Computer((3, 13), **ARM_MAC, system_version=(11, 7)), "macOS 12.0", "Update"),
        (Computer((3, 13), "linux-x86_64", system_version=(2, 17)), "glibc 2.28", "Colab"),
        (Computer((3, 13), "musl"), "musl", "Colab"),
    ],
)
def test_an_obstacle_is_named_with_its_remedy(described, cause, remedy):
    assert cause in obstacle(described)
    assert remedy in obstacle(described)


def test_a_mac_that_hides_its_version_is_not_refused(monkeypatch):
    monkeypatch.setattr(computer.platform, "mac_ver", lambda: ("10.16", (), "x86_64"))
    monkeypatch.setattr(computer.sysconfig, "get_platform", lambda: "macosx-10.9-x86_64")
    assert obstacle(computer.this_computer()) is None


@pytest.mark.parametrize(
    ("letters", "limited", "warned"), [(20, True, False), (100, True, True), (100, False, False)]
)
def test_a_long_path_on_windows(monkeypatch, letters, limited, warned):
    monkeypatch.setattr(computer, "paths_are_limited", lambda: limited)
    warning = path_warning(PureWindowsPath("C:/Users", "x" * letters, "wear-out"))
    assert ("Move the folder" in (warning or "")) == warned


def test_the_room_left_for_paths_is_enough_for_the_pinned_libraries():
    libraries = Path(pytest.__file__).parents[1]
    if Path(sys.prefix).name != ".venv":
        pytest.skip("these are not the pinned libraries")
    longest = max(len(str(path.relative_to(libraries))) for path in libraries.rglob("*"))
    assert len("/.venv/Lib/site-packages/") + longest <= computer.LONGEST_PATH_IN_CLONE
