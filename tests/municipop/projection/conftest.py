import pandas as pd
import pytest

from municipop import project
from municipop.data import EXAMPLE


@pytest.fixture(scope="session")
def example():
    """The simulated state's census and control."""
    return pd.read_csv(EXAMPLE / "census.csv"), pd.read_csv(EXAMPLE / "control.csv")


@pytest.fixture(scope="session")
def on_example(example):
    return lambda **options: project(*example, **{"years": [2030], **options})
