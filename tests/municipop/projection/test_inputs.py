import pandas as pd
import pytest

from municipop import InputError, data


@pytest.fixture(scope="module")
def inputs():
    names = {"a": "Caicó", "b": "Bom Jesus", "c": "Natal", "d": "Bom Jesus"}
    rows = [(area, name, year, 100) for area, name in names.items() for year in (2010, 2020)]
    census = pd.DataFrame(rows, columns=["area", "name", "year", "population"])
    return data.load(census, pd.DataFrame({"year": [2020, 2030], "population": 400}))


def test_an_area_is_found_by_name_or_code(inputs):
    assert [inputs.position(x) for x in ("Natal", " CAICO", "d")] == [2, 0, 3]


def test_a_wrong_name_is_refused_with_the_nearest(inputs):
    with pytest.raises(InputError, match="no area called 'Natl'. The nearest: Natal"):
        inputs.position("Natl")


def test_a_shared_name_is_refused_with_the_codes(inputs):
    with pytest.raises(InputError, match="Use a code: b, d"):
        inputs.position("Bom Jesus")
