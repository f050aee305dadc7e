"""When the machine or the cluster lets the work down, it goes on, or ends with one message."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import pytest
from support import posix_only, wait_until

import symbolic_db as sdb
from symbolic_db.runtime import pieces

HIDE = "import sys; sys.modules['symbolic_db'] = None"
PREAMBLE = """
import os, sys
import symbolic_db as sdb
from symbolic_db.runtime import workers
workers._SECONDS_BEFORE_PROCESSES = 0
def work(claim):
    try:
        return sdb.verify(claim, range(1, 6), jobs=2).verdict
    except sdb.Error as error:
        return str(error)[:16]
"""


def output(script, **environment):
    line = [sys.executable, "-c", PREAMBLE + script]
    env = {**os.environ, **environment}
    done = subprocess.run(line, capture_output=True, text=True, timeout=120, env=env)
    return done.stdout + done.stderr


@posix_only
def test_workers_end_without_pgrep_or_psutil():
    script = """
sys.modules["psutil"], parent = None, os.getpid()
print(work(lambda n: os.getpid() != parent))
print(work(lambda n: os._exit(1)))
"""
    assert output(script, PATH="") == "proved\nA worker stopped\n"


@posix_only
def test_a_pool_leaves_no_semaphore_for_a_thread_that_the_exit_cuts_off():
    script = """
import threading, time
from loky.backend import queues, resource_tracker
def slowly(*arguments, unregister=resource_tracker.unregister):
    if threading.current_thread().name == "QueueFeederThread":
        time.sleep(5)
    unregister(*arguments)
def late(*arguments, feed=queues.Queue._feed):
    feed(*arguments)
    time.sleep(0.05)
resource_tracker.unregister = slowly
queues.Queue._feed = staticmethod(late)
print(work((0).__lt__))
time.sleep(0.2)
"""
    assert output(script) == "proved\n"


@posix_only
def test_verify_inside_a_multiprocessing_pool():
    script = """
import multiprocessing
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(work, [(0).__lt__]))
"""
    assert output(script) == "proved\n"


def test_a_claim_that_cannot_travel_runs_here_or_says_why(monkeypatch):
    lock = threading.Lock()
    monkeypatch.setattr("symbolic_db.runtime.workers._SECONDS_BEFORE_PROCESSES", 0)
    assert sdb.verify(lambda n: not lock.locked(), [1, 2, 3], jobs=2)
    with ProcessPoolExecutor(1) as pool, pytest.raises(sdb.Error, match="cannot be sent"):
        sdb.verify(lambda n: not lock.locked(), [1], executor=pool)


def test_workers_see_a_users_module_as_it_is_now(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(
        "import functools, os\n"
        "BOUND, HOME = 9, os.getpid()\n"
        "@functools.cache\n"
        "def below(n): return n < BOUND and (n == 1 or below(n - 1))\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("symbolic_db.runtime.workers._SECONDS_BEFORE_PROCESSES", 0)
    mine = import_module("mine")
    mine.BOUND = 3
    report = sdb.verify(lambda n: mine.below(n) and os.getpid() != mine.HOME, [1, 2, 3], jobs=2)
    assert [result.verdict for result in report.results] == ["proved", "proved", "refuted"]


def test_an_executor_that_is_shut_down_or_is_none():
    (pool := ThreadPoolExecutor(1)).shutdown()
    for executor, words in [(pool, "takes no work"), (ThreadPoolExecutor, "not an executor")]:
        with pytest.raises(sdb.InputError, match=words):
            sdb.verify("slope", [6], executor=executor)


@posix_only
def test_a_full_disk_does_not_stop_the_work(tmp_path):
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (400, 400))
print(sdb.verify("slope", range(6, 16), jobs=1, checkpoint={str(tmp_path / "a")!r}).verdict)
"""
    verdict, message = output(script).splitlines()
    assert verdict == "proved" and message.startswith("Cannot write to the checkpoint")
    assert sdb.verify("slope", range(6, 16), jobs=1, checkpoint=tmp_path / "a")


def test_a_locked_file_does_not_lose_the_work(cli, tmp_path, monkeypatch):
    def locked(*arguments):
        raise PermissionError(13, "Access is denied")

    (target := tmp_path / "out.json").write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    outcome = cli("verify slope --sizes 6 -o", target)
    assert outcome.status == 2 and "out-1.json" in outcome.err
    assert target.read_text() == "old"
    assert sdb.load(tmp_path / "out-1.json")[0].verdict == "proved"


@pytest.fixture
def scheduler(tmp_path):
    """Yield a Dask scheduler's process and a client. It has no workers, and lacks the package."""
    distributed, file = pytest.importorskip("distributed"), tmp_path / "scheduler.json"
    line = [sys.executable, "-m", "dask", "scheduler", "--scheduler-file", file, "--preload", HIDE]
    line += ["--host", "127.0.0.1", "--port", "0", "--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(line, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: file.exists() and file.read_text().endswith("}"))
            with distributed.Client(scheduler_file=file, set_as_default=False) as client:
                yield process, client
        finally:
            process.kill()


@posix_only
def test_a_dask_client_is_an_executor_until_its_scheduler_is_killed(scheduler, monkeypatch):
    import distributed

    process, client = scheduler
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "nthreads": 1}

    async def start_worker():
        return await distributed.Worker(client.scheduler.address, **local)

    worker = client.sync(start_worker)
    assert sdb.verify(lambda n: n > 5, [6, 7], executor=client)
    with monkeypatch.context() as patch, pytest.raises(sdb.Error, match="A worker runs release"):
        patch.setattr(pieces, "release", lambda: threading.current_thread().name)
        sdb.verify("slope", [6], executor=client)
    client.sync(worker.close)
    threading.Timer(0.3, process.kill).start()
    with pytest.raises(sdb.Error, match="scheduler is lost"):
        sdb.verify("slope", [6, 7], executor=client)


def test_a_worker_that_lacks_the_package():
    script = f"""
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
with ProcessPoolExecutor(1, get_context("spawn"), exec, [{HIDE!r}]) as pool:
    try:
        sdb.verify("slope", [6], executor=pool)
    except sdb.Error as error:
        print(error)
"""
    assert output(script).startswith("A worker lacks symbolic-db")
