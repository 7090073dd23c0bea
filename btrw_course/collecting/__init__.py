"""Stage 2: whose each file is, which attempt counts, and which cell is which."""
