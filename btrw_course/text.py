"""Turn the bytes of a file that somebody saved into text."""

from typing import NamedTuple

from bs4 import UnicodeDammit

__all__ = ["Decoded", "decode"]


class Decoded(NamedTuple):
    """A file's text, without its byte-order mark, and the encoding that it was in."""

    text: str
    encoding: str


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Read by the byte-order mark, or as UTF-8, or else in the user's ``encoding``.

    Without an ``encoding``, the last choice is Windows-1252, which Excel and Notepad
    write in western Europe and the Americas.

    >>> decode("Łukasz".encode("utf-16")).text
    'Łukasz'
    >>> decode("Łukasz".encode("cp1250"), "cp1250")
    Decoded(text='Łukasz', encoding='cp1250')
    >>> decode(b"").text
    ''
    """
    if not data:
        return Decoded("", "utf-8")
    read = UnicodeDammit(data, user_encodings=["utf-8", encoding or "cp1252"])
    return Decoded(read.unicode_markup or "", read.original_encoding or "utf-8")
