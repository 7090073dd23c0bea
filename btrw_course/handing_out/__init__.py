"""Stage 1: read the assignments, and write what the class receives."""
