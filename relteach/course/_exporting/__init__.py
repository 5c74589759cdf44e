"""Sending marks and feedback out: plain tables, and the files that learning platforms take."""
