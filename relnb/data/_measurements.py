"""The two samples in a file, with the place that each value came from."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from relnb._estimation import Assessment, assess
from relnb._estimation.assessment import LEAST_VALUES
from relnb._estimation.families import family_named
from relnb._estimation.family import Array, Mask
from relnb._estimation.sample import outside_range
from relnb._validate import one_of
from relnb.data._cell import Cell
from relnb.data._grids import read_grids
from relnb.data._numbers import read_numbers, read_with_mark
from relnb.data._rows import summary_at_foot
from relnb.data._selection import Request, Selection, select
from relnb.data._table import find_table


@dataclass(frozen=True)
class Column:
    """One sample from a file.

    Attributes
    ----------
    label : str
        Its column's title, or its group.
    values : ndarray
        The values, in the file's order.
    censored : ndarray of bool
        True where a value is right-censored.
    """

    label: str
    values: Array
    censored: Mask
    _cells: list[Cell] = field(repr=False)


@dataclass(frozen=True)
class Measurements:
    """What `read` found.

    Attributes
    ----------
    strength, stress : Column
        The two samples.
    notes : tuple of str
        What was left out, such as an empty cell or another group, and what looks like a summary.
    """

    strength: Column
    stress: Column
    notes: tuple[str, ...]

    def assess(
        self, *, family: str = "weibull", stress_family: str | None = None, **options: Any
    ) -> Assessment:
        """Call `relnb.assess` on the samples. An unsuitable value is named by row and column."""
        for column, name in ((self.strength, family), (self.stress, stress_family or family)):
            kind = family_named(name)
            if kind.logarithmic and column.values.min() <= 0:
                cell = column._cells[np.argmax(column.values <= 0)]
                raise cell.error(f"is out of range: {outside_range(kind)}")
        return assess(
            strength=self.strength.values,
            stress=self.stress.values,
            strength_censored=self.strength.censored,
            stress_censored=self.stress.censored,
            family=family,
            stress_family=stress_family,
            **options,
        )


def read(
    path: str | PathLike[str],
    *,
    strength: str | float,
    stress: str | float,
    value: str | None = None,
    group: str | None = None,
    censored: str | None = None,
    event: str | None = None,
    strength_censored: str | None = None,
    strength_event: str | None = None,
    stress_censored: str | None = None,
    stress_event: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Measurements:
    """Read strengths and stresses from a CSV, TSV or xlsx file of up to 20 MB and 500,000 rows.

    Parameters
    ----------
    path : path-like
        The file. Its kind is told from its content.
    strength, stress : str
        The titles of two columns or, with `group`, the labels of two groups.
    value, group : str, optional
        For a file with one column of values and one that says which group each belongs to.
    censored, event : str, optional
        With `group`: a column that is 1 (or 0, for `event`) where the value is right-censored.
    strength_censored, strength_event, stress_censored, stress_event : str, optional
        The same, for one sample.
    sheet : str, optional
        The sheet of a workbook. By default, the first that has the columns, visible ones first.
    decimal : {".", ","}, optional
        The decimal mark, for a file that leaves it in doubt.
    encoding : str, optional
        The text encoding, if it is not found by itself.

    Returns
    -------
    Measurements

    Raises
    ------
    ValueError
        With the row and column of a cell that cannot be used.

    Examples
    --------
    >>> from relnb import data
    >>> fluid = data.read(data.INSULATING_FLUID, strength="30 kV", stress="34 kV")
    >>> fluid.strength.values.size, fluid.stress.values.size
    (11, 19)
    >>> round(fluid.assess().reliability, 2)
    0.86
    """
    if decimal is not None:
        one_of("decimal mark", decimal, [".", ","])
    shared = {"censored": censored, "event": event}
    if (value is None) != (group is None):
        raise ValueError("give both 'value' and 'group', or neither")
    if group is None and (censored or event):
        raise ValueError(
            "with two columns of values, say which one is censored: use 'strength_censored', "
            "'strength_event', 'stress_censored' or 'stress_event'"
        )
    requests = [
        Request.of(strength, value, group, shared, strength_censored, strength_event),
        Request.of(stress, value, group, shared, stress_censored, stress_event),
    ]
    if str(strength) == str(stress):
        raise ValueError(f"strength and stress are both {strength!r}; name two different samples")

    file = Path(path).expanduser()
    names = list(dict.fromkeys(name for request in requests for name in request.columns))
    grids = read_grids(file, [*names, str(strength), str(stress)], encoding)
    table = find_table(grids, names, sheet)
    selections, notes = select(table, requests)
    cells = [cell for selection in selections for cell in selection.cells]
    numbers = read_with_mark(cells, decimal) if decimal else read_numbers(cells, table.delimiter)
    first, second = np.split(np.array(numbers), [len(selections[0].cells)])
    if group is None:
        notes += summary_at_foot(selections[0].cells, first)
        notes += summary_at_foot(selections[1].cells, second)
    return Measurements(
        _column(selections[0], first), _column(selections[1], second), (*table.notes, *notes)
    )


def _column(selection: Selection, values: Array) -> Column:
    censored = np.array(selection.censored, dtype=bool)
    if (observed := (~censored).sum()) < LEAST_VALUES:
        place = f", the last in {selection.cells[-1].place}" if selection.cells else ""
        raise ValueError(
            f"{selection.description} has too few {'uncensored ' if censored.any() else ''}values: "
            f"{observed}{place}; at least {LEAST_VALUES} are needed"
        )
    return Column(selection.label, values, censored, selection.cells)
