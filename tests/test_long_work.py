"""Cores, executors, a Dask cluster on loopback, checkpoints and Ctrl-C."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import networkx as nx
import psutil
import pytest
from support import COMMAND, ROOT, posix_only, ring_question, run, wait_until

import symbolic_db as sdb

SIXES = [g for g in nx.graph_atlas_g() if len(g) == 6 and nx.is_connected(g)]
JOBS = {
    "formula": lambda **how: ring_question(14, 1, "time").formula("modular", **how),
    "verify": lambda **how: sdb.verify("slope", range(6, 12), expect="(N-3)/N + N-6", **how),
    "classify": lambda **how: sdb.census(SIXES[::9], **how),
}


class Counting(ThreadPoolExecutor):
    pieces = 0

    def submit(self, *arguments):
        self.pieces += 1
        return super().submit(*arguments)


def count_pieces(job, expected, checkpoint):
    with Counting(2) as executor:
        assert job(executor=executor, checkpoint=checkpoint) == expected
    return executor.pieces


@pytest.mark.parametrize("name", JOBS)
def test_a_checkpoint_resumes_wherever_it_was_cut(name, tmp_path):
    job, path = JOBS[name], tmp_path / "work.ckpt"
    expected = job(jobs=1)
    total = count_pieces(job, expected, path)
    whole = path.read_bytes()
    assert total > 1 and count_pieces(job, expected, path) == 0
    for damaged, redone in [
        (whole[:-9], 1),
        (whole[:-9] + b"0" + whole[-8:], 1),
        (whole[:9], total),
    ]:
        path.write_bytes(damaged)
        assert count_pieces(job, expected, path) == redone
        assert count_pieces(job, expected, path) == 0


def test_another_questions_checkpoint_is_left_untouched(tmp_path):
    def below(limit):
        return lambda n: n < limit

    path = tmp_path / "work.ckpt"
    sdb.verify(below(9), [6], checkpoint=path)
    ours = path.read_bytes()
    for content, job, words in [
        (ours, JOBS["classify"], "another question"),
        (ours, JOBS["verify"], "another question"),
        (ours.replace(b'"format": 1', b'"format": 2'), JOBS["verify"], "newer"),
        (b"my thesis", JOBS["formula"], "not a symbolic-db checkpoint"),
    ]:
        path.write_bytes(content)
        with pytest.raises(sdb.InputError, match=words):
            job(checkpoint=path)
        assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("name", "job"),
    [
        ("format1", JOBS["verify"]),
        ("format1-formula", lambda **how: ring_question(8, 1, "time").formula("modular", **how)),
        (
            "format1-census",
            lambda **how: sdb.census([nx.path_graph(4), nx.star_graph(3), sdb.ring(5)], **how),
        ),
    ],
)
def test_a_checkpoint_of_format_1_resumes(name, job, tmp_path):
    (path := tmp_path / "old.ckpt").write_bytes((ROOT / f"tests/data/{name}.ckpt").read_bytes())
    assert count_pieces(job, job(), path) == 0


def test_a_script_with_no_main_guard_uses_other_processes(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import os, time, symbolic_db as sdb\n"
        "print('once')\n"
        "claim = lambda n: time.sleep(0.3) or sdb.check(1, '==', 1, method=str(os.getpid()))\n"
        "report = sdb.verify(claim, range(1, 12), jobs=2)\n"
        "print(report.verdict, len({result.method for result in report.results}) > 1)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("once\nproved True\n", "")


@contextmanager
def started(line):
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def has_pieces(path, count):
    return path.exists() and path.read_bytes().count(b"\n") > count


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix_only
@pytest.mark.parametrize(
    ("line", "stop", "status"),
    [
        ("verify slope --sizes 300..2000", signal.SIGINT, 130),
        ("verify slope --sizes 300..2000", signal.SIGKILL, -signal.SIGKILL),
        ("formula ring:45 --distance 1", signal.SIGINT, 130),
    ],
)
def test_stopping_leaves_no_workers_and_no_output(line, stop, status, tmp_path):
    checkpoint = tmp_path / "work.ckpt"
    options = ["--jobs", "2", "--checkpoint", checkpoint, "-o", tmp_path / "out.json"]
    with started([*COMMAND, *line.split(), *options]) as process:
        parent = psutil.Process(process.pid)
        wait_until(
            lambda: has_pieces(checkpoint, 2) and ("formula" in line or len(parent.children()) > 2)
        )
        workers = parent.children()
        os.killpg(process.pid, stop) if stop == signal.SIGINT else process.kill()
        assert process.wait(60) == status
        wait_until(lambda: all(map(is_gone, workers)))
        assert stop == signal.SIGKILL or process.stderr.read() == "Interrupted.\n"
    assert list(tmp_path.iterdir()) == [checkpoint]


@posix_only
def test_a_dask_cluster_gives_the_same_results_though_a_worker_is_killed(cli, tmp_path):
    dask, file = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    (graphs := tmp_path / "six.g6").write_bytes(b"".join(nx.to_graph6_bytes(g) for g in SIXES))
    with ExitStack() as stack:
        stack.enter_context(
            started([*dask, "scheduler", *local, "--port", "0", "--scheduler-file", file])
        )
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        worker = [*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny"]
        victim = stack.enter_context(started(worker))
        line, checkpoint = "verify slope --sizes 100..260 --format json", tmp_path / "work.ckpt"
        with started(
            [*COMMAND, *line.split(), "--scheduler", address, "--checkpoint", checkpoint]
        ) as job:
            wait_until(lambda: has_pieces(checkpoint, 5))
            victim.kill()
            assert job.poll() is None
            stack.enter_context(started(worker))
            assert job.communicate(timeout=240)[0] == cli(f"{line} --jobs 1").out
        for line in ("formula ring:20 --distance 1", f"classify {graphs}", f"critical {graphs}"):
            remote = run(*line.split(), "--scheduler", address)
            assert (remote.returncode, remote.stdout) == (0, cli(line).out)


def test_an_unreachable_scheduler():
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        done = run(
            "verify", "--sizes", "6", "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "Cannot reach" in done.stderr


def test_a_missing_extra_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert 'pip install ".[cluster]"' in cli("verify --sizes 6 --scheduler unused").err
