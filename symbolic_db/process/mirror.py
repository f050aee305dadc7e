"""The symmetry that swaps mutants with residents, and r with 1/r."""

from flint import fmpq_poly

from .chain import EXTINCT, FIXED, Chain
from .rates import Rate
from .symmetry import Symmetry


def mirror_states(chain: Chain, symmetry: Symmetry, full: int) -> list[int] | None:
    """Return each state's image, or None if the swap does not map the chain onto itself.

    `full` is the mask of all vertices. Every step is checked, as a proof will rest on the result.
    """
    images = [chain.index.get(symmetry.canonical(full ^ mask)) for mask in chain.states]
    mirror = [image for image in images if image is not None]
    if len(mirror) < len(chain):
        return None
    numbers = {rate: kind for kind, rate in enumerate(chain.rates)}
    kinds = [numbers.get(_at_reciprocal(rate), -1) for rate in chain.rates]
    same = [numbers[rate] for rate in chain.rates]  # different odds may give one rate
    targets = {EXTINCT: FIXED, FIXED: EXTINCT, **dict(enumerate(mirror))}
    for state, image in enumerate(mirror):
        if mirror[image] != state:
            return None
        if state <= image:
            steps = sorted([(targets[j], kinds[kind]) for j, kind in chain.steps(state)])
            if steps != sorted([(j, same[kind]) for j, kind in chain.steps(image)]):
                return None
    return mirror


def _at_reciprocal(rate: Rate) -> Rate:
    length = max(len(rate.numerator), len(rate.denominator))
    above, below = (
        fmpq_poly([0] * (length - len(side)) + list(side[::-1]))
        for side in (rate.numerator, rate.denominator)
    )
    return Rate.of(above * rate.top, below * rate.bottom)
