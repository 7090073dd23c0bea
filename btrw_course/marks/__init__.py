"""Whose mark, for what: the grade folder, the marks by hand and the final mark."""
