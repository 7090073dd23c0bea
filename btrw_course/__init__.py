"""The lecturer's package: assignments, marks and problem sheets. Use it by ``btrw``."""
