"""Maximum likelihood and stress-strength reliability from ranked set samples."""

from ._assess.assess import assess
from ._assess.report import Assessment
from ._checks import FitWarning
from ._families.family import Family
from ._families.inverse_lomax import InverseLomax
from ._families.nakagami import Nakagami
from ._families.topp_leone import ToppLeone
from ._families.weibull import Weibull
from ._inference.fits import fit, fit_reliability, log_likelihood
from ._inference.goodness import GoodnessOfFit, goodness_of_fit
from ._inference.intervals import ConfidenceInterval
from ._inference.mann_whitney import MannWhitney, mann_whitney
from ._inference.mean import Mean, mean
from ._inference.results import Fit, ReliabilityFit
from ._io.reader import read_sample
from ._planning.information import asymptotic_standard_error, fisher_information
from ._planning.plan import plan
from ._reliability import failure_probability, reliability
from ._sampling.designs import ERSS, MRSS, PRSS, RSS, SRS, Design, DoubleRSS, Ranks
from ._sampling.samples import RankedSample
from ._studies.comparison import compare
from ._studies.published_tables import published_table
from ._studies.scenarios import Scenario
from ._studies.simulate import simulate, simulate_estimates

__all__ = [
    "ERSS",
    "MRSS",
    "PRSS",
    "RSS",
    "SRS",
    "Assessment",
    "ConfidenceInterval",
    "Design",
    "DoubleRSS",
    "Family",
    "Fit",
    "FitWarning",
    "GoodnessOfFit",
    "InverseLomax",
    "MannWhitney",
    "Mean",
    "Nakagami",
    "RankedSample",
    "Ranks",
    "ReliabilityFit",
    "Scenario",
    "ToppLeone",
    "Weibull",
    "assess",
    "asymptotic_standard_error",
    "compare",
    "failure_probability",
    "fisher_information",
    "fit",
    "fit_reliability",
    "goodness_of_fit",
    "log_likelihood",
    "mann_whitney",
    "mean",
    "plan",
    "published_table",
    "read_sample",
    "reliability",
    "simulate",
    "simulate_estimates",
]
