"""The package's own mathematical prose, written once in LaTeX and spelt out for plain text."""

import re
from itertools import groupby

from .latex_text import typeset
from .page import Either, Math

_PLAIN = {
    r"\ge": ">=", r"\le": "<=", r"\ne": "!=", r"\to": "->", r"\cdot": "*", r"\sum": "sum",
    r"\quad": " ", r"\qquad": "  ", r"\,": " ", r"\text": "",
    r"\textbf": "", r"\emph": "", "$": "", "_": "", "{": "", "}": "",
}  # fmt: skip
_SYMBOLS = re.compile(r"[<>]=?|=|[-+/(),0-9a-zA-Z]+(\^[0-9][-+/(),0-9a-zA-Z]*)?")
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\,|[$_{}]")


def prose(latex: str) -> Math:
    r"""Return a paragraph in both spellings. Never give it a user's text.

    >>> prose(r"If $N \ge 3$, then $\Psi < \frac{r^{-M}}{r + 1}$.").text
    'If N >= 3, then Psi < r^(-M)/(r + 1).'
    """
    text = re.sub(r"\^\{(.*?)\}", r"^(\1)", latex)
    text = re.sub(r"\\frac\{(.*?)\}\{(.*?)\}", _quotient, text)
    # A Greek letter is spelt as a word, so it needs a space after another letter.
    text = re.sub(r"(?<=[a-zA-Z])(?=\\[a-zA-Z])", " ", text).replace(r" \, ", " ")
    return Math(_TOKEN.sub(lambda m: _PLAIN.get(m[0], m[0].removeprefix("\\")), text), latex)


def passage(latex: str) -> Either:
    """Return paragraphs that are apart by blank lines. One that is indented is a formula."""
    parts, source = [], ""
    for paragraph in latex.strip("\n").split("\n\n"):
        line = prose(" ".join(paragraph.split()))
        if paragraph.startswith(" "):
            parts.append(Math(f"    {line.text}", line.latex))
            # With no blank line before it, TeX keeps a formula on the page of its sentence.
            source = f"{source.rstrip()}\n\\[ {line.latex} \\]\n"
        else:
            parts.append(line)
            source += f"{paragraph}\n\n"
    return Either(lambda: parts, lambda: [Math("", source.rstrip())])


def with_symbols(text: str) -> Math:
    r"""Return plain text with its runs of letters and signs set as mathematics. Any text is safe.

    >>> with_symbols("so 2p - 1 <= 0").latex
    'so $2p - 1 \\le 0$'
    """
    pieces = []
    for symbolic, words in groupby(text.split(" "), _is_symbolic):
        run = " ".join(words)
        maths = run.replace("<=", r"\le").replace(">=", r"\ge")
        pieces.append(f"${maths}$" if symbolic else typeset(run).latex)
    return Math(text, " ".join(pieces))


def _is_symbolic(word: str) -> bool:
    return word != "a" and not re.search("[a-zA-Z]{2}", word) and bool(_SYMBOLS.fullmatch(word))


def _quotient(match: re.Match[str]) -> str:
    top, bottom = match.groups()
    if " " in re.sub(r"\(.*?\)", "", top):
        top = f"({top})"
    return f"{top}/{bottom if len(bottom) == 1 else f'({bottom})'}"
