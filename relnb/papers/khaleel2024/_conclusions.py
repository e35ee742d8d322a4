"""The paper's conclusions, tested under (14) and under the literal reading of its events."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from relnb.papers import khaleel2024 as paper
from relnb.papers._record import Finding


def _rises_through(*numbers: int) -> Finding:
    """Whether reliability rises through these experiments, in this order."""

    def rises(formula: Callable[..., Any]) -> bool:
        values = [formula(*paper.experiments()[number].arguments) for number in numbers]
        return all(earlier < later for earlier, later in pairwise(values))

    order = ", ".join(map(str, numbers))
    derived, literal = rises(paper.reliability), rises(paper.literal_reliability)
    verb = {True: "rises", False: "does not rise"}
    return Finding(
        derived,
        f"Through experiments {order}, $R$ {verb[derived]} under (14). "
        f"Under the literal reading it {verb[literal]}.",
    )


def shape() -> Finding:
    return _rises_through(3, 1, 2)


def strength_rate() -> Finding:
    return _rises_through(4, 1, 5)


def stress_rate() -> Finding:
    return _rises_through(7, 1, 6)


def attenuation() -> Finding:
    return _rises_through(1, 8, 9, 10)


def least_squares() -> Finding:
    study = paper.simulation.study(paper.experiments())
    scores = study.pivot(
        index=["formula", "criterion", "experiment", "n"], columns="method", values="value"
    )
    best = scores[list(paper.METHODS[:3])].idxmin(axis=1) == "LSE"
    mse, mape, literal = best["(14)", "MSE"], best["(14)", "MAPE"], best["literal", "MSE"]
    saving = (1 - scores["MLE"] / scores["LSE"])["(14)", "MSE"]
    return Finding(
        mse.all() and mape.all(),
        f"Under (14) it has the lowest MSE in {mse.sum()} of {mse.size} settings and the lowest "
        f"MAPE in {mape.sum()}; under the literal reading, the lowest MSE in {literal.sum()}. "
        f"Maximum likelihood, which the paper omits, beats it in {(saving > 0).sum()}, "
        f"with an MSE lower by {saving.min():.0%} to {saving.max():.0%}.",
    )
