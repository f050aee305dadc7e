"""A new kind of result is one new file."""

import subprocess
import sys

import pytest

import symbolic_db as sdb
from symbolic_db.formats import kinds

NEW_KIND = """
from dataclasses import dataclass

from ..decoding import checked
from ..forms import Form
from ..kind import Kind


@dataclass(frozen=True)
class Root:
    square: int


class RootForm(Form):
    def text(self):
        return f"sqrt({self.value.square})"

    def latex(self, typesetter, room):
        return [rf"\\sqrt{{{self.value.square}}}"]

    def python(self):
        return f"{self.value.square} ** 0.5"

    def mathematica(self):
        return f"Sqrt[{self.value.square}]"


class Roots(Kind):
    types = (Root,)

    def encode(self, answer):
        return {"square": answer.square}

    def decode(self, data):
        return Root(checked(int, data["square"]))

    def records(self, answer):
        yield {"root": answer}

    def form(self, answer):
        return RootForm(answer)


KIND = Roots()
"""


def test_one_new_file_gives_every_format_and_load(tmp_path, monkeypatch):
    (tmp_path / "square_root.py").write_text(NEW_KIND)
    monkeypatch.setattr(kinds, "__path__", [*kinds.__path__, str(tmp_path)])
    monkeypatch.setattr(kinds, "_loaded", {})
    root = kinds.named("square-root").types[0](2)
    sdb.save(root, tmp_path / "root.json")
    loaded = sdb.load(tmp_path / "root.json")
    assert list(loaded) == [root] and loaded.command == "square-root"
    shown = {"text": "= sqrt(2)", "latex": r"\sqrt{2}", "csv": "root\nsqrt(2)\n"}
    shown |= {"python": "{'root': 2 ** 0.5}", "mathematica": '"root" -> Sqrt[2]'}
    for name, part in shown.items():
        assert part in sdb.render(loaded, name)


@pytest.mark.parametrize("name", ['"..saving"', '"__init__"', '"closed_form"', "[]", "null"])
def test_a_file_can_name_only_a_kind(name, tmp_path):
    text = f'{{"format": 1, "command": {name}, "question": {{}}, "results": [{{}}]}}'
    (tmp_path / "x.json").write_text(text)
    with pytest.raises(sdb.InputError, match=r"damaged|does not know"):
        sdb.load(tmp_path / "x.json")


def test_no_type_belongs_to_two_kinds():
    held = [(name, held) for name in kinds.names() for held in kinds.named(name).types]
    assert not [(a, b) for a, x in held for b, y in held if a != b and issubclass(x, y)]


def test_a_command_imports_only_its_own_kind():
    program = (
        "import sys; from symbolic_db.cli import main; main(['value', 'ring:4', '--r', '2']);"
        "print(*(m for m in sys.modules if '.kinds.' in m))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.splitlines()[-1] == "symbolic_db.formats.kinds.value"
