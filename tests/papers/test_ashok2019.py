"""The closed forms of ashok2019 against the general engine."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import relnb
from relnb.papers import ashok2019 as paper


@pytest.mark.parametrize("seed", range(8))
def test_the_closed_forms_match_the_engine_at_any_shape(seed):
    rng = np.random.default_rng(seed)
    n, shape = int(rng.integers(1, 9)), rng.uniform(0.4, 8)
    lambdas, mus, others = np.exp(rng.uniform(-4, 4, (3, n))).tolist()
    strengths, stresses, thirds = (
        [relnb.weibull(shape=shape, rate=rate) for rate in rates]
        for rates in (lambdas, mus, others)
    )
    for formula, structure in (paper.series, relnb.series), (paper.parallel, relnb.parallel):
        result = relnb.stress_strength(strength=structure(strengths), stress=stresses[0])
        assert_allclose(formula(lambdas, mus[0]), result.reliability, rtol=1e-10)
    standby = relnb.standby(strengths=strengths, stresses=stresses)
    assert_allclose(paper.standby(lambdas, mus), standby.marginals, rtol=1e-9)

    p, q = rng.random(2).tolist()
    mixed = relnb.standby(
        strengths=[relnb.mixture(two, [p, 1 - p]) for two in zip(strengths, thirds, strict=True)],
        stresses=[relnb.mixture(two, [q, 1 - q]) for two in zip(stresses, thirds, strict=True)],
    )
    closed_form = paper.mixture_standby(
        [[p, *two] for two in zip(lambdas, others, strict=True)],
        [[q, *two] for two in zip(mus, others, strict=True)],
    )
    assert_allclose(closed_form, mixed.marginals, rtol=1e-9)


@pytest.mark.parametrize("mu", [1e-12, 1, 30])
def test_the_parallel_formula_takes_any_number_of_unlike_units(mu):
    lambdas = np.random.default_rng(0).uniform(0.1, 20, 60).tolist()
    system = relnb.parallel([relnb.weibull(shape=2, rate=rate) for rate in lambdas])
    result = relnb.stress_strength(strength=system, stress=relnb.weibull(shape=2, rate=mu))
    assert_allclose(paper.parallel(lambdas, mu), result.reliability, rtol=1e-10)


def test_the_alternating_sum_keeps_its_digits_for_many_units():
    # When strengths and stress share a law, the stress is the greatest of 201 with chance 1/201.
    assert paper.parallel([0.1] * 200, 0.1) == pytest.approx(200 / 201, rel=1e-15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.series([], 1), "length of lambdas"),
        (lambda: paper.parallel([1, -2], 1), "got -2"),
        (lambda: paper.mixture_standby([[1.5, 1, 1]], [[1, 1, 1]]), "got 1.5"),
        (lambda: paper.mixture_standby([[1, 1]], [[1, 1, 1]]), r"\[weight, rate, rate\]"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
