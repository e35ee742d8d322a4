"""One checked sample."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relnb._estimation.family import Array, Family, Mask
from relnb._validate import finite, not_times


@dataclass(frozen=True)
class Sample:
    """Values in rising order, an observed value before a censored one that equals it."""

    values: Array
    censored: Mask

    @classmethod
    def ordered(cls, values: Array, censored: Mask) -> Self:
        order = np.lexsort((censored, values))
        return cls(values[order], censored[order])

    @property
    def observed(self) -> int:
        return int((~self.censored).sum())

    def kaplan_meier(self) -> Array:
        """The estimated survival just after each value."""
        at_risk = np.arange(self.values.size, 0, -1, dtype=float)
        return np.cumprod(1 - ~self.censored / at_risk)


def checked_sample(
    name: str,
    values: ArrayLike,
    censored: ArrayLike | None,
    family: type[Family],
    *,
    least: int,
) -> Sample:
    """Return the sample, if it suits the family and has at least `least` uncensored values."""
    numbers = _numbers(name, values)
    mask = _mask(name, censored, numbers.size)
    if family.logarithmic and (numbers <= 0).any():
        index = np.argmax(numbers <= 0)
        raise ValueError(f"{name}[{index}] is {numbers[index]:g}, but {outside_range(family)}")
    sample = Sample.ordered(numbers, mask)
    if sample.observed < least:
        kind = "uncensored " if mask.any() else ""
        raise ValueError(f"{name} has too few {kind}values: {sample.observed}, and needs {least}")
    if least > 1 and family.fixed_spread is None and np.ptp(family.axis(numbers[~mask])) == 0:
        raise ValueError(
            f"{name} has no spread to estimate: every observed value is {numbers[~mask][0]:g}"
        )
    return sample


def outside_range(family: type[Family]) -> str:
    return f"the {family.title} family needs values above 0; correct it, or use the normal family"


def _numbers(name: str, values: ArrayLike) -> Array:
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; remove them, or mark them as censored")
    not_times(name, values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be one flat list of numbers") from None
    if array.ndim != 1:
        got = repr(values) if array.ndim == 0 else f"an array of shape {array.shape}"
        raise ValueError(f"{name} must be one flat list of numbers, got {got}")
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        for index, value in enumerate(np.asarray(values, dtype=object)):
            finite(f"{name}[{index}]", value)
    return array.astype(float)


def _mask(name: str, censored: ArrayLike | None, size: int) -> Mask:
    if censored is None:
        return np.zeros(size, dtype=bool)
    mask = np.asarray(censored, dtype=object)
    if mask.shape != (size,):
        raise ValueError(
            f"the censored mask of {name} needs one entry for each of its {size} values, "
            f"got {mask.size if mask.ndim == 1 else f'an array of shape {mask.shape}'}"
        )
    for index, entry in enumerate(mask):
        if not isinstance(entry, bool | int | float | np.bool_ | np.number) or entry not in (0, 1):
            raise ValueError(
                f"the censored mask of {name} must hold True or False, got {entry!r} at {index}"
            )
    return mask.astype(bool)
