"""Setting up a clone. The environments are real, but the installers are only recorded."""

import os
import subprocess
import sys
import venv

import pytest
from tools import computer
from tools.environment import Environment


class Recorded(Environment):
    """``failing`` names the steps that fail, and ``made_by`` another Python that made .venv."""

    failing, made_by, pip_settings = (), None, ""

    def _run(self, *command):
        words = " ".join(map(str, command))
        if "-m venv" in words:
            step = "create"
            venv.create(self.folder, clear=True, symlinks=os.name != "nt")
            self.made_by = None
        elif "--requirement" in words:
            step = "pins by uv" if "-m uv" in words else "pins by pip"
        else:
            step = "package" if "--editable" in words else "get uv"
        self.steps[step] = words
        return step not in self.failing

    def _ask(self, *command):
        if "pip" in command:
            return self.pip_settings if "config" in command else "pip"
        if self.made_by and command[0] == self.python:
            return self.made_by
        return super()._ask(*command)

    def prepare(self):
        self.steps = {}
        super().prepare()
        return list(self.steps)


@pytest.fixture
def clone(tmp_path):
    root = tmp_path / "Hélène" / "wear-out"
    package = root / "utils" / "wearout"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("answer = 42")
    (package / "__main__.py").write_text("from wearout import answer; print(answer)")
    for name in ("requirements.txt", "pyproject.toml"):
        (root / name).write_text("")
    return Recorded(root)


def test_it_is_set_up_once_and_again_when_the_pins_change(clone):
    assert clone.prepare() == ["create", "get uv", "pins by uv", "package"]
    assert clone.prepare() == []
    (clone.root / "requirements.txt").write_text("numpy")
    assert clone.prepare() == ["get uv", "pins by uv", "package"]


def test_pip_takes_over_from_uv_and_neither_may_compile(clone):
    clone.failing = ["pins by uv"]
    assert clone.prepare() == ["create", "get uv", "pins by uv", "pins by pip", "package"]
    for step in ("get uv", "pins by uv", "pins by pip"):
        assert "--only-binary=:all:" in clone.steps[step]


def test_a_failed_environment_is_not_reused_by_another_python(clone):
    clone.failing = ["pins by uv", "pins by pip"]
    with pytest.raises(SystemExit, match="check the network"):
        clone.prepare()
    clone.failing, clone.made_by = [], "another Python"
    assert clone.prepare() == ["create", "get uv", "pins by uv", "package"]


def test_a_finished_environment_is_kept_unless_its_python_has_gone(clone):
    clone.prepare()
    clone.made_by = "another Python"  # to replace it would need a network
    assert clone.prepare() == []
    clone.made_by = None
    clone.python.unlink()
    clone.python.write_text("no longer a program")
    assert "create" in clone.prepare()


def test_an_obstacle_stops_it_before_anything_is_made(clone, monkeypatch):
    monkeypatch.setattr(computer, "this_computer", lambda: computer.Computer((3, 99), "win-amd64"))
    with pytest.raises(SystemExit, match=r"3\.99 is newer"):
        clone.prepare()
    assert not clone.folder.exists()


def test_a_long_path_is_warned_of_and_set_up_all_the_same(clone, monkeypatch, capsys):
    monkeypatch.setattr(computer, "paths_are_limited", lambda: True)
    monkeypatch.setattr(computer, "LONGEST_PATH_IN_CLONE", 250)
    assert "package" in clone.prepare()
    assert "Move the folder" in capsys.readouterr().err


def test_the_index_that_pip_is_told_to_use_is_used(clone):
    clone.pip_settings = (
        ":env:.index-url='https://b.invalid'\r\nglobal.index-url='https://a.invalid'"
    )
    clone.prepare()
    assert "--default-index=https://b.invalid " in clone.steps["pins by uv"]


def test_with_no_index_only_pip_knows_where_to_look(clone):
    clone.pip_settings = "install.no-index='true'\nglobal.find-links='wheels'"
    assert clone.prepare() == ["create", "pins by pip", "package"]


def test_the_package_is_found_with_no_pth_file_under_an_accent(clone, tmp_path):
    clone.prepare()
    libraries = next(clone.folder.rglob("site-packages"))
    # As an editable install writes it. Python 3.11 reads it in the computer's own encoding.
    (libraries / "_editable_impl_wearout.pth").write_bytes(os.fsencode(clone.root / "utils"))
    clone.stamp.unlink()
    clone.prepare()
    assert list(libraries.glob("*.pth")) == []
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [clone.python, "-E", "-m", "wearout"]
    assert subprocess.check_output(command, cwd=tmp_path, env=ascii_only).strip() == b"42"


def test_an_old_python_is_told_so(monkeypatch):
    import run

    monkeypatch.setattr(sys, "version_info", (3, 9, 6))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        run.main([])
