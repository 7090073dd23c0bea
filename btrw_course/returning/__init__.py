"""The files that a run leaves in the grade folder. ``files`` gathers them all."""
