"""What certified lineages can take. It is apart from them, so that a refusal loads no kernel."""

from ...process.fitness import Fitness
from ...process.process import Process
from ...runtime.limits import current_limits

# Doubles hold the pairs' residual, and its last place must stay above their smallest.
MOST_BITS_BY_PAIRS = 850

_BITS_BEYOND_THE_ANSWER = 60
_USUAL_BITS = 48
# Measured on random graphs of mean degree 4 to 10, at orders 2 and 3.
_BYTES_PER_SET, _BYTES_PER_MOVE, _SECONDS_PER_MOVE = 1000, 250, 6e-6


def has_only_pairs(fitness: Fitness) -> bool:
    """Whether fitness is linear in the types, to first order. If not, the slope needs triples."""
    return bool(fitness.gain[0] == fitness.gain[1])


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
    return sets * _moves(process, order) * _SECONDS_PER_MOVE * (1 + (bits / 300) ** 1.5)


def _moves(process: Process, order: int) -> int:
    graph = process.graph
    lineages = order + 1 if has_only_pairs(process.fitness) else 2 * order + 1
    return min(lineages, graph.size) * sum(map(len, graph.incoming)) // graph.size + 1
