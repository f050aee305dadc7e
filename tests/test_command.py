"""The command as a process: errors, streams, files and limits."""

import os
import shlex
import subprocess
import sys

import pytest
from support import COMMAND, posix_only, run

from symbolic_db.cli.parser import _EXAMPLES


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "COMMAND"),
        ("formula ring:2", "at least 3"),
        ("formula ring:six", "whole number"),
        ("formula rign:6", "no file"),
        ("formula bipartite:3", "bipartite:2,3"),
        ("formula g6:C", "not graph6"),
        ("formula ring:6 --distance 5", "does not fit"),
        ("formula ring:6 --distance -1", "at least 0"),
        ("formula star:6 --distance all", "needs a ring"),
        ("formula ring:6 --mutants 0,9", "no vertex '9'"),
        ("formula ring:6 --mutants 1,1", "repeated"),
        ("formula ring:6 --mutants 1 --distance 1", "not allowed"),
        ("formula ring:6 --mutants= --quantity time", "no mutants"),
        ("formula ring:6 --rule moran", "no rule"),
        ("formula ring:6 --format word", "no format"),
        ("formula ring:6 --format csv --standalone", "latex"),
        ("formula ring:6 -o x.pdf", "Cannot write .pdf"),
        ("formula ring:6 --jobs 0", "jobs"),
        ("formula ring:6 --limit speed=3", "no limit"),
        ("formula ring:N --distance 1", "one block"),
        ("value ring:6 --r 0", "positive"),
        ("value ring:6 --r -1/2", "positive"),
        ("value ring:6 --r two", "finite number"),
        ("value ring:6 --r 2 --digits 0", "at least 1"),
        ("taylor ring:6 --order -1", "at least 0"),
        ("simulate ring:6 --r 2 --runs 0", "at least 1"),
        ("plot ring:6 -o x.gif", ".png"),
        ("plot ring:6 --r 3..1 -o x.png", "range"),
        ("verify --sizes 9..6", "empty"),
        ("verify --sizes 2..6", "at least 3"),
        ("verify", "--sizes"),
        ("verify magic --sizes 6", "no claim"),
        ("verify spread --sizes 6 --expect N", "only to the claim slope"),
        ("guess ring:6 --derivative 1", "not a family"),
        ("guess ring --distance all --derivative 1", "one start"),
    ],
)
def test_bad_input_gets_one_clear_line(cli, line, words):
    outcome = cli(line)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert words in outcome.err


def test_any_letter_case(cli):
    assert cli("formula RING:5 --rule BD --quantity Time --distance ALL --format JSON") == cli(
        "formula ring:5 --rule Bd --quantity time --distance all --format json"
    )


def test_repeated_fitness_is_ordered_by_start(cli):
    results = cli("value ring:4 --distance all --r 2 --r 0.5 --format json").results
    assert [(x["distance"], x["r"]) for x in results] == [
        (0, "2"),
        (0, "1/2"),
        (1, "2"),
        (1, "1/2"),
    ]


# test_paper.py runs the example of reproduce, where it shares the findings with other tests.
@pytest.mark.parametrize("name", [name for name in _EXAMPLES if name != "reproduce"])
def test_the_example_in_each_help_runs(cli, capsys, name, tmp_path, monkeypatch):
    with pytest.raises(SystemExit):
        cli(name, "--help")
    example = shlex.split(capsys.readouterr().out.split("example:")[1])
    monkeypatch.chdir(tmp_path)
    assert example[:2] == ["symbolic-db", name]
    assert cli("", *example[1:]).status == 0


def test_an_unwritable_path_is_found_before_the_work(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("symbolic_db.cli.commands.formula.formulas", pytest.fail)
    for path in (tmp_path / "missing" / "x.json", tmp_path, tmp_path / ("x" * 300)):
        outcome = cli("formula ring:40 --distance 1 -o", path)
        assert outcome.status == 2 and "Cannot write" in outcome.err


def test_a_failed_write_keeps_the_old_file(cli, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "old.json").write_text("precious")
    monkeypatch.setattr(os, "fsync", full_disk)
    assert "No space" in cli("formula ring:6 -o", path).err
    assert (path.read_text(), list(tmp_path.iterdir())) == ("precious", [path])


def test_the_input_is_never_overwritten(cli, tmp_path):
    (path := tmp_path / "graph.csv").write_text("a,b\n")
    assert cli("formula -o", path, path).status == 2
    assert path.read_text() == "a,b\n"


@posix_only
def test_a_closed_pipe_is_quiet():
    line = [*COMMAND, "matrix", "ring:25"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_console_that_is_not_utf_8(tmp_path):
    (path := tmp_path / "g.csv").write_text("Étang,中\n中,c\n", "utf-8")
    done = run("matrix", path, env={**os.environ, "PYTHONIOENCODING": "ascii:strict"})
    assert done.returncode == 0 and r"\u4e2d" in done.stdout


def on_a_terminal(*arguments, prelude=""):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    script = f"import sys, symbolic_db.cli as c; {prelude}; sys.exit(c.main())"
    chunks = []
    with subprocess.Popen([sys.executable, "-c", script, *arguments], stdout=theirs, stderr=theirs):
        os.close(theirs)
        with pytest.raises(OSError):  # Linux's way to say that the other end has closed
            while True:
                chunks.append(os.read(ours, 65536))
    os.close(ours)
    return b"".join(chunks).decode()


@posix_only
def test_a_terminal_gets_a_bar_and_a_summary_and_a_pipe_gets_all():
    line = "formula", "ring:16", "--distance", "1"
    at_once = "sys.modules['symbolic_db.cli.terminal']._SECONDS_BEFORE_A_BAR = 0"
    shown, piped = on_a_terminal(*line, prelude=at_once), run(*line)
    assert "Denominator" in shown and "degree 150" in shown and "-o FILE" in shown
    assert len(shown) < 3000 < len(piped.stdout) and piped.stderr == ""


def rigid_edges(size):
    return "".join(f"{v} {v + 1}\n" for v in range(size - 1)) + "1 3\n2 7\n5 20\n"


LATTICE = "".join(f"{v} {(v + step) % 60}\n" for v in range(60) for step in (1, 7, 19))
LAUGHS = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(10))


@posix_only
@pytest.mark.parametrize(
    ("line", "stdin", "words"),
    [
        ("formula ring:1000 --distance all", "", "taylor"),
        ("formula ring:1000000000", "", "vertices"),
        ("formula complete:1000000", "", "vertices"),
        ("formula complete:20000", "", "edges"),
        ("formula -", rigid_edges(40), "states"),
        ("formula - --directed", rigid_edges(40) + "39 0\n", "states"),
        ("formula ring:40 --distance 1 --method fraction-free", "", "modular"),
        ("formula path:3000", "", "states"),
        ("value - --directed --r 2 --digits 9", LATTICE, "states"),
        ("value ring:200 --distance 1 --r 2 --digits 10000", "", "fewer digits"),
        ("matrix ring:500", "", "states"),
        ("value ring:200 --distance 1 --r 2", "", "--digits"),
        ("value ring:1000 --distance 1 --r 2 --digits 9", "", "simulate"),
        ("value ring:9000 --r 1e9000", "", "MiB"),
        ("taylor ring:6 --order 1000000", "", "order"),
        ("taylor ring:1000 --distance 1 --order 9", "", "lower order"),
        ("value ring:6 --r 2 --digits 1000000000", "", "digits"),
        ("value ring:6 --r 1e999999999", "", "digits"),
        ("simulate ring:6 --r 2 --runs 1e18", "", "runs"),
        ("verify --sizes 6..1000000000000", "", "sizes"),
        ("verify --sizes 6 --expect 9^9^9", "", "369,693,099 digits"),
        ("verify --sizes 6 --expect N^N^N^N", "", "digits"),
        ("formula /dev/zero", "", "bytes"),
        ("formula -", "0 1\n" * 2_000_000, "edges"),
        ("formula -", "graph [ " + "a [ " * 100_000, "nested"),
        ("formula -", "<graphml>" + "<a>" * 100_000, "nested"),
        (
            "formula -",
            f'<!DOCTYPE g [<!ENTITY e0 "x">{LAUGHS}]><graphml>&e10;</graphml>',
            "entities",
        ),
    ],
    ids=lambda value: value[:45],
)
def test_a_huge_request_is_refused_under_a_cap_on_memory(line, stdin, words):
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    done = run(
        *line.split(), input=stdin, preexec_fn=cap, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr and "Traceback" not in done.stderr


def test_a_limit_can_be_changed(cli):
    assert "--limit formula_states=N" in cli("formula ring:6 --limit formula_states=3").err
    assert cli("taylor ring:3 --order 1001").status == 2
    assert cli("taylor ring:3 --order 1001 --limit order=1001").status == 0
