"""The parts of the book's prose pages that are generated from the run, as MyST Markdown."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from relnb.papers._cells import ASSUMED_REPLICATIONS, STANDARD_ERRORS
from relnb.papers._record import CHANGES_RESULTS, KINDS, Item, Paper, every_paper
from relnb.show._errata import evidence_sentence, in_full

_Results = dict[str, Any]


def _grid(head: Sequence[str], rows: Iterable[Sequence[object]], widths: str, style: str) -> str:
    """A table whose cells may hold several paragraphs, and link targets."""
    lines = [f"````{{list-table}}\n:header-rows: 1\n:widths: {widths}\n:class: {style}\n"]
    for row in [head, *rows]:
        for place, cell in enumerate(row):
            bullet = "  - " if place else "* - "
            lines.append(bullet + textwrap.indent(str(cell), "    ").lstrip())
    return "\n".join([*lines, "````", ""])


def _own(results: _Results, part: str, paper: Paper) -> list[dict[str, Any]]:
    return [entry for entry in results[part] if entry["paper"] == paper.key]


def _tally(cells: Sequence[dict[str, Any]]) -> tuple[int, int, int]:
    """How many values agree, differ with a known cause, and differ without one."""
    differing = [cell for cell in cells if cell["verdict"] == "differs"]
    explained = sum("reconstructed" in cell for cell in differing)
    return len(cells) - len(differing), explained, len(differing) - explained


def _notebook_link(paper: Paper, name: str) -> str:
    return f"{{doc}}`{name} </notebooks/{paper.key}/{name}>`"


def _scorecard(results: _Results) -> str:
    rows = []
    for paper in every_paper():
        cells, claims = _own(results, "cells", paper), _own(results, "conclusions", paper)
        fallen = [f"conclusion {claim['location']}" for claim in claims if not claim["stands"]]
        standing = f"{len(claims) - len(fallen)} of {len(claims)}"
        if fallen:
            standing += f"; not {', '.join(fallen)}"
        title = f"**{{doc}}`{paper.key} </book/papers/{paper.key}>`**: {paper.subject}."
        counts = _tally(cells) if cells else ("no tables", "–", "–")
        rows.append([f"{title} {paper.verdict}", *counts, standing])
    head = ["Paper", "Values that agree", "Differ, cause found", "Differ, cause unknown"]
    return _grid([*head, "Conclusions that stand"], rows, "50 11 11 12 16", "relnb-ledger")


def _ledger(results: _Results, paper: Paper) -> str:
    errata = {record["id"]: record for record in _own(results, "errata", paper)}

    def row(item: Item) -> list[str]:
        status = "**corrected**" if item.status == "corrected" else item.status
        links = [f"{{ref}}`{errata[name]['summary']} <{name}>`" for name in item.errata]
        notebook = _notebook_link(paper, item.notebook) if item.notebook else ""
        return [item.location, "\n\n".join([item.subject, *links]), status, notebook]

    head = ["In the paper", "Subject, and errata", "Status", "Our page"]
    return _grid(head, map(row, paper.items), "20 48 14 18", "relnb-ledger")


def _paper_page(results: _Results, paper: Paper) -> str:
    cells, errata = _own(results, "cells", paper), _own(results, "errata", paper)
    agree, explained, _ = _tally(cells)
    values = (
        f"Of its {len(cells)} printed values, {agree} agree with ours and {len(cells) - agree} "
        f"differ. We could reconstruct {explained or 'none'} of those."
        if cells
        else "It prints no table of results."
    )
    serious = sum(record["kind"] == CHANGES_RESULTS for record in errata)
    claims = [
        [
            claim["location"],
            claim["claim"],
            "holds" if claim["stands"] else "**corrected**",
            claim["detail"],
        ]
        for claim in _own(results, "conclusions", paper)
    ]
    return "\n\n".join(
        [
            f"**Verdict.** {paper.verdict} {values} We list {len(errata)} errata, of which "
            f"{serious} change results.",
            "## Conclusions",
            _grid(["Where", "Claim", "Status", "Test"], claims, "9 36 13 42", "relnb-ledger"),
            "## Equations, tables and figures",
            "A result that *holds* may still have a slip in its working. *Not checkable* means "
            "that our copy lacks the item or garbles it; it has none of the figures. On our pages, "
            "*the engine* is relnb's code for any laws, which knows nothing of the paper.",
            _ledger(results, paper),
        ]
    )


def _serious_erratum(record: dict[str, Any], paper: Paper) -> str:
    notebooks = (item.notebook for item in paper.items if record["id"] in item.errata)
    links = [_notebook_link(paper, name) for name in dict.fromkeys(notebooks) if name]
    return (
        f"({record['id']})=\n#### {record['location']}: {record['summary']}\n\n"
        f"{in_full(record)}\n\n"
        f"Cite as {{ref}}`{record['id']} <{record['id']}>`. Worked through in {', '.join(links)}."
    )


def _slip_row(record: dict[str, Any]) -> list[str]:
    name = record["id"]
    evidence = f" {evidence_sentence(record)}" if record["evidence"] else ""
    forms = f"*Printed:* {record['printed']}\n\n*Corrected:* {record['corrected']}"
    forms = forms.replace("$$", "$")  # beside its label, a display must be set inline
    return [
        f"({name})=\n{record['paper']}, {record['location']}\n\n{{ref}}`{name} <{name}>`",
        f"**{record['summary']}.**\n\n{forms}\n\n"
        f"{record['why']}{evidence.replace('**', '')} *Effect:* {record['effect']}",
    ]


def _errata_chapter(results: _Results) -> str:
    parts = ["## Errata that change results"]
    for paper in every_paper():
        parts.append(f"### In {paper.key}")
        parts += [
            _serious_erratum(record, paper)
            for record in _own(results, "errata", paper)
            if record["kind"] == CHANGES_RESULTS
        ]
    titles = ["Slips with no effect", "Slips that may come from the text extraction"]
    for title, kind in zip(titles, KINDS[1:], strict=True):
        rows = [_slip_row(record) for record in results["errata"] if record["kind"] == kind]
        parts += [f"## {title}", _grid(["Where", "What"], rows, "22 78", "relnb-ledger")]
    return "\n\n".join(parts)


def _rule() -> str:
    return (
        "An exact value **agrees** if the printed digits are ours, either cut off or rounded.\n\n"
        f"A simulated value may miss by a further {STANDARD_ERRORS} standard errors of the "
        "difference between two simulations: ours, and the paper's. Only khaleel2024 simulates, "
        f"and it does not say how many times. We assume {ASSUMED_REPLICATIONS:,}, which matches "
        "the scatter of its tables about our reconstruction.\n"
    )


def _formulas(paper: Paper) -> str:
    return f"```{{eval-rst}}\n.. automodule:: relnb.papers.{paper.key}\n   :members:\n```\n"


def fragments(results: _Results) -> dict[str, str]:
    """Return each generated part by its file name, from the contents of ``results.json``."""
    return {
        "scorecard.md": _scorecard(results),
        "errata.md": _errata_chapter(results),
        "rule.md": _rule(),
        "formulas.md": "\n".join(f"### {p.key}\n\n{_formulas(p)}" for p in every_paper()),
        **{f"{paper.key}.md": _paper_page(results, paper) for paper in every_paper()},
    }
