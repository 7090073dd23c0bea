"""One bank of problems, for practice on the page, an exam on paper and a quiz.

These are the names that a file of ``book/problems`` imports.
"""

from .numbers import NORMAL, QUANTILES, dec, equals, frac, power, tenths
from .problem import Part, problem
from .walker import outward, rule

__all__ = [
    "NORMAL",
    "QUANTILES",
    "Part",
    "dec",
    "equals",
    "frac",
    "outward",
    "power",
    "problem",
    "rule",
    "tenths",
]
