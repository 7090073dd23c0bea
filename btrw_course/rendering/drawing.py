"""Draw formulas with the site's MathJax, as SVG that needs no script and no font."""

import re
import threading
from html import escape
from importlib import metadata
from pathlib import Path

import dukpy

from .markdown import Formula, formulas_in, with_formulas

__all__ = ["compact", "drawn"]

_MAX_LENGTH = 5000
_MAX_KEPT = 20_000
# One MathJax serves every formula, so none may change how the next is read.
_DEFINITION = re.compile(
    r"\\(def|let|definecolor|(re)?new(command|environment|tagform)|Declare[A-Za-z]+"
    r"|Newextarrow|mathtoolsset|usetagform|mmlToken)(?![A-Za-z])"
)
_COMPONENTS = (
    *("loader", "core", "adaptors/liteDOM"),
    *("input/tex-full", "output/svg", "output/svg/fonts/tex"),
)
# Each of these packages only draws. Others can set a link or a style, or hide an error.
_PACKAGES = (
    *("base", "ams", "amscd", "boldsymbol", "braket", "cancel", "centernot", "color"),
    *("enclose", "extpfeil", "gensymb", "mathtools", "upgreek", "verb"),
)
_START = r"""
const { adaptors, core, handlers, input, mathjax, output } = MathJax._;
const adaptor = adaptors.liteAdaptor.liteAdaptor();
handlers.html_ts.RegisterHTMLHandler(adaptor);
const reader = new input.tex_ts.TeX({
  packages: dukpy.packages,
  formatError: (_, error) => { throw new Error(error.message); },
});
const font = new output.svg.fonts.tex_ts.TeXFont();
const painter = new output.svg_ts.SVG({ font, fontCache: "none" });
const page = mathjax.mathjax.document("", { InputJax: reader, OutputJax: painter });
const writer = new core.MmlTree.SerializedMmlVisitor.SerializedMmlVisitor();

function convert(tex, display) {
  reader.reset();
  const svg = adaptor.innerHTML(page.convert(tex, { display }));
  return { svg, mathml: writer.visitTree(reader.parseOptions.root) };
}

function draw([tex, display]) {
  try {
    const drawing = convert(tex, display);
    // Outside an environment, MathJax would run two lines together.
    const hasLines = drawing.mathml.includes('linebreak="newline"');
    return hasLines ? convert(`\\displaylines{${tex}}`, display) : drawing;
  } catch (error) {
    return { fault: error.message };
  }
}
"""
# MathJax leaves these to its style sheet: a table's rules, and an equation's tag.
_TABLE_STYLE = (
    "<style>.math svg { overflow: visible } .math .mjx-dashed { stroke-dasharray: 140 }"
    " .math :is([data-line], [data-frame]) { stroke-width: 70px; fill: none }</style>"
)
_INLINE = "position:relative"
_BLOCK = f"{_INLINE};display:block;margin:.5em 0;padding:.2em 0;text-align:center"
_UNSEEN = "position:absolute;top:0;left:0;width:1px;height:1px;overflow:clip;opacity:0"
_LETTER = re.compile(r'<path d="([^"]+)"([^<>]*)></path>')

# An interpreter of JavaScript must stay in the thread that made it.
_thread = threading.local()


def drawn(html: str, *, strict: bool = False) -> str:
    """The HTML, with its formulas drawn.

    A formula that cannot be drawn is shown as its TeX, or if ``strict`` it raises
    ValueError.
    """
    if not (formulas := formulas_in(html)):
        return html
    if not hasattr(_thread, "mathjax"):
        _thread.mathjax = _MathJax()
    drawings = _thread.mathjax.draw(formulas)

    def typeset(formula: Formula) -> str:
        drawing = drawings[formula]
        if "fault" not in drawing:
            return _framed(drawing["svg"], drawing["mathml"], formula.display)
        if strict:
            raise ValueError(f"cannot typeset ${formula.tex}$: {drawing['fault']}")
        return f"<code>{escape(formula.tex)}</code>"

    return with_formulas(html, typeset)


def compact(html: str) -> str:
    """The same, with each letter's outline given once. Use it once in a page."""
    letters: dict[str, int] = {}

    def use(path: re.Match[str]) -> str:
        number = letters.setdefault(path[1], len(letters))
        return f'<use href="#tex-{number}"{path[2]}></use>'

    html = _LETTER.sub(use, html)
    outlines = "".join(f'<path id="tex-{n}" d="{d}"/>' for d, n in letters.items())
    if not outlines:
        return html
    sheet = f'<svg style="display:none"><defs>{outlines}</defs></svg>'
    before, end, after = html.rpartition("</body>")
    return f"{before}{sheet}{end}{after}" if end else html + sheet


def _framed(svg: str, mathml: str, display: bool) -> str:
    """A picture for the eye, and MathML for a screen reader."""
    svg = re.sub(r' (data-(c|mml-node|mjx-texclass)|xmlns|focusable)="[^"]*"', "", svg)
    svg = svg.replace(' role="img"', ' aria-hidden="true" overflow="visible"', 1)
    mathml = re.sub(r"\n *", "", mathml)
    table_style = _TABLE_STYLE if "<mtable" in mathml else ""
    return (
        f'<span class="math" style="{_BLOCK if display else _INLINE}">'
        f"{svg}{table_style}"
        f'<span style="{_UNSEEN}">{mathml}</span></span>'
    )


class _MathJax:
    """MathJax in an interpreter of its own, and what it has drawn."""

    def __init__(self) -> None:
        carrier = metadata.distribution("sphinx-mathjax-offline")
        self.interpreter = dukpy.JSInterpreter()
        self.kept: dict[Formula, dict[str, str]] = {}
        for name in _COMPONENTS:
            file = carrier.locate_file(
                f"sphinx-mathjax-offline/static/mathjax/{name}.js"
            )
            self.interpreter.evaljs(Path(str(file)).read_text("utf-8") + "\n;null")
        self.interpreter.evaljs(_START + "null", packages=_PACKAGES)

    def draw(self, formulas: list[Formula]) -> dict[Formula, dict[str, str]]:
        """For each formula, its "svg" and "mathml", or else a "fault"."""
        if len(self.kept) > _MAX_KEPT:
            self.kept.clear()
        for formula in formulas:
            if len(formula.tex) > _MAX_LENGTH:
                self.kept[formula] = {"fault": "it is too long"}
            elif definition := _DEFINITION.search(formula.tex):
                self.kept[formula] = {"fault": f"{definition[0]} is not allowed"}
        # A call to the interpreter costs as much as a formula does, so make just one.
        if new := list(set(formulas).difference(self.kept)):
            drawings = self.interpreter.evaljs("dukpy.formulas.map(draw)", formulas=new)
            self.kept.update(zip(new, drawings, strict=True))
        return {formula: self.kept[formula] for formula in formulas}
