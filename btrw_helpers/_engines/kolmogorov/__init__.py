"""The forward equation, a block of records at a time. It serves ``kolmogorov``."""
