"""Numbers that are kind to a pencil, and how to write them in a formula."""

from fractions import Fraction
from random import Random
from statistics import NormalDist
from typing import TypeAlias

Number: TypeAlias = int | float | Fraction

# A calculator may have no normal law, so a problem that needs it prints this table.
QUANTILES = {
    chance: round(NormalDist().inv_cdf(1 - chance), 3)
    for chance in (0.4, 0.25, 0.2, 0.1, 0.05, 0.025)
}
NORMAL = "\n\nFor a standard normal $Z$, {}.".format(
    ", ".join(f"$P(Z > {z:.3f}) = {chance}$" for chance, z in QUANTILES.items())
)


def tenths(rng: Random, low: int = 1, high: int = 9) -> Fraction:
    """Draw one of 0.1, 0.2, ..., 0.9, as an exact fraction."""
    return Fraction(rng.randint(low, high), 10)


def dec(value: Number) -> str:
    r"""TeX for a decimal: an exact whole number in full, any other to four figures.

    >>> print(dec(Fraction(2, 3)), dec(12345), dec(7 * 10**24), dec(10**6), dec(2e-5))
    0.6667 12\,345 7 \times 10^{24} 10^{6} 2 \times 10^{-5}
    >>> print(dec(1234567), dec(1234567.0))
    1\,234\,567 1.235 \times 10^{6}
    """
    short = float(f"{float(value):.4g}")
    if _whole(value) and (abs(short) < 10**6 or short != float(value)):
        return _grouped(int(value))
    if not 1e-4 <= abs(short) < 10**6:
        digits, exponent = f"{short:.3e}".split("e")
        factor = "" if digits == "1.000" else rf"{float(digits):g} \times "
        return f"{factor}10^{{{int(exponent)}}}"
    return _grouped(int(short)) if short == int(short) else f"{short:g}"


def _whole(value: Number) -> bool:
    """A large float is whole only by rounding, and its last digits mean nothing."""
    rounded = isinstance(value, float) and abs(value) >= 10**6
    return value == int(value) and not rounded


def _grouped(whole: int) -> str:
    return f"{whole:,}".replace(",", r"\," if abs(whole) >= 10_000 else "")


def frac(*factors: int | Fraction) -> str:
    r"""TeX for a fraction, or for a product of them.

    >>> print(frac(Fraction(2, 3), 5))
    \frac{2}{3} \cdot 5
    """
    return r" \cdot ".join(
        rf"\frac{{{f.numerator}}}{{{f.denominator}}}" if f % 1 else dec(f)
        for f in factors
    )


def equals(value: Number) -> str:
    r"""The end of a calculation, as a formula of its own, so that a line may break.

    >>> print(equals(Fraction(2, 3)), equals(Fraction(3, 8)), equals(2**0.5))
    $= 2/3 \approx 0.6667$ $= 0.375$ $\approx 1.414$
    """
    if _whole(value) or float(f"{float(value):.4g}") == float(value):
        return f"$= {dec(value)}$"
    if isinstance(value, Fraction) and len(str(value)) <= 8:
        return rf"$= {value} \approx {dec(value)}$"
    return rf"$\approx {dec(value)}$"


def power(base: Number | str, exponent: Number | str) -> str:
    """TeX for a power, with brackets where the base needs them.

    >>> print(power(Fraction(2, 3), 10), power(16, Fraction(-1, 4)), power("y", 1))
    (2/3)^{10} 16^{-1/4} y
    """
    text = dec(base) if isinstance(base, int | float) else str(base)
    if exponent == 1:
        return text
    plain = text.replace(".", "").replace(r"\,", "").isdigit() or len(text) == 1
    return f"{text if plain else f'({text})'}^{{{exponent}}}"
