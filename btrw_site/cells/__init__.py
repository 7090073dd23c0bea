"""Cells that a reader edits and runs in the page."""
