"""The Python examples in the manual of release 0.1.0 keep their output. Never edit them."""

import doctest

import pytest
from support import ROOT

PAGES = sorted((ROOT / "tests/data/release-0.1").glob("*.txt"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_released_example_keeps_its_output(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page.stem == "export":  # the page's command, whose file the examples open
        cli("formula ring:8 --distance all --quantity time -o tau.json")
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted and not failed
