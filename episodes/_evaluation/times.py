"""Nanoseconds as people read them."""

from episodes._arrays import SECOND


def seconds_text(nanoseconds: int) -> str:
    """Decimal seconds with every digit, which a float cannot hold for a time since 1970."""
    whole, part = divmod(abs(int(nanoseconds)), SECOND)
    sign = "-" if nanoseconds < 0 else ""
    return f"{sign}{whole}.{part:09d}".rstrip("0").removesuffix(".")
