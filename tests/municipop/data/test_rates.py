"""The rates of the 2024 revision give back the indicators that IBGE prints beside them."""

import pytest

from municipop import InputError, data
from municipop.methods import components


@pytest.mark.sources
@pytest.mark.parametrize(("sex", "in_2024"), [("male", 74.38), ("female", 81.24)])
def test_the_death_rates_give_ibges_life_expectancy(sex, in_2024):
    printed = data.revision_rates("life_expectancy", "RN")[sex]
    lived = components.life_table(data.revision_rates("mortality", "Rio Grande do Norte")[sex])[2]
    assert printed[2024] == pytest.approx(in_2024, abs=0.005)
    assert len(lived) == 71
    assert (lived.sum(axis=1) - printed).abs().max() < 0.08


@pytest.mark.sources
@pytest.mark.parametrize("state", ["RN", "SP"])
def test_the_fertility_rates_give_ibges_births(state):
    women = data.load_revision(2024, state).query("sex == 'female'")
    women = women.pivot(index="year", columns="age", values="population")
    births = (women * data.revision_rates("fertility", state)).sum(axis=1)
    printed = data.vital_path(2024).query("state == @state").set_index("year")["births"]
    assert (births / printed - 1).abs().max(skipna=False) < 1e-4


@pytest.mark.parametrize(
    ("name", "state", "message"),
    [
        ("mortality", "PB", "pinned for Rio Grande do Norte, not for Paraíba"),
        ("migration", "RN", "no table called 'migration'"),
        ("fertility", "RN,PB", "more than one state"),
    ],
)
def test_what_is_not_pinned_is_refused(name, state, message):
    with pytest.raises(InputError, match=message):
        data.revision_rates(name, state)
