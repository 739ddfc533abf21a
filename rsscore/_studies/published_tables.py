"""The papers' printed tables and data, which ship inside the package."""

from importlib.resources import files

import pandas as pd

from .._checks import one_of

# The columns that hold a paper's results, as opposed to its settings and data.
RESULTS = r"re\d+|re_percent|p_true|eff_.*|.*_hat|(.*_)?(mean|bias|mse)"
_POPULATIONS = ("yeh_concrete",)


def table_names() -> list[str]:
    names = (path.name for path in (files(__package__) / "published").iterdir())
    return sorted(name.removesuffix(".csv") for name in names if name.endswith(".csv"))


def published_table(name: str) -> pd.DataFrame:
    """Return a table from one of the five papers, with its misprints, or a real population.

    Settings and data are numbers. Results are text, so that they keep the digits that
    were printed; a cell that our copy of the paper lacks is the empty string.

    The papers' tables are named "akgul_senoglu_table1", "almarashi_tables1-4",
    "sabry_tables1-3", "al_omari_tables3-6", "kumar_table1", "kumar_table2_data",
    "kumar_tables3-6_samples" and "kumar_table7". The columns ``m_x`` and ``m_y`` are set
    sizes. X is the stress in the first paper and the strength in the others.

    "yeh_concrete" is 1,030 crushing tests of concrete, with the ``age`` in days, the
    ``cement`` and ``water`` in kg per cubic metre, and the ``strength`` in MPa. These
    data are copyright I-Cheng Yeh, and may be reused with credit to him and to Yeh
    (1998), Cement and Concrete Research 28(12), 1797-1808.

    Examples
    --------
    >>> rs.published_table("akgul_senoglu_table1").re1[0]
    '2.87'
    """
    one_of("name", name, [*table_names(), *_POPULATIONS])
    folder = "populations" if name in _POPULATIONS else "published"
    with (files(__package__) / folder / f"{name}.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file, dtype=str, keep_default_na=False)
    for column in table.columns[~table.columns.str.fullmatch(RESULTS)]:
        if column not in ("dataset", "design", "estimator_of"):
            table[column] = pd.to_numeric(table[column])
    return table
