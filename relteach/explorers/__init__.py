"""Figures to play with. This is private: the book is its public face."""
