"""What a series by lineages costs. It is apart from the solvers, so a refusal loads no kernel."""

from math import comb, sqrt

from ...process.fitness import Fitness
from ...process.process import Process
from ...process.symmetry import Symmetry
from ...runtime.limits import current_limits

# Doubles hold the pairs' residual, and its last place must stay above their smallest.
MOST_BITS_BY_PAIRS = 850

_BITS_BEYOND_THE_ANSWER = 60
_USUAL_BITS = 48
# Measured on scale-free graphs of mean degree 6.
_BYTES_PER_SET, _BYTES_PER_MOVE, _SECONDS_PER_MOVE = 1000, 250, 5e-6
_SECONDS_PER_MOVE_AND_BIT = 5e-9
_TERMS_PER_UNKNOWN = 200


def has_only_pairs(fitness: Fitness) -> bool:
    """Whether fitness is linear in the types, to first order. If not, the slope needs triples."""
    return bool(fitness.gain[0] == fitness.gain[1])


def estimate_lineages(process: Process, symmetry: Symmetry, order: int, mutants: int) -> int:
    """Estimate the cost of a series, in units of one unknown of a sparse system."""
    graph, size = process.graph, _most_lineages(process, order)
    degree = max(map(len, graph.incoming))
    near = min(degree * (1 + max(map(len, process.fitness.partners), default=0)), graph.size)
    products = symmetry.estimate_sets(1) * degree * comb(near, min(size - 1, near // 2))
    subsets = comb(mutants, min(size, mutants // 2))
    return _sets(process, symmetry, order) + (products + subsets) // _TERMS_PER_UNKNOWN


def exact_seconds(process: Process, symmetry: Symmetry, order: int) -> float:
    """Estimate the time of an exact series: a pass over the moves for each bit of the answer."""
    sets = _sets(process, symmetry, order)
    if process.is_ring and order <= 1:  # the fractions stay short
        return 0
    bits = sets * max(int(weight).bit_length() for weight in process.graph.in_weight)
    return sets * _moves(process, order) * bits * _SECONDS_PER_MOVE_AND_BIT


def fits_pairs(process: Process, order: int, bits: int) -> bool:
    """Whether pairs of lineages can give a series, within the limit on memory."""
    if order == 0:
        return True
    if order > 1 or bits > MOST_BITS_BY_PAIRS or not has_only_pairs(process.fitness):
        return False
    return pairs_mebibytes(process.graph.size, bits) <= current_limits().memory


def has_digits(process: Process, order: int, sets: int) -> bool:
    """Whether lineages can give ten digits of a series that has so many sets."""
    if fits_pairs(process, order, _USUAL_BITS):
        return True
    return sets_mebibytes(process, order, sets, _USUAL_BITS) <= current_limits().memory


def pairs_mebibytes(size: int, bits: int, fitnesses: int = 1) -> int:
    """Estimate the peak: triangles of limbs for the forcings and two guesses, and two squares."""
    limbs = (bits + _BITS_BEYOND_THE_ANSWER) // 29 + 1
    return size * size * limbs * (2 * fitnesses + 4 + 8) >> 20


def sets_mebibytes(process: Process, order: int, sets: int, bits: int) -> int:
    """Estimate the memory of a rounded series on so many sets."""
    per_set = _BYTES_PER_SET + _moves(process, order) * (_BYTES_PER_MOVE + bits // 4)
    return sets * (per_set + bits) >> 20


def sets_seconds(process: Process, order: int, sets: int, bits: int) -> float:
    """Estimate the time of a rounded series on so many sets."""
    return sets * _moves(process, order) * _SECONDS_PER_MOVE * (1 + bits / 300 * sqrt(bits / 300))


def _moves(process: Process, order: int) -> int:
    graph = process.graph
    return _most_lineages(process, order) * sum(map(len, graph.incoming)) // graph.size + 1


def _sets(process: Process, symmetry: Symmetry, order: int) -> int:
    return symmetry.estimate_sets(min(_most_lineages(process, order), process.graph.size // 2))


def _most_lineages(process: Process, order: int) -> int:
    growth = 1 if has_only_pairs(process.fitness) else 2
    return min(growth * order + 1, process.graph.size)
