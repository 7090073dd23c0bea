"""Cut a text into short passages, which read the same under a light disguise."""

import builtins
import keyword
import re
from collections.abc import Iterator

__all__ = ["Passages", "ignored", "passages"]

# Each passage, in order, and each place where it stands in the text.
Passages = dict[tuple[str | int, ...], list[tuple[int, int]]]
_Token = tuple[str, bool, int, int]  # Its text, whether it is a variable, and its span.

# The tokens in a passage of code, and the words in one of prose.
_CODE_RUN, _PROSE_RUN = 8, 3
_BUILT_IN = frozenset(dir(builtins))
# A pattern, not a parser: code with a syntax error or a magic must be read too.
_CODE = re.compile(
    r"""(?P<skip> \#.* | [;\\] | ,(?=(?:\s|\#.*)*+[)\]}])
        | (?i:[rbfu]{0,2}) (?P<quotes>"{3}|'{3}) (?s:.*?) (?:(?P=quotes)|\Z) )
    | (?P<string> (?i:[rbfu]{0,2}) (?:"(?:\\.|[^"\\\n])*+"? | '(?:\\.|[^'\\\n])*+'?) )
    | (?P<number> (?:\d[\d_]*\.?\d*|\.\d+) (?:[eE][-+]?\d+)? )
    | (?P<attribute> \.\w+ )
    | (?P<name> \w+ ) (?P<call>(?=\ *\())?
    | [-+*/<>=!%&|]=|\*\*|//|\S""",
    re.VERBOSE,
)
# A formula is one word, since there are few ways to write it. So is a Chinese sign.
_PROSE = re.compile(r"\$\$[^$]+\$\$|\$[^$\n]+\$|[\u3040-\u9fff]|[^\W_\u3040-\u9fff]+")


def passages(text: str, is_code: bool, given: frozenset[str]) -> Passages:
    """Every run of a few tokens. ``given`` has the names of the handout's functions.

    A variable is known only by where it first stands in the run.

    >>> one = passages("total = total + abs(x)  # Add.", True, frozenset())
    >>> list(one)
    [(0, '=', 0, '+', 'abs', '(', 6, ')')]
    >>> one.keys() == passages("s=s+abs(step)", True, frozenset()).keys()
    True
    """
    tokens = list(_code(text, given) if is_code else _prose(text))
    length = _CODE_RUN if is_code else _PROSE_RUN
    words = [token[0] for token in tokens]
    variable = [token[1] for token in tokens]
    found: Passages = {}
    for start in range(len(tokens) - length + 1):
        end = start + length
        run = words[start:end]
        pairs = zip(run, variable[start:end], strict=True)
        passage = tuple([run.index(word) if free else word for word, free in pairs])
        found.setdefault(passage, []).append((tokens[start][2], tokens[end - 1][3]))
    return found


def ignored(code: str) -> list[tuple[int, int]]:
    """Where the comments and docstrings are, which a passage may reach across."""
    found = _CODE.finditer(code)
    return [token.span() for token in found if token["skip"] and len(token[0]) > 1]


def _code(text: str, given: frozenset[str]) -> Iterator[_Token]:
    for found in _CODE.finditer(text):
        word, kind, is_variable = found[0], found.lastgroup, False
        if kind == "string":
            word = '""'
        elif kind == "number":
            word = str(float(word.replace("_", "")))
        elif kind == "name":
            is_variable = not keyword.iskeyword(word)
        elif kind == "call":
            is_variable = not (
                keyword.iskeyword(word) or word in _BUILT_IN or word in given
            )
        if kind != "skip":
            yield word, is_variable, *found.span()


def _prose(text: str) -> Iterator[_Token]:
    for found in _PROSE.finditer(text):
        yield "".join(found[0].split()).casefold(), False, *found.span()
