"""Read an export: who sent each file, which notebook to grade, and its cells."""
