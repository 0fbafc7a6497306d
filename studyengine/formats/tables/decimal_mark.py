"""Decides between the decimal point and the decimal comma, or says why it cannot be decided.

Taking 1.234 for 1234 is an error of a thousand times, so a guess is never enough.
"""

from collections.abc import Callable, Sequence

from studyengine.formats.tables.numbers import OTHER_MARK, Notation
from studyengine.geostat.arrays import Mask

_NAMES = {".": "point", ",": "comma"}
_THOUSANDS_PER_HUNDRED = 4  # a rarer 100 may be an upper limit among grades such as 2.441
_FEWEST_HUNDREDS = 10


class UndecidedError(Exception):
    """The cell at `index` cannot be read safely."""

    def __init__(self, index: int, reason: str, remedy: str) -> None:
        super().__init__(index, reason, remedy)
        self.index, self.reason, self.remedy = index, reason, remedy


def decide_mark(
    column: Notation,
    counted: Mask,
    number_columns: Callable[[], Sequence[Notation]],
    point_is_usual: bool,
) -> str:
    """The mark of the `counted` cells. The rest of the file is asked only if they leave it open."""
    proofs = {mark: column.proving(mark) & counted for mark in ".,"}
    doubts = {sign: column.doubtful(sign) & counted for sign in ".,"}
    proven = [mark for mark in ".," if proofs[mark].any()]
    if len(proven) == 2:
        raise _mixed(column, proofs)
    if proven:
        (mark,) = proven
        # Among numbers like 0,8 a lone 1.234 is more likely a slip of the hand than a thousand.
        if doubts[OTHER_MARK[mark]].any() and not column.grouping(mark).any():
            raise _ambiguous(column, doubts[OTHER_MARK[mark]])
        return mark

    doubtful = doubts["."] | doubts[","]
    if not doubtful.any():
        return "."
    others = number_columns()
    proven = [mark for mark in ".," if any(other.proving(mark).any() for other in others)]
    if not proven and point_is_usual and not any(other.doubtful(",").any() for other in others):
        proven = ["."]
    if len(proven) == 1 and not (doubts["."].any() and doubts[","].any()):
        (mark,) = proven
        if doubts[mark].any() or _groups_thousands(column, others, mark):
            return mark
    raise _ambiguous(column, doubtful)


def _groups_thousands(column: Notation, others: Sequence[Notation], mark: str) -> bool:
    """Whether 1.234 is at home as a thousand: among many like 850 or beside 1.234,5; not 1500."""
    if column.written_as(r"[1-9]\d{3,}").any():
        return False
    hundreds, thousands = column.written_as(r"[1-9]\d\d"), column.doubtful(OTHER_MARK[mark])
    if hundreds.sum() >= max(_FEWEST_HUNDREDS, thousands.sum() / _THOUSANDS_PER_HUNDRED):
        return True
    return any(other.grouping(mark).any() for other in others)


def _mixed(column: Notation, proofs: dict[str, Mask]) -> UndecidedError:
    usual, rare = sorted(proofs, key=lambda mark: (-proofs[mark].sum(), proofs[mark].argmax()))
    example = column.text[proofs[usual].argmax()].as_py()
    return UndecidedError(
        int(proofs[rare].argmax()),
        f"has a decimal {_NAMES[rare]}, but '{example}' has a decimal {_NAMES[usual]}",
        "Write the whole column with one decimal mark.",
    )


def _ambiguous(column: Notation, doubtful: Mask) -> UndecidedError:
    index = int(doubtful.argmax())
    cell = column.text[index].as_py()
    sign = "," if "," in cell else "."
    return UndecidedError(
        index,
        f"can be read in two ways: its {_NAMES[sign]} may mark decimals or thousands",
        f'Set `decimal: "{OTHER_MARK[sign]}"` for this file if it means {cell.replace(sign, "")}. '
        f'If not, set `decimal: "{sign}"`, or write it with the mark of the other numbers.',
    )
