"""Turn a file into grids of cells: one for each sheet, or for each way of reading its text."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from relnb.data._cell import OwnSummary, Row

MOST_BYTES = 20_000_000
MOST_ROWS = 500_000
_MOST_UNPACKED_BYTES = 50_000_000
_MOST_SHEET_CELLS = 5_000_000

_DELIMITERS = "\t;,|"
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    *(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)),
    *("mac_roman", "cp850", "latin-1"),
]
_AGGREGATE = r"=.*\b(AVERAGE|SUM|SUBTOTAL|MEDIAN|MIN|MAX|COUNT|STDEV|VAR)[\w.]*\("


@dataclass(frozen=True)
class Grid:
    """Rows that are read on demand. A sheet has a name, and text has a delimiter."""

    rows: Iterator[Row]
    delimiter: str | None = None
    sheet: str | None = None


def plain(cell: object) -> str:
    """The text by which names are matched: without case, underscores or stray spaces."""
    text = unicodedata.normalize("NFKC", "" if cell is None else str(cell)).casefold()
    return " ".join(visible(text).replace("_", " ").split())


def visible(text: str) -> str:
    """Remove outer spaces, and the invisible marks that editors leave behind."""
    if not text.isascii():
        text = "".join(letter for letter in text if unicodedata.category(letter) != "Cf")
    return text.strip()


def read_grids(path: Path, names: list[str], encoding: str | None) -> Iterator[Grid]:
    """Yield the file's grids. `names` should occur in it, and so reveal a legacy code page."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (FileNotFoundError, IsADirectoryError):
        raise FileNotFoundError(f"there is no file at {path.absolute()}") from None
    if len(content) > MOST_BYTES:
        raise _too_large(f"{MOST_BYTES // 10**6} MB")
    if content.startswith(b"PK\x03\x04"):
        yield from _sheets(content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("an .xls or password-protected workbook; save it as plain .xlsx or CSV")
    else:
        text = _decode(content, names, encoding).rstrip("\x1a")
        if "\0" in text:
            raise ValueError("not a CSV, TSV or xlsx file; save the table as one of those")
        if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
            raise _too_large(f"{MOST_ROWS:,} rows")
        yield from (Grid(_split(text, delimiter), delimiter) for delimiter in _DELIMITERS)


def _too_large(limit: str) -> ValueError:
    return ValueError(
        f"larger than the limit of {limit}; keep only the columns you need, "
        "or pass the values to relnb.assess in Python"
    )


def _decode(content: bytes, names: list[str], encoding: str | None) -> str:
    marked = [name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)]
    if not marked and b"\0" in content[:400]:
        zeros_first = content[0:400:2].count(0) > content[1:400:2].count(0)
        marked = ["utf-16-be" if zeros_first else "utf-16-le"]
    readings: list[str] = []
    for candidate in [encoding] if encoding else marked[:1] or ["utf-8", *_CODE_PAGES]:
        try:
            text = content.decode(candidate).lstrip("\ufeff")
        except LookupError:
            raise ValueError(f"unknown encoding {encoding!r}; try 'utf-8' or 'cp1252'") from None
        except UnicodeError:
            continue
        # Digits are alike in every code page, so only the names can tell them apart.
        foreign = [plain(name) for name in names if not name.isascii()]
        if candidate == "utf-8" or all(name in plain(text) for name in foreign):
            return text
        readings = readings or [text]
    if not readings:
        raise ValueError(f"not {encoding or 'readable'} text; save the table as UTF-8 CSV or xlsx")
    return readings[0]


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}; is a quotation mark open?") from None


def _sheets(content: bytes) -> Iterator[Grid]:
    _check_unpacked_size(content)
    sheets = _workbook(content, data_only=False).worksheets
    for sheet in sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible"):
        yield Grid(_sheet_rows(content, sheet), sheet=sheet.title)


def _check_unpacked_size(content: bytes) -> None:
    """Refuse a large workbook before the slow parsing starts."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            if sum(entry.file_size for entry in entries) > _MOST_UNPACKED_BYTES:
                raise _too_large(f"{_MOST_UNPACKED_BYTES // 10**6} MB for an unpacked workbook")
            if any(archive.read(entry).count(b"</row>") > MOST_ROWS for entry in entries):
                raise _too_large(f"{MOST_ROWS:,} rows")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise _damaged() from None


def _workbook(content: bytes, *, data_only: bool) -> Any:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise _damaged() from error


def _sheet_rows(content: bytes, sheet: Any) -> Iterator[Row]:
    results = None
    cells = 0
    for index, row in enumerate(_cells(sheet)):
        cells += len(row)
        if index >= MOST_ROWS or cells > _MOST_SHEET_CELLS:
            raise _too_large(f"{MOST_ROWS:,} rows or {_MOST_SHEET_CELLS:,} cells")
        if results is None and any(cell.data_type == "f" for cell in row):
            results = islice(_cells(_workbook(content, data_only=True)[sheet.title]), index, None)
        saved_row = next(results) if results else row
        yield [_content(cell, saved) for cell, saved in zip(row, saved_row, strict=True)]


def _content(cell: Any, saved: Any) -> object:
    """A cell's value. A formula with no saved result stays as text, so it is not lost."""
    if cell.data_type == "f" and isinstance(cell.value, str):
        own = rf"\$?{cell.column_letter}\$?\d+"
        if re.match(rf"{_AGGREGATE}(\d+,)?{own}:{own}\)", cell.value, re.I):
            return OwnSummary(cell.value)
    return cell.value if saved.value is None and saved.data_type != "str" else saved.value


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record too small a range
    try:
        yield from sheet.iter_rows()
    except Exception as error:
        raise _damaged() from error


def _damaged() -> ValueError:
    return ValueError("not a readable xlsx workbook; save the table again as xlsx or CSV")
