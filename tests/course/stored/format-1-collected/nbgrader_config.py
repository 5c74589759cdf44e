"""nbgrader's settings for this course. relteach never overwrites this file."""

from pathlib import Path

import relteach.course

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "reliability"
c.CourseDirectory.root = str(Path(__file__).resolve().parent)

# What a submission may use. The first is the seconds for one cell.
c.Execute.timeout = 30
c.Relteach.seconds = 600
c.Relteach.memory_mb = 2048
c.Relteach.processes = 64
c.Relteach.files_mb = 100

# "auto" uses bubblewrap where it works, "required" runs nothing without it, "off" never uses it.
c.Relteach.sandbox = "auto"

# The share of its score that late work loses for each day begun, once there is a due date.
c.Relteach.late_percent_a_day = 10

# Keep this line. It has answers judged outside the student's process.
relteach.course.configure(c)
