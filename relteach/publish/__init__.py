"""Building and serving the book. This is private: `relteach book` is its public face."""

from relteach.publish._build import PDF_NAME as PDF_NAME
from relteach.publish._build import BookError as BookError
from relteach.publish._build import build_book as build_book
from relteach.publish._serve import serve as serve

__all__: list[str] = []
