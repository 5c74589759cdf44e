"""The errors that relteach raises, and its warning. Each error is a ValueError with a remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A value that cannot be used as it was given."""


class TooLargeError(InputError):
    """Work that would explode. The message gives the limit and the way round it."""


class UndefinedError(InputError):
    """A quantity that does not exist for this input, such as a ratio over zero."""


class DivergentError(UndefinedError):
    """An integral or a sum that is infinite, such as the mean of a life with a very heavy tail."""


class NoMaximumError(UndefinedError):
    """A likelihood with no maximum for these data. The message says why."""


class NotConvergedError(InputError):
    """A numerical method that could not reach the accuracy it promises."""


class ExtrapolationWarning(UserWarning):
    """A model was asked about conditions outside those that were tested."""


def listed(names: Iterable[object], most: int = 8) -> str:
    """Quote names for a message, cutting a long list short."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def unknown(what: str, name: object, known: Iterable[object]) -> str:
    """Say that there is no such name, and suggest the nearest one."""
    by_text = {str(candidate).casefold(): candidate for candidate in known}
    nearest = get_close_matches(str(name).casefold(), by_text, n=1)
    if nearest:
        return f"There is no {what} {name!r}. Did you mean {by_text[nearest[0]]!r}?"
    return f"There is no {what} {name!r}. Choose from: {listed(by_text.values()) or 'none'}."
