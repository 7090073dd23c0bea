"""What every page has in common: it is one file, and it fetches nothing."""

import base64
import hashlib
from html import escape

from ..rendering.drawing import compact

__all__ = ["document"]

_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; color: #222; background: #fff;
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem; line-height: 1.25 }
table { border-collapse: collapse; margin: 1rem 0 }
table:not(.marks) { display: block; overflow-x: auto }
.box, .text, article > p { overflow: auto hidden }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .8rem; text-align: left;
  vertical-align: top }
pre { font-size: .85rem; white-space: pre-wrap; margin: .5rem 0; padding: .6rem;
  background: #f4f4f4 }
pre.output { background: none; border-left: 3px solid #ccc }
@media screen { pre.output { max-height: 24rem; overflow-y: auto } }
img { max-width: 100% }
.box { border-left: 4px solid; margin: .7rem 0; padding: .2rem .8rem }
.box p { margin: .3rem 0 }
.passed { border-color: #007a58; background: #eef8f4 }
.failed { border-color: #c04f00; background: #fdf2ea }
.written { border-color: #0072b2; background: #eff6fb }
@media (max-width: 34rem) {
  body { margin-top: 1rem; padding: 0 .7rem }
  h1 { font-size: 1.25rem }
  h2 { font-size: 1.1rem }
  th, td { padding: .3rem }
  pre { font-size: .75rem }
}
"""


def document(title: str, body: str, style: str = "", script: str = "") -> str:
    """A whole page. The browser will run no script but this one, whatever a student
    may have slipped into the body."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
        script = f"\n<script>{script}</script>"
    return f"""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<style>{_STYLE}{style}</style>
<title>{escape(title)}</title></head>
<body>{compact(body)}{script}</body></html>
"""
