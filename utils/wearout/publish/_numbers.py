"""The numbers in a chapter's prose: ``python -m wearout.publish._numbers CHAPTER``, as JSON.

This is several times quicker than the site's build, since it draws no figure and runs no explorer.
"""

import json
import sys
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any
from unittest.mock import patch

import jupytext
import matplotlib as mpl

from wearout.publish._plain import EVAL


def numbers(chapter: Path) -> list[str]:
    """Run the cells, hidden checks included, and evaluate each ``{eval}`` role where it stands."""
    mpl.use("agg")
    import matplotlib.pyplot as plt

    found: list[str] = []
    names: dict[str, Any] = {"__name__": "__main__"}
    with patch.object(plt, "show", lambda: plt.close("all")), redirect_stdout(StringIO()):
        for position, cell in enumerate(jupytext.read(chapter).cells, start=1):
            if cell.cell_type == "code":
                exec(compile(cell.source, f"<{chapter.name}, cell {position}>", "exec"), names)
            else:
                found += [str(eval(expression, names)) for expression in EVAL.findall(cell.source)]
    return found


if __name__ == "__main__":
    print(json.dumps(numbers(Path(sys.argv[1]))))
