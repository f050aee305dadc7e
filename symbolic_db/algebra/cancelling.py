"""Cancels the common factor of two integer polynomials."""

from collections.abc import Iterator

from flint import fmpz, fmpz_poly, nmod_poly

from .reconstruction import chinese_remainder, clear_denominators

# Below this FLINT's gcd takes milliseconds. Above, it pays for large leading coefficients even
# when the common factor is small, and one call can hold off Ctrl-C for a minute.
_HIGHEST_DEGREE_FOR_FLINT = 400


def cancel(left: fmpz_poly, right: fmpz_poly) -> tuple[fmpz_poly, fmpz_poly, fmpz_poly]:
    """Return left/g, right/g and their greatest common divisor g."""
    if min(left.degree(), right.degree()) <= _HIGHEST_DEGREE_FOR_FLINT:
        common = left.gcd(right)
        return (
            (left, right, common) if common.is_one() else (left // common, right // common, common)
        )
    content = left.content().gcd(right.content())
    for primitive in _candidates(left, right):
        common = primitive * content
        if common.is_one():
            return left, right, common
        (a, rest), (b, other_rest) = divmod(left, common), divmod(right, common)
        if rest.is_zero() and other_rest.is_zero():
            return a, b, common
    raise AssertionError("the primes do not run out")


def _candidates(left: fmpz_poly, right: fmpz_poly) -> Iterator[fmpz_poly]:
    """Yield primitive polynomials of at least the gcd's degree. One that divides both is it."""
    images: list[tuple[fmpz_poly, int]] = []
    leading, attempt_at = left.leading_coefficient().gcd(right.leading_coefficient()), 1
    for p in range((1 << 62) - 1, 1 << 61, -2):
        if not fmpz(p).is_prime() or leading % p == 0:
            continue
        image = fmpz_poly(list(map(int, nmod_poly(left, p).gcd(nmod_poly(right, p)).coeffs())))
        if images and image.degree() > images[0][0].degree():
            continue
        if not images or image.degree() < images[0][0].degree():
            images, attempt_at = [], 1
            for whole in (left, right):
                if image.degree() == whole.degree():
                    yield whole // (whole.content() * (1 if whole[whole.degree()] > 0 else -1))
        images.append((image, p))
        if len(images) >= attempt_at:
            attempt_at += attempt_at // 2 + 1
            polynomial, modulus = chinese_remainder(images)
            for multiple in (1, int(leading)):
                if lifted := clear_denominators(polynomial.coeffs()[::-1], modulus, multiple):
                    common = fmpz_poly(lifted[0][::-1])
                    if common.leading_coefficient() > 0 and common.degree() == image.degree():
                        yield common // common.content()
