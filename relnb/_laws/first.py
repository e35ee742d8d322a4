"""A plain first version of every public name."""
# mypy: ignore-errors

from dataclasses import dataclass

import numpy as np
from scipy import stats

from relnb._laws.base import Law
from relnb._validate import positive, whole


class Adapter(Law):
    def __init__(self, law):
        self.law = law
        self._support = tuple(float(end) for end in law.support())
        self._new = hasattr(law, "ccdf")

    def _tails(self, x):
        return self.law.cdf(x), (self.law.ccdf if self._new else self.law.sf)(x)

    def _pdf(self, x):
        return self.law.pdf(x)

    def _quantile(self, p, q):
        law = self.law
        ppf, isf = (law.icdf, law.iccdf) if self._new else (law.ppf, law.isf)
        return np.where(p < q, ppf(p), isf(q))


def as_law(law):
    if isinstance(law, Law):
        return law
    if isinstance(law, stats.rv_continuous) or not hasattr(law, "pdf"):
        raise TypeError(f"need a frozen continuous law, got {law!r}")
    return Adapter(law)


class Power(Law):
    def __init__(self, sign, shape, scale, rate):
        self._sign, self.shape = sign, positive("shape", shape)
        if (scale is None) == (rate is None):
            raise TypeError("give scale or rate")
        self._power = sign * self.shape
        self.scale = positive("rate", rate) ** (-1 / self._power) if scale is None else positive("scale", scale)
        self.rate = self.scale**-self._power if rate is None else rate

    def _tails(self, x):
        h = (np.maximum(x, 0) / self.scale) ** self._power
        return (-np.expm1(-h), np.exp(-h))[:: self._sign]

    def _pdf(self, x):
        h = (np.maximum(x, 0) / self.scale) ** self._power
        return np.where(x > 0, np.nan_to_num(self.shape * h * np.exp(-h) / x), 0)

    def _quantile(self, p, q):
        p, q = (p, q)[:: self._sign]
        return self.scale * np.where(p < q, -np.log1p(-p), -np.log(q)) ** (1 / self._power)


def weibull(*, shape, scale=None, rate=None):
    return Power(1, shape, scale, rate)


def frechet(*, shape, scale=None, rate=None):
    return Power(-1, shape, scale, rate)


class inverse_lindley(Law):
    def __init__(self, *, theta):
        self.theta = positive("theta", theta)

    def _tails(self, x):
        from scipy.special import gammainc, gammaincc

        u, w = self.theta / np.maximum(x, 0), 1 / (1 + self.theta)
        return (1 - w) * np.exp(-u) + w * gammaincc(2, u), -(1 - w) * np.expm1(-u) + w * gammainc(2, u)

    def _pdf(self, x):
        t = self.theta
        return np.where(x > 0, np.nan_to_num(t * t / (1 + t) * (1 + x) / x**3 * np.exp(-t / x)), 0)

    def _draw(self, count, rng):
        return self.theta / rng.gamma(1 + (rng.random(count) < 1 / (1 + self.theta)))


class truncated(Law):
    def __init__(self, law, *, upper):
        self.law, self.upper = as_law(law), upper
        self._support = self.law._support[0], min(upper, self.law._support[1])
        self._mass = self.law.cdf(upper)

    def _tails(self, x):
        cdf = self.law.cdf(np.minimum(x, self.upper)) / self._mass
        return cdf, 1 - cdf

    def _pdf(self, x):
        return np.where(x <= self.upper, self.law._pdf(x) / self._mass, 0)

    def _quantile(self, p, q):
        return self.law.ppf(p * self._mass)


class marshall_olkin(Law):
    def __init__(self, law, *, gamma):
        self.law, self.gamma = as_law(law), positive("gamma", gamma)
        self._support = self.law._support

    def _tails(self, x):
        p, q = self.law._tails(x)
        return p / (p + self.gamma * q), self.gamma * q / (p + self.gamma * q)

    def _pdf(self, x):
        p, q = self.law._tails(x)
        return self.gamma * self.law._pdf(x) / (p + self.gamma * q) ** 2

    def _quantile(self, p, q):
        return self.law._quantile(self.gamma * p / (self.gamma * p + q), q / (self.gamma * p + q))


class scaled(Law):
    def __init__(self, law, factor):
        self.law, self.factor = as_law(law), positive("factor", factor)
        self._support = tuple(end * factor for end in self.law._support)

    def _tails(self, x):
        return self.law._tails(x / self.factor)

    def _pdf(self, x):
        return self.law._pdf(x / self.factor) / self.factor

    def _quantile(self, p, q):
        return self.law._quantile(p, q) * self.factor


class Many(Law):
    def __init__(self, laws):
        self.laws = [as_law(law) for law in laws]
        ends = np.array([law._support for law in self.laws])
        self._support = float(ends.min()), float(ends.max())


class mixture(Many):
    def __init__(self, laws, weights):
        super().__init__(laws)
        self.weights = np.asarray(weights, float)

    def _tails(self, x):
        return tuple(np.tensordot(self.weights, [law._tails(x) for law in self.laws], 1))

    def _pdf(self, x):
        return self.weights @ [law._pdf(x) for law in self.laws]

    def _draw(self, count, rng):
        draws = np.array([law._draw(count, rng) for law in self.laws])
        return draws[rng.choice(len(self.laws), count, p=self.weights), np.arange(count)]


class Structure(Many):
    def _tails(self, x):
        return self._solve([law._tails(x) for law in self.laws])

    def _pdf(self, x):
        step = [(*law._tails(x), 1e-30j * law._pdf(x)) for law in self.laws]
        return self._solve([(p + d, q - d) for p, q, d in step])[0].imag * 1e30


class k_out_of_n(Structure):
    def __init__(self, k, laws):
        super().__init__(laws)
        self.k = whole("k", k, most=len(self.laws))

    def _solve(self, tails):
        state = np.zeros((len(tails) + 1, tails[0][0].size), tails[0][0].dtype)
        state[0] = 1
        for p, q in tails:
            state = state * p + np.roll(state, 1, 0) * q
        return state[: self.k].sum(0), state[self.k :].sum(0)

    def _draw(self, count, rng):
        return np.sort([law._draw(count, rng) for law in self.laws], 0)[-self.k]


def series(laws):
    laws = list(laws)
    return k_out_of_n(len(laws), laws)


def parallel(laws):
    return k_out_of_n(1, laws)


class consecutive(Structure):
    def __init__(self, k, laws, *, circular=False):
        super().__init__(laws)
        self.k, self.circular = whole("k", k, most=len(self.laws)), circular

    def _solve(self, tails):
        states, works = {(None, 0): 1}, 0 * tails[0][0]
        for p, q in tails:
            old, states = states, {}
            for (head, run), mass in old.items():
                key = (run if head is None else head, 0)
                states[key] = states.get(key, 0) + mass * p
                if run + 1 == self.k:
                    works = works + mass * q
                else:
                    states[head, run + 1] = mass * q
        fails = 0 * works
        for (head, run), mass in states.items():
            if self.circular and head + run >= self.k:
                works = works + mass
            else:
                fails = fails + mass
        return fails, works

    def _draw(self, count, rng):
        draws = [law._draw(count, rng) for law in self.laws]
        draws += draws[: self.k - 1] * self.circular
        return np.max([np.min(draws[i : i + self.k], 0) for i in range(len(draws) - self.k + 1)], 0)


class Sum(Many):
    def __init__(self, laws):
        super().__init__(laws)
        self._support = tuple(map(float, np.sum([law._support for law in self.laws], 0)))

    def _convolve(self, x, function):
        a, b = self.laws
        p = np.r_[0, 1e-9, 1e-6, 1e-4, 1e-2, 0.1, 0.3, 0.5]
        ca, cb = (np.clip(np.r_[law.ppf(p), law.isf(p)], -1e100, 1e100) for law in self.laws)
        cuts = np.sort(np.c_[np.tile(ca, (x.size, 1)), x[:, None] - cb].clip(ca.min(), a.isf(1e-15)))
        t, w = np.polynomial.legendre.leggauss(10)
        half = np.diff(cuts)[..., None] / 2
        y = cuts[:, :-1, None] + half * (1 + t)
        terms = half * w * a.pdf(y) * function(x[:, None, None] - y)
        return np.nan_to_num(terms, posinf=0).sum((1, 2))

    def _tails(self, x):
        return self._convolve(x, self.laws[1].cdf), self._convolve(x, self.laws[1].sf)

    def _pdf(self, x):
        return self._convolve(x, self.laws[1].pdf)

    def _draw(self, count, rng):
        return sum(law._draw(count, rng) for law in self.laws)

    def mean(self):
        return sum(law.mean() for law in self.laws)


def cold_standby(laws):
    first, *rest = laws
    return Sum([first, cold_standby(rest)]) if rest else as_law(first)


@dataclass(frozen=True)
class Result:
    reliability: float
    failure: float
    error: float
    marginals: tuple[float, ...] = ()


def _stages(strengths, stress):
    stress, strengths = as_law(stress), [as_law(law) for law in strengths]
    x, w = stress._rule(*strengths)
    marginals = []
    for law in strengths:
        marginals.append(float(w @ law.sf(x)))
        w = w * law.cdf(x)
    return Result(sum(marginals), float(w.sum()), 1e-9 * min(sum(marginals), float(w.sum())), tuple(marginals))


def stress_strength(*, strength, stress):
    return _stages([strength], stress)


def cascade(*, strengths, stress, stress_factor, strength_factor=1):
    ratio = positive("strength_factor", strength_factor) / positive("stress_factor", stress_factor)
    return _stages([scaled(law, ratio**j) for j, law in enumerate(strengths)], stress)


def standby(*, strengths, stresses):
    marginals, failure = [], 1.0
    for strength, stress in zip(strengths, stresses, strict=True):
        unit = _stages([strength], stress)
        marginals.append(failure * unit.reliability)
        failure *= unit.failure
    return Result(sum(marginals), failure, 1e-9 * min(sum(marginals), failure), tuple(marginals))


def shared_spares(*, strengths, stresses, spares, stress_factor, strength_factor=1):
    needs = np.ones(1)
    for strength, stress in zip(strengths, stresses, strict=True):
        one = cascade(strengths=[strength] * (spares + 1), stress=stress, stress_factor=stress_factor, strength_factor=strength_factor)
        needs = np.convolve(needs, [*one.marginals, one.failure])
    good, bad = float(needs[: spares + 1].sum()), float(needs[spares + 1 :].sum())
    return Result(good, bad, 1e-9 * min(good, bad), tuple(needs[: spares + 1].tolist()))
