import json
import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from symbolic_db.cli import main
from symbolic_db.model import chain_formulas

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def results(self):
        return json.loads(self.out)["results"]


@pytest.fixture
def cli(capsys):
    """Run a command in this process. The first argument is split at spaces, and others are not."""

    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(params=[0, 10**20], ids=["mirror", "no mirror"])
def with_and_without_mirror(request, monkeypatch):
    """Only large chains use the mirror, so small ones must be made to."""
    monkeypatch.setattr(chain_formulas, "_WORK_TO_USE_MIRROR", request.param)
