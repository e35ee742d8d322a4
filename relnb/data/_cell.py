"""One cell of a user's table, and how messages speak of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

Row = list[Any]


@dataclass(frozen=True)
class OwnSummary:
    """Stands for a formula that sums up its own column, so that its result is not read."""

    formula: str

    def __str__(self) -> str:
        return self.formula


class Cell(NamedTuple):
    """A cell's content, with text trimmed and "" for nothing, and where a user will find it."""

    content: object
    row: int
    column: str

    @property
    def place(self) -> str:
        return f"row {self.row}, column {quoted(self.column)}"

    def error(self, complaint: str) -> ValueError:
        return ValueError(f"{self.place}: {quoted(self.content)} {complaint}")


def quoted(content: object) -> str:
    """A user's text for a message: short, on one line, with control characters escaped."""
    text = str(content)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(contents: Iterable[object]) -> str:
    first = list(islice(contents, 13))
    return ", ".join(map(quoted, first[:12])) + (", ..." if len(first) > 12 else "")
