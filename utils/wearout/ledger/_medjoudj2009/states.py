"""Section 4.6.4 and chapter 5: Markov and Weibull-Markov models."""

from collections.abc import Iterator
from fractions import Fraction

from wearout.ledger._entry import Entry, agrees
from wearout.ledger._medjoudj2009.adequacy import judge
from wearout.life import Weibull
from wearout.systems import MarkovChain, SemiMarkov

_STAGES = {1: (10, 10, 10), 2: (15, 10, 5)}  # years, inferred from Table 5.1
_RANDOM, _MAINTENANCE = 7, 3  # years, inferred from the printed matrices
_REPAIR = 0.0003188973 / 0.03323165  # years: P_F over F(7), from the first case with maintenance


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
        yield judge.unavailable(f"Table 5.2: {model}", "7 probabilities", note)
    yield from judge.row(
        [f"Table 5.2: A, {model}" for model in ("first case", "second case", "Weibull-Markov")],
        "0.9969 0.9983 0.9894",
        [3 * 0.3323, 0.3853 + 0.3503 + 0.2627, 0.6507 + 0.2474 + 0.0913],
        "The sum of the printed P1, P2 and P3, which checks only the table's arithmetic.",
    )


def _without_maintenance() -> Iterator[Entry]:
    for case, column in (
        (1, "0.3332674 0.3332674 0.3332674 0.0003197 0.9996802"),
        (2, "0.4998401 0.3332267 0.1666133 0.0003197 0.9996801"),
    ):
        means = (*_STAGES[case], _REPAIR)
        shares = MarkovChain(
            {(i, (i + 1) % 4): 1 / mean for i, mean in enumerate(means)}
        ).steady_state()
        values, texts = [*shares.values(), shares.total(range(3))], column.split()
        note = (
            f"With inferred stages of {_STAGES[case]} years, and the repair of {365 * _REPAIR:.4f} "
            "days that section 5.6.1 implies. We allow for a last digit that is cut."
        )
        for name, text, value in zip(("P1", "P2", "P3", "Pp", "A"), texts, values, strict=True):
            item = f"Table 5.1: case {case}, {name}"
            if text == "0.3332674":
                slip = "A 2 is missing from 0.33322674, so the printed column adds up to 1.00012."
                shown = f"{value:.8f}".replace("22", "2") == text
                yield judge.corrected(item, text, value, slip, cause=shown)
            elif text == "0.9996801":
                slip = "It is the sum of the printed P1, P2 and P3, whose last digits are cut."
                shown = agrees(text, sum(map(float, texts[:3])))
                yield judge.corrected(item, text, value, slip, cause=shown)
            else:
                yield judge.reproduced(item, text, value, note, slack=5e-8)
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
