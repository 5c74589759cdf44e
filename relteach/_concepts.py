"""The concepts that the course teaches, each with its functions and its section of the book."""

import tomllib
from dataclasses import dataclass
from functools import cache

from relteach._paths import content_directory


@dataclass(frozen=True)
class Concept:
    number: str
    title: str
    covers: str
    page: str
    section: str
    functions: tuple[str, ...]

    @property
    def chapter(self) -> int:
        return int(self.number.partition(".")[0])


@cache
def concepts() -> dict[str, Concept]:
    index = tomllib.loads((content_directory("book") / "concepts.toml").read_text("utf-8"))
    return {
        number: Concept(
            number,
            entry["title"],
            entry["covers"],
            page,
            entry["section"],
            tuple(entry["functions"]),
        )
        for page, entries in index.items()
        for number, entry in entries.items()
    }
