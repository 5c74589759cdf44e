"""Bringing a learning platform's download into `submitted/`. `_collect.collect` is the way in."""
