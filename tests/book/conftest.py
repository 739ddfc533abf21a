from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def build():
    """The folder that `make book` fills."""
    folder = Path(__file__).resolve().parents[2] / "_build"
    if not (folder / "html" / "index.html").exists():
        pytest.skip("the book is not built; `make test` builds it first")
    return folder
