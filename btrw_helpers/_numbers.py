"""Numbers as the book writes them, on an axis, a control or a table."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def thousands(number: int) -> str:
    """A whole number such as 3000 or 30 000."""
    return f"{number:,}".replace(",", " " if abs(number) >= 10_000 else "")


def raised(power: int) -> str:
    """An exponent such as ⁻³."""
    return str(power).translate(_RAISED)
