"""A simulation study of estimators, as one figure."""

import numpy as np
import pandas as pd

from relnb.show._figures import MARKERS, canvas, figure, legend_above


def study(rows: pd.DataFrame, *, caption: str) -> None:
    """Plot estimators across experiments: a row for each criterion, a column for each size.

    `rows` has the columns experiment, n, criterion, method, value and standard_error.
    Bars reach two standard errors each way, and are mostly smaller than the markers.
    """
    criteria, sizes, methods = (list(rows[name].unique()) for name in ("criterion", "n", "method"))
    names = list(rows["experiment"].unique())
    size = (7.0, 0.8 + 1.8 * len(criteria))
    drawing, grid = canvas(
        len(criteria), len(sizes), size=size, sharex=True, sharey="row", squeeze=False
    )
    for (criterion, n, method), part in rows.groupby(["criterion", "n", "method"], sort=False):
        axes, order = grid[criteria.index(criterion), sizes.index(n)], methods.index(method)
        x = np.arange(len(names)) + 0.15 * (order - (len(methods) - 1) / 2)
        marker = {"marker": MARKERS[order % len(MARKERS)], "markersize": 4, "linestyle": ""}
        axes.errorbar(x, part["value"], 2 * part["standard_error"], label=method, **marker)
    for axes, criterion in zip(grid[:, 0], criteria, strict=True):
        axes.set(ylabel=criterion, yscale="log" if criterion == "MSE" else "linear")
    for top, bottom, n in zip(grid[0], grid[-1], sizes, strict=True):
        top.set_title(f"n = {n}")
        bottom.set(xlabel="experiment", xticks=range(len(names)), xticklabels=names)
    legend_above(drawing, grid[0, 0])
    figure(drawing, caption)
