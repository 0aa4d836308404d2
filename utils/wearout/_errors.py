"""The two errors that the package raises on purpose."""


class InputError(ValueError):
    """An argument breaks a rule. The message names the argument, the position and the rule."""

    __module__ = "wearout"


class NoEstimateError(ValueError):
    """The input is valid, but it has no answer. The message gives the reason and a remedy."""

    __module__ = "wearout"
