"""The peers, each given the same lumped system: `python -m benchmarks.peer_solvers PEER N [RULE]`.

Only the solve is timed, not the building of the system. The answer must equal ours.
"""

import sys
import tempfile
import time
from math import gcd, lcm
from pathlib import Path
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

import symbolic_db as sdb
from symbolic_db.algebra.symbolic import Symbolic, over_one_denominator, ring_of
from symbolic_db.process.chain import EXTINCT, FIXED
from symbolic_db.process.ring_states import describe_state

# A polynomial's coefficients, by the exponents of the symbols.
Terms = dict[tuple[int, ...], Any]


class System(NamedTuple):
    """Each state's rate into each target, as an integer polynomial, and the state asked for."""

    rows: list[dict[int, fmpq_mpoly]]
    start: int
    names: tuple[str, ...]


def question(size: int, rule: str) -> sdb.Question:
    """Return the question that everyone answers."""
    return sdb.Model(sdb.ring(size), rule).fixation_probability(sdb.pair(1))


def system(size: int, rule: str) -> System:
    """Return the system in block triangular, banded order, which halves PARI's time."""
    query, rows = question(size, rule)._query, []
    chain, names = query.engine.chain(query.shares, "digits_states"), ("r", *query.process.symbols)
    rates = [odds.function(chain.fitness) for odds in chain.odds]
    keys = [describe_state(size, mask)[0] for mask in chain.states]
    order = sorted(range(len(chain)), key=lambda i: (-keys[i][0], keys[i][1]))
    place = {EXTINCT: EXTINCT, FIXED: FIXED} | {i: k for k, i in enumerate(order)}
    for i in order:
        steps, row = list(chain.steps(i)), {}
        cleared, _ = over_one_denominator([rates[kind] for _, kind in steps], names)
        for (target, _), rate in zip(steps, cleared, strict=True):
            row[place[target]] = row.get(place[target], 0) + rate
        numbers = [c for rate in row.values() for c in rate.coeffs()]
        unit = fmpq(lcm(*(int(c.q) for c in numbers)), gcd(*(int(c.p) for c in numbers)))
        rows.append({target: rate * unit for target, rate in row.items()})
    return System(rows, place[0], names)


def read_terms(polynomial: object, names: tuple[str, ...]) -> Terms:
    """Return the terms of a peer's polynomial, from its text. SymPy's parser fails on long sums."""
    return dict(fmpq_mpoly(str(polynomial), ring_of(names)).terms())


def dense(given: System, convert: Any) -> tuple[list[Any], list[Any]]:
    """Return A and b."""
    rows, zero, every = given.rows, ring_of(given.names).constant(0), range(len(given.rows))
    matrix = [
        [convert(sum(row.values()) if i == j else -row.get(j, zero)) for j in every]
        for i, row in enumerate(rows)
    ]
    return matrix, [[convert(row.get(FIXED, zero))] for row in rows]


def by_pari(given: System) -> tuple[float, Any]:
    from cypari import pari

    pari.allocatemem(2**32, silent=True)  # so that it never restarts with a larger stack
    pari(f"[{', '.join(given.names)}]")  # the first symbol named is the main one
    sides = dense(given, lambda p: pari(str(p)))
    matrix, right = (pari.matrix(len(m), len(m[0]), [x for row in m for x in row]) for m in sides)
    start = time.perf_counter()
    x = matrix.matsolve(right)[given.start, 0]
    elapsed = time.perf_counter() - start
    return elapsed, [read_terms(p, given.names) for p in (x.numerator(), x.denominator())]


def by_sympy(given: System) -> tuple[float, Any]:
    import sympy
    from sympy.polys.matrices import DomainMatrix

    ring = sympy.ZZ[tuple(map(sympy.Symbol, given.names))]
    sides = dense(given, lambda p: ring.ring({tuple(map(int, e)): int(c) for e, c in p.terms()}))
    matrix, right = (DomainMatrix(m, (len(m), len(m[0])), ring).to_sparse() for m in sides)
    start = time.perf_counter()
    top, bottom = matrix.solve_den(right)
    elapsed = time.perf_counter() - start
    answer = top[given.start, 0].element, bottom
    return elapsed, list(map(dict, answer))


def by_storm(given: System) -> tuple[float, Any]:
    import stormpy

    def text(p: fmpq_mpoly) -> str:  # PRISM's language has no ^
        factors = (
            [f"({c})", *(x for x, k in zip(given.names, e, strict=True) for _ in range(k))]
            for e, c in p.terms()
        )
        return f"({' + '.join(map('*'.join, factors))})"

    count, lines = len(given.rows), []
    for i, row in enumerate(given.rows):  # without idle steps; the absorbing states come last
        total = text(sum(row.values()))
        moves = (f"{text(p)}/{total} : (s'={j % (count + 2)})" for j, p in row.items())
        lines.append(f"[] s={i} -> {' + '.join(moves)};")
    constants = "".join(f"const double {name};\n" for name in given.names)
    source = f"dtmc\n{constants}module m\ns : [0..{count + 1}] init {given.start};\n"
    source += "\n".join(lines) + f"\n[] s>={count} -> true;\nendmodule\n"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "chain.pm")).write_text(source)
        program = stormpy.parse_prism_program(str(path))
    [goal] = stormpy.parse_properties(f"P=? [F s={count}]", program)
    model = stormpy.build_model[stormpy.RationalFunction](program, [goal])
    start = time.perf_counter()
    x = stormpy.model_checking(model, goal, only_initial_states=True)[model.initial_states[0]]
    elapsed = time.perf_counter() - start
    return elapsed, [read_terms(p.polynomial(), given.names) for p in (x.numerator, x.denominator)]


PEERS = {"PARI": by_pari, "Storm": by_storm, "SymPy": by_sympy}

if __name__ == "__main__":
    peer, size, rule = sys.argv[1], int(sys.argv[2]), "".join(sys.argv[3:]) or "dB"
    equations = system(size, rule)
    elapsed, answer = PEERS[peer](equations)
    sides = ({e: fmpq(str(c)) for e, c in side.items()} for side in answer)
    theirs = Symbolic.of(*map(ring_of(equations.names).from_dict, sides))
    if theirs != question(size, rule).formula().scalar():
        raise SystemExit("The answers differ.")
    print(elapsed)
