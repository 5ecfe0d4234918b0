"""Options as a Python caller may write them."""

import numpy as np
import pytest

from municipop import InputError, project
from municipop.data import EXAMPLE
from municipop.request import PopulationRequest


@pytest.mark.parametrize("years", [2030, "2030", [2030.0], np.array([2030]), range(2030, 2031)])
def test_one_year_however_it_is_written(years):
    assert PopulationRequest(years=years).years == [2030]


def test_lists_may_be_text_and_text_may_be_a_list():
    asked = PopulationRequest(
        state=["RN", 25], censuses="2000, 2010", as_of="2015", revision="2013", ages=60
    )
    assert (asked.state, asked.censuses, asked.bands) == ("RN,25", [2000, 2010], [0, 60])
    assert (asked.as_of, asked.revision) == (2015, 2013)
    assert PopulationRequest(state="RN,All").state == "all"


@pytest.mark.parametrize(
    "options",
    [
        {"years": [2030.5]},
        {"years": "soon"},
        {"as_of": [2024, 2025]},
        {"censuses": 2010},
        {"ages": [6, 6]},
        {"indicator": "births.csv", "as_of": 2025},
    ],
)
def test_what_cannot_be_meant_is_refused_by_name(options):
    with pytest.raises(InputError, match=f"`{next(iter(options))}"):
        project(EXAMPLE / "census.csv", EXAMPLE / "control.csv", **options)
