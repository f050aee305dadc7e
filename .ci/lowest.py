"""Prints each dependency, pinned to its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    print(re.sub(r">=([0-9.]+).*", r"==\1", requirement))
