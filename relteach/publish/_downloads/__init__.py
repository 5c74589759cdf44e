"""What a reader takes away from a page: its notebooks, the PDF, or the page on paper."""

from relteach.publish._downloads._extension import setup as setup
