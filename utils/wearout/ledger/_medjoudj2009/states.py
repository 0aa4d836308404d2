"""Section 4.6.4 and chapter 5: Markov and Weibull-Markov models."""

from collections.abc import Iterator
from fractions import Fraction

from wearout.ledger._entry import Entry
from wearout.ledger._medjoudj2009.adequacy import judge
from wearout.life import Weibull
from wearout.systems import MarkovChain, SemiMarkov

_STAGES = {1: (10, 10, 10), 2: (15, 10, 5)}  # years, inferred from Table 5.1
_RANDOM, _MAINTENANCE = 7, 3  # years, inferred from the printed matrices


def entries() -> Iterator[Entry]:
    note = "The 27 durations were not printed. The book takes the fitted clocks as given."
    yield judge.unavailable("Table 4.5: Weibull fits and test statistics", "4 rows", note)
    yield from _without_maintenance()
    yield from _branching()
    for model, note in (
        (
            "first Markov case",
            "Its probabilities add up to 1.023, and the generator forces P2 > P3.",
        ),
        ("second Markov case", "The rates are in a figure that the copy used here lacks."),
        ("Weibull-Markov", "The embedded matrix is printed, but not the mean stays."),
    ):
        yield judge.unavailable(f"Table 5.2: {model}", "8 values", note)


def _without_maintenance() -> Iterator[Entry]:
    for case, printed in (
        (1, "~0.3332674 ~0.3332674 ~0.3332674 ~0.0003197 ~0.9996802"),
        (2, "~0.4998401 ~0.3332267 ~0.1666133 ~0.0003197 ~0.9996801"),
    ):
        means = (*_STAGES[case], 3.5 / 365)
        shares = MarkovChain(
            {(i, (i + 1) % 4): 1 / mean for i, mean in enumerate(means)}
        ).steady_state()
        yield from judge.row(
            [f"Table 5.1: case {case}, {name}" for name in ("P1", "P2", "P3", "Pp", "A")],
            printed,
            [*shares.values(), shares.total(range(3))],
            f"With inferred stages of {_STAGES[case]} years, and a repair of 3.5 days. "
            + ("The printed column adds up to 1.00012." if case == 1 else "They agree to 2e-7."),
            by=(0.999, 1.0001),
        )
    yield judge.unavailable("Table 5.1: Weibull-Markov", "5 values", "The clocks were not printed.")


def _branching() -> Iterator[Entry]:
    note = (
        "Each of these is a clock's mean over the sum of the means, which favours the slowest "
        "clock. It should be its rate over the sum of the rates. The means are inferred."
    )
    for case, state, printed in ((1, 1, "10/17"), (1, 2, "1/2"), (2, 1, "15/22"), (2, 2, "1/2")):
        means = {"next": _STAGES[case][state - 1], "random": _RANDOM}
        means |= {"maintenance": _MAINTENANCE} if state > 1 else {}
        chain = MarkovChain({("here", move): 1 / mean for move, mean in means.items()})
        yield judge.corrected(
            f"Section 5.6.1: case {case}, chance that D{state} leads to D{state + 1}",
            printed,
            chain.branching()["here", "next"],
            note,
            cause=Fraction(printed) == Fraction(means["next"], sum(means.values())),
        )

    clocks = {("here", scale): Weibull(shape=2, scale=scale) for scale in (3.0, 4.0)}
    model = SemiMarkov(clocks)
    ratios = [model.stay("here").mean() / clock.mean() for clock in clocks.values()]
    chance = model.branching()["here", 3.0]
    yield judge.corrected(
        "Equation 5.14: branching, for shape 2 and scales 3 and 4",
        "η_i / η_ij",
        chance,
        f"The exponent β is missing. Without it these two chances add up to {sum(ratios):.1f}.",
        cause=abs(ratios[0] ** 2 - chance) < 1e-12 and sum(ratios) > 1.1,
    )
