import pandas as pd
import pytest


@pytest.fixture
def tables():
    """Build a census of 2010 and 2020, and a control that runs straight on to 2050."""

    def build(counts, in_2050, regions=None):
        census = pd.DataFrame(counts, index=[2010, 2020]).rename_axis("year").reset_index()
        census = census.melt("year", var_name="area", value_name="population")
        if regions:
            census["region"] = census["area"].map(regions)
        totals = census.groupby("year")["population"].sum().reindex(range(2010, 2051))
        totals[2050] = in_2050
        return census, totals.interpolate().reset_index()

    return build
