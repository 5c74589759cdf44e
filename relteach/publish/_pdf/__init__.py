"""The whole book as one PDF: its built pages, joined in one document and printed by a browser."""
