"""Compute the content of results.json, and read one back."""

import json
from pathlib import Path
from typing import Any

from relnb import papers

FORMAT = 1
# The lists of records, and the fields that identify a record in each.
IDENTITY = {"cells": ("paper", "table", "row", "column"), "errata": ("id",), "conclusions": ("id",)}


def compute() -> dict[str, Any]:
    """Return the papers' results, with their "seeds" and as yet no "environment"."""
    try:
        return papers.results()
    except AssertionError as error:
        raise ValueError(f"results.json: {error}") from error


def read(file: Path) -> dict[str, Any]:
    """Return the content of a results.json, or say why it is not one."""
    try:
        content = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{file} is not JSON: {error}") from None
    version = content.get("format") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise ValueError(f'{file} is not a results.json: it has no "format" number')
    if version > FORMAT:
        raise ValueError(
            f"{file} has format {version} and this relnb reads {FORMAT}; upgrade relnb"
        )
    for section, fields in IDENTITY.items():
        if not isinstance(content.get(section), list):
            raise ValueError(f'{file} is not a results.json: it has no list "{section}"')
        for index, record in enumerate(content[section]):
            for field in fields:
                if not (isinstance(record, dict) and isinstance(record.get(field), str)):
                    raise ValueError(f'{file}: {section}[{index}] has no text "{field}"')
    environment = content.get("environment")
    if not isinstance(environment, dict) or not all(
        isinstance(environment.get(field), dict) for field in ("packages", "seeds")
    ):
        raise ValueError(f'{file} has no "environment" with "packages" and "seeds"')
    return content
