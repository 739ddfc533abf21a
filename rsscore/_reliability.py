"""R = P(stress < strength) for two distributions that a user gives."""

import numpy as np
from scipy.special import expit

from ._adapters.convert import as_distribution
from ._checks import warn
from ._families.base import BaseFamily, parameters, shape_of
from ._families.numerical.adapter import Adapter
from ._families.reliability import log_odds
from ._numerics import Array

DEEP = 14  # Beyond this logit, R rests on tails below 1e-6, whose accuracy is checked.
_DEEPEST = 100  # A tail that is still right at this logit is trusted further out.


def _probability(stress: object, strength: object, sign: int) -> float | Array:
    """Return R if the `sign` is 1, and 1 - R if it is -1."""
    laws = as_distribution("stress", stress), as_distribution("strength", strength)
    try:
        np.broadcast_shapes(*map(shape_of, laws))
    except ValueError:
        raise ValueError(
            f"The parameters of stress have shape {shape_of(laws[0])} and those of strength "
            f"{shape_of(laws[1])}; give arrays that broadcast together."
        ) from None
    value = expit(sign * check_accuracy(log_odds(*laws), *laws))
    return value if np.ndim(value) else float(value)


def check_accuracy(psi: Array, stress: object, strength: object) -> Array:
    """Return logit R, unless it is NaN; warn if it rests on a tail that is only rounding.

    Either law may be a number. A failed fit, whose parameters are NaN, passes.
    """
    roles = {"stress": stress, "strength": strength}
    laws = {role: law for role, law in roles.items() if isinstance(law, BaseFamily)}
    lost = np.isnan(psi)
    for value in (v for law in laws.values() for v in parameters(law).values()):
        lost = lost & ~np.isnan(value)
    if lost.any():
        raise ValueError(
            f"R could not be computed for {' and '.join(law._label for law in laws.values())}, "
            "because a distribution function gave NaN. The parameters may be too extreme; "
            "rescale the data, or use another family."
        )
    depth = np.where(np.abs(psi) > DEEP, np.minimum(np.abs(psi), _DEEPEST), np.nan)
    if np.isnan(depth).all():
        return psi
    for role, law in laws.items():
        if isinstance(law, Adapter) and not law._exact_tails:
            side = np.sign(psi) if role == "stress" else -np.sign(psi)
            right, packed = law.matches_density(side * (depth + 1))
            if (~right & ~packed & ~np.isnan(depth)).any():
                warn(
                    f"R or 1 - R is below what can be computed from {law._label}: so far out, "
                    "its distribution function no longer agrees with its density. Take the "
                    "smaller of the two only as being tiny."
                )
    return psi


def reliability(*, stress: object, strength: object) -> float | Array:
    r"""Return :math:`R = P(\text{stress} < \text{strength})` for independent variables.

    A closed form is used where one exists, and otherwise quadrature of
    :math:`\int F_\text{stress} \, dF_\text{strength}`. Each argument is a `Family` or a SciPy
    distribution, and they may belong to different families.

    Examples
    --------
    >>> R = rs.reliability(stress=rs.Weibull(2, 1), strength=rs.Weibull(2, 3))
    >>> print(f"{R:.4f}")
    0.9000
    """
    return _probability(stress, strength, 1)


def failure_probability(*, stress: object, strength: object) -> float | Array:
    """Return 1 - R, with full relative accuracy when it is tiny.

    Examples
    --------
    >>> p = rs.failure_probability(stress=rs.Weibull(20, 1), strength=rs.Weibull(20, 10))
    >>> print(f"{p:.3g}")
    1e-20
    """
    return _probability(stress, strength, -1)
