"""Running the course with nbgrader: releasing assignments, marking them, and writing feedback.

The commands of `relteach` are the way in. `configure` is for a course's `nbgrader_config.py`.
"""

from relteach.course._configuration import configure

__all__ = ["configure"]
