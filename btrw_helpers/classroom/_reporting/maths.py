"""Draw TeX as inline SVG with matplotlib, so that a page needs no script or font."""

import re
from functools import lru_cache
from html import escape

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

__all__ = ["typeset"]

_EM = 100
_FONT = FontProperties(math_fontfamily="stix", family="STIXGeneral", size=_EM)
_MAX_LENGTH = 1000
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}

# Common LaTeX that mathtext spells otherwise, or can do without.
_SPELLINGS = [
    (r"\\[lr]vert(?![a-zA-Z])", "|"),
    (r"\\(le|ge|ne)(?![a-zA-Z])", r"\\\1q"),
    (r"\\implies(?![a-zA-Z])", r"\\Rightarrow"),
    (r"\\[td]?(frac|binom) *(\w) *(\w)", r"\\\1{\2}{\3}"),
    (r"\\[td]?(frac|binom) *(\w) *\{", r"\\\1{\2}{"),
    (r"\\t(frac|binom)", r"\\\1"),
    (r"\\(sqrt|mathbb|mathcal|mathrm|mathbf) +(\\[a-zA-Z]+|\w)", r"\\\1{\2}"),
    (r"\\(sqrt)(\d|\\[a-zA-Z]+)", r"\\\1{\2}"),
    (r"\\tag\{([^}]*)\}", r"\\qquad(\1)"),
    (r"\\([Bb]igg?[lr]?|displaystyle|textstyle|limits|nonumber)(?![a-zA-Z])", ""),
    (r"\\(begin|end)\{(aligned|align\*?|gathered|equation\*?|split|cases)\}", ""),
    (r"&(?= *[=<>\\])", ""),
    (r"&", r"\\quad "),
    (r"\s+", " "),
]


def typeset(tex: str, *, display: bool) -> str:
    """HTML for a formula. What cannot be drawn is shown as its TeX."""
    plain = tex
    for pattern, replacement in _SPELLINGS:
        plain = re.sub(pattern, replacement, plain)
    if display:
        plain = plain.replace(r"\frac", r"\dfrac")
    try:
        lines = [line.strip() for line in plain.split("\\\\") if line.strip()]
        drawn = "<br>".join(map(_svg, lines))
    except (ValueError, RuntimeError):
        drawn = f"<code>{escape(tex)}</code>"
    return f'<span class="display">{drawn}</span>' if display else drawn


@lru_cache(maxsize=2000)
def _svg(tex: str) -> str:
    if len(tex) > _MAX_LENGTH:
        raise ValueError("too long to draw")
    path = TextPath((0, 0), f"${tex}$", prop=_FONT)
    steps, xs, ys = [], [0.0], [0.0]
    for points, code in path.iter_segments(simplify=False):
        if code in _COMMANDS:
            xs += list(points[::2])
            ys += list(-points[1::2])
            pairs = zip(points[::2], points[1::2], strict=True)
            steps.append(
                _COMMANDS[code] + " ".join(f"{x:.0f} {-y:.0f}" for x, y in pairs)
            )
    left, top = min(xs) - 2, min(ys) - 2
    width, height = max(xs) + 4 - left, max(ys) + 2 - top
    scale = 1.1 / _EM
    return (
        f'<svg role="img" aria-label="{escape(tex)}" '
        f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" '
        f'style="width:{width * scale:.2f}em;height:{height * scale:.2f}em;'
        f'vertical-align:{-(top + height) * scale:.2f}em">'
        f'<path d="{"".join(steps)}"/></svg>'
    )
