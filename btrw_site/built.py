"""A finished page, from which the previews and the decks are both cut."""

import re
from functools import lru_cache

from bs4 import BeautifulSoup

_ARTICLE = re.compile(r"<article\b.*</article>", re.DOTALL)
_CODE = re.compile(r"<pre>.*?</pre>", re.DOTALL)


@lru_cache(maxsize=32)
def article(html: str) -> BeautifulSoup:
    """The page's text, which others share: change only a copy.

    Its code is left uncoloured, since the colours are most of its tags.
    """
    text = _CODE.sub(
        lambda code: re.sub(r"</?span[^>]*>", "", code[0]), _ARTICLE.findall(html)[0]
    )
    return BeautifulSoup(text, "html.parser")
