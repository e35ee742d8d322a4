"""The conclusions of section V, tested."""

import numpy as np

import relnb
from relnb.papers import ashok2019 as paper
from relnb.papers._record import Finding


def shape_drops_out() -> Finding:
    lambdas, mu, shapes = [0.1, 0.2, 0.3], 0.4, (0.5, 1, 2, 10)

    def three_systems(shape: float) -> list[float]:
        units = [relnb.weibull(shape=shape, rate=rate) for rate in lambdas]
        stress = relnb.weibull(shape=shape, rate=mu)
        return [
            relnb.stress_strength(strength=relnb.series(units), stress=stress).reliability,
            relnb.stress_strength(strength=relnb.parallel(units), stress=stress).reliability,
            relnb.standby(strengths=units, stresses=[stress] * 3).reliability,
        ]

    same = np.allclose([three_systems(shape) for shape in shapes], three_systems(1), 1e-9, 0)
    return Finding(same, f"All three systems were integrated at the shapes {shapes}.")


def monotone() -> Finding:
    def three_systems(lam: float, mu: float) -> list[float]:
        lambdas = [lam] * 3
        standby = sum(paper.standby(lambdas, [mu] * 3))
        return [paper.series(lambdas, mu), paper.parallel(lambdas, mu), standby]

    rates = np.arange(1, 6) / 10
    grid = np.array([[three_systems(lam, mu) for mu in rates] for lam in rates[:3]])
    stands = (np.diff(grid, axis=0) < 0).all() and (np.diff(grid, axis=1) > 0).all()
    return Finding(bool(stands), "Tested for all three systems over the grid of Tables 1 and 2.")
