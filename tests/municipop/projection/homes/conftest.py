import numpy as np
import pandas as pd
import pytest

from municipop import project_households

# Simulated: twelve areas whose households follow a known line in each of two regions.
LINES = {"Coast": (0.010, 0.9), "Hills": (0.020, 0.6)}


@pytest.fixture(scope="session")
def census():
    rate = np.tile([-0.01, 0, 0.01, 0.015, 0.02, 0.03], 2)
    region = np.repeat(list(LINES), 6)
    alpha, beta = np.repeat(list(LINES.values()), 6, axis=0).T
    people = 100_000 * np.arange(1.0, 13)
    areas = pd.DataFrame({"area": [f"A{i:02}" for i in range(12)], "region": region})
    return pd.concat(
        [
            areas.assign(
                year=2010 + t,
                population=np.rint(people * (1 + rate) ** t),
                households=np.rint(people / 5 * (1 + alpha + beta * rate) ** t),
            )
            for t in (0, 10)
        ],
        ignore_index=True,
    )


@pytest.fixture(scope="session")
def control(census):
    first, second = census.groupby("year")["population"].sum()
    years = np.arange(2010, 2041)
    people = np.rint(first + (second - first) * (years - 2010) / 10)
    return pd.DataFrame({"year": years, "population": people})


@pytest.fixture(scope="session")
def run(census, control):
    def run(table=census, **options):
        return project_households(table, control, **{"method": "aibi", **options})

    return run
