"""Whole journeys, summed or drawn without walking them. It serves ``journeys``."""
