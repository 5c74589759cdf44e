"""Reading a stop log from a table as people save it.

`_roles` finds the columns, and `_labels` what each row says of the line. A log of lengths goes
through `_lengths`; one of moments through `_moments` and `_timeline`. Both give `Runs`, in which
`_joins` mends the stops that were split. Every step writes what it did in one `Journal`.
"""

from relteach.availability._reading._read import read_stop_log

__all__ = ["read_stop_log"]
