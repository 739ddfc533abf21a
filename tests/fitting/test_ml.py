import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from oracles import LAWS, PAIRS, best, loglik, parameters, row

import rsscore as rs

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = pd.read_csv(CASES / "expected.csv", index_col="case")
SAMPLES = pd.read_csv(CASES / "samples.csv", index_col="case", keep_default_na=False)
TWO_PARAMETERS = [rs.Weibull, rs.InverseLomax, rs.Nakagami]


@pytest.mark.parametrize("case", EXPECTED.index)
def test_matches_r(case):
    rows, expected = SAMPLES.loc[case], EXPECTED.loc[case]
    pair = {
        role: rs.RankedSample(part.value, part["rank"], part.set_size)
        for role, part in rows.groupby("role")
    }
    family, common = getattr(rs, rows.family.iloc[0]), rows.common.iloc[0] or None
    result = rs.fit_reliability(**pair, family=family, common=common)
    assert result.status == "converged"
    assert result.estimate == pytest.approx(expected.reliability, abs=1e-5)
    assert result.loglik == pytest.approx(expected.loglik, abs=1e-4)
    assert result.standard_error == pytest.approx(expected.standard_error, rel=0.01)
    own = "scale" if family is rs.Weibull else "shape"
    assert getattr(result.stress, own) == pytest.approx(expected.stress_parameter, rel=1e-4)


def assert_is_a_peak(sample, fit):
    """No point a little way off, in any of eight directions, may be higher."""
    assert fit.status != "failed"
    top, at = loglik(sample, fit.distribution), parameters(fit.distribution)
    assert fit.loglik == pytest.approx(top, abs=1e-5)
    widths = np.minimum(np.array(list(fit.standard_errors.values())) / at, 1)
    for signs in np.ndindex(*[3] * len(at)):
        moved = type(fit.distribution)(*at * np.exp(0.03 * widths * (np.array(signs) - 1)))
        assert loglik(sample, moved) <= top + 1e-6


@pytest.mark.parametrize("design", [rs.SRS(12), rs.ERSS(5, 3)], ids=repr)
@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("shape", [0.05, 1, 1e4])
@pytest.mark.parametrize("family", TWO_PARAMETERS)
def test_extreme_shapes_and_units(family, shape, unit, design):
    sample = design.draw(
        family(shape, unit**2 if family is rs.Nakagami else unit), 300, rng=1
    )
    assert "failed" not in rs.fit(sample, family).status
    assert_is_a_peak(row(sample, 0), rs.fit(row(sample, 0), family))


@pytest.mark.parametrize("shape", [0.05, 1e4])
def test_extreme_topp_leone(shape):
    x = rs.SRS(20).draw(rs.ToppLeone(shape), rng=1).values
    exact = -20 / np.log(x * (2 - x)).sum()
    fit = rs.fit(x, rs.ToppLeone)
    assert fit.params["shape"] == pytest.approx(exact)
    assert fit.standard_errors["shape"] == pytest.approx(exact / np.sqrt(20), rel=1e-3)
    assert rs.fit(rs.RSS(5, 200).draw(rs.ToppLeone(shape), rng=1), rs.ToppLeone).params[
        "shape"
    ] == pytest.approx(shape, rel=0.1)


@pytest.mark.parametrize(
    ("values", "ranks"),
    [
        ([0.2, 0.5], [1, 3]),
        ([0.5, 0.2], [1, 3]),
        ([0.2, 0.5, 0.5], [2, 2, 2]),
        ([0.3] * 59 + [0.31], [1, 2, 3] * 20),
        ([0.3] * 30 + [0.6] * 30, [1, 2, 3] * 20),
        ([1e-5, 0.3, 0.4, 0.5], [3, 1, 2, 3]),
    ],
)
@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_ties_tiny_samples_and_contrary_ranks(law, values, ranks):
    sample = rs.RankedSample(values, ranks, 3)
    assert_is_a_peak(sample, rs.fit(sample, type(law)))


@pytest.mark.parametrize("outlier", [1e-40, 1e3])
@pytest.mark.parametrize("family", [rs.Weibull, rs.Nakagami])
def test_an_outlier_whose_tail_probability_underflows(family, outlier):
    design = rs.RSS(3, 2000)
    values = design.draw(family(30, 1), rng=1).values.copy()
    values[1] = outlier
    sample = design.observe(values)
    fit = rs.fit(sample, family)
    for change in ([1.01, 1], [0.99, 1], [1, 1.01], [1, 0.99]):
        moved = family(*parameters(fit.distribution) * change)
        assert rs.log_likelihood(sample, moved) < fit.loglik


@pytest.mark.parametrize("ratio", [1.5, 30])
@pytest.mark.parametrize("common", [0, 1])
@pytest.mark.parametrize("family", TWO_PARAMETERS)
def test_joint_fit_finds_the_highest_peak(family, common, ratio):
    stress = rs.RSS(3, 3).draw(family(3, 1), rng=3)
    strength = rs.MRSS(4, 2).draw(family(5, ratio), rng=4)
    name = dataclasses.fields(family)[common].name
    result = rs.fit_reliability(
        stress=stress, strength=strength, family=family, common=name
    )

    def joint(logs):
        shared, *own = np.exp(np.clip(logs, -20, 20))
        laws = [family(*np.roll([shared, each], common)) for each in own]
        return rs.log_likelihood(stress, laws[0]) + rs.log_likelihood(strength, laws[1])

    rivals = [best(joint, [start, 0.5, 0.5])[1] for start in (-1, 0.1, np.log(ratio))]
    assert result.loglik == pytest.approx(max(rivals), abs=1e-5)
    assert getattr(result.stress, name) == getattr(result.strength, name)


def test_without_a_common_parameter_each_sample_is_fitted_alone():
    stress, strength = (rs.RSS(3, 4).draw(LAWS[0], rng=seed) for seed in (1, 2))
    result = rs.fit_reliability(stress=stress, strength=strength, family=rs.Weibull)
    alone = [rs.fit(sample, rs.Weibull) for sample in (stress, strength)]
    assert [result.stress, result.strength] == [fit.distribution for fit in alone]
    assert result.loglik == pytest.approx(sum(fit.loglik for fit in alone))


def test_a_known_spread_is_held():
    sample = rs.RSS(4, 3).draw(rs.Nakagami(2, 3), rng=1)
    fit = rs.fit(sample, rs.Nakagami, fixed={"spread": 3})
    at, top = best(lambda v: loglik(sample, rs.Nakagami(np.exp(v[0]), 3)), [0.5])
    assert_allclose([*fit.params.values(), fit.loglik], [np.exp(at[0]), 3, top], rtol=1e-6)
    assert fit.standard_errors["spread"] == 0


@pytest.mark.parametrize(("stress", "strength", "common"), PAIRS)
def test_bad_replicates_leave_the_others_alone(stress, strength, common):
    design, family = rs.RSS(3, 3), type(stress)
    clean, other = design.draw(stress, 8, rng=1), design.draw(strength, 8, rng=2)
    values = clean.values.copy()
    values[1, 0], values[2, 3], values[3, 1] = np.nan, 0, np.inf
    values[4] = 0.5 if common else -1
    result = rs.fit_reliability(
        stress=design.observe(values), strength=other, family=family, common=common
    )
    assert result.status[1:5].tolist() == ["failed"] * 4
    assert "NaN" in result.message[1] and "support" in result.message[2]
    low = result.confidence_interval().low
    assert np.isnan([result.estimate[1:5], result.standard_error[1:5], low[1:5]]).all()
    for i in (0, 5, 6, 7):
        alone = rs.fit_reliability(
            stress=row(clean, i), strength=row(other, i), family=family, common=common
        )
        together = [result.estimate[i], result.standard_error[i], low[i]]
        expected = [alone.estimate, alone.standard_error, alone.confidence_interval().low]
        assert_allclose(together, expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("values", "family", "options", "message"),
    [
        ([1, 0, 2], rs.Weibull, {}, "value 0 at index 1, outside the support"),
        ([0.5, 1], rs.ToppLeone, {}, "0 < x < 1"),
        ([1, np.nan], rs.Weibull, {}, "index 1 is NaN"),
        ([2], rs.Weibull, {}, "too few"),
        ([[2], [3]], rs.Weibull, {}, "too few"),
        ([2, 2, 2], rs.InverseLomax, {}, "equal"),
        (["a", "b"], rs.Weibull, {}, "real numbers"),
        (pd.DataFrame({"rank": [1, 2], "value": [3, 4]}), rs.Weibull, {}, "read_sample"),
        ([1, 2], "weibull", {}, "such as rs.Weibull"),
        ([1, 2], rs.Weibull, {"method": "mle"}, "'ml', 'mml'"),
        ([1, 2], rs.Nakagami, {"method": "mml"}, "is for rs.Weibull"),
        ([1, 2], rs.Weibull, {"sort_cycles": True}, "belongs to"),
        ([1, 2], rs.Weibull, {"fixed": {"shape": 0}}, "fixed shape is 0"),
        ([1, 2], rs.Weibull, {"fixed": {"shape": 1, "scale": 1}}, "no parameter left"),
    ],
)
def test_bad_input_is_named(values, family, options, message):
    with pytest.raises(ValueError, match=message):
        rs.fit(values, family, **options)


def test_bad_pairs_are_named():
    with pytest.raises(ValueError, match="strength has the value -1"):
        rs.fit_reliability(stress=[1, 2], strength=[-1, 2], family=rs.Weibull)
    with pytest.raises(ValueError, match="'shape', 'scale'"):
        rs.fit_reliability(
            stress=[1, 2], strength=[1, 2], family=rs.Weibull, common="spread"
        )
    with pytest.raises(ValueError, match="same number of replicates"):
        rs.fit_reliability(stress=[[1, 2]] * 2, strength=[1, 2], family=rs.Weibull)
