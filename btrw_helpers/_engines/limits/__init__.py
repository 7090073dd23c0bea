"""The limit laws as distributions, and their correlations. It serves ``limits``."""
