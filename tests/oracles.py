"""Independent answers for the tests, built from SciPy and from literal sorting."""

import dataclasses

import numpy as np
from scipy import optimize, special, stats

import rsscore as rs

LAWS = [rs.Weibull(1.7, 3), rs.ToppLeone(2.5), rs.InverseLomax(1.2, 2), rs.Nakagami(0.8, 3)]
PAIRS = [
    (rs.Weibull(2, 1), rs.Weibull(2, 1.7), "shape"),
    (rs.ToppLeone(1), rs.ToppLeone(3), None),
    (rs.InverseLomax(1, 2), rs.InverseLomax(3, 2), "scale"),
    (rs.Nakagami(0.7, 3), rs.Nakagami(2, 3), "spread"),
]


def parameters(law):
    return np.array(dataclasses.astuple(law))


def scipy_logs(law, x):
    """Return log f, log F and log(1 - F), each through a SciPy distribution."""
    if isinstance(law, rs.ToppLeone):
        # (1 - X)**2 is Beta(1, shape).
        twin, y = stats.beta(1, law.shape), (1 - x) ** 2
        return twin.logpdf(y) + np.log(2 - 2 * x), twin.logsf(y), twin.logcdf(y)
    if isinstance(law, rs.InverseLomax):
        # 1 / X is Lomax.
        twin = stats.lomax(law.shape, scale=1 / law.scale)
        return twin.logpdf(1 / x) - 2 * np.log(x), twin.logsf(1 / x), twin.logcdf(1 / x)
    if isinstance(law, rs.Weibull):
        twin = stats.weibull_min(law.shape, scale=law.scale)
    elif isinstance(law, rs.Nakagami):
        twin = stats.nakagami(law.shape, scale=np.sqrt(law.spread))
    else:
        twin = law
    return twin.logpdf(x), twin.logcdf(x), twin.logsf(x)


def loglik(sample, law):
    """The textbook likelihood of independent order statistics."""
    k, m = sample.ranks, sample.set_size
    with np.errstate(all="ignore"):
        density, below, above = scipy_logs(law, sample.values)
        ranked = np.where(k > 1, (k - 1) * below, 0) + np.where(k < m, (m - k) * above, 0)
    return np.sum(density + ranked - special.betaln(k, m - k + 1))


def best(function, start):
    """Maximise by a method that uses no derivatives; return the point and the value."""
    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 4000}
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            lambda v: -function(v), start, method="Nelder-Mead", options=options
        )
    return found.x, -found.fun


def sorted_sets(rng, design, replicates):
    """Carry out a design literally on uniform units."""
    m, columns = design.set_size, []
    for k in design.ranks:
        if isinstance(design, rs.DoubleRSS):
            sets = np.sort(rng.random((replicates, m, m)), axis=2)
            units = (
                np.diagonal(sets, 0, 1, 2) if design.first == "rss" else sets[..., k - 1]
            )
        else:
            units = rng.random((replicates, m))
        columns.append(np.sort(units, axis=1)[:, k - 1])
    return np.transpose(columns)


def same_law(first, second):
    """Say whether each column of two tables passes a two-sample test at level 1e-4."""
    return stats.ks_2samp(first, second, method="asymp").pvalue.min() > 1e-4


def row(sample, i):
    return rs.RankedSample(sample.values[i], sample.ranks, sample.set_size)
