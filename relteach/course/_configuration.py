"""The nbgrader settings on which relteach's marks depend."""

from typing import Any

CODE_STUB = "pass  # replace this line with your answer"
TEXT_STUB = "YOUR ANSWER HERE"


def configure(config: Any) -> None:
    """Make nbgrader mark relteach's assignments as `relteach grade` does.

    Other nbgrader assignments in the same course are marked as nbgrader always marks them.

    >>> from traitlets.config import Config
    >>> c = Config()
    >>> configure(c)
    >>> "exporter_class" in c.Autograde
    True
    """
    config.Autograde.exporter_class = "relteach.course._autograde.MarkingExporter"
    config.Autograde.pre_convert_hook = "relteach.course._autograde.expect_one_notebook"
