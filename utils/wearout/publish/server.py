"""Serving the built site to this computer alone."""

import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from wearout._errors import InputError

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8000

# Python would ask the system, and a Windows registry can say that a script is plain text.
_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".jpg": "image/jpeg",
    ".js": "text/javascript",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


class _Handler(SimpleHTTPRequestHandler):
    def guess_type(self, path: str | os.PathLike[str]) -> str:
        return _TYPES.get(Path(path).suffix.lower(), "application/octet-stream")

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # a rebuilt page shows at once
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the address on the screen."""


class _Server(ThreadingHTTPServer):
    allow_reuse_address = os.name != "nt"  # on Windows it would share a port that is in use
    request_queue_size = 64


def open_server(html: Path, port: int | None = None) -> ThreadingHTTPServer:
    """A server on ``port``. By default that is 8000, or any free port if 8000 is taken."""
    handler = partial(_Handler, directory=str(html))
    try:
        return _Server((LOOPBACK, USUAL_PORT if port is None else port), handler)
    except (OSError, OverflowError) as error:
        if port is None:
            return _Server((LOOPBACK, 0), handler)
        raise InputError(f"Cannot use port {port} ({error}). Choose another --port.") from None
