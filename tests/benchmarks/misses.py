"""How often intervals miss, over more settings than the book has time for.

Run it with `make coverage`, or name some of the tables below as arguments.
"""

import sys
import warnings
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import real_populations
from scipy import optimize, stats

import rsscore as rs
from rsscore._assess.distribution_free import Count
from rsscore._assess.tail import tail_failure_bound
from rsscore._inference.fits import measured_and_known

SEED = 2026
DRAWN = 200  # Samples for each real case. The slow tables use the first few.


def family_bounds(case, count):
    """Return 1 - `family_bound` for the first few replicates, since the fits are slow."""
    given = real_populations.first_replicates(case.given, count)
    return 1 - rs.assess(**given, rng=SEED).family_bound


def one_case(case, replicates, fitted):
    count = Count(*measured_and_known(**case.given))
    bounds = {
        # This is 1 - `lower_bound`, without the fits that `assess` would make beside it.
        "tail": tail_failure_bound(count, np.arange(replicates), 0.95),
        "family": family_bounds(case, fitted),
    }
    row = {"group": case.group, "units": case.units, "case": case.name}
    for name, bound in bounds.items():
        found = bound[~np.isnan(bound)]
        row[f"{name} misses"] = 100 * np.mean(found < case.truth)
        row[f"{name} ratio"] = np.median(found) / case.truth
        row[f"{name} not found"] = len(bound) - len(found)
    return row | {"ratio of the two": row["tail ratio"] / row["family ratio"]}


def by_group(cases, replicates, fitted):
    """Average the cases of each group and size, and list those that miss over 10%."""
    rows = pd.DataFrame(one_case(case, replicates, fitted) for case in cases(DRAWN))
    short = rows.loc[rows["tail misses"] > 10, ["group", "units", "case", "tail misses"]]
    print(f"\nCases that miss over 10%:\n{short.to_string() if len(short) else 'none'}")
    for key, own in rows.groupby(["group", "units"]):
        summary = {
            "cases": len(own),
            "worst": own["tail misses"].max(),
            "over 15%": (own["tail misses"] > 15).sum(),
            **own.filter(like="misses").mean(),
            **own.filter(like="ratio").median(),
            **own.filter(like="not found").sum(),
        }
        yield key, summary


def known():
    """`assess` on real populations, against a known load or a known strength."""
    return by_group(real_populations.known_load, replicates=200, fitted=30)


def pairs():
    """`assess` on two real samples."""
    return by_group(real_populations.two_samples, replicates=60, fitted=10)


def unbalanced():
    """`assess` on real populations under designs that do not represent them."""
    return by_group(real_populations.unbalanced, replicates=200, fitted=15)


def censored():
    """`assess` on real populations with censored units."""
    return by_group(real_populations.censored, replicates=60, fitted=15)


def mann_whitney():
    """Both 95% bounds of `mann_whitney` on two real samples, as the mean and the worst case."""
    rows = []
    for case in real_populations.two_samples(1000):
        ends = rs.mann_whitney(**case.given).confidence_interval(0.9)
        low, high = 100 * np.mean(
            [ends.low > 1 - case.truth, ends.high < 1 - case.truth], 1
        )
        rows.append({"group": case.group, "units": case.units, "low": low, "high": high})
    for key, own in pd.DataFrame(rows).groupby(["group", "units"]):
        summary = {
            "too high": own.low.mean(),
            "worst too high": own.low.max(),
            "too low": own.high.mean(),
            "worst too low": own.high.max(),
        }
        yield key, summary


def far():
    """The median bound on 1 - R from 24 strengths, when the truth is 0.0001."""
    for name, law in {"normal": stats.norm(10, 1), "Weibull": rs.Weibull(12, 10)}.items():
        strength = rs.SRS(24).draw(law, 1000, SEED)
        report = rs.assess(stress=float(law.ppf(1e-4)), strength=strength, rng=SEED)
        names = ["distribution_free_bound", "tail_bound", "family_bound"]
        yield (
            name,
            {f"{n}, per 1,000": 1000 * np.median(1 - getattr(report, n)) for n in names},
        )


def strength_for(stress, member, R):
    """Return the member(v), for some v > 0, whose reliability against `stress` is R."""

    def gap(log):
        return rs.failure_probability(stress=stress, strength=member(np.exp(log))) - (1 - R)

    return member(np.exp(optimize.brentq(gap, -3, 25)))


# The stress, the strength as a function of its own parameter, and the common one.
MODELS = {
    "Weibull": (rs.Weibull(2, 1), lambda v: rs.Weibull(2, v), "shape"),
    "Topp-Leone": (rs.ToppLeone(1), rs.ToppLeone, None),
    "inverse Lomax": (rs.InverseLomax(2, 1), lambda v: rs.InverseLomax(v, 1), "scale"),
    "Nakagami": (rs.Nakagami(2, 1), lambda v: rs.Nakagami(2, v), "shape"),
}


def misses(name, R, design, replicates, level=0.95, side="lower", *, ranking=1, **options):
    """Return the percentages of intervals that miss below and above, and other counts."""
    stress, member, _ = MODELS[name]
    laws, rng = (
        {"stress": stress, "strength": strength_for(stress, member, R)},
        np.random.default_rng(SEED),
    )
    share, pair = options.pop("censored", 0), {}
    for role, law in laws.items():
        x, limit = design.draw(law, replicates, rng, ranking).values, law.isf(share)
        pair[role] = design.observe(np.minimum(x, limit), censored=x > limit)
    result = rs.fit_reliability(**pair, family=type(stress), **options)
    return tally(
        result.confidence_interval(level, "rstar", side=side, resamples=39, rng=rng), R
    )


def tally(ends, R):
    return {
        "too high": 100 * np.mean(ends.low > R),
        "too low": 100 * np.mean(ends.high < R),
        "bootstrapped": 100 * np.mean(ends.method == "bootstrap"),
        "not found": int(np.isnan(ends).any(axis=0).sum()),
        "replicates": len(ends.low),
    }


def bounds():
    """The 95% lower bound at five units a sample, with the model's common parameter."""
    for name, design, R in product(
        MODELS, [rs.SRS(5), rs.RSS(5), rs.MRSS(5)], [0.5, 0.9999]
    ):
        count = 1000 if name == "inverse Lomax" else 4000
        yield (name, design, R), misses(name, R, design, count, common=MODELS[name][2])


def separate():
    """The same with no common parameter."""
    for name, design, R in product(
        ["Weibull", "Nakagami"], [rs.SRS(5), rs.RSS(5)], [0.5, 0.9999]
    ):
        yield (name, design, R), misses(name, R, design, 2000)


def ranking():
    """The 95% interval at twenty units, with a correlation estimated for each sample."""
    designs = [kind(4, 5) for kind in (rs.RSS, rs.ERSS, rs.MRSS)]
    study = partial(
        misses, "Weibull", side="two-sided", common="shape", ranking_correlation="estimate"
    )
    for design, R, rho in product(designs, [0.75, 0.999], [0.5, 0.7, 0.9, 1]):
        yield (design, R, rho), study(R, design, 2000, ranking=rho)


def concrete():
    """The same for concrete at 7 and 28 days, fitted as gamma. The truth is counted."""
    frames, rng = (
        real_populations.pair("concrete, 7 and 28 days"),
        np.random.default_rng(SEED),
    )
    R = 1 - real_populations.failure(*(frame.value for frame in frames.values()))
    for design in (rs.RSS(4, 5), rs.ERSS(4, 5), rs.MRSS(4, 5)):
        pair = {r: design.draw_from(f, "value", "by", 1000, rng) for r, f in frames.items()}
        result = rs.fit_reliability(
            **pair, family=stats.gamma, fixed={"loc": 0}, ranking_correlation="estimate"
        )
        yield (
            design,
            tally(result.confidence_interval(0.95, "rstar", resamples=39, rng=rng), R),
        )


def censoring():
    """Both 95% bounds, when the top third of each population is censored."""
    for design, R in product([rs.SRS(12), rs.RSS(4, 5), rs.ERSS(4, 5)], [0.5, 0.999]):
        yield (
            (design, R),
            misses(
                "Weibull", R, design, 4000, 0.9, "two-sided", common="shape", censored=1 / 3
            ),
        )


def mean():
    """The 95% interval of `mean` with sets of three, over ranking correlations of 1, 0.5, 0."""
    laws = {
        "normal": stats.norm(),
        "lognormal, 0.5": stats.lognorm(0.5),
        "exponential": stats.expon(),
        "lognormal, 1": stats.lognorm(1),
    }
    rng = np.random.default_rng(SEED)
    for (name, law), cycles in product(laws.items(), [[1], [2], [3, 4, 5]]):
        covers, too_low = [], []
        for count, rho in product(cycles, [1, 0.5, 0]):
            sample = rs.RSS(3, count).draw(law, 20_000, rng, rho)
            low, high = rs.mean(sample).confidence_interval()
            covers.append(100 * np.mean((low <= law.mean()) & (law.mean() <= high)))
            too_low.append(100 * np.mean(high < law.mean()))
        share = 100 * sum(too_low) / (100 * len(covers) - sum(covers))
        summary = {"least": min(covers), "most": max(covers), "misses below": share}
        yield (name, *cycles), summary


TABLES = [known, pairs, unbalanced, censored, far, mann_whitney]
TABLES += [bounds, separate, ranking, concrete, censoring, mean]

if __name__ == "__main__":
    warnings.simplefilter("ignore", rs.FitWarning)  # The tables count what it would say.
    for table in [globals()[name] for name in sys.argv[1:]] or TABLES:
        rows = pd.DataFrame.from_dict(
            {str(key): row for key, row in table()}, orient="index"
        )
        print(f"\n{table.__doc__}\n{rows.round(1).to_string()}", flush=True)
