"""Pick each sample's cells out of a table, and account for those left behind."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from relnb.data._cell import Cell, listed, quoted
from relnb.data._grids import plain
from relnb.data._numbers import as_number
from relnb.data._table import Table

_FLAGS: dict[object, bool] = {
    **dict.fromkeys([1, "true", "t", "yes", "y"], True),
    **dict.fromkeys([0, "false", "f", "no", "n"], False),
}
# These words say what happened, whichever way the column's title points.
_CENSORED_WORDS: dict[object, bool] = {
    **dict.fromkeys(["censored", "suspended", "survived"], True),
    **dict.fromkeys(["failed", "failure", "observed"], False),
}


@dataclass(frozen=True)
class Request:
    """Where one sample is: a column of values, within it perhaps a group, and perhaps flags."""

    label: str
    value: str
    group: str | None
    flag: str | None
    flag_means_censored: bool

    @classmethod
    def of(
        cls,
        label: object,
        value: str | None,
        group: str | None,
        shared: dict[str, str | None],
        censored: str | None,
        event: str | None,
    ) -> Self:
        flags = [(censored, True), (shared["censored"], True)]
        flags += [(event, False), (shared["event"], False)]
        given = [(name, meaning) for name, meaning in flags if name is not None]
        if len(given) > 1:
            names = listed(name for name, _ in given)
            raise ValueError(f"give one censoring or event column for a sample, got {names}")
        return cls(str(label), value or str(label), group, *(given[0] if given else (None, True)))

    @property
    def columns(self) -> list[str]:
        names = [str(name) for name in (self.value, self.group, self.flag) if name is not None]
        if not all(map(plain, names)):
            raise ValueError("a column's name is empty; give its title as it stands in the header")
        return names


@dataclass(frozen=True)
class Selection:
    label: str
    description: str
    cells: list[Cell]
    censored: list[bool]


def select(table: Table, requests: list[Request]) -> tuple[list[Selection], list[str]]:
    """Return each request's cells, and notes on what was left out."""
    if not table.columns[requests[0].value]:
        raise ValueError("there are no values below the header")
    selections, notes, used = [], [], []
    for request in requests:
        cells = table.columns[request.value]
        rows = _rows(table, request)
        used.append(rows)
        filled = [row for row in rows if cells[row].content != ""]
        # Empty cells at the foot of a column only mean that it is the shorter one.
        end = len(cells) if request.group else max(filled, default=0)
        if gaps := [cells[row] for row in rows if row < end and cells[row].content == ""]:
            more = f" and {len(gaps) - 1:,} more below it" if len(gaps) > 1 else ""
            notes.append(f"left out the empty cell in {gaps[0].place}{more}")
        flags = table.columns[request.flag] if request.flag else None
        censored = [flags is not None and _is_censored(flags[row], request) for row in filled]
        label = request.label if request.group else cells[0].column
        description = f"{'group' if request.group else 'column'} {quoted(label)}"
        selections.append(Selection(label, description, [cells[row] for row in filled], censored))
    if selections[0].cells and selections[0].cells == selections[1].cells:
        raise ValueError(f"strength and stress are both {description}; name two different samples")
    if group := requests[0].group:
        notes += _other_groups(table.columns[group], set().union(*used))
    return selections, notes


@lru_cache(maxsize=1024, typed=True)
def _key(content: object) -> object:
    """What a label or a flag is compared by, so that 10, 10.0 and 10,0 are one."""
    number = as_number(content)
    return plain(content) if number is None else number


def _rows(table: Table, request: Request) -> list[int]:
    values = table.columns[request.value]
    if request.group is None:
        return list(range(len(values)))
    labels = table.columns[request.group]
    for label, value in zip(labels, values, strict=True):
        if label.content == "" and value.content != "":
            raise ValueError(f"{label.place}: the value {quoted(value.content)} has no group")
    spellings = dict.fromkeys(str(cell.content) for cell in labels if cell.content != "")
    groups = {spelling: plain(spelling) for spelling in spellings}
    # A label may be given as another spelling of its number, but lots 1.1 and 1.10 stay apart.
    found = {plain(request.label)} & set(groups.values())
    found = found or {name for name in groups.values() if _key(name) == _key(request.label)}
    if len(found) != 1:
        raise ValueError(
            f"no group {quoted(request.label)} in column {quoted(labels[0].column)}, "
            f"only {listed(groups)}"
        )
    return [row for row, cell in enumerate(labels) if groups.get(str(cell.content)) in found]


def _other_groups(labels: list[Cell], used: set[int]) -> list[str]:
    unused = (cell.content for row, cell in enumerate(labels) if row not in used)
    others = Counter(content for content in unused if content != "")
    count = (
        "1 row of another group"
        if others.total() == 1
        else f"{others.total():,} rows of other groups"
    )
    return [f"left out {count}: {listed(others)}"] if others else []


def _is_censored(cell: Cell, request: Request) -> bool:
    key = _key(cell.content)
    if key in _CENSORED_WORDS:
        return _CENSORED_WORDS[key]
    if key not in _FLAGS:
        raise cell.error("does not say whether the value is censored; use 1 or 0")
    return _FLAGS[key] == request.flag_means_censored
