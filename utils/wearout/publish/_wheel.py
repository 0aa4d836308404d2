"""The wheel that the site offers beside its notebooks.

It is packed from the running package, since an installed copy has no pyproject.toml to build from.
"""

import base64
import hashlib
import io
import zipfile
from importlib.metadata import distribution
from pathlib import Path

from wearout import __version__
from wearout._sources import BUNDLED, PACKAGE
from wearout.publish._digests import files

NAME = f"wearout-{__version__}-py3-none-any.whl"
_ABOUT = f"wearout-{__version__}.dist-info"
_FORMAT = b"Wheel-Version: 1.0\nGenerator: wearout\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_bytes(source: Path) -> bytes:
    """The package, with the book at ``source`` inside. The same sources give the same bytes."""
    contents = {}
    for path in files(PACKAGE):
        contents[f"wearout/{path.relative_to(PACKAGE).as_posix()}"] = path.read_bytes()
    for name in BUNDLED:
        for path in files(source / name):
            contents[f"wearout/_bundle/{path.relative_to(source).as_posix()}"] = path.read_bytes()
    installed = distribution("wearout")
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE", "licenses/LICENSE-TEXT"):
        contents[f"{_ABOUT}/{name}"] = (installed.read_text(name) or "").encode()
    contents[f"{_ABOUT}/WHEEL"] = _FORMAT
    contents[f"{_ABOUT}/RECORD"] = _record(contents)

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as wheel:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(name)  # with a fixed date
            entry.external_attr = 0o100644 << 16  # an ordinary file, that anyone may read
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _record(contents: dict[str, bytes]) -> bytes:
    lines = []
    for name, content in contents.items():
        checksum = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        lines.append(f'"{name}",sha256={checksum},{len(content)}\n')
    return "".join([*lines, f"{_ABOUT}/RECORD,,\n"]).encode()
