"""Settings for the whole test run: the docstrings' examples, and the notebooks."""

import os
from typing import Any

import numpy as np
import pandas as pd
import pytest

import rsscore as rs

# Notebooks inherit this. A progress bar depends on the clock, so no stored output has one.
os.environ["TQDM_DISABLE"] = "1"


@pytest.fixture(autouse=True)
def _usual_imports(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update(rs=rs, np=np, pd=pd)
