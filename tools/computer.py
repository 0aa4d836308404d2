"""What must be true of a computer before the pinned libraries can be installed on it.

The limits are those of the pins' wheels, which ``python -m tools.wheels`` checks.
"""

import platform
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import PurePath

PYTHONS = ((3, 11), (3, 12), (3, 13), (3, 14), (3, 15))
PYTHONS_FOR_WINDOWS_ON_ARM = ((3, 13), (3, 14))
OLDEST_MACOS = {"x86_64": (11, 0), "arm64": (12, 0)}
OLDEST_GLIBC = (2, 28)

WINDOWS_PATH_LIMIT = 259
LONGEST_PATH_IN_CLONE = 170  # a test holds this against the files of .venv

_ELSEWHERE = "Read the book's site on this computer, and run its notebooks on Colab or a hub."


@dataclass(frozen=True)
class Computer:
    """A Python and the system under it. ``target`` is what it was built for, such as win-amd64."""

    python: tuple[int, ...]
    target: str
    implementation: str = "CPython"
    free_threaded: bool = False
    bits: int = 64
    processor: str = "x86_64"
    system_version: tuple[int, ...] = ()  # of macOS, or on Linux of glibc; empty if unknown


def this_computer() -> Computer:
    """The Python that is running."""
    version = platform.mac_ver()[0] or platform.libc_ver()[1]
    if version == "10.16":  # what every later macOS tells a program built for an earlier one
        version = ""
    musl = "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "")
    return Computer(
        python=sys.version_info[:2],
        target="musl" if musl else sysconfig.get_platform(),
        implementation=platform.python_implementation(),
        free_threaded=bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
        bits=64 if sys.maxsize > 2**32 else 32,
        processor=platform.machine(),
        system_version=tuple(int(part) for part in version.split(".") if part.isdigit()),
    )


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(str(part) for part in version)


def obstacle(computer: Computer) -> str | None:
    """Why the libraries cannot be installed, and what to do about it; or None."""
    newest = dotted(PYTHONS[-1])
    remedy = f"Install the usual 64-bit Python {newest} from python.org, and run this with it."
    if computer.python > PYTHONS[-1]:
        return (
            f"Python {dotted(computer.python)} is newer than the book's libraries. Install Python "
            f"{newest} beside it from python.org, and run `python{newest} run.py`, or on Windows "
            f"`py -{newest} run.py`."
        )
    if computer.implementation != "CPython":
        return f"The book's libraries are not made for {computer.implementation}. {remedy}"
    if computer.free_threaded:
        return f"The book's libraries are not all made for a free-threaded Python. {remedy}"
    if computer.bits == 32:
        return f"The book's libraries are not made for a 32-bit Python. {remedy}"
    if computer.target == "win-arm64" and computer.python not in PYTHONS_FOR_WINDOWS_ON_ARM:
        able = " or ".join(dotted(python) for python in PYTHONS_FOR_WINDOWS_ON_ARM)
        return (
            f"On Windows for ARM, the book's libraries are made only for Python {able}. Install "
            "one of those from python.org, and run this with it."
        )
    if computer.target == "musl":
        return f"The book's libraries need a Linux with glibc, and this one has musl. {_ELSEWHERE}"
    if computer.target.startswith("macosx"):
        system, oldest = "macOS", OLDEST_MACOS.get(computer.processor, (0, 0))
    else:
        system, oldest = "glibc", OLDEST_GLIBC
    if computer.system_version and computer.system_version < oldest:
        return (
            f"The book's libraries need {system} {dotted(oldest)} or later, and this computer has "
            f"{dotted(computer.system_version)}. Update the system if you can. If not: {_ELSEWHERE}"
        )
    return None


def paths_are_limited() -> bool:
    """Whether this is a Windows that refuses long paths, as it does unless told otherwise."""
    if sys.platform == "win32":
        import winreg

        place = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
                return not winreg.QueryValueEx(key, "LongPathsEnabled")[0]
        except OSError:
            return True
    return False


def path_warning(clone: PurePath) -> str | None:
    """A warning if some of the libraries' files would have paths too long for Windows."""
    room = WINDOWS_PATH_LIMIT - LONGEST_PATH_IN_CLONE
    if len(str(clone)) <= room or not paths_are_limited():
        return None
    return (
        f"Warning: this folder's path has {len(str(clone))} characters, and above {room} Windows "
        "cannot open some of the libraries' files. Move the folder to a short path such as "
        r"C:\wear-out, or turn on long paths in Windows."
    )
