"""Columns of rerun values: tables with `rerun`, `error`, `replicates` and `dominance`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import one_of
from .._numerics import Array
from ._printed import row_mask
from ._rule import is_infinite

# Two values are "close" if the larger exceeds the smaller by less than this share.
CLOSE = 0.1


def measure(
    study: pd.DataFrame, name: str, design: str, estimator: str | None = None
) -> pd.DataFrame:
    """Take one measure of one design out of a study, with a row per scenario.

    `name` is "mean", "bias", "abs_bias", "mse", "efficiency" or "estimator_efficiency".
    `estimator` defaults to the study's first.
    """
    one_of("design", design, study.design.unique())
    estimator = estimator or study.estimator.iloc[0]
    one_of("estimator", estimator, study.estimator.unique())

    def rows(design: str, estimator: str) -> pd.DataFrame:
        chosen = (study.design == design) & (study.estimator == estimator)
        return study[chosen].reset_index(drop=True)

    own, column = rows(design, estimator), name.removeprefix("abs_")
    # An efficiency also rests on its baseline: the study's first design, or first estimator.
    its_design = study.design.iloc[0] if name == "efficiency" else design
    its_estimator = study.estimator.iloc[0] if name == "estimator_efficiency" else estimator
    kind = "mean_dominance" if column in ("mean", "bias") else "mse_dominance"
    dominance = np.maximum(own[kind], rows(its_design, its_estimator)[kind])
    values = own[column].abs() if name == "abs_bias" else own[column]
    return _column(values, own[f"{column}_error"], own.replicates, dominance)


def _column(
    rerun: ArrayLike, error: ArrayLike, replicates: ArrayLike, dominance: ArrayLike
) -> pd.DataFrame:
    parts = {"error": error, "replicates": replicates, "dominance": dominance}
    return pd.DataFrame({"rerun": np.asarray(rerun, dtype=float), **parts})


def exact(values: ArrayLike) -> pd.DataFrame:
    """Make a column of values that have no Monte Carlo error."""
    return _column(values, 0.0, 1, 0.0)


def infinite(column: pd.DataFrame, where: ArrayLike = True) -> pd.DataFrame:
    """Mark the entries of a column whose true value has been proved infinite.

    They get the verdict "infinite", as does any `ratio` of them, and are not counted: `lead`
    and `closeness` give NaN for them. `where` is a mask of the rows.
    """
    return column.assign(infinite=row_mask("where", where, column) | is_infinite(column))


def ratio(top: pd.DataFrame, bottom: pd.DataFrame) -> pd.DataFrame:
    """Divide two independent columns, with the standard error by the delta method."""
    values = top.rerun / bottom.rerun
    error = np.hypot(top.error, values * bottom.error) / bottom.rerun.abs()
    dominance = np.maximum(top.dominance, bottom.dominance)
    column = _column(values, error, top.replicates, dominance)
    marked = is_infinite(top) | is_infinite(bottom)
    return infinite(column, marked) if np.any(marked) else column


def _parts(column: pd.DataFrame | float) -> tuple[Array | float, Array | float]:
    if isinstance(column, pd.DataFrame):
        return np.where(is_infinite(column), np.nan, column.rerun), column.error.to_numpy()
    return column, 0.0


def lead(smaller: pd.DataFrame | float, larger: pd.DataFrame | float) -> Array:
    """Return by how many standard errors one independent column is below another.

    Either may be a plain number instead.
    """
    (low, low_error), (high, high_error) = _parts(smaller), _parts(larger)
    return (high - low) / np.hypot(low_error, high_error)


def closeness(first: pd.DataFrame, second: pd.DataFrame | float) -> Array:
    """Return by how many standard errors two independent columns lie within 10%."""
    (a, a_error), (b, b_error) = _parts(first), _parts(second)
    return (np.log(1 + CLOSE) - np.abs(np.log(a / b))) / np.hypot(a_error / a, b_error / b)
