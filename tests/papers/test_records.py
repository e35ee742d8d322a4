"""Each paper's record and its notebooks say the same."""

import re

import pytest

from relnb._publish.book import Book
from relnb._publish.parameters import declared
from relnb.papers._record import CHANGES_RESULTS, every_paper

BOOK = Book.shipped()
each_paper = pytest.mark.parametrize("paper", every_paper(), ids=lambda paper: paper.key)


def errata_shown(name):
    code = "\n".join(cell.source for cell in BOOK.notebook(name).read().cells)
    return set(re.findall(r'"([^"]+)"', " ".join(re.findall(r"show\.erratum\(([^)]*)\)", code))))


@each_paper
def test_ids_are_distinct_and_fit_for_links(paper):
    ids = [entry.id for entry in (*paper.errata, *paper.conclusions)]
    assert len(ids) == len(set(ids))
    assert all(re.fullmatch(rf"{paper.key}(-[a-z0-9]+)+", name) for name in ids)


@each_paper
def test_the_ledger_lists_every_erratum_and_calls_no_wrong_result_sound(paper):
    kinds = {erratum.id: erratum.kind for erratum in paper.errata}
    assert {name for item in paper.items for name in item.errata} == kinds.keys()
    for item in paper.items:
        if any(kinds[name] == CHANGES_RESULTS for name in item.errata):
            assert item.status == "corrected", item.location
        if item.status == "corrected":
            assert item.errata, item.location


@each_paper
def test_each_erratum_is_shown_on_the_page_of_its_equation(paper):
    for item in paper.items:
        if item.notebook:
            assert set(item.errata) <= errata_shown(f"{paper.key}/{item.notebook}"), item.location


@each_paper
def test_parameters_default_to_the_papers_values(paper):
    for name, values in paper.settings.items():
        defaults = declared(BOOK.notebook(f"{paper.key}/{name}"))
        assert {key: defaults[key].default for key in values} == values
