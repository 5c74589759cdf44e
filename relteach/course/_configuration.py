"""The nbgrader settings on which relteach's marks depend."""

import os
import sysconfig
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
    config.GenerateAssignment.exporter_class = "relteach.course._autograde.ReleasingExporter"
    config.GenerateFeedback.exporter_class = "relteach.course._autograde.FeedbackExporter"
    config.AssignLatePenalties.setdefault("plugin_class", "relteach.course._lateness.PenaltyByDay")
    config.ExportApp.plugin_class = "relteach.course._nbgrader_export.ExportKnownScores"
    # nbgrader makes a gradebook by running `alembic`, which is not on the PATH unless the
    # virtual environment was activated.
    scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)
    if scripts not in path.split(os.pathsep):
        os.environ["PATH"] = os.pathsep.join([scripts, path])
