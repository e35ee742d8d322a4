"""`relnb check`: confirm a results.json by computing it again."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import relnb
from relnb._publish.results import IDENTITY, compute, read

RELATIVE, ABSOLUTE = 1e-9, 1e-15
STANDARD_ERRORS = 4
_SPREAD_OF_ERRORS = 0.25  # how far, relatively, two estimates of one standard error may lie apart
_NOT_COMPARED = {"detail"}  # a sentence whose numbers can round either way
_ABSENT = object()

Record = dict[str, Any]


def check(file: Path) -> bool:
    """Print what differs between `file` and a fresh computation; return whether nothing does."""
    given = read(file)
    fresh = compute()
    made_with = given["environment"]
    same_draws = (
        made_with.get("version") == relnb.__version__
        and made_with["packages"].get("numpy") == np.__version__
        and fresh["seeds"].items() <= made_with["seeds"].items()
    )
    found = [line for name in IDENTITY for line in _section(name, given, fresh, same_draws)]
    for line in found:
        print(line)
    rule = f"within {RELATIVE:g} relative"
    if not same_draws:
        rule += f", or {STANDARD_ERRORS} standard errors of the difference if simulated"
        print("The file comes from another version of relnb or NumPy, or from other seeds.")
    if found:
        print(f"{file} is not confirmed ({rule}). Differences: {len(found)}.")
    else:
        counts = ", ".join(f"{len(fresh[name])} {name}" for name in IDENTITY)
        print(f"{file} is confirmed ({rule}): {counts}.")
    return not found


def _section(name: str, given: Record, fresh: Record, same_draws: bool) -> Iterator[str]:
    def label(record: Record) -> str:
        return ", ".join(f"{field} {record[field]}" for field in IDENTITY[name])

    expected = {label(record): record for record in fresh[name]}
    seen = set()
    for record in given[name]:
        place = label(record)
        if place in seen or place not in expected:
            yield f"extra in {name}: {place}"
        else:
            for difference in _differences(record, expected[place], same_draws):
                yield f"differs in {name}: {place}: {difference}"
        seen.add(place)
    yield from (f"missing from {name}: {place}" for place in expected if place not in seen)


def _differences(given: Record, fresh: Record, same_draws: bool) -> Iterator[str]:
    for field in sorted((given.keys() | fresh.keys()) - _NOT_COMPARED):
        old, new = given.get(field, _ABSENT), fresh.get(field, _ABSENT)
        if isinstance(old, dict) and isinstance(new, dict):
            yield from (f"{field}.{line}" for line in _differences(old, new, same_draws))
        elif not _same(old, new, 0.0 if same_draws else _noise(field, fresh)):
            was, now = ("absent" if value is _ABSENT else repr(value) for value in (old, new))
            yield f"{field} is {was} in the file, {now} now"


def _noise(field: str, fresh: Record) -> float:
    """Return how far other random draws may move a field of a cell or of an erratum's evidence."""
    error = fresh.get("standard_error", 0.0)
    if field in ("recomputed", "reconstructed"):
        return STANDARD_ERRORS * math.sqrt(2) * error  # of a difference between two runs
    if field in ("standard_error", "tolerance"):
        return _SPREAD_OF_ERRORS * fresh.get(field, 0.0)
    return math.sqrt(2) * fresh.get("tolerance", 0.0)


def _same(old: Any, new: Any, noise: float) -> bool:
    if isinstance(new, float) and type(old) in (int, float):
        allowed = max(RELATIVE * abs(new), ABSOLUTE, noise)
        return bool(new - allowed <= old <= new + allowed)
    return type(old) is type(new) and bool(old == new)
