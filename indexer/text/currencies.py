"""Amounts of money as the extraction format writes them."""

from __future__ import annotations

from decimal import Decimal

_DECIMALS = dict.fromkeys(("CLP", "ISK", "JPY", "KRW", "VND", "XAF", "XOF"), 0)
_DECIMALS |= dict.fromkeys(("BHD", "JOD", "KWD", "OMR", "TND"), 3)


def decimals(currency: str | None) -> int:
    return _DECIMALS.get(currency or "", 2)


def as_amount(value: Decimal, currency: str | None) -> str:
    return str(value.quantize(Decimal(1).scaleb(-decimals(currency))))
