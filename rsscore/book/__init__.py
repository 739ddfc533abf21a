"""What the book's notebooks use to draw, tabulate and keep score. Needs the `book` extra."""

from ._cells import closeness, exact, infinite, lead, measure, ratio
from ._output import as_text, count_of, expect, say, say_counts, show_table
from ._plots import (
    STYLES,
    design_diagram,
    panels,
    plot_by_design,
    plot_densities,
    plot_printed_against_rerun,
    use_style,
)
from ._report import Report
from ._slider import slider
from ._source import show_source

__all__ = [
    "STYLES",
    "Report",
    "as_text",
    "closeness",
    "count_of",
    "design_diagram",
    "exact",
    "expect",
    "infinite",
    "lead",
    "measure",
    "panels",
    "plot_by_design",
    "plot_densities",
    "plot_printed_against_rerun",
    "ratio",
    "say",
    "say_counts",
    "show_source",
    "show_table",
    "slider",
    "use_style",
]
