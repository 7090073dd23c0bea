"""Generating functions and their inversion. It serves ``transforms``."""
