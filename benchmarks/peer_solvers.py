"""The peers, each given the same lumped system: `python -m benchmarks.peer_solvers PEER N`.

Only the solve is timed, not the building of the system. The answer must equal ours.
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from flint import fmpz_poly

import symbolic_db as sdb
from symbolic_db.process.chain import EXTINCT, FIXED
from symbolic_db.process.ring_states import describe_state
from symbolic_db.solvers.equations import clear_row

from .measuring import ring_chain


class System(NamedTuple):
    """Each state's rate into each target, as a polynomial in r, and the state asked for."""

    rows: list[dict[int, fmpz_poly]]
    start: int


def system(size: int) -> System:
    """Return the system in block triangular, banded order, which halves PARI's time."""
    chain, rows = ring_chain(size), []
    names = [describe_state(size, mask)[0] for mask in chain.states]
    order = sorted(range(len(chain)), key=lambda i: (-names[i][0], names[i][1]))
    place = {EXTINCT: EXTINCT, FIXED: FIXED} | {i: k for k, i in enumerate(order)}
    for i in order:
        steps, row = list(chain.steps(i)), {}
        cleared = clear_row([chain.rates[kind] for _, kind in steps])
        for (target, _), rate in zip(steps, cleared.rates, strict=True):
            row[place[target]] = row.get(place[target], 0) + rate
        rows.append(row)
    return System(rows, place[0])


def dense(rows: list[dict[int, fmpz_poly]], convert: Any) -> tuple[list[Any], list[Any]]:
    """Return A and b."""
    zero, every = fmpz_poly(), range(len(rows))
    matrix = [
        [convert(sum(row.values()) if i == j else -row.get(j, zero)) for j in every]
        for i, row in enumerate(rows)
    ]
    return matrix, [[convert(row.get(FIXED, zero))] for row in rows]


def by_pari(given: System) -> tuple[float, Any]:
    from cypari import pari

    pari.allocatemem(2**32, silent=True)  # so that it never restarts with a larger stack
    sides = dense(given.rows, lambda p: pari.Polrev([int(c) for c in p.coeffs()]))
    matrix, right = (pari.matrix(len(m), len(m[0]), [x for row in m for x in row]) for m in sides)
    start = time.perf_counter()
    x = matrix.matsolve(right)[given.start, 0]
    elapsed = time.perf_counter() - start
    return elapsed, [[str(c) for c in p.Vecrev()] for p in (x.numerator(), x.denominator())]


def by_sympy(given: System) -> tuple[float, Any]:
    import sympy
    from sympy.polys.matrices import DomainMatrix

    ring = sympy.ZZ[sympy.Symbol("r")]
    sides = dense(given.rows, lambda p: ring.ring.from_list([int(c) for c in p.coeffs()[::-1]]))
    matrix, right = (DomainMatrix(m, (len(m), len(m[0])), ring).to_sparse() for m in sides)
    start = time.perf_counter()
    top, bottom = matrix.solve_den(right)
    elapsed = time.perf_counter() - start
    answer = top[given.start, 0].element, bottom
    return elapsed, [[int(c) for c in p.to_dense()[::-1]] for p in answer]


def by_storm(given: System) -> tuple[float, Any]:
    import stormpy

    def text(p: fmpz_poly) -> str:
        return f"({p[0]} + {p[1]}*r)"

    count, lines = len(given.rows), []
    for i, row in enumerate(given.rows):  # without idle steps; the absorbing states come last
        total = text(sum(row.values()))
        moves = (f"{text(p)}/{total} : (s'={j % (count + 2)})" for j, p in row.items())
        lines.append(f"[] s={i} -> {' + '.join(moves)};")
    source = f"dtmc\nconst double r;\nmodule m\ns : [0..{count + 1}] init {given.start};\n"
    source += "\n".join(lines) + f"\n[] s>={count} -> true;\nendmodule\n"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "chain.pm")).write_text(source)
        program = stormpy.parse_prism_program(str(path))
    [goal] = stormpy.parse_properties(f"P=? [F s={count}]", program)
    model = stormpy.build_model[stormpy.RationalFunction](program, [goal])
    start = time.perf_counter()
    x = stormpy.model_checking(model, goal, only_initial_states=True)[model.initial_states[0]]
    elapsed = time.perf_counter() - start
    terms = ({t.tdeg: str(t.coeff) for t in p.polynomial()} for p in (x.numerator, x.denominator))
    return elapsed, [[side.get(k, 0) for k in range(max(side) + 1)] for side in terms]


PEERS = {"PARI": by_pari, "Storm": by_storm, "SymPy": by_sympy}

if __name__ == "__main__":
    size = int(sys.argv[2])
    elapsed, answer = PEERS[sys.argv[1]](system(size))
    ours = sdb.Model(sdb.ring(size)).fixation_probability(sdb.pair(1)).formula()
    if sdb.RationalFunction(*answer) != ours:
        raise SystemExit("The answers differ.")
    print(elapsed)
