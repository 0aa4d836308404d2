"""Jupyter Book's build, without its banners: ``python -m wearout.publish._sphinx SOURCE HTML``."""

import sys
from pathlib import Path

from wearout.publish.site import workers


def main(source: Path, html: Path) -> int:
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
        force_all=True,
        freshenv=True,
        quiet=True,
        warningiserror=True,
        keep_going=True,
        jobs=workers(),
    )
    return int(outcome != 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()))
