"""Random walkers, a step or a hop at a time. It serves ``simulation``."""
