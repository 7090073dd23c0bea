"""Copies of the book that run away from its repository."""
