"""The check that proves a solution of a sparse system rejects every wrong one."""

import numpy as np
import pytest

import symbolic_db as sdb
from symbolic_db.solvers import sparse_exact
from symbolic_db.solvers.sparse_exact import satisfies
from symbolic_db.solvers.sparse_matrix import SparseMatrix, integers

# 3x − y = 2 and 2y − x = 0, so x = 4/5 and y = 2/5.
MATRIX = SparseMatrix(integers([3, 2]), np.array([0, 1]), np.array([1, 0]), integers([1, 1]))


@pytest.mark.parametrize(
    ("numerators", "denominator", "holds"),
    [
        ([4, 2], 5, True),
        ([-8, -4], -10, True),
        ([4, 2], 1, False),
        ([4, 2], 6, False),
        ([5, 5], 5, False),  # only the first equation holds
        ([2, 1], 5, False),  # only the second
        ([4 * 10**40 + 1, 2 * 10**40], 5 * 10**40, False),
        ([0, 0], 0, False),
    ],
)
def test_only_a_solution_satisfies(numerators, denominator, holds):
    assert satisfies(MATRIX, integers(numerators), denominator, integers([2, 0])) is holds


def test_a_wrong_guess_is_not_returned(monkeypatch):
    def value():
        return sdb.Model(sdb.ring(14)).fixation_time(sdb.pair(1)).exact(2)

    expected, right_guess, spoiled = value(), sparse_exact._round, []

    def guess(*arguments):
        result = right_guess(*arguments)
        if result and not spoiled:
            spoiled.append(result)
            return result[0] + 1, result[1]
        return result

    monkeypatch.setattr(sparse_exact, "_round", guess)
    assert value() == expected and spoiled
