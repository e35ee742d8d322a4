"""Tables, as HTML to read and as CSV to keep. Text in either stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import pandas as pd

from relnb.show._prose import publish

# A spreadsheet runs a cell that starts with one of these.
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def _inert(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_SIGNS)
    return f"'{value}" if is_formula else value


def _cell(value: object, digits: int) -> str:
    if pd.isna(value):
        return "<td></td>"
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"<td>{value if isinstance(value, Integral) else f'{value:.{digits}g}'}</td>"
    return f'<td class="text">{escape(str(value))}</td>'


def publish_table(
    frame: pd.DataFrame, head: str, rows: Iterable[str], *, name: str, caption: str, fold: bool
) -> None:
    """Display ready HTML rows, with the numbers of `frame` attached as the file `name`.csv."""
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    grid = (
        f'<div class="relnb-scroll"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
    )
    box, title = ("details", "summary") if fold else ("div", "p")
    html = f'<{box} class="relnb-table"><{title}>{escape(caption)}</{title}>{grid}</{box}>'
    csv = frame.map(_inert).rename(columns=_inert).to_csv(index=False, lineterminator="\n")
    publish({"text/html": html, "text/csv": csv, "text/plain": csv}, {"relnb": {"name": name}})


def table(
    data: pd.DataFrame | dict[str, Any] | Sequence[dict[str, Any]],
    *,
    name: str,
    caption: str,
    digits: int = 6,
    fold: bool = False,
) -> None:
    """Show a table.

    Parameters
    ----------
    data
        A data frame, a dict of columns or a list of rows. A named index becomes columns.
    name
        ``relnb run`` saves the table, at full precision, as this name with ``.csv``.
    digits
        Significant digits on the page.
    fold
        Whether the table is closed until its caption is clicked.
    """
    frame = pd.DataFrame(data)
    frame = frame.reset_index(drop=not any(frame.index.names))
    head = "".join(
        f"<th>{escape(str(title))}</th>"
        if pd.api.types.is_numeric_dtype(column) and column.dtype != bool
        else f'<th class="text">{escape(str(title))}</th>'
        for title, column in frame.items()
    )
    rows = ("".join(_cell(value, digits) for value in row) for row in frame.itertuples(index=False))
    publish_table(frame, f"<tr>{head}</tr>", rows, name=name, caption=caption, fold=fold)
