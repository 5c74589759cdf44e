"""Pinned variants. `python tests/support/pins.py 09` pins an assignment that has none yet."""

import hashlib
import json
import sys
from pathlib import Path

from relteach.tasks import Written
from relteach.tasks._library import find_exercise

PINS = Path(__file__).parent.parent / "exercises" / "pinned"


def pin(assignment):
    """One student's data and answers in full, and a digest of fifty more students' data."""
    pinned = {}
    for task in assignment.tasks:
        variant = assignment._variant(task.name, "Árvíztűrő Ñandú")
        others = [repr(assignment._variant(task.name, f"student-{i}").given) for i in range(50)]
        right = None if isinstance(task, Written) else variant._keys["grading"].right
        pinned[task.name] = {
            "data": repr(variant.given),
            "answer": json.dumps(_values(right), ensure_ascii=False),
            "class": hashlib.sha256("\n".join(others).encode()).hexdigest()[:16],
        }
    return pinned


def _values(encoded):
    """The values alone, to seven digits: how they are packed for the grader is free to change."""
    if isinstance(encoded, dict) and "entries" in encoded:
        return {key: _values(entry) for key, entry in encoded["entries"].items()}
    if isinstance(encoded, dict):
        return _values(encoded["value"])
    if isinstance(encoded, list):
        return list(map(_values, encoded))
    return float(f"{encoded:.7g}") if isinstance(encoded, float) else encoded


if __name__ == "__main__":
    assignment = find_exercise(sys.argv[1]).assignment
    PINS.mkdir(exist_ok=True)
    with (PINS / f"{assignment.number}.json").open("x", encoding="utf-8") as file:
        file.write(json.dumps(pin(assignment), indent=1, ensure_ascii=False) + "\n")
