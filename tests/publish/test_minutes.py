"""The expected minutes follow by hand from the rates on the page for instructors."""

from wearout.publish._minutes import Minutes, estimate

EQUATION = "\n$$\nx = 1\n$$ (eq-one)\n"
PREDICTION = "\n:::{prediction} guess\nWhich?\n:::\n"
EXPLORER = "\n```{code-cell} ipython3\nExplorer(controls, view)\n```\n"
EXERCISE = "\n```{exercise} By hand\n:label: ex-one\nWhy?\n```\n"


def test_slides_explorers_words_and_exercises_add_up():
    lecture = "word " * 1000 + 5 * EQUATION + 5 * (PREDICTION + EXPLORER)
    chapter = lecture + "\n## Exercises\n" + 3 * EXERCISE
    assert estimate(chapter) == Minutes(
        lecture=10 + 5 * 3 + 5 * 8, reading=10 + 5 * 3 + 5 * 5, practical=30 + 3 * 20
    )


def test_what_is_folded_takes_no_time():
    fold = "\n:::{admonition} More\n:class: dropdown\n" + "word " * 1000 + 5 * EQUATION + ":::\n"
    assert estimate(fold + 5 * EQUATION + fold) == estimate(5 * EQUATION)


def test_a_prediction_with_no_explorer_is_one_slide():
    assert estimate(5 * PREDICTION).lecture == 10 + 5 * 3
