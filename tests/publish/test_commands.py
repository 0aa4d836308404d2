import mimetypes
import os
import socket
import subprocess
import sys
from threading import Thread
from urllib.request import ProxyHandler, build_opener

import pytest

from wearout.publish import server, site
from wearout.publish.cli import main


def test_the_number_of_workers(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WEAROUT_WORKERS", "7")
    assert site.workers() == 7
    monkeypatch.setattr(site, "build", lambda folder: folder / f"by {site.workers()}")
    assert main(["build", "--workers", "3"]) == 0
    assert "by 3" in capsys.readouterr().out
    for bad in ("0", "two", "1.5"):
        assert main(["build", f"--workers={bad}"]) == 1
        assert f"from 1 up, not '{bad}'" in capsys.readouterr().err


def test_the_server_does_not_ask_the_system_what_a_script_is(tmp_path, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".svg"):  # as some Windows registries have them
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
        (tmp_path / f"a{suffix}").write_text("")
    with server.open_server(tmp_path, 0) as running:
        Thread(target=running.serve_forever, daemon=True).start()
        types = []
        for name in ("a.js", "a.css", "a.svg"):
            address = f"http://127.0.0.1:{running.server_port}/{name}"
            with build_opener(ProxyHandler({})).open(address) as reply:
                types.append(reply.headers["Content-Type"])
        running.shutdown()
    assert types == ["text/javascript", "text/css", "image/svg+xml"]


def test_a_busy_port(tmp_path, monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert main(["serve", "--port", str(port)]) == 1
        assert f"Cannot use port {port}" in capsys.readouterr().err
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.open_server(tmp_path) as other:
            assert other.server_address[0] == "127.0.0.1"
            assert other.server_port != port


@pytest.mark.parametrize(
    ("file", "browser", "cause"),
    [
        ("notes.txt", "", "ends in .pdf"),
        ("nowhere/book.pdf", "", "no folder 'nowhere'"),
        ("book.pdf", "no-such-browser", "WEAROUT_BROWSER is 'no-such-browser'"),
        ("book.pdf", sys.executable, "Install Chromium"),
    ],
    ids=["suffix", "folder", "missing browser", "not a browser"],
)
def test_pdf_says_what_is_wrong_before_it_builds(tmp_path, file, browser, cause):
    done = subprocess.run(
        [sys.executable, "-m", "wearout", "pdf", file],
        cwd=tmp_path,
        env=os.environ | {"WEAROUT_BROWSER": browser},
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, cause in done.stderr) == (1, True), done.stderr
    assert list(tmp_path.iterdir()) == []
