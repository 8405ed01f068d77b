"""The type of `--risk`, which takes 0.05 or 5% as the other shares do."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

from cyclopts import Parameter, Token


def _risk(_type: object, tokens: Sequence[Token]) -> float:
    (token,) = tokens
    text = token.value.strip()
    try:
        if text.endswith("%"):
            return float(Decimal(text.removesuffix("%")) / 100)  # A float would make 0.7% differ from 0.007.
        return float(text)
    except (ArithmeticError, ValueError):
        raise ValueError(f"Give a probability, such as 0.05 or 5%, not '{token.value}'.") from None


def _risk_or_none(_type: object, tokens: Sequence[Token]) -> float | None:
    is_none = tokens[0].value.lower() in ("none", "null")
    return None if is_none else _risk(_type, tokens)


Risk = Annotated[float, Parameter(converter=_risk)]
OptionalRisk = Annotated[float | None, Parameter(converter=_risk_or_none)]
