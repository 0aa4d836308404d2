"""``python -m wearout`` is the ``wearout`` command."""

import sys

from wearout.publish.cli import main

if __name__ == "__main__":
    sys.exit(main())
