"""Reading a text file, however it was saved."""

import codecs
from collections.abc import Callable
from pathlib import Path

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def decode(
    data: bytes, source: str | Path, encoding: str | None = None, guess: Callable[[str], None] | None = None
) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; or else from `encoding`.

    Nothing in a file tells one code page from another. With `guess`, Western European is assumed, and it is told so.
    """
    found = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if found == "utf-8" and data[:200].count(0) > len(data[:200]) // 4:
        found = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    for name in [found, encoding or "cp1252"] if found == "utf-8" and (guess or encoding) else [found]:
        try:
            text = data.decode(name).rstrip("\x1a")  # DOS ends a file with Ctrl-Z
        except UnicodeDecodeError as error:
            line = data[: error.start].count(b"\n") + 1
        except LookupError:
            raise ValueError(f"there is no encoding called {name!r}") from None
        else:
            if guess and name != found and not encoding:
                guess("read as Windows-1252; if its names look wrong, give its encoding")
            return text
    advice = "give its encoding, or save it as UTF-8" if guess else "save it as UTF-8"
    raise ValueError(f"{source}, line {line}: this is not {(encoding or found).upper()} text; {advice}")
