"""Standard uncertainties, and their first-order propagation after the GUM."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from boresight.core.numeric import Real

COVERAGE_FACTOR = 2.0  # about 95 % for a normal distribution


@dataclass(frozen=True)
class Uncertain:
    """A value and its standard uncertainty. `u` is None where the user stated none."""

    value: float
    u: float | None = None


@dataclass(frozen=True)
class Budget:
    """Each input's share of a figure's standard uncertainty, in the figure's unit.

    `not_stated` names inputs that bear on the figure but came without an uncertainty.
    """

    terms: Mapping[str, Real] = field(default_factory=dict)
    not_stated: tuple[str, ...] = ()

    @classmethod
    def of(cls, **terms: Real | None) -> "Budget":
        """From contributions worked out by hand; None marks one as not stated."""
        stated = {name: _plain(np.abs(term)) for name, term in terms.items() if term is not None}
        return cls(stated, tuple(name for name in terms if name not in stated))

    @classmethod
    def stacked(cls, budgets: Sequence["Budget"]) -> "Budget":
        """The budget of a list of figures, from theirs."""
        names = dict.fromkeys(name for budget in budgets for name in budget.terms)
        terms = {name: np.array([b.terms.get(name, 0.0) for b in budgets]) for name in names}
        return cls(terms, tuple(dict.fromkeys(n for b in budgets for n in b.not_stated)))

    @classmethod
    def pooled(cls, budgets: Sequence["Budget"]) -> "Budget":
        """The budget of a sum of independent figures, from theirs."""
        both = cls.stacked(budgets)
        terms = {name: float(np.linalg.norm(term)) for name, term in both.terms.items()}
        return cls(terms, both.not_stated)

    @property
    def u(self) -> Real | None:
        """The root sum square of the terms, or None when no term is known."""
        if not self.terms:
            return None
        variance: Real = sum((term**2 for term in self.terms.values()), 0.0)
        return variance**0.5

    @property
    def expanded(self) -> Real | None:
        """`u` times the coverage factor of 2."""
        u = self.u
        return None if u is None else COVERAGE_FACTOR * u

    def __add__(self, other: "Budget") -> "Budget":
        return Budget({**self.terms, **other.terms}, self.not_stated + other.not_stated)

    def times(self, sensitivity: Real) -> "Budget":
        """The budget of a figure that changes `sensitivity` times as much as this one's."""
        terms = {name: _plain(np.abs(term * sensitivity)) for name, term in self.terms.items()}
        return Budget(terms, self.not_stated)

    def at(self, index: int) -> "Budget":
        """The budget of one element of an array-valued figure."""
        terms = {
            name: float(term[index] if isinstance(term, np.ndarray) and term.ndim else term)
            for name, term in self.terms.items()
        }
        return Budget(terms, self.not_stated)


@dataclass(frozen=True)
class Estimate:
    """A model's output with its budget."""

    value: Real
    budget: Budget


@dataclass(frozen=True)
class Varying:
    """An input with a value, and perhaps an uncertainty, at each of several frequencies."""

    value: Real
    u: Real | None = None


Inputs: TypeAlias = Mapping[str, Uncertain | Varying]
Model: TypeAlias = Callable[[Mapping[str, Any]], Mapping[str, Any]]


def propagate(model: Model, inputs: Inputs) -> dict[str, Estimate]:
    """Evaluate `model` and give each of its outputs a budget.

    `model` maps named values to named values. Inputs are independent; one that enters the
    model twice stays correlated with itself. Arrays must be treated element by element.
    Inputs named like "noise@first" and "noise@second" are listed together, as "noise".
    First order only: it misses an input at a stationary point, which `monte_carlo` shows.

    >>> area = propagate(lambda x: {"area": x["side"] ** 2}, {"side": Uncertain(3, 0.1)})
    >>> round(area["area"].budget.u, 3)
    0.6
    """
    values = {name: given.value for name, given in inputs.items()}
    centre = model(values)
    terms: dict[str, dict[str, Real | None]] = {key: {} for key in centre}
    for name, given in inputs.items():
        size = np.where(given.value == 0, 1.0, np.abs(given.value))
        scale = 1e-3 * size if given.u is None else given.u
        step = 1e-3 * np.asarray(scale)
        above = model({**values, name: given.value + step})
        below = model({**values, name: given.value - step})
        for key in centre:
            change = np.asarray(above[key]) - np.asarray(below[key])
            # A change at the level of rounding means that the input cancels.
            if np.any(np.abs(change) > 1e-14 * np.abs(centre[key])):
                terms[key][name] = None if given.u is None else _plain(change / 2e-3)
    return {key: Estimate(_plain(centre[key]), _by_kind(terms[key])) for key in centre}


def _by_kind(terms: Mapping[str, Real | None]) -> Budget:
    stated: dict[str, Real] = {}
    for name, term in terms.items():
        if term is not None:
            kind = name.partition("@")[0]
            stated[kind] = _plain(np.hypot(stated.get(kind, 0.0), term))
    missing = (name.partition("@")[0] for name, term in terms.items() if term is None)
    return Budget(stated, tuple(dict.fromkeys(missing)))


def monte_carlo(
    model: Model, inputs: Inputs, draws: int = 10_000, seed: int = 0
) -> dict[str, Real]:
    """Each output's standard deviation when the inputs are drawn from normal distributions."""
    random = np.random.default_rng(seed)
    outputs = [
        model(
            {
                name: given.value + (0 if given.u is None else given.u * random.normal())
                for name, given in inputs.items()
            }
        )
        for _ in range(draws)
    ]
    return {key: _plain(np.std([out[key] for out in outputs], 0, ddof=1)) for key in outputs[0]}


def mean_of(samples: Any) -> Uncertain:
    """The mean of repeated readings and its standard error (not stated for a single one)."""
    values = np.ravel(np.asarray(samples, dtype=np.float64))
    u = float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else None
    return Uncertain(float(values.mean()), u)


def few_readings(freedom: int) -> float:
    """What widens a scatter with so few degrees of freedom, for k = 2 still to cover 95 %.

    It is Student's t over 2.
    """
    from scipy.special import ndtr, stdtrit

    return float(stdtrit(freedom, ndtr(COVERAGE_FACTOR)) / COVERAGE_FACTOR)


def _plain(value: Any) -> Real:
    array = np.asarray(value, dtype=np.float64)
    return array if array.ndim else float(array)
