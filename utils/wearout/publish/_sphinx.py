"""Jupyter Book's build, without its banners.

``python -m wearout.publish._sphinx SOURCE HTML [--changed]``
"""

import sys
from pathlib import Path


def main(source: Path, html: Path, everything: bool) -> int:
    # jsonschema can do without this checker of web addresses, which takes a second to load.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from jupyter_book.sphinx import build_sphinx

    outcome = build_sphinx(
        source,
        html,
        noconfig=True,
        path_config=str(source / "_config.yml"),
        confoverrides={
            "external_toc_path": (source / "_toc.yml").as_posix(),
            "latex_individualpages": False,
        },
        force_all=everything,
        freshenv=everything,
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    return int(outcome != 0)


if __name__ == "__main__":
    places = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
    sys.exit(main(*places, everything="--changed" not in sys.argv))
