"""Numbers with as many digits as they deserve."""

import math

_PLAIN = (1e-4, 1e5)
"""Precisions that are written without an exponent."""


def rounded(value: float, precision: float) -> str:
    """To the first significant digit of `precision`: 1234.5 to within 20 is `1230`."""
    if not _PLAIN[0] < precision < _PLAIN[1]:
        if abs(value) <= precision / 2:
            return "0"
        digits = math.log10(abs(value) / precision) if precision else 2
        return f"{value:.{int(min(max(digits, 0), 14)) + 1}g}"
    decimals = -math.floor(math.log10(precision))
    result = round(value, decimals)
    return f"{result:.{max(decimals, 0)}f}" if result else "0"


def exactly(value: float, span: float) -> str:
    """A whole or short number as it is; any other to within a hundredth of its channel's `span`."""
    if float(value).is_integer() or float(f"{value:.4g}") == value:
        return f"{value + 0.0:.15g}"
    return rounded(value, (span or abs(value)) / 200)


def two_digits(value: float) -> str:
    """A speed to within a few per cent: `0.05`, `0.26`, `0.75`, `1.0`, `12`."""
    value = round(value * 20) / 20 if 0.7 < value < 1 else float(f"{value:.2g}")
    return rounded(value, max(abs(value) / 10, 0.01))


def with_unit(text: str, unit: str) -> str:
    return f"{text}°" if unit == "deg" else f"{text} {unit}".rstrip()
