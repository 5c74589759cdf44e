"""Practice boxes: the tasks of an assignment, marked in the reader's browser."""
