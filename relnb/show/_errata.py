"""An erratum as it is shown, in a notebook and in the errata chapter."""

from collections.abc import Mapping
from typing import Any

from relnb.papers._record import CHANGES_RESULTS, find_erratum
from relnb.show._prose import say


def erratum_link(name: str, text: str) -> str:
    """Link to an erratum's note on the same page. The site points it at the errata chapter."""
    return f'<a class="erratum-link" href="#{name}">{text}</a>'


def evidence_sentence(record: Mapping[str, Any]) -> str:
    """Say what the evidence of an erratum, as it stands in ``results.json``, shows."""
    proof = record["evidence"]
    if proof is None:
        return "A matter of wording, with nothing to compute."
    return (
        "For {quantity}, the printed form gives **{printed:.6g}** and the correction "
        "**{corrected:.6g}**. The check by {route} gives **{independent:.6g}**."
    ).format(**proof)


def in_full(record: Mapping[str, Any]) -> str:
    """Set out an erratum as Markdown paragraphs."""
    forms = [
        f"**{side.capitalize()}.**"
        + ("\n\n" if record[side].startswith("$$") else " ")
        + record[side]
        for side in ("printed", "corrected")
    ]
    notes = {
        "Why": record["why"],
        "Effect": record["effect"],
        "Evidence": evidence_sentence(record),
    }
    return "\n\n".join([*forms, *(f"**{head}.** {text}" for head, text in notes.items())])


def erratum(*ids: str) -> None:
    """Show errata by id, running the evidence of each. Those that change no result are folded."""
    for name in ids:
        record = find_erratum(name).as_json()
        title = f"<b>{record['location']}: {record['summary']}.</b>"
        body = f"{in_full(record)}\n\n{erratum_link(name, f'Erratum {name}')}"
        if record["kind"] == CHANGES_RESULTS:
            opening = f'<div class="relnb-erratum changes-results" id="{name}">'
            say(f"{opening}\n\n{title} This changes results.\n\n{body}\n\n</div>")
        else:
            summary = f"<summary>{title} {record['kind'].capitalize()}.</summary>"
            say(f'<details class="relnb-erratum" id="{name}">{summary}\n\n{body}\n\n</details>')
