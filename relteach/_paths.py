"""Where the book and the exercises are: inside a wheel, or beside the package in a checkout."""

from pathlib import Path
from typing import Literal


def content_directory(name: Literal["book", "exercises"]) -> Path:
    package = Path(__file__).resolve().parent
    packaged = package / "_content" / name
    return packaged if packaged.is_dir() else package.parent / name
