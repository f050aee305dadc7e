"""Checks the installed wheel where only its runtime dependencies are, parallel work included."""

import os
import time
from importlib.util import find_spec
from shutil import which

import symbolic_db as sdb

assert not find_spec("psutil") and not which("pgrep"), "this environment is not bare"

question = sdb.Model(sdb.ring(25)).fixation_time(sdb.pair(1))
assert sdb.load("tau.json")[1]("1/2") == question.exact("1/2")


def slow_claim(size):
    time.sleep(0.3)
    psi = sdb.Model(sdb.ring(size)).fixation_probability()
    return sdb.check(psi, "==", f"1/{size}", r=1, method=str(os.getpid()))


report = sdb.verify(slow_claim, range(3, 13), jobs=2, checkpoint="work.ckpt")
assert report and len({result.method for result in report.results}) > 1
print("The bare wheel works.")
