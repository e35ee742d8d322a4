"""The paper's four conclusions, tested over the grid of its tables."""

import numpy as np

from relnb.papers import nasrallah as paper
from relnb.papers._record import Finding
from relnb.papers.nasrallah.tables import K

_COLUMNS = ("R(1)", "R(2)", "R(3)", "R_1", "R_2", "R_3")


def _moves(parameter: str, claimed: dict[str, str]) -> Finding:
    """Whether each column moves as `claimed` when "alpha" or "beta" rises."""
    grid = [
        [
            paper.marginals([alpha] * 3, beta, K) + paper.totals([alpha] * 3, beta, K)
            for beta in (0.6, 0.7, 0.8)
        ]
        for alpha in (2, 3, 4, 5)
    ]
    steps = np.diff(grid, axis=["alpha", "beta"].index(parameter))

    def direction(column: str) -> str:
        step = steps[..., _COLUMNS.index(column)]
        return "rises" if (step > 0).all() else "falls" if (step < 0).all() else "goes both ways"

    found = {column: direction(column) for column in claimed}
    moves = ", ".join(f"${column}$ {way}" for column, way in found.items())
    return Finding(found == claimed, f"Over the tables' grid, recomputed: {moves}.")


def totals_with_strength() -> Finding:
    return _moves("alpha", {"R_3": "rises", "R_2": "falls"})


def totals_with_stress() -> Finding:
    return _moves("beta", {"R_3": "falls", "R_2": "falls"})


def marginals_with_strength() -> Finding:
    return _moves("alpha", {"R(1)": "rises", "R(2)": "falls", "R(3)": "falls"})


def marginals_with_stress() -> Finding:
    return _moves("beta", {"R(1)": "falls", "R(2)": "rises", "R(3)": "rises"})
