"""The name of a variable, as each language must spell it."""

import keyword
import re
import unicodedata

# The Greek letters that LaTeX has commands for.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
# What exported Python needs for itself.
_TAKEN_IN_PYTHON = "Fraction", "Decimal", "_quotient", "_accurate"


def _greek_name(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return name.title() if letter.isupper() else name.lower()


GREEK_NAMES = {letter: _greek_name(letter) for letter in _GREEK}


def symbol_latex(name: str) -> str:
    r"""Return a name for math mode. Nothing in the name can act as markup.

    >>> print(*map(symbol_latex, ["r", "delta", "w_1", "alpha2", "cost", "w_in", "λ"]))
    r \delta w_{1} \alpha_{2} \mathit{cost} w_{\mathit{in}} \lambda
    """
    if match := re.fullmatch(r"([^_]+)_(.+)|([^_]*[^_0-9])([0-9]+)", name):
        base, subscript = filter(None, match.groups())
        return f"{_word_latex(base)}_{{{_word_latex(subscript)}}}"
    return _word_latex(name)


def _word_latex(word: str) -> str:
    word = GREEK_NAMES.get(word, word)
    if word in GREEK_NAMES.values():
        return f"\\{word}"
    if re.fullmatch("[a-zA-Z]|[0-9]+", word):
        return word
    return rf"\mathit{{{_ascii(word)}}}".replace("_", r"\_")


def python_name(name: str) -> str:
    """Return a name as an identifier in ASCII.

    >>> python_name("lambda"), python_name("w_1")
    ('lambda_', 'w_1')
    """
    plain = _ascii(name)
    taken = keyword.iskeyword(plain) or plain in _TAKEN_IN_PYTHON
    return f"{plain}_" if taken else plain


def mathematica_name(name: str) -> str:
    """Return a name in the Wolfram Language, which keeps capitals and the underscore for itself.

    >>> [mathematica_name(name) for name in ("N", "w_1", "E", "delta")]
    ['n', 'w$1', 'varE', 'delta']
    """
    plain = _ascii(name).replace("_", "$")
    if plain == "N":
        return "n"
    return plain if plain[:1].islower() else f"var{plain}"


def _ascii(name: str) -> str:
    return re.sub("[^a-zA-Z0-9_]", lambda match: f"u{ord(match[0]):04x}", name)
