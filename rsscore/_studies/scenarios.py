"""One setting of a simulation study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from .._adapters.convert import single_distribution
from .._checks import MOST_VALUES, ROLES, whole_number
from .._families.base import from_logit, parameters
from .._reliability import reliability
from .._sampling.designs import Design, design_layout, designs_by_role
from .._sampling.layout import checked_correlation

_FARTHEST = 60  # The logit up to which a mean is integrated.
_NEGLIGIBLE = 1e-9  # If its last node holds a larger share, the mean is taken as infinite.


class _Derived(dict[str, Any]):
    """A field that a scenario completed. A copy made by `replace` completes it afresh."""

    def __init__(self, entries: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        super().__init__(entries)
        self.given = dict(given)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """True distributions, and the designs to compare on them.

    Parameters
    ----------
    stress, strength : Family or frozen SciPy distribution
        For a study of R.
    population : Family or frozen SciPy distribution
        Instead of those two, for a study of one sample's parameters.
    designs : mapping
        Designs by name; the first is the baseline of the efficiencies. Where the samples
        differ, give ``{"stress": design, "strength": design}`` as the value.
    labels : mapping, optional
        Columns that identify the scenario in the results, and its random streams. By
        default one column, ``scenario``, describes the distributions and designs.
    truth : mapping, optional
        True values by name, beyond ``"R"`` or the population's parameters and ``"mean"``.
    replicates : int, optional
        Overrides the study's count for this scenario.
    ranking_correlation : float
        As in `Design.draw`.

    Examples
    --------
    >>> scenario = rs.Scenario(
    ...     stress=rs.ToppLeone(1),
    ...     strength=rs.ToppLeone(3),
    ...     designs={"SRS": rs.SRS(20), "RSS": rs.RSS(4, cycles=5)},
    ... )
    >>> print(f"{scenario.truth['R']:.2f}")
    0.75
    """

    designs: Mapping[str, Any]
    stress: object = None
    strength: object = None
    population: object = None
    labels: Mapping[str, Any] = field(default_factory=dict)
    truth: Mapping[str, float] = field(default_factory=dict)
    replicates: int | None = None
    ranking_correlation: float = 1.0

    def __post_init__(self) -> None:
        given = [role for role in (*ROLES, "population") if getattr(self, role) is not None]
        laws = {role: single_distribution(role, getattr(self, role)) for role in given}
        if set(laws) not in ({"stress", "strength"}, {"population"}):
            raise ValueError(
                f"The scenario has {sorted(laws)}; give stress and strength, or population."
            )
        if not isinstance(self.designs, Mapping) or not self.designs:
            raise ValueError(
                f'designs is {self.designs!r}; name them, as in {{"SRS": rs.SRS(20)}}.'
            )
        correlation = checked_correlation(self.ranking_correlation)
        for name in self.designs:
            for design in designs_of(self, name).values():
                design_layout(design, correlation)
        if self.replicates is not None:
            whole_number("replicates", self.replicates, least=2, most=MOST_VALUES)
        if "population" in laws:
            own = parameters(laws["population"])
        else:
            own = {"R": reliability(stress=self.stress, strength=self.strength)}
        parts = [f"{law._label}{_numbers(parameters(law))}" for law in laws.values()]
        title = f"{' < '.join(parts)}, {dict(self.designs)}, ranking {correlation:g}"
        truth, labels = (getattr(each, "given", each) for each in (self.truth, self.labels))
        object.__setattr__(self, "truth", _Derived({**own, **truth}, truth))
        object.__setattr__(self, "labels", _Derived(labels or {"scenario": title}, labels))


def population_mean(scenario: Scenario) -> float:
    """Integrate the quantile function over the logit, by the trapezoidal rule."""
    t, step = np.linspace(-_FARTHEST, _FARTHEST, 2401, retstep=True)
    law = single_distribution("population", scenario.population)
    terms = from_logit(law, t) * step / (2 + 2 * np.cosh(t))
    if not np.abs(terms[[0, -1]]).max() <= _NEGLIGIBLE * np.abs(terms).sum() < np.inf:
        raise ValueError(
            f"The tail of this {law._label} is too heavy for its mean to be computed; if it "
            'has one, give it as truth={"mean": ...}.'
        )
    return float(terms.sum())


def designs_of(scenario: Scenario, name: str) -> dict[str, Design]:
    design = scenario.designs[name]
    roles = designs_by_role(f"The design {name!r}", design)
    if scenario.population is None:
        return roles
    if not isinstance(design, Design):
        raise ValueError(f"The design {name!r} has two roles; a population needs one.")
    return {"population": design}


def key_of(scenario: Scenario) -> str:
    """Spell the labels so that 2, 2.0 and a NumPy 2 give the same random streams."""
    spelled = {
        str(name): f"{float(v):.15g}" if isinstance(v, Real) else str(v)
        for name, v in scenario.labels.items()
    }
    return repr(sorted(spelled.items()))


def _numbers(values: dict[str, Any]) -> str:
    return "(" + ", ".join(f"{value:.12g}" for value in values.values()) + ")"
