"""What is on record about a paper: its ``record.toml``, joined to the code that tests it."""

import tomllib
from dataclasses import asdict, dataclass
from functools import cache
from importlib import import_module
from importlib.resources import files
from typing import Any

from relnb._validate import one_of
from relnb.papers._cells import Cell

CHANGES_RESULTS = "changes results"
KINDS = (CHANGES_RESULTS, "slip with no effect", "may come from the text extraction")
STATUSES = ("holds", "corrected", "not checkable")


@dataclass(frozen=True)
class Evidence:
    """One quantity three ways: as printed, as corrected, and by a route that uses neither."""

    quantity: str
    printed: float
    corrected: float
    independent: float
    route: str
    tolerance: float = 1e-9

    @property
    def printed_fails(self) -> bool:
        return abs(self.printed - self.independent) > self.tolerance

    @property
    def corrected_passes(self) -> bool:
        return abs(self.corrected - self.independent) <= self.tolerance


@dataclass(frozen=True)
class Finding:
    """Whether a conclusion stands, and what was computed to tell."""

    stands: bool
    detail: str


def _run(paper: str, module: str, function: str) -> Any:
    return getattr(import_module(f"relnb.papers.{paper}.{module}"), function)()


@dataclass(frozen=True)
class Erratum:
    """One erratum. Its texts are Markdown; `evidence` names a function of ``_evidence.py``."""

    paper: str
    id: str
    location: str
    kind: str
    summary: str
    printed: str
    corrected: str
    why: str
    effect: str
    evidence: str | None = None

    def __post_init__(self) -> None:
        one_of(f"kind of {self.id}", self.kind, KINDS)

    def prove(self) -> Evidence | None:
        """Run the evidence, which an erratum of wording lacks."""
        return _run(self.paper, "_evidence", self.evidence) if self.evidence else None

    def as_json(self) -> dict[str, Any]:
        proof = self.prove()
        if proof is None:
            return asdict(self)
        if not (proof.printed_fails and proof.corrected_passes):
            raise AssertionError(f"the evidence does not bear out {self.id}: {proof}")
        fields = asdict(proof).items()
        plain = {name: value if isinstance(value, str) else float(value) for name, value in fields}
        return asdict(self) | {"evidence": plain}


@dataclass(frozen=True)
class Conclusion:
    """A claim of the paper, in our words; `test` names a function of ``_conclusions.py``."""

    paper: str
    id: str
    location: str
    claim: str
    test: str

    def as_json(self) -> dict[str, Any]:
        finding: Finding = _run(self.paper, "_conclusions", self.test)
        fields = {name: value for name, value in asdict(self).items() if name != "test"}
        return fields | {"stands": bool(finding.stands), "detail": finding.detail}


@dataclass(frozen=True)
class Item:
    """An equation, table or figure of the paper, its status, and our notebook on it."""

    location: str
    subject: str
    status: str
    notebook: str | None = None
    errata: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        one_of(f"status of {self.location}", self.status, STATUSES)


@dataclass(frozen=True)
class Paper:
    """A paper's record. `settings` holds the values that the paper uses, by notebook."""

    key: str
    chapter: int
    subject: str
    verdict: str
    errata: tuple[Erratum, ...]
    conclusions: tuple[Conclusion, ...]
    items: tuple[Item, ...]
    settings: dict[str, dict[str, Any]]
    seed: int | None

    def cells(self) -> list[Cell]:
        """Judge every value of the paper's tables, if it prints any."""
        has_tables = files(f"relnb.papers.{self.key}").joinpath("tables.py").is_file()
        return _run(self.key, "tables", "cells") if has_tables else []


def _keys() -> list[str]:
    folders = files("relnb.papers").iterdir()
    return sorted(folder.name for folder in folders if folder.joinpath("record.toml").is_file())


@cache
def load(key: str) -> Paper:
    """Read a paper's record."""
    source = files("relnb.papers").joinpath(one_of("paper", key, _keys())).joinpath("record.toml")
    record = tomllib.loads(source.read_text(encoding="utf-8"))
    return Paper(
        key=key,
        chapter=record["chapter"],
        subject=record["subject"],
        verdict=record["verdict"],
        errata=tuple(Erratum(key, **entry) for entry in record.get("erratum", [])),
        conclusions=tuple(Conclusion(key, **entry) for entry in record.get("conclusion", [])),
        items=tuple(Item(**entry) for entry in record["items"]),
        settings=record.get("settings", {}),
        seed=record.get("seed"),
    )


def every_paper() -> list[Paper]:
    """Read every record, in the book's order."""
    return sorted(map(load, _keys()), key=lambda paper: paper.chapter)


def find_erratum(name: str) -> Erratum:
    """Return the erratum with this id."""
    known = {erratum.id: erratum for paper in every_paper() for erratum in paper.errata}
    return known[one_of("erratum", name, known)]
