"""The compiled loops of the modular method. Residues are doubles, at most p/2 + 2 in size.

Every operation is exact, so results do not depend on the CPU. Primes are below 2^49.
"""

from typing import Any

import numpy as np

from ..compiled import kernel
from ..lanes import LANES, fused, load, multiply_add, nearest, negate, spread, store

Array = Any
Lanes = Any

# A big integer is read in digits of this many bytes, which a double holds with room for a residue.
DIGIT_BYTES = 6


@kernel
def _reduce(value: Lanes, p: Lanes, reciprocal: Lanes) -> Lanes:
    return multiply_add(negate(nearest(value * reciprocal)), p, value)


@kernel
def _multiply(a: Lanes, b: Lanes, p: Lanes, reciprocal: Lanes) -> Lanes:
    """Return a·b mod p, below p in size. The fused steps recover what the product rounds off."""
    high = a * b
    return fused(negate(nearest(high * reciprocal)), p, high) + fused(a, b, negate(high))


@kernel
def aligned_zeros(rows: int) -> Array:
    """Return zeroed rows of lanes that start on a cache line."""
    memory = np.zeros(rows * LANES + 8)
    skip = -np.int64(memory.ctypes.data) % 64 // 8
    return memory[skip : skip + rows * LANES].reshape((rows, LANES))


@kernel
def _two_entries(x: Array, columns: Array, values: Array, k: Any) -> Lanes:
    after = k + np.uint64(1)
    first = spread(values[k]) * load(x, columns[k])
    return multiply_add(spread(values[after]), load(x, columns[after]), first)


@kernel
def _three_entries(x: Array, columns: Array, k: Any, values: Any) -> Lanes:
    total = values[0] * load(x, columns[k])
    total = multiply_add(values[1], load(x, columns[k + np.uint64(1)]), total)
    return multiply_add(values[2], load(x, columns[k + np.uint64(2)]), total)


@kernel
def _three_values(values: Array, k: Any) -> Any:
    return spread(values[k]), spread(values[k + np.uint64(1)]), spread(values[k + np.uint64(2)])


@kernel
def _divide(total: Lanes, divisor: Any, p: Lanes, reciprocal: Lanes) -> Lanes:
    """Return total/d = quotient + remainder/d. A small remainder times 1/d mod p is exact."""
    size, fraction, inverse = divisor
    quotient = nearest(total * fraction)
    remainder = multiply_add(negate(quotient), size, total)
    return _reduce(multiply_add(remainder, inverse, quotient), p, reciprocal)


@kernel
def _narrow_rows(x: Array, rows: Any, table: Array, small: Any, primes: Array) -> None:
    """Run the rows with small coefficients, the same in every lane. Sums stay below 2^53."""
    written, ends, divisors, columns, _ = rows
    values, sizes, reciprocals, run_ends = small
    p, reciprocal = load(primes, 0), load(primes, 1)
    row, k, one, two = np.uint64(0), np.uint64(0), np.uint64(1), np.uint64(2)
    three, four, six, eight = np.uint64(3), np.uint64(4), np.uint64(6), np.uint64(8)
    while row < np.uint64(len(written)):
        d, run_end = divisors[row], np.uint64(run_ends[row])
        divisor = spread(sizes[d]), spread(reciprocals[d]), load(table, d)
        if run_end:  # loads limit the sweep, and here the nine coefficients stay in registers
            first, second = _three_values(values, k), _three_values(values, k + three)
            third = _three_values(values, k + six)
            while row < run_end:
                total = _three_entries(x, columns, k, first)
                total = total + _three_entries(x, columns, k + three, second)
                total = total + _three_entries(x, columns, k + six, third)
                store(x, written[row], _divide(total, divisor, p, reciprocal))
                row, k = row + one, k + six + three
            continue
        total = spread(0.0)
        end = np.uint64(ends[row])
        # Summed as a tree, as a chain of additions would keep the processor waiting.
        while k + eight <= end:
            low = _two_entries(x, columns, values, k) + _two_entries(x, columns, values, k + two)
            high = _two_entries(x, columns, values, k + four)
            total = (total + high) + (low + _two_entries(x, columns, values, k + six))
            k += eight
        while k < end:
            total = multiply_add(spread(values[k]), load(x, columns[k]), total)
            k += one
        store(x, written[row], _divide(total, divisor, p, reciprocal))
        row += one


@kernel
def _wide_rows(x: Array, rows: Any, table: Array, primes: Array) -> None:
    """Run the rows with coefficients of any size, given by their residues."""
    written, ends, divisors, columns, coefficients = rows
    p, reciprocal = load(primes, 0), load(primes, 1)
    k = 0
    for row in range(len(written)):
        total = spread(0.0)
        while k < ends[row]:
            for j in range(k, min(k + 12, ends[row])):
                term = _multiply(load(table, coefficients[j]), load(x, columns[j]), p, reciprocal)
                total = total + term
                k += 1
            total = _reduce(total, p, reciprocal)
        value = _multiply(total, load(table, divisors[row]), p, reciprocal)
        store(x, written[row], _reduce(value, p, reciprocal))


@kernel
def sweep(
    x: Array,
    rows: Any,
    copies: Array,
    table: Array,
    small: Any,
    primes: Array,
    source: Array,
    outputs: Array,
    series: Array,
    first: int,
    last: int,
) -> int:
    """Compute terms `first` to `last` − 1 of the outputs' series, one pass over the rows a term.

    Return the number of terms if every variable has become zero for good, and otherwise −1.
    """
    for term in range(first, last):
        for k in range(len(copies)):
            store(x, copies[k, 1], load(x, copies[k, 0]))
        store(x, 0, load(source, term) if term < len(source) else spread(0.0))
        if len(small[0]):
            _narrow_rows(x, rows, table, small, primes)
        else:
            _wide_rows(x, rows, table, primes)
        for k in range(len(outputs)):
            store(series, term * len(outputs) + k, load(x, outputs[k]))
        if term >= len(source) and _all_zero(x):
            return term
    return -1


@kernel
def _all_zero(x: Array) -> bool:
    for value in x.reshape(-1):  # noqa: SIM110 (Numba compiles no generator)
        if value != 0:
            return False
    return True


@kernel
def _invert(value: Lanes, exponent_bits: Array, p: Lanes, reciprocal: Lanes) -> Lanes:
    """Return value^(p − 2). A row of `exponent_bits` holds one bit of each lane's exponent."""
    one = result = spread(1.0)
    for bit in range(len(exponent_bits)):
        factor = multiply_add(load(exponent_bits, bit), value - one, one)
        result = _multiply(_multiply(result, result, p, reciprocal), factor, p, reciprocal)
    return _reduce(result, p, reciprocal)


@kernel
def invert_rows(values: Array, primes: Array, exponent_bits: Array) -> None:
    """Replace each row by its inverse."""
    p, reciprocal = load(primes, 0), load(primes, 1)
    for row in range(len(values)):
        store(values, row, _invert(load(values, row), exponent_bits, p, reciprocal))


@kernel
def berlekamp_massey(series: Array, primes: Array, exponent_bits: Array, lucky: Array) -> Array:
    """Return the shortest recurrence of the series, as a polynomial with constant term 1.

    The lanes move in step, as they would over Q. One whose discrepancy vanishes where the
    recurrence must grow has met an unlucky prime, and is struck from `lucky`.
    """
    p, reciprocal, count = load(primes, 0), load(primes, 1), len(series)
    current, earlier = aligned_zeros(count + 2), aligned_zeros(count + 2)
    scratch = aligned_zeros(1)
    current[0] = earlier[0] = 1.0
    length, earlier_length, gap, inverse = 0, 0, 1, spread(1.0)
    for term in range(count):
        discrepancy = spread(0.0)
        for block in range(0, length + 1, 12):
            total = spread(0.0)
            for i in range(block, min(block + 12, length + 1)):
                total = total + _multiply(load(current, i), load(series, term - i), p, reciprocal)
            discrepancy = _reduce(discrepancy + total, p, reciprocal)
        store(scratch, 0, discrepancy)
        nonzero = False
        for lane in range(LANES):
            nonzero |= lucky[lane] and scratch[0, lane] != 0
        if not nonzero:
            gap += 1
            continue
        factor = _multiply(discrepancy, inverse, p, reciprocal)
        if 2 * length > term:
            for i in range(earlier_length + 1):
                change = _multiply(factor, load(earlier, i), p, reciprocal)
                store(current, i + gap, _reduce(load(current, i + gap) - change, p, reciprocal))
            gap += 1
            continue
        for lane in range(LANES):
            lucky[lane] &= scratch[0, lane] != 0
        # The new polynomial overwrites the earlier one from the top down, and they swap roles.
        for i in range(earlier_length, -1, -1):
            change = _multiply(factor, load(earlier, i), p, reciprocal)
            store(earlier, i + gap, _reduce(load(current, i + gap) - change, p, reciprocal))
        for i in range(gap):
            store(earlier, i, load(current, i))
        current, earlier = earlier, current
        length, earlier_length, gap = term + 1 - length, length, 1
        inverse = _invert(discrepancy, exponent_bits, p, reciprocal)
    return current[: length + 1]


@kernel
def fold(series: Array, primes: Array) -> None:
    """Rewrite a series in r as one in s = r/(1 + r)², in place.

    Each pass sets the first term aside, and multiplies the rest by (1 + r)².
    """
    p, reciprocal = load(primes, 0), load(primes, 1)
    for start in range(1, len(series)):
        last = last_sum = spread(0.0)
        for k in range(start, len(series)):
            value = load(series, k)
            total = value + last
            store(series, k, _reduce(total + last_sum, p, reciprocal))
            last, last_sum = value, total


@kernel
def unfold(polynomial: Array, primes: Array) -> None:
    """Turn C(s), of degree h, into the first half of the palindrome (1 + r)^(2h + 1) · C, in place.

    This is Horner's rule. Before step k the rows below k are half a palindrome of degree 2k − 2.
    """
    p, reciprocal = load(primes, 0), load(primes, 1)
    for k in range(1, len(polynomial)):
        beyond = load(polynomial, k - 2) if k > 1 else spread(0.0)
        last = last_sum = spread(0.0)
        for i in range(k):
            value = load(polynomial, i)
            total = value + last
            store(polynomial, i, _reduce(total + last_sum, p, reciprocal))
            last, last_sum = value, total
        store(polynomial, k, _reduce(load(polynomial, k) + beyond + last + last_sum, p, reciprocal))
    for i in range(len(polynomial) - 1, 0, -1):
        store(polynomial, i, _reduce(load(polynomial, i) + load(polynomial, i - 1), p, reciprocal))


@kernel
def residues(data: Array, factors: Array, primes: Array) -> Array:
    """Return the residues of integers, given as rows of little-endian bytes, times `factors[0]`."""
    p, reciprocal, result = load(primes, 0), load(primes, 1), aligned_zeros(len(data))
    base, width = _reduce(spread(256.0**DIGIT_BYTES), p, reciprocal), data.shape[1]
    for first in range(0, len(data), 8):  # several at once, as each is a chain of products
        block = range(first, min(first + 8, len(data)))
        for place in range((width - 1) // DIGIT_BYTES * DIGIT_BYTES, -1, -DIGIT_BYTES):
            for i in block:
                digit = np.int64(0)
                if place + DIGIT_BYTES <= width:
                    for byte in range(DIGIT_BYTES):
                        digit |= np.int64(data[np.uint64(i), np.uint64(place + byte)]) << 8 * byte
                else:
                    for byte in range(width - place):
                        digit |= np.int64(data[i, place + byte]) << 8 * byte
                shifted = _multiply(load(result, i), base, p, reciprocal)
                store(result, i, shifted + spread(np.float64(digit)))
        for i in block:
            value = _multiply(load(result, i), load(factors, 0), p, reciprocal)
            store(result, i, _reduce(value, p, reciprocal))
    return result


@kernel
def carry_digits(low: Array, high: Array) -> Array:
    """Return Σ (low[k] + 2^24 · high[k]) · 2^(16k) for each row, as digits in two's complement."""
    result = np.empty(low.shape, np.uint16)
    for i in range(len(low)):
        carry = np.int64(0)
        for k in range(low.shape[1]):
            carry += np.int64(low[i, k])
            result[i, k] = carry & 0xFFFF
            carry = (carry >> 16) + (np.int64(high[i, k]) << 8)
    return result


@kernel
def combine_lanes(values: Array, primes: Array, weights: Array, cofactors: Array) -> Array:
    """Return Σ (value · weight mod p) · cofactor over the lanes, as little-endian bytes a row.

    `cofactors` has a row of base-2^24 digits for each lane, with three spare digits at the top.
    """
    p, reciprocal, width = load(primes, 0), load(primes, 1), cofactors.shape[1]
    result = np.empty((len(values), 3 * width), np.uint8)
    scratch, sums = aligned_zeros(1), np.empty(width + 1, np.int64)
    for i in range(len(values)):
        store(scratch, 0, _multiply(load(values, i), load(weights, 0), p, reciprocal))
        sums[:] = 0
        for lane in range(LANES):
            value = np.int64(scratch[0, lane] + primes[0, lane])
            low, high = value & 0xFFFFFF, value >> 24
            for k in range(width):
                sums[k] += low * cofactors[lane, k]
            for k in range(width):
                sums[k + 1] += high * cofactors[lane, k]
        carry = 0
        for k in range(width):
            carry += sums[k]
            for byte in range(3):
                result[i, 3 * k + byte] = carry & 0xFF
                carry >>= 8
    return result
