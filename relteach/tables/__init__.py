"""Tables as files: reading one as people save it, and writing one safely.

`_reading.read_table` gives named columns of cells. `_numbers`, `_dates` and `_headers` say what
the cells and the names mean. Nothing here knows what the table is about.
"""
