"""Machine code is kept between runs, is never stale, and is never needed."""

import os
import subprocess
import sys

HEAD = "from symbolic_db.solvers.compiled import kernel\n"
INNER = "from .wrapping import wrapped\n@wrapped\ndef inner():\n    return {}\n"
WRAPPING = HEAD + "def wrapped(function):\n    return kernel(function)\n"
OUTER = HEAD + "from .inner import inner\nfrom .plain import STEP\n"
OUTER += "@kernel\ndef outer():\n    return inner() + STEP\n"
# Each import of the package stands for a new run, and spares the start of an interpreter.
SCRIPT = f"""
import importlib, pathlib, shutil, sys
from symbolic_db.solvers import compiled

def run():
    for name in [name for name in sys.modules if name.startswith("toy")]:
        del sys.modules[name]
    compiled._source.cache_clear(), compiled._ingredients.cache_clear()
    outer = importlib.import_module("toy.outer").outer
    print(outer(), "kept" if outer.stats.cache_hits else "compiled")
    return outer

toy, cache = pathlib.Path("toy"), pathlib.Path("cache")
run(), run()
(toy / "inner.py").write_text({INNER.format(2)!r})
run()
(toy / "plain.py").write_text("STEP = 20")
run()
(toy / "plain.py").write_text("STEP = 20  # no kernel reads this")
run()
for path in cache.rglob("*.nbc"):
    path.write_bytes(b"")
run(), run()
for path in cache.rglob("*.nbc"):
    path.unlink(), path.mkdir()
run()
"""


def test_the_cache_follows_all_that_a_kernel_is_made_of(tmp_path):
    (tmp_path / "toy").mkdir()
    modules = {"inner": INNER.format(1), "outer": OUTER, "plain": "STEP = 10", "wrapping": WRAPPING}
    for name, text in modules.items():
        (tmp_path / "toy" / f"{name}.py").write_text(text)
    done = subprocess.run(
        [sys.executable, "-B", "-c", SCRIPT],
        cwd=tmp_path,
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.stderr == ""
    assert done.stdout.splitlines() == [
        *("11 compiled", "11 kept"),
        *("12 compiled", "22 compiled", "22 kept"),  # an imported kernel, a constant, a comment
        *("22 compiled", "22 kept", "22 compiled"),  # empty files, and then unwritable ones
    ]
