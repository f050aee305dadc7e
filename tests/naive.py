"""A solver over all 2^N states, written straight from the definitions.

It shares no code with the package and uses only the standard library. Numbers are power series in
the variable less `at`, as lists of fractions, so one routine gives values and Taylor coefficients.
"""

from fractions import Fraction
from itertools import combinations
from math import comb, exp, factorial


def multiply(a, b):
    return [sum(a[j] * b[k - j] for j in range(k + 1)) for k in range(len(a))]


def divide(a, b):
    result = []
    for k in range(len(a)):
        result.append((a[k] - sum(result[j] * b[k - j] for j in range(k))) / b[0])
    return result


def weighted_sum(pairs, terms):
    pairs = list(pairs)
    return [sum((w * series[k] for w, series in pairs), Fraction(0)) for k in range(terms)]


def series(function, at, terms):
    """Return the series at a point of the polynomial with the given coefficients, lowest first."""
    x, total = [Fraction(at), Fraction(1), *[0] * terms][:terms], [Fraction(0)] * terms
    for c in reversed(function):
        total = multiply(total, x)
        total[0] += c
    return total


def by_site(mutant=(), resident=()):
    """Fitness from two dicts of polynomials in r."""
    mutant, resident = dict(mutant), dict(resident)

    def fitness(naive, v, mutants):
        own = mutant.get(v, [0, 1]) if v in mutants else resident.get(v, [1])
        return series(own, naive.at, naive.terms)

    return fitness


def by_game(matrix, payoff="average", form="linear", interaction=None):
    """Fitness from a game. The exponential form is exact only as a series at 0."""

    def fitness(naive, v, mutants):
        games = [(w, u) for (a, u), w in (interaction or naive.weights).items() if a == v]
        earned = sum(w * Fraction(matrix[v not in mutants][u not in mutants]) for w, u in games)
        if games and payoff == "average":
            earned /= sum(w for w, _ in games)
        if form == "linear":
            return series([1, earned], naive.at, naive.terms)
        if naive.at:
            return [Fraction(exp(naive.at * earned))]
        return [Fraction(earned) ** k / factorial(k) for k in range(naive.terms)]

    return fitness


class Naive:
    """`weights[u, v]` is the weight of the edge that lets u's offspring replace v.

    `rule` is the share of Bd steps among dB steps, or "link", "imitation" or "pairwise".
    """

    def __init__(self, size, weights, rule, at, order=0, selection="birth", fitness=None):
        self.size, self.rule, self.selection, self.at = size, rule, selection, Fraction(at)
        self.weights = {arc: Fraction(w) for arc, w in weights.items()}
        self.fitness = fitness or by_site()
        self.terms = order + 1
        self.one = [Fraction(1)] + [Fraction(0)] * order
        self.zero = [Fraction(0)] * self.terms
        self.everyone = frozenset(range(size))
        self.states = [frozenset(c) for k in range(1, size) for c in combinations(range(size), k)]
        self.steps = {state: self.step(state) for state in self.states}
        self.factorise()
        self.known = {}

    @property
    def psi(self):
        return self.moment("time", 0)

    def replacements(self, mutants):
        """Yield (probability, parent, place) for each way that a step can go."""
        n, weights, rule = self.size, self.weights, self.rule
        f = [self.fitness(self, v, mutants) for v in range(n)]
        g = [divide(self.one, x) for x in f]

        def share(x, pairs):
            return divide(x, weighted_sum(pairs, self.terms))

        for (u, v), w in weights.items():
            into = [(x, a) for (a, b), x in weights.items() if b == v]
            out = [(x, b) for (a, b), x in weights.items() if a == u]
            picks, aims = (w / sum(x for x, _ in side) for side in (into, out))
            rivals = [(x, f[a]) for x, a in into]
            if rule == "link":
                ways = [(w, share(f[u], [(x, f[a]) for (a, _), x in weights.items()]))]
            elif rule == "imitation":
                ways = [(w / n, share(f[u], [*rivals, (1, f[v])]))]
            elif rule == "pairwise":
                ways = [(picks / n, share(f[u], [(1, f[u]), (1, f[v])]))]
            elif self.selection == "death":
                ways = [((1 - rule) * picks, share(g[v], [(1, x) for x in g]))]
                ways.append((rule * w / n, share(g[v], [(x, g[b]) for x, b in out])))
            else:
                ways = [((1 - rule) * w / n, share(f[u], rivals))]
                ways.append((rule * aims, share(f[u], [(1, x) for x in f])))
            yield weighted_sum(ways, self.terms), u, v
        for v in range(n) if rule == "imitation" else ():
            rivals = [(x, f[a]) for (a, b), x in weights.items() if b == v]
            yield [c / n for c in share(f[v], [*rivals, (1, f[v])])], v, v

    def step(self, mutants):
        result = {}
        for chance, u, v in self.replacements(mutants):
            after = mutants | {v} if u in mutants else mutants - {v}
            if after != mutants:
                result[after] = weighted_sum(
                    [(1, result.get(after, self.zero)), (1, chance)], self.terms
                )
        return result

    def factorise(self):
        """Gaussian elimination of I − P at order 0."""
        self.rows = {}
        for s in self.states:
            self.rows[s] = {t: -p[0] for t, p in self.steps[s].items() if t in self.steps}
            self.rows[s][s] = sum(p[0] for p in self.steps[s].values())
        self.eliminations = []
        for k, pivot in enumerate(self.states):
            for s in self.states[k + 1 :]:
                if pivot in self.rows[s]:
                    factor = self.rows[s].pop(pivot) / self.rows[pivot][pivot]
                    self.eliminations.append((s, pivot, factor))
                    for t, entry in self.rows[pivot].items():
                        if t != pivot:
                            self.rows[s][t] = self.rows[s].get(t, 0) - factor * entry

    def solve(self, right):
        x = {s: [] for s in self.states}
        for k in range(self.terms):
            b = {s: right[s][k] for s in self.states}
            for s in self.states:
                for t, p in self.steps[s].items():
                    for j in range(1, k + 1):
                        b[s] += p[j] * (x.get(t, self.zero)[k - j] - x[s][k - j])
            for s, pivot, factor in self.eliminations:
                b[s] -= factor * b[pivot]
            for s in reversed(self.states):
                known = sum(entry * x[t][k] for t, entry in self.rows[s].items() if t != s)
                x[s].append((b[s] - known) / self.rows[s][s])
        return x

    def ends(self, quantity):
        fixed, lost = [self.everyone], [frozenset()]
        return {"absorption-time": fixed + lost, "extinction-time": lost}.get(quantity, fixed)

    def moment(self, quantity, k):
        """Return the mean of T^k on the quantity's outcome. After one step, T is 1 + T'."""
        if (quantity, k) not in self.known:
            ends = dict.fromkeys(self.ends(quantity), self.one)
            lower = [(comb(k, j), self.moment(quantity, j)) for j in range(k)] or [(1, ends)]
            right = {
                s: weighted_sum(((c, self.after_a_step(s, x)) for c, x in lower), self.terms)
                for s in self.states
            }
            self.known[quantity, k] = self.solve(right) | ({} if k else ends)
        return self.known[quantity, k]

    def after_a_step(self, s, x):
        here = x.get(s, self.zero)
        parts = [(1, here)]
        for t, p in self.steps[s].items():
            parts += [(1, multiply(p, x.get(t, self.zero))), (-1, multiply(p, here))]
        return weighted_sum(parts, self.terms)

    def start(self, start):
        if start == "uniform":
            return {frozenset([v]): [c / self.size for c in self.one] for v in range(self.size)}
        if start != "temperature":
            return {frozenset(start): self.one}
        ways = [(frozenset([v]), chance) for chance, _, v in self.replacements(frozenset())]
        total = weighted_sum(((1, chance) for _, chance in ways), self.terms)
        return {
            s: divide(weighted_sum(((t == s, p) for t, p in ways), self.terms), total)
            for s, _ in ways
        }

    def given(self, x, quantity, start, average):
        """Return the mean of x, given the quantity's outcome, or None if that cannot happen."""
        chances, psi = self.start(start), self.moment(quantity, 0)

        def mean(x):
            parts = ((1, multiply(w, x.get(s, self.zero))) for s, w in chances.items())
            return weighted_sum(parts, self.terms)

        if quantity == "probability":
            return mean(x)
        if average == "pooled":
            return divide(mean(x), mean(psi)) if mean(psi)[0] else None
        each = {s: self.given(x, quantity, s, "pooled") for s in chances}
        return None if None in each.values() else mean(each)

    def answer(self, quantity, start, average="pooled", moment=1):
        """Return the series of a quantity, or None if it does not exist."""
        k = 0 if quantity == "probability" else moment
        return self.given(self.moment(quantity, k), quantity, start, average)

    def cdf(self, quantity, start, steps, average="pooled"):
        ends = dict.fromkeys(self.ends(quantity), self.one)
        done, result = ends, []
        for _ in range(steps + 1):
            result.append(self.given(done, quantity, start, average)[0])
            done = {s: self.after_a_step(s, done) for s in self.states} | ends
        return result


def ring_weights(size):
    return {(v, (v + step) % size): 1 for v in range(size) for step in (1, -1)}
