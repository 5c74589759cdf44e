"""The command that sends grades out."""


def export() -> None:
    """Export."""
