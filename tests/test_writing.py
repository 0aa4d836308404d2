"""A write that fails leaves the old file, and says why."""

from pathlib import Path

import pytest

from wearout.publish.site import write_whole


def test_a_refused_write_keeps_the_old_file_and_the_kind_of_error(tmp_path, monkeypatch):
    def refuse(_draft, _target):
        raise PermissionError(13, "Permission denied")

    path = tmp_path / "book.pdf"
    path.write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError, match=r"book\.pdf.*Permission denied"):
        write_whole(path, b"new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old"
