"""The PDF's page and preamble."""

from pathlib import Path

import matplotlib
from sphinx.application import Sphinx
from sphinx.config import Config

_LATEX = Path(__file__).parent / "latex"
# Matplotlib ships this font, which has the Greek and the superscripts that code prints.
_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


def configure(app: Sphinx, config: Config) -> None:
    """Use btrw.sty."""
    config.latex_additional_files = [
        *config.latex_additional_files,
        *map(str, [*_LATEX.glob("*.sty"), *_FONTS.glob("DejaVuSansMono*.ttf")]),
    ]
    config.latex_elements = {
        **config.latex_elements,
        "papersize": "a4paper",
        "pointsize": "11pt",
        "extraclassoptions": "oneside,openany",
        "fncychap": "",
        "printindex": "",
        "makeindex": "",
        "maketitle": r"\btrwtitle",
        "tableofcontents": r"\sphinxtableofcontents\btrwpreface",
        "preamble": config.latex_elements.get("preamble", "") + r"\usepackage{btrw}",
    }
