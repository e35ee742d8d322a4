"""A bounded search for one slip that would give the printed R(2) or R(3)."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from relnb.papers._cells import agrees
from relnb.papers.nasrallah import tables
from relnb.papers.nasrallah._formulas import MARGINAL_TERMS, Term

_Candidates = Iterator[tuple[str, Any]]


def _miscopies(term: Term) -> dict[str, Term]:
    return {
        "dropped": term._replace(sign=0),
        "with its sign reversed": term._replace(sign=-term.sign),
        **{f"times k^{by}": term._replace(k_power=term.k_power + by) for by in (-2, -1, 1, 2)},
        "with its denominator's power one lower": term._replace(extra_power=-1),
        "with its denominator's power one higher": term._replace(extra_power=1),
    }


def _families(terms: list[Term], alpha: Any, beta: Any) -> dict[str, _Candidates]:
    def total(some: list[Term], k: float = tables.K, a: Any = alpha, b: Any = beta) -> Any:
        return sum(term.value([a] * 3, b, k) for term in some)

    right = total(terms)
    shifts = [
        [
            (f"term {i} {how}", total([slip]) - total([term]))
            for how, slip in _miscopies(term).items()
        ]
        for i, term in enumerate(terms, start=1)
    ]
    pairs = (pair for two in combinations(shifts, 2) for pair in product(*two))
    return {
        "no change": iter([("as derived", right)]),
        "another k": ((f"k = {k:g}", total(terms, k)) for k in np.arange(1, 501) / 100),
        "α and β swapped": iter([("swapped", total(terms, a=beta, b=alpha))]),
        "one term miscopied": ((how, right + shift) for each in shifts for how, shift in each),
        "two terms miscopied": ((f"{a}; {b}", right + x + y) for (a, x), (b, y) in pairs),
    }


def search_for_cause(column: str) -> pd.DataFrame:
    """Try families of simple slips on the column "R(2)" or "R(3)", and give the best of each.

    Where Tables 3-2 and 3-4 disagree, a candidate may match either.
    """
    both = tables.printed("3-2").merge(tables.printed("3-4"), on=["alpha", "beta"])
    printed = both[[f"{column}_x", f"{column}_y"]].to_numpy()
    alpha, beta = both[["alpha", "beta"]].astype(float).to_numpy().T
    targets = printed.astype(float).T

    def worst_gap(candidate: tuple[str, Any]) -> float:
        return np.abs(targets - candidate[1]).min(axis=0).max()

    def rows_fitted(candidate: tuple[str, Any]) -> int:
        near = np.flatnonzero(np.abs(targets - candidate[1]).min(axis=0) < 1e-3)
        return sum(any(agrees(text, candidate[1][row]) for text in printed[row]) for row in near)

    rows = []
    terms = MARGINAL_TERMS[{"R(2)": 1, "R(3)": 2}[column]]
    for family, candidates in _families(terms, alpha, beta).items():
        tried = list(candidates)
        nearest = min(tried, key=worst_gap)
        rows.append(
            {
                "slip": family,
                "tried": len(tried),
                "most rows fitted": max(map(rows_fitted, tried)),
                "of": len(printed),
                "nearest": nearest[0],
                "its largest gap": worst_gap(nearest),
            }
        )
    return pd.DataFrame(rows)
