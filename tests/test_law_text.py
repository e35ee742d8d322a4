"""Laws written as text."""

import pytest
from scipy import stats

import relnb


def test_text_gives_the_law_that_the_same_code_would():
    text = "mixture([stats.norm(-1, scale=2e0), weibull(shape=2, rate=3)], (0.25, 0.75))"
    coded = relnb.mixture([stats.norm(-1, 2), relnb.weibull(shape=2, rate=3)], [0.25, 0.75])
    assert relnb.parse_law(text).cdf(0.7) == coded.cdf(0.7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lognrom(1)", "did you mean 'lognorm'"),
        ("poisson(3)", "unknown continuous law 'poisson'"),
        ("print(1)", "unknown continuous law 'print'"),
        ("norm", "with its parameters"),
        ("norm(1", "with its parameters"),
        ("norm(mean)", "cannot read 'mean'"),
        ("lognorm(sigma=1)", "lognorm takes s, loc, scale"),
        ("norm(0, -1)", "-1"),
    ],
)
def test_bad_text_is_named(text, message):
    with pytest.raises((TypeError, ValueError), match=message):
        relnb.parse_law(text)
