"""How a mode's life is written out."""

from relteach._numbers import Value
from relteach._results import as_text
from relteach.lifetimes import Lifetime, Mixture


def brief(life: Lifetime | None, digits: int) -> str:
    """A life with its parameters rounded, though never so far as to write 22940 as 2.294e+04."""
    if isinstance(life, Mixture) and len(life.lives) == 2 and not life._by_name:
        lives = ", ".join(brief(each, digits) for each in life.lives)
        return f"Mixture([{lives}], [{', '.join(_rounded(x, digits) for x in life.weights)}])"
    if (arguments := getattr(life, "_arguments", None)) is None:
        return "never ends" if life is None else repr(life)
    shown = ", ".join(f"{name}={_rounded(x, digits)}" for name, x in arguments.items())
    return f"{type(life).__name__}({shown})"


def _rounded(value: Value, digits: int) -> str:
    return as_text(float(f"{value:.{digits}g}") if isinstance(value, float) else value, 9)
