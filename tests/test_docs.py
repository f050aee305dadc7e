"""Every example in the manual and the notebooks runs, and the reference pages are complete."""

import doctest
import os
import re
import signal
import socket
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT, posix_only

import symbolic_db as sdb
from symbolic_db.cli.parser import build_parser

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "results/census/README.md"]
SHELL = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def name(path):
    return str(path.relative_to(ROOT))


def blocks(page, kinds):
    return re.findall(rf"^```({kinds})\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def check_commands(block):
    for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        shown = subprocess.run(
            line, shell=True, env=SHELL, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        assert shown.stdout.split() == expected.split(), line


@posix_only
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console|pycon")], ids=name)
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for kind, block in blocks(page, "console|pycon"):
        if kind == "console":
            check_commands(block)
            continue
        examples = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
        assert not doctest.DocTestRunner().run(examples, clear_globs=False).failed
        names = examples.globs


@posix_only
def test_the_cluster_recipe(tmp_path):
    [(_, recipe)] = blocks(ROOT / "docs/long-work.md", "sh")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    script = recipe.replace("8786", str(port)).rstrip() + " -o verdicts.json"
    with subprocess.Popen(
        script, shell=True, env=SHELL, cwd=tmp_path, start_new_session=True
    ) as shell:
        try:
            assert shell.wait(240) == 0
        finally:
            os.killpg(shell.pid, signal.SIGKILL)
    assert {result.verdict for result in sdb.load(tmp_path / "verdicts.json")} == {"proved"}


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=name)
def test_a_notebook_gives_the_output_it_was_saved_with(path, tmp_path, monkeypatch):
    def texts(notebook):
        outputs = (x for cell in notebook.cells for x in cell.get("outputs", []))
        shown = (
            x.get("text") or x.data["text/plain"] for x in outputs if x.get("name") != "stderr"
        )
        return "".join(shown)

    monkeypatch.delenv("MPLBACKEND")
    saved, fresh = (nbformat.read(path, 4) for _ in range(2))
    NotebookClient(fresh, resources={"metadata": {"path": tmp_path}}).execute()
    assert texts(fresh) == texts(saved) != ""


def test_links_lead_somewhere():
    for page in [*PAGES, ROOT / "results/README.md"]:
        prose = re.sub("```.*?```", "", page.read_text("utf-8"), flags=re.S)
        for link in re.findall(r"\]\((?!http)([^)#]+)", prose):
            assert (page.parent / link).exists(), (page, link)


def test_the_reference_is_complete():
    def text(*pages):
        return "".join((ROOT / f"docs/{page}.md").read_text("utf-8") for page in pages)

    assert [x for x in sdb.__all__ if not re.search(rf"`(sdb\.)?{x}\b", text("api"))] == []
    commands = build_parser()._subparsers._group_actions[0].choices.values()
    options = {x for command in commands for x in re.findall("--[a-z-]+", command.format_help())}
    assert [x for x in options if x not in text("commands", "graphs")] == []
    with sdb.limits() as defaults:
        for limit, value in asdict(defaults).items():
            assert f"| `{limit}` | {value:,} |" in text("limits")
