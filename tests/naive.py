"""A solver over all 2^N states, written straight from the definitions.

It shares no code with the package and uses only the standard library. Numbers are power series in
(r − at), as lists of fractions, so one routine gives values and Taylor coefficients.
"""

from fractions import Fraction
from itertools import combinations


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


class Naive:
    """`weights[u, v]` is the weight of the edge that lets u's offspring replace v."""

    def __init__(self, size, weights, birth_death, at, order=0):
        self.size, self.weights, self.p = size, weights, Fraction(birth_death)
        self.terms = order + 1
        self.one = [Fraction(1)] + [Fraction(0)] * order
        self.zero = [Fraction(0)] * self.terms
        self.r = [Fraction(at), Fraction(1), *self.zero][: self.terms]
        self.everyone = frozenset(range(size))
        self.states = [frozenset(c) for k in range(1, size) for c in combinations(range(size), k)]
        self.steps = {state: self.step(state) for state in self.states}
        self.factorise()
        self.psi = self.solve({s: self.steps[s].get(self.everyone, self.zero) for s in self.states})
        self.theta = self.solve(self.psi)
        self.absorption = self.solve(dict.fromkeys(self.states, self.one))
        self.psi[self.everyone] = self.one

    def replacements(self, mutants):
        """Yield (probability, parent, place) for each way that a step can go."""
        fitness = [self.r if v in mutants else self.one for v in range(self.size)]
        everybody = weighted_sum(((1, f) for f in fitness), self.terms)
        for (u, v), w in self.weights.items():
            rivals = ((x, fitness[a]) for (a, b), x in self.weights.items() if b == v)
            wins = divide(fitness[u], weighted_sum(rivals, self.terms))
            aims = Fraction(w) / sum(x for (a, _), x in self.weights.items() if a == u)
            ways = [((1 - self.p) * w / self.size, wins)]
            ways.append((self.p * aims, divide(fitness[u], everybody)))
            yield weighted_sum(ways, self.terms), u, v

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

    def start(self, start):
        if start == "uniform":
            return {frozenset([v]): Fraction(1, self.size) for v in range(self.size)}
        if start == "temperature":
            heat = {}
            for chance, _, v in self.replacements(frozenset()):
                heat[frozenset([v])] = heat.get(frozenset([v]), 0) + chance[0]
            return {state: share / sum(heat.values()) for state, share in heat.items()}
        return {frozenset(start): Fraction(1)}

    def answer(self, quantity, start, average="pooled"):
        """Return the series of a quantity, or None if it does not exist."""
        chances = self.start(start)

        def mean(vector):
            return weighted_sum(
                ((w, vector.get(s, self.zero)) for s, w in chances.items()), self.terms
            )

        if quantity != "time":
            return mean(self.psi if quantity == "probability" else self.absorption)
        if average == "pooled":
            return divide(mean(self.theta), mean(self.psi)) if mean(self.psi)[0] else None
        times = {state: self.answer("time", state) for state in chances}
        return None if None in times.values() else mean(times)


def ring_weights(size):
    return {(v, (v + step) % size): 1 for v in range(size) for step in (1, -1)}
