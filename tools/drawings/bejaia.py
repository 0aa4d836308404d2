"""One-line diagrams of Béjaïa's substation and bridge. The switchgear and the layouts are ours."""

from tools.drawings.sheet import GREY, INK, METAL, WHITE, WORKS, Place, Sheet


def _transformer(sheet: Sheet, x: float, y: float) -> None:
    """Two linked windings, which hide the conductor behind them."""
    sheet.circle((x, y - 10), 16, WORKS)
    sheet.circle((x, y + 10), 16, WORKS)
    sheet.circle((x, y - 10), 16, WORKS, fill="none")


def _breaker(sheet: Sheet, centre: Place, colour: str = INK) -> None:
    sheet.box(centre, (14, 14), colour=colour, fill=METAL)


def substation() -> Sheet:
    sheet = Sheet("A distribution substation, and its two subsystems in series", 380)
    x = 160
    sheet.text((x, 16), "**One-line diagram**")
    sheet.line((x, 36), (x, 118))
    sheet.text((x - 28, 52), "medium-voltage\ncable", "end")
    sheet.shape((x, 79), (x + 11, 99), (x - 11, 99), colour=WORKS, fill=WHITE)
    sheet.text((x - 28, 90), "**cable end**", "end", WORKS)
    sheet.line((x - 6, 118), (x + 6, 118))
    sheet.line((x - 13, 120), (x, 142), (x, 312))
    sheet.text((x - 28, 130), "switch", "end")
    sheet.shape((x - 6, 154), (x + 6, 154), (x + 6, 182), (x - 6, 182), fill="none")
    sheet.text((x - 28, 168), "fuse", "end")
    _transformer(sheet, x, 226)
    sheet.text((x - 28, 226), "**transformer**", "end", WORKS)
    _breaker(sheet, (x, 280))
    sheet.text((x - 28, 280), "breaker", "end")
    sheet.line((x - 56, 312), (x + 56, 312), width=5)
    sheet.text((x - 66, 312), "low-voltage\nbusbar", "end")
    for outlet in (x - 40, x, x + 40):
        sheet.arrow((outlet, 312), (outlet, 346))
    sheet.text((x, 360), "to the customers")

    model = 335
    sheet.text((model, 16), "**Block diagram**")
    sheet.line((model, 40), (model, 312))
    for y, name in ((90, "cable end"), (226, "transformer")):
        sheet.line((x + 24, y), (model - 62, y), colour=GREY, width=1, style=":")
        sheet.box((model, y), (110, 40), name, WORKS)
    sheet.dot((model, 40))
    sheet.dot((model, 312))
    sheet.text((model, 334), "both must work")
    return sheet


def bridge() -> Sheet:
    sheet = Sheet("Two transformers and two feeders, with a coupler between the busbars", 380)
    sheet.text((210, 14), "**grid**")
    sheet.arrow((210, 26), (210, 46))
    sheet.line((90, 48), (330, 48), width=5)
    sheet.text((340, 48), "60 kV", "start")
    for x, side, number, feeder in ((120, -1, 1, "V1"), (300, 1, 2, "Z1")):
        anchor = "end" if side < 0 else "start"
        sheet.line((x, 48), (x, 324))
        _breaker(sheet, (x, 72))
        _transformer(sheet, x, 120)
        sheet.text((x + 26 * side, 120), f"transformer\n**TR{number}**", anchor, WORKS)
        _breaker(sheet, (x, 168))
        sheet.line((x - 46, 196), (x + 46, 196), width=5)
        sheet.text((x + 56 * side, 196), f"bus {number}\n30 kV", anchor)
        _breaker(sheet, (x, 222))
        sheet.line((x, 230), (x, 294), colour=WORKS, width=4)
        sheet.text((x + 26 * side, 264), f"feeder\n**{feeder}**", anchor, WORKS)
        _breaker(sheet, (x, 301))
    # The coupler is a disconnector, and V1 and Z1 are on these two halves: Medjoudj (2009), 1.8.2.
    sheet.line((166, 196), (194, 196), (230, 189), colour=WORKS)
    sheet.line((224, 196), (254, 196), colour=WORKS)
    for contact in (194, 224):
        sheet.circle((contact, 196), 4, WORKS)
    sheet.text((210, 224), "**coupler**\n(closed)", colour=WORKS)
    sheet.line((131, 72), (150, 72), width=1)
    sheet.text((155, 72), "breaker", "start")
    sheet.line((90, 324), (330, 324), width=5)
    sheet.arrow((210, 324), (210, 352))
    sheet.text((210, 364), "**town**")
    return sheet
