"""Sections 1.5 and 6.2: the blackout risk, and the Darguina plant."""

from collections.abc import Iterator

import numpy as np

from wearout import datasets
from wearout.ledger._entry import Entry, Judge, agrees
from wearout.power import OutageTable

judge = Judge("medjoudj2009")


def entries() -> Iterator[Entry]:
    yield from _blackout()
    yield from _states()
    yield from _indices()


def _exactly(lost: int, units: int) -> float:
    return float(OutageTable([1] * units, [0.02] * units).table()["probability"][lost])


def _blackout() -> Iterator[Entry]:
    one = _exactly(1, 2)
    items = ["Section 1.5: both Hamma units out", "Section 1.5: one Hamma unit out"]
    yield from judge.row(items, "0.0004 0.0392", [_exactly(2, 2), one], "Binomial, with p = 0.02.")
    note = "The fleet is not printed: the size of each group is inferred from its row."
    for name, printed, lost, units in (
        ("1 of 5 Marsat units", "0.00361", 1, 5),
        ("1 of 3 Marsat units", "0.002258", 1, 3),
        ("2 of 3 M'sila units", "0.00004609", 2, 3),
    ):
        value, digits = one * _exactly(lost, units), len(printed) - 2
        cut = agrees(printed, np.floor(value * 10**digits) / 10**digits)
        item = f"Section 1.5: one Hamma unit and {name}"
        yield judge.corrected(
            item, printed, value, f"{note} Its last digit was cut, not rounded.", cause=cut
        )
    for name in ("Skikda", "Hassi-Messaoud", "Tilghemt"):
        item = f"Section 1.5: one Hamma unit and both at {name}"
        yield judge.reproduced(item, "0.00001568", one * _exactly(2, 2), note)
    yield judge.differs(
        "Section 1.5: one Hamma unit and 2 of 3 Tiaret units",
        "0.000004609",
        one * _exactly(2, 3),
        "It has the digits of the M'sila row, and one more zero.",
        by=(9.99, 10.01),
    )
    rows = 0.0004 + 0.00361 + 0.002258 + 3 * 0.00001568 + 0.00004609 + 0.000004609
    yield judge.reproduced(
        "Section 1.5: total", "0.006365739", rows, "The sum of the printed rows."
    )


def _plant() -> OutageTable:
    units = datasets.load("darguina_units")
    return OutageTable(units["capacity"], units["outage_rate"])


def _states() -> Iterator[Entry]:
    rates = datasets.load("darguina_units")["outage_rate"].to_numpy()
    items = [f"Table 6.1: 1 - p of unit {n}" for n in (1, 2)]
    yield from judge.row(items, "0.898 0.972", 1 - rates[:2], "From the printed p.")
    note = "A 9 is missing: Table 6.2 uses 0.998."
    yield judge.corrected(
        "Table 6.1: 1 - p of unit 3",
        "0.986",
        1 - rates[2],
        note,
        cause=abs(1 - rates[2] - 0.998) < 1e-3,
    )
    note = "One pair of rates is given for all units, and implies an outage rate of 0.29."
    yield judge.unavailable("Table 6.1: failure and repair rates", "0.046 and 0.1123", note)

    outs = ["none", "1", "2", "3", "1,2", "1,3", "2,3", "1,2,3"]
    exact = np.array([np.where([n in out for n in "123"], rates, 1 - rates).prod() for out in outs])
    rounded = "The printed products use 0.998 for 0.9986, and some are cut short."
    yield from judge.row(
        [f"Table 6.2: probability with units out: {out}" for out in outs],
        "~0.871 ~0.09 0.025 0.0012 0.00285 ~0.00013 ~0.000036 0.000004",
        exact,
        "The product over the three units.",
        why=rounded,
        by=(0.97, 1.11),
    )
    note = "The rows are not in order of capacity, and the column ends at 0.034, not near 0."
    yield judge.unavailable("Table 6.2: cumulative column", "8 values", note)

    table = _plant().table()
    names = [f"at {level:g} MW" for level in table["available"]]
    yield judge.corrected(
        "Table 6.3: probability at 37.7 MW",
        "0.1150",
        table["probability"][2],
        "It is 0.09 + 0.025, where the first term is 0.099 cut short.",
        cause=agrees("0.1150", np.floor(100 * exact[1]) / 100 + round(exact[2], 3)),
    )
    yield from judge.row(
        [f"Table 6.3: probability {name}" for name in np.delete(names, 2)],
        "~0.8710 0.0012 ~0.00016 0.00285 0.000004",
        table["probability"].drop(2),
        "By convolution.",
        why=rounded,
        by=(1.0, 1.1),
    )
    p = np.array([0.8710, 0.0012, 0.1150, 0.00016, 0.00285, 0.000004])
    out = np.array([0, 1, 1, 2, 2, 3])
    repairs, failures = 0.1123 * out, 0.046 * (3 - out)
    note = "From the table's own probabilities and rates, which checks only its arithmetic."
    for column, printed, values in (
        (
            "cumulative",
            "~1.00000 ~0.11922 ~0.11802 ~0.00302 0.002854 0.000004",
            np.cumsum(p[::-1])[::-1],
        ),
        (
            "frequency",
            "0.120198 0.000245 ~0.023496 ~0.000044 0.000771 0.0000013",
            p * (repairs + failures),
        ),
    ):
        items = [f"Table 6.3: {column} {name}" for name in names]
        yield from judge.row(items, printed, values, note, by=(0.98, 1.001))
    yield from judge.row(
        [f"Table 6.3: cumulative frequency {name}" for name in names[1:]],
        "~0.0028988 ~0.0028744 ~0.0005399 ~0.0005103 0.0000013",
        np.cumsum((p * (repairs - failures))[::-1])[::-1][1:],
        note,
        by=(0.998, 1.001),
    )


def _indices() -> Iterator[Entry]:
    risk = _plant().adequacy(datasets.load("darguina_peaks")["peak"])
    kept = round(_plant().table()["probability"][1], 4)
    note = "The probability of the 65 MW state, times 9.09 per cent."
    yield judge.reproduced("Table 6.4: p × t (%)", "0.0109", kept * 9.09, note)
    yield judge.corrected(
        "Section 6.2.3: LOLP (days a year)",
        "3.924",
        365 * risk.lolp,
        "The printed sum keeps only the 65 MW state, reads 9.09% as 9.09, and fits a 360-day year.",
        cause=agrees("3.924", round(kept * 9.09, 4) * 360),
    )
    yield judge.corrected(
        "Section 6.2.4: LOEP",
        "0.00116",
        risk.loep,
        "The printed ratio counts the whole load as lost in the 65 MW state, and no other state.",
        cause=agrees("0.00116", 4.656 / 4004.64) and abs(0.00116 / kept - 1) < 0.05,
    )
