"""Users' text in LaTeX, so that it prints as written and pdflatex always accepts it."""

import re
import unicodedata

from .text_format import printable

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
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
).split(), strict=True))  # fmt: skip
_LONGEST_WORD = 16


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
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    base, *marks = unicodedata.normalize("NFD", character)
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return rf"\allowbreak{{}}[U+{ord(character):04X}]"
