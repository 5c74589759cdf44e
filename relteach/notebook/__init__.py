"""What an assignment's notebook calls: `begin` once, then `show` and `check` for each task.

`check` is for the student's own use. The grader never runs it, and decides the marks elsewhere.
"""

from relteach.notebook._work import begin, check, show

__all__ = ["begin", "check", "show"]
