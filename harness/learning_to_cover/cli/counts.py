"""The types of the flags that take a whole number. The parser's own `int` would round 2.5 in silence."""

from collections.abc import Sequence
from typing import Annotated

from cyclopts import Parameter, Token

from learning_to_cover.common.checks import count_in


def _count(_type: object, tokens: Sequence[Token]) -> int:
    (token,) = tokens
    count = count_in(token.keyword or "the number", token.value)
    if count is None:
        raise ValueError(f"Give a whole number, such as 3 or 1,000, not '{token.value}'.")
    return count


def _count_or_none(_type: object, tokens: Sequence[Token]) -> int | None:
    is_none = tokens[0].value.lower() in ("none", "null")
    return None if is_none else _count(_type, tokens)


Count = Annotated[int, Parameter(converter=_count)]
OptionalCount = Annotated[int | None, Parameter(converter=_count_or_none)]
