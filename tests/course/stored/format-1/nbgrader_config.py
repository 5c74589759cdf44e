"""nbgrader's settings for this course. relteach never overwrites this file."""

from pathlib import Path

import relteach.course

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "reliability"
c.CourseDirectory.root = str(Path(__file__).resolve().parent)

# The most seconds that one of a student's cells may take.
c.Execute.timeout = 30

# Keep this line. It has answers judged outside the student's process.
relteach.course.configure(c)
