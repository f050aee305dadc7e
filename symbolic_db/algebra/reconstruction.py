"""From residues back to integers and rationals. Callers prove what these routines suggest."""

from collections.abc import Iterable, Sequence

from flint import fmpz, fmpz_poly

# A residue counts as small when it leaves this many bits of the modulus unused.
MARGIN = 40
_WINDOW = 1024


def chinese_remainder(parts: Sequence[tuple[fmpz_poly, int]]) -> tuple[fmpz_poly, fmpz]:
    """Combine (polynomial, modulus) pairs. The result is congruent to each, but not reduced."""
    total = fmpz(1)
    for _, modulus in parts:
        total *= modulus

    def combine(low: int, high: int) -> tuple[fmpz_poly, fmpz]:
        if high - low == 1:
            polynomial, modulus = parts[low]
            return polynomial * pow(int(total // modulus % modulus), -1, modulus), fmpz(modulus)
        middle = (low + high) // 2
        (left, m), (right, n) = combine(low, middle), combine(middle, high)
        return left * n + right * m, m * n

    return combine(0, len(parts))


def centred(value: fmpz, modulus: fmpz) -> fmpz:
    """Return the residue nearest zero."""
    value %= modulus
    return value - modulus if value + value > modulus else value


def find_denominator(residue: int | fmpz, modulus: int | fmpz) -> int | None:
    """Return d > 0 such that d and d · residue together leave MARGIN bits of the modulus unused.

    This is Euclid's algorithm with Lehmer's shortcut: runs of small quotients are found from the
    leading bits. Each run is a unimodular step, so a wrong last quotient does no harm.

    >>> find_denominator(3 * pow(7, -1, 2**89 - 1), 2**89 - 1)
    7
    """
    room = modulus.bit_length() - MARGIN
    r0, r1, t0, t1 = fmpz(modulus), fmpz(residue) % modulus, fmpz(0), fmpz(1)
    while r1.bit_length() + t1.bit_length() > room:
        if r1 == 0:
            return None
        shift = max(r0.bit_length() - _WINDOW, 0)
        x0, x1, a, b, c, d = int(r0 >> shift), int(r1 >> shift), 1, 0, 0, 1
        while x1.bit_length() > _WINDOW // 2 + MARGIN and (q := x0 // x1) < 1 << MARGIN // 2:
            x0, x1, a, b, c, d = x1, x0 - q * x1, c, d, a - q * c, b - q * d
        if b == 0:
            quotient, remainder = divmod(r0, r1)
            r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
            continue
        rows = ((a * r0 + b * r1, a * t0 + b * t1), (c * r0 + d * r1, c * t0 + d * t1))
        (r1, t1), (r0, t0) = sorted((r, t) if r >= 0 else (-r, -t) for r, t in rows)
    return abs(int(t1))


class Fractions:
    """Residues lifted in turn to fractions, each over a multiple of the denominator before it.

    The modulus need only hold one numerator and the factor by which the denominator grows there.
    That can be far less than the coefficients take once they are all over the last denominator.
    """

    def __init__(self, denominator: int = 1) -> None:
        self._denominator = fmpz(denominator)
        self._numerators: list[fmpz] = []
        self._growth: dict[int, int] = {}  # the factor that the denominator gained at each place

    def __len__(self) -> int:
        return len(self._numerators)

    def extend(self, residues: Iterable[fmpz], modulus: fmpz) -> bool:
        """Lift more residues. Stop, and return False, at one that needs a larger modulus."""
        room, factor = modulus.bit_length() - MARGIN, self._denominator % modulus
        for residue in residues:
            numerator = centred(residue * factor, modulus)
            if numerator.bit_length() > room:
                more = find_denominator(numerator, modulus)
                if more is None:
                    return False
                self._growth[len(self)] = more
                self._denominator *= more
                numerator, factor = centred(numerator * more, modulus), factor * more % modulus
            self._numerators.append(numerator)
        return True

    def over_one_denominator(self) -> tuple[list[fmpz], int]:
        """Return the numerators, and their common denominator."""
        numerators, scale = list(self._numerators), fmpz(1)
        for place in range(max(self._growth, default=0), 0, -1):
            scale *= self._growth.get(place, 1)
            numerators[place - 1] *= scale
        return numerators, int(self._denominator)


def clear_denominators(
    residues: Iterable[fmpz], modulus: fmpz, denominator: int = 1
) -> tuple[list[fmpz], int] | None:
    """Return small numerators and their common denominator, a multiple of the one given."""
    fractions = Fractions(denominator)
    return fractions.over_one_denominator() if fractions.extend(residues, modulus) else None
