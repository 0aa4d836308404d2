"""How large a file may be."""

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 400_000_000
MOST_CELLS = 20_000_000
MOST_ROWS = 2_000_000
SMALLER = "Save a copy with only the rows and columns that you need."
