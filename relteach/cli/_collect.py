"""The command that brings submissions in."""


def collect() -> None:
    """Collect."""
