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
        right = None if isinstance(task, Written) else json.dumps(variant._keys["grading"].right)
        pinned[task.name] = {
            "data": repr(variant.given),
            "answer": right
            and json.dumps(json.loads(right, parse_float=lambda x: f"{float(x):.7g}")),
            "class": hashlib.sha256("\n".join(others).encode()).hexdigest()[:16],
        }
    return pinned


if __name__ == "__main__":
    assignment = find_exercise(sys.argv[1]).assignment
    PINS.mkdir(exist_ok=True)
    with (PINS / f"{assignment.number}.json").open("x", encoding="utf-8") as file:
        file.write(json.dumps(pin(assignment), indent=1, ensure_ascii=False) + "\n")
