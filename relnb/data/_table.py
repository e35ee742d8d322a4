"""Find the table in a file by the names of its columns."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice

from relnb.data._cell import Cell, Row, listed, quoted
from relnb.data._grids import Grid, plain, visible
from relnb.data._rows import RowChecks

_ROWS_SEARCHED = 1000


@dataclass(frozen=True)
class Table:
    """The wanted columns, by the names asked for, without the rows that are wholly empty."""

    columns: dict[str, list[Cell]]
    delimiter: str | None
    notes: list[str]


def find_table(grids: Iterable[Grid], names: list[str], sheet: str | None) -> Table:
    """Read the first grid that has a row holding all of `names`."""
    grids = list(grids)
    if sheet is not None:
        sheets = [grid.sheet for grid in grids if grid.sheet]
        grids = [grid for grid in grids if grid.sheet and plain(grid.sheet) == plain(sheet)]
        if not grids:
            raise ValueError(f"no sheet {quoted(sheet)}; the file has {listed(sheets) or 'none'}")
    wanted = set(map(plain, names))
    tops = [list(islice(grid.rows, _ROWS_SEARCHED)) for grid in grids]
    found = []
    for grid, top in zip(grids, tops, strict=True):
        headers = (i for i, row in enumerate(top) if wanted <= set(map(plain, row)))
        if (index := next(headers, None)) is not None:
            found.append((grid, top, index))
    if not found:
        raise _missing_column([row for top in tops for row in top[:50]], names)
    grid, top, index = found[0]
    table = _read(grid, top[index], enumerate(chain(top[index + 1 :], grid.rows), index + 2), names)
    if grid.sheet and len(found) > 1:
        others = listed(other.sheet for other, _, _ in found[1:])
        table.notes.append(
            f"read the sheet {quoted(grid.sheet)}; these columns are also in {others}"
        )
    return table


def _read(grid: Grid, header: Row, body: Iterable[tuple[int, Row]], names: list[str]) -> Table:
    places = {name: _position(header, name) for name in names}
    titles = {name: visible(str(header[place])) for name, place in places.items()}
    columns: dict[str, list[Cell]] = {name: [] for name in names}
    checks = RowChecks(header, list(places.values()), grid.delimiter)
    for number, raw in body:
        row = [visible(c) if isinstance(c, str) else "" if c is None else c for c in raw]
        if row.count("") == len(row):
            continue
        checks.check(row, number)
        row += [""] * (len(header) - len(row))
        for name, place in places.items():
            columns[name].append(Cell(row[place], number, titles[name]))
    checks.finish()
    return Table(columns, grid.delimiter, [])


def _position(header: Row, name: str) -> int:
    places = [place for place, title in enumerate(header) if plain(title) == plain(name)]
    exact = [place for place in places if header[place] == name]
    if len(exact or places) > 1:
        numbers = " and ".join(str(place + 1) for place in exact or places)
        raise ValueError(f"columns {numbers} are each called {quoted(name)}; rename all but one")
    return (exact or places)[0]


def _missing_column(rows: list[Row], names: list[str]) -> ValueError:
    def likeness(row: Row) -> tuple[int, int]:
        titles = [plain(cell) for cell in row if re.search(r"^\W*[^\W\d]", plain(cell))]
        return sum(plain(name) in map(plain, row) for name in names), len(titles)

    rows = [row for row in rows if any(map(plain, row))]
    if not rows:
        return ValueError("the file is empty")
    header = {plain(cell): visible(str(cell)) for cell in max(rows, key=likeness) if plain(cell)}
    name = next(name for name in names if plain(name) not in header)
    near = [title for title in header if title.startswith(plain(name))]
    near += difflib.get_close_matches(plain(name), header, n=1)
    hint = f" (did you mean {quoted(header[near[0]])}?)" if near else ""
    return ValueError(f"no column {quoted(name)}{hint}; the header has {listed(header.values())}")
