"""Penalties for late work, by nbgrader's due dates, extensions and plug-ins."""

import logging
import math
from typing import Any

from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import AssignLatePenalties

from relteach.course._nbgrader import submissions_with_marks
from relteach.course._settings import read_settings

_SECONDS_A_DAY = 24 * 3600


class PenaltyByDay(LateSubmissionPlugin):  # type: ignore[misc]
    """Takes `c.Relteach.late_percent_a_day`. nbgrader's own `penalty_method` comes first."""

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float | None:
        percent = read_settings(self.config).late_percent_a_day
        if self.penalty_method != "none" or not percent:
            penalty: float | None = super().late_submission_penalty(
                student_id, score, total_seconds_late
            )
            return penalty
        days = math.ceil(total_seconds_late / _SECONDS_A_DAY)
        return round(score * min(1, days * percent / 100), 2)


def settle_penalties(gradebook: Any, number: str, config: Any) -> None:
    """Work out every penalty afresh.

    nbgrader does so only when it runs a notebook, and so misses marks entered by hand, and a due
    date or an extension that is set afterwards.
    """
    step = AssignLatePenalties(config=config, log=logging.Logger("nbgrader"))
    plugin = step.plugin_class(parent=step)
    for submission in submissions_with_marks(gradebook, number).values():
        for notebook in submission.notebooks:
            penalty = None
            if (late := submission.total_seconds_late) > 0:
                penalty = plugin.late_submission_penalty(
                    submission.student_id, notebook.score, late
                )
            settled = None if penalty is None else max(0, min(penalty, notebook.score))
            if settled != notebook.late_submission_penalty:
                notebook.late_submission_penalty = settled
    gradebook.db.commit()
