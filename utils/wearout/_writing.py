"""Writing a file so that it is either whole or not there."""

import os
import secrets
from pathlib import Path


def write_whole(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write a file so that an interruption leaves either the old one or the new one.

    A private file is its owner's alone from the start, and is on the disk when this returns.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".draft-{secrets.token_hex(4)}")
    mode = 0o600 if private else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
            if private:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        message = (
            f"Cannot write {str(path)!r}: {error.strerror}. If a program has it open, close it."
        )
        raise type(error)(message) from None  # so that a PermissionError stays one
    finally:
        draft.unlink(missing_ok=True)
