"""Users' text in LaTeX, so that it prints as written and pdflatex always accepts it."""

import re
import unicodedata

from ..algebra.names import GREEK_NAMES
from .page import Math, printable

_SPECIAL = {
    **{c: "\\" + c for c in "_%$&#{}"},
    **{c: "{" + c + "}" for c in "[]*"},  # which a line break before them would swallow
    **{c: rf"\texttt{{\symbol{{{ord(c)}}}}}" for c in '"`~^'},
    "\\": r"\textbackslash{}", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}",
    "Œ": r"\OE{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "−": "$-$", "–": "--", "—": "---",
    "’": "'", "‘": "`", "×": r"$\times$", "≥": r"$\ge$", "≤": r"$\le$", "ο": "o", "µ": r"$\mu$",
}  # fmt: skip
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LONGEST_WORD = 16
_SIGNS = {">=": r"$\ge$", "<=": r"$\le$", "+/-": r"$\pm$", "*": r"\,", " - ": " $-$ "}
_MATHEMATICS = re.compile(
    r"(Psi|\btau\b|\b(?:pi|theta|gamma|[SFf])_(?:[0-9a-zA-Z]\b|\{[0-9,]+\})|(?:\^|\*\*)[0-9]+"
    r"|[<>]=|\+/-|\*| - |(?<![a-zA-Z])[Nrd](?![a-zA-Z]))"
)


def escape(text: str) -> str:
    r"""Return text for text mode. A character that pdflatex has no font for appears as its code.

    >>> print(escape("50% of Étang_2"))
    50\% of \'{E}tang\_2
    """
    words = []
    for word in unicodedata.normalize("NFC", printable(text)).split(" "):
        cuts = range(0, len(word), _LONGEST_WORD // 2) if len(word) > _LONGEST_WORD else [0]
        pieces = (word[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=True))
        words.append(r"\allowbreak{}".join(map(_escape_piece, pieces)))
    return " ".join(words)


def text_width(text: str) -> float:
    """Estimate the width of some escaped text in em."""
    return sum(0.78 if c.isupper() or c in "<>=+@%&#" else 0.53 if c.isascii() else 4 for c in text)


def typeset(text: str) -> Math:
    """Return one of the package's own sentences, with its ASCII mathematics set as such."""

    def symbols(token: str) -> str:
        if token in _SIGNS:
            return _SIGNS[token]
        token = re.sub(r"\*?[*^](\d+)", r"^{\1}", token)
        return "$" + re.sub("Psi|tau|pi|theta|gamma", r"\\\g<0>", token) + r"$\allowbreak{}"

    parts = _MATHEMATICS.split(text)
    return Math(text, "".join(symbols(x) if k % 2 else escape(x) for k, x in enumerate(parts)))


def _escape_piece(piece: str) -> str:
    # An empty group stops a pair of characters from joining into another.
    return "{}".join(
        "".join(map(_character, part)) for part in re.split(r"(?<=[-',])(?=[-',])", piece)
    )


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isascii():
        return character
    if character in GREEK_NAMES:
        return f"$\\{GREEK_NAMES[character]}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return rf"\allowbreak{{}}[U+{ord(character):04X}]"
