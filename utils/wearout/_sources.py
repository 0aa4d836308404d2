"""Where the book's sources and data are: in a checkout, or bundled in the installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]
BUNDLED = ("_config.yml", "_toc.yml", "book", "chapters", "datasets")  # what is under ROOT
STATIC_SWITCH = "WEAROUT_STATIC_EXPLORERS"  # set while one of those pages is run for the site
