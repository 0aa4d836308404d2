"""Third parties' scripts and licences. They come from the installed wheels at each build."""

import shutil
from importlib.metadata import distribution
from pathlib import Path

BOKEH = ("bokeh.min.js", "bokeh-api.min.js")
MATHJAX = "tex-chtml-full.js"  # the plain build fetches TeX extensions on demand

_HERE = Path(__file__).parent
# These put scripts or styles on the site, and their wheels hold their licences.
_LICENSED = (
    "bokeh",
    "myst-nb",
    "pydata-sphinx-theme",
    "sphinx",
    "sphinx-book-theme",
    "sphinx-copybutton",
    "sphinx-design",
    "sphinx-exercise",
    "sphinx-thebe",
    "sphinx-togglebutton",
)


def _installed(package: str, path: str) -> Path:
    return Path(str(distribution(package).locate_file(path)))


def copy_assets(static: Path) -> None:
    """Fill the site's folder ``static``."""
    shutil.copytree(_HERE / "static", static, dirs_exist_ok=True)
    for name in BOKEH:
        shutil.copyfile(_installed("bokeh", f"bokeh/server/static/js/{name}"), static / name)
    mathjax = _installed("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(mathjax / fonts, static / "mathjax" / fonts, dirs_exist_ok=True)
    shutil.copyfile(mathjax / MATHJAX, static / "mathjax" / MATHJAX)
    shutil.copyfile(_HERE / "licences/mathjax.txt", static / "mathjax/LICENSE.txt")
    (static / "licences.txt").write_text(_licences(), encoding="utf-8")


def _licences() -> str:
    texts = {}
    for path in sorted(_HERE.glob("licences/*.txt")):  # those that no wheel holds
        texts[path.stem] = path.read_text(encoding="utf-8")
    for package in _LICENSED:
        for file in distribution(package).files or []:
            if file.parts[0].endswith(".dist-info") and file.name.upper().startswith("LICEN"):
                texts[f"{package}: {file.name}"] = file.read_text(encoding="utf-8")
    return "\n".join(f"{'=' * 79}\n{name}\n{'=' * 79}\n\n{text}" for name, text in texts.items())
