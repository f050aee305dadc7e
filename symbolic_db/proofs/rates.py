"""The rates at which the sites of a ring change, read from the rule that the solvers use.

A neighbourhood is a site's type and its neighbours', written (a, b, c) with the site in the middle
and 1 for a mutant. A rate is N times the chance of a change in one step.
"""

from collections.abc import Callable, Mapping
from itertools import product

from ..algebra.rational_function import RationalFunction
from ..process.families import ring
from ..process.process import Process
from ..process.rules import Rule

Neighbourhood = tuple[int, ...]
Rates = Mapping[Neighbourhood, RationalFunction]

NEIGHBOURHOODS = tuple(product((0, 1), repeat=3))
# No rule looks further than two sites away, unless it looks at the whole ring. On a ring of 7 each
# site has others beyond that reach.
LARGEST_RING_INSPECTED = 7
NOT_LOCAL = "a site's rate depends on more than its neighbourhood"


def local_rates(rule: Rule) -> Rates | None:
    """Return the rate in each neighbourhood, or None if a small ring shows it is not local."""
    found: dict[Neighbourhood, RationalFunction] = {}
    for size in range(3, LARGEST_RING_INSPECTED + 1):
        chance = flip_chance(rule, size)
        for mutants, v in product(range(1 << size), range(size)):
            site = tuple(mutants >> (v + step) % size & 1 for step in (-1, 0, 1))
            rate = chance(mutants, v) * size
            if found.setdefault(site, rate) != rate:
                return None
    return found


def rule_label(rule: Rule) -> str:
    """Return a rule's name, with its selection if that is not the usual one."""
    return f"{rule} with selection on death" if rule.selection == "death" else str(rule)


def flip_chance(rule: Rule, size: int) -> Callable[[int, int], RationalFunction]:
    """Return the chance that a step changes a site of a ring, by the mask of mutants and site."""
    return Process(ring(size), rule).flip_chance
