"""A spreadsheet stores a grade typed as 1.2% as 0.012, a hundredth of what its user sees.

Such cells are given as the text that they show, so that they are never taken for numbers.
"""

import re
from collections.abc import Mapping

_BUILT_IN = {9: "0%", 10: "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def is_percentage(number_format: int, codes: Mapping[int, str]) -> bool:
    code = codes.get(number_format, _BUILT_IN.get(number_format, ""))
    return "%" in _LITERAL.sub("", code)


def as_percentage(value: float) -> str:
    return f"{100 * value:.12g}%"
