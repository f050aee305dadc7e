"""Source that exported Python relies on. It needs only the standard library."""

# Any formula: doubles would overflow at r**N, and lose every digit where terms cancel.
ACCURATE = '''def _accurate(formula):
    """Let a formula take floats and NumPy arrays, without overflow or cancellation."""
    import decimal, fractions, functools, inspect, math

    def in_decimals(arguments, digits, nudge):
        wide = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        with decimal.localcontext(wide) as context:
            shift = decimal.Decimal(nudge)
            xs = [decimal.Decimal(str(x)) + shift if isinstance(x, float) else x for x in arguments]
            try:
                value = formula(*xs)
            except TypeError:  # decimals do not mix with fractions
                value = formula(*(x if isinstance(x, int) else fractions.Fraction(x) for x in xs))
            return value, context.flags[decimal.Inexact]

    def settled(arguments, nudge=0):
        """Double the digits until the double stops changing. A rounded zero is not believed."""
        last = None
        for doublings in range(9):
            value, rounded = in_decimals(arguments, 50 << doublings, nudge)
            if value and float(value) == last or not (value or rounded):
                break
            last = float(value)
        return float(value)

    def at_point(*arguments):
        if any(isinstance(x, complex) for x in arguments):
            return formula(*arguments)
        if any(isinstance(x, float) and not math.isfinite(x) for x in arguments):
            return math.nan
        try:
            return settled(arguments)
        except (ZeroDivisionError, decimal.InvalidOperation):  # 0/0 may have a limit
            near, nearer = settled(arguments, "1e-30"), settled(arguments, "1e-40")
            if not math.isclose(near, nearer):
                raise ZeroDivisionError("the formula has no value there") from None
            return nearer

    def at_element(*arguments):
        try:
            return at_point(*arguments)
        except ZeroDivisionError:
            return math.nan

    @functools.wraps(formula)
    def function(*given, **named):
        arguments = inspect.signature(formula).bind(*given, **named).args
        if any(hasattr(x, "__array__") or isinstance(x, (list, tuple)) for x in arguments):
            import numpy

            kind = complex if any(map(numpy.iscomplexobj, arguments)) else float
            with numpy.errstate(all="ignore"):
                return numpy.vectorize(at_element, otypes=[kind])(*arguments)[()]
        if any(isinstance(x, float) for x in arguments):
            return at_point(*arguments)
        return formula(*arguments)

    return function'''

# A long formula: Python cannot compile so deep a sum, and decimals would be slow. With |r| <= 1
# each step of Horner's rule in fixed point adds an error below one unit and magnifies none. A
# value that is not zero is at least q^-degree, which bounds the bits that can be needed.
QUOTIENT = '''def _quotient(top, bottom, r):
    """Divide two polynomials, given from the power 0 up: exactly, or to 20 digits at a decimal."""

    def exact(coefficients, x):
        total = 0
        for c in reversed(coefficients):
            total = total * x + c
        return total

    def rounded(coefficients, p, q):
        bits = 128
        while True:
            total = 0
            for c in reversed(coefficients):
                total = total * p // q + (c << bits)
            if abs(total) >> 70 >= len(coefficients):
                spare = max(total.bit_length() - 128, 0)
                return (total >> spare) * Decimal(2) ** (spare - bits)
            if bits > len(coefficients) * (q.bit_length() + 1) + 72:
                return Decimal(0)
            bits *= 2

    if not isinstance(r, Decimal):
        x = Fraction(r) if isinstance(r, int) else r
        return exact(top, x) / exact(bottom, x)
    p, q = r.as_integer_ratio()
    if abs(p) <= q:
        return rounded(top, p, q) / rounded(bottom, p, q)
    return rounded(top[::-1], q, p) / rounded(bottom[::-1], q, p) * r ** (len(top) - len(bottom))'''
