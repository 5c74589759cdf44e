"""The kinds of answer.

Each kind has two halves. `encode` runs in the student's process and turns their object into plain
JSON. `credit` runs in the grader's and compares JSON with JSON; it trusts nothing about its input.
"""
