"""The capacity states of Darguina, as its three units are added one at a time."""

from collections import defaultdict

from tools.drawings.sheet import FAILS, WORKS, Sheet
from wearout import datasets

_COLUMNS = (32, 132, 248, 368)
_HALF_WIDTHS = (24, 35, 35, 40)
_HEIGHTS = (  # of each column's states, by their capacity in MW
    {0.0: 204},
    {32.5: 152, 0.0: 256},
    {65.0: 104, 32.5: 204, 0.0: 304},
    {70.2: 80, 65.0: 128, 37.7: 180, 32.5: 228, 5.2: 280, 0.0: 328},
)


def draw() -> Sheet:
    sheet = Sheet("The capacity states of three units, added one at a time", 380)
    units = datasets.load("darguina_units")
    columns = [{0.0: 1.0}]
    for step, (size, out) in enumerate(zip(units["capacity"], units["outage_rate"], strict=True)):
        heading = f"**Add unit {step + 1}**\n{size} MW\n*u* = {out}"
        sheet.text((_COLUMNS[step + 1], 30), heading)
        left = _COLUMNS[step] + _HALF_WIDTHS[step]
        right = _COLUMNS[step + 1] - _HALF_WIDTHS[step + 1] - 1
        chances: dict[float, float] = defaultdict(float)
        for level, chance in columns[-1].items():
            higher = round(level + size, 1)
            chances[higher] += chance * (1 - out)
            chances[level] += chance * out
            y, after = _HEIGHTS[step][level], _HEIGHTS[step + 1]
            sheet.arrow((left, y - 4), (right, after[higher] + 7), colour=WORKS)
            sheet.arrow((left, y + 4), (right, after[level] - 7), colour=FAILS, style="--")
        columns.append(chances)
    for step, column in enumerate(columns):
        for level, chance in column.items():
            words = f"**{level:g} MW**\n{chance:.{(0, 3, 6, 6)[step]}f}"
            centre = _COLUMNS[step], _HEIGHTS[step][level]
            sheet.box(centre, (2 * _HALF_WIDTHS[step], 38), words)
    sheet.arrow((8, 340), (40, 340), colour=WORKS)
    sheet.text((48, 340), "in: times (1 − *u*)", "start")
    sheet.arrow((8, 362), (40, 362), colour=FAILS, style="--")
    sheet.text((48, 362), "out: times *u*", "start")
    return sheet
