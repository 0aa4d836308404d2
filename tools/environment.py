"""Making a clone's .venv. This runs before anything is installed, so it uses no library."""

import ast
import hashlib
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from tools import computer

# Two Pythons that print the same here can share an environment.
_WHO = "import os, sys; print(ascii([sys.version, os.path.realpath(sys.base_prefix)]))"
_FAILED = (
    "Could not install the book's libraries: see pip's message above. If it could not connect, "
    "check the network and run again. If it found no matching distribution, that library is not "
    "made for this Python on this system, so try Python 3.13 from python.org. For a computer with "
    "no network, see docs/classroom.md."
)
# An editable install finds the sources through a .pth file. Python before 3.13 misreads an accent
# in one on Windows, and skips one that iCloud has marked as hidden. A module has neither fault.
_POINTER = '''"""Loads wearout from the clone that holds this environment. Written by run.py."""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

spec = PathFinder.find_spec("wearout", [str(Path(__file__).parents[{depth}] / "utils")])
sys.modules["wearout"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["wearout"])
'''


def say(line: str) -> None:
    """Standard output is kept for the command's own result, such as `verify --json`."""
    print(line, file=sys.stderr, flush=True)


class Environment:
    """The .venv of the clone at ``root``."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / ".venv"
        self.scripts = self.folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = self.scripts / ("python.exe" if os.name == "nt" else "python")
        self.stamp = self.folder / "installed.sha256"

    def prepare(self) -> None:
        """Make it, unless it was finished for this folder and these requirements and still runs."""
        its_python = self._ask(self.python, "-c", _WHO)
        if its_python and self.stamp.exists() and self.stamp.read_text() == self._digest():
            return
        if reason := computer.obstacle(computer.this_computer()):
            sys.exit(reason)
        if warning := computer.path_warning(self.root):
            say(warning)
        say("Setting up .venv. This happens once, and needs a network.")
        self.stamp.unlink(missing_ok=True)
        same_python = its_python == self._ask(sys.executable, "-c", _WHO)
        if not (same_python and self._ask(self.python, "-m", "pip", "--version")):
            self._create()
        self._install_pins()
        self._install_package()
        self.stamp.write_text(self._digest())

    def add_extra(self, name: str) -> None:
        """Install one of pyproject.toml's optional lists, without moving any pin."""
        project = tomllib.loads((self.root / "pyproject.toml").read_text(encoding="utf-8"))
        wanted = project["project"]["optional-dependencies"][name]
        if not self._pip_install("--quiet", "-c", "requirements.txt", *wanted):
            sys.exit(_FAILED)

    def _pip_install(self, *what: str) -> bool:
        return self._run(self.python, "-m", "pip", "install", "--disable-pip-version-check", *what)

    def _digest(self) -> str:
        digest = hashlib.sha256(os.fsencode(self.root))
        for name in ("requirements.txt", "pyproject.toml", "utils/wearout/__init__.py"):
            digest.update((self.root / name).read_bytes())
        return digest.hexdigest()

    def _run(self, *command: object) -> bool:
        words = [str(word) for word in command]
        return subprocess.call(words, cwd=self.root, stdout=sys.stderr) == 0

    def _ask(self, *command: object) -> str:
        """What a command prints, or nothing if it fails or cannot start."""
        try:
            done = subprocess.run([str(word) for word in command], capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            return ""
        return done.stdout.decode(errors="replace").strip()

    def _create(self) -> None:
        if not self._run(sys.executable, "-m", "venv", "--clear", self.folder):
            sys.exit("Could not make .venv. On Debian or Ubuntu, install python3-venv first.")

    def _install_pins(self) -> None:
        # Wheels only, so that no compiler ever starts. The file already lists every dependency.
        pins = ["--only-binary=:all:", "--no-deps", "--requirement=requirements.txt"]
        if self._uv_install(pins):
            return
        say("Installing with pip, which takes a minute or two.")
        if not self._pip_install("--no-compile", *pins):
            sys.exit(_FAILED)

    def _uv_install(self, what: list[str]) -> bool:
        """uv is many times quicker than pip, but does not read pip's settings."""
        settings = self._pip_settings()
        if "no-index" in settings or "proxy" in settings:
            return False
        if not self._pip_install("--quiet", "--only-binary=:all:", "-c", "requirements.txt", "uv"):
            sys.exit(_FAILED)
        index = [f"--default-index={settings['index-url']}"] if "index-url" in settings else []
        # Copies, because a folder that OneDrive keeps cannot hold links into uv's cache.
        options = ["--system-certs", "--link-mode=copy", f"--python={self.python}", *index]
        return self._run(self.python, "-m", "uv", "pip", "install", *options, *what)

    def _pip_settings(self) -> dict[str, str]:
        """The user's settings for pip. Those for `install` override the global ones, and so on."""
        listed = self._ask(self.python, "-m", "pip", "config", "list")
        settings = {}
        for section in ("global", "install", ":env:"):
            for name, value in re.findall(rf"^{section}\.([\w-]+)=(.*?)\r?$", listed, re.MULTILINE):
                settings[name] = ast.literal_eval(value)
        return settings

    def _install_package(self) -> None:
        if not self._pip_install("--quiet", "--no-deps", "--no-build-isolation", "--editable", "."):
            sys.exit("Could not install wearout itself: see pip's message above.")
        self._point_at_sources()

    def _point_at_sources(self) -> None:
        """Replace the editable install's .pth file by a module that does its job."""
        version = f"python{computer.dotted(sys.version_info[:2])}"
        libraries = self.folder / ("Lib" if os.name == "nt" else f"lib/{version}") / "site-packages"
        for file in libraries.glob("*wearout.pth"):
            file.unlink()
        pointer = libraries / "wearout" / "__init__.py"
        pointer.parent.mkdir(exist_ok=True)
        pointer.write_text(_POINTER.format(depth=pointer.parents.index(self.root)), "ascii")
