"""The rows of `peers.py`, and how they are measured."""
