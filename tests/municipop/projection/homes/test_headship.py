import numpy as np
import pandas as pd
import pytest

from municipop import InputError, project, project_households
from municipop.data import EXAMPLE

COUNTS = pd.read_csv(EXAMPLE / "households.csv")
ADULTS = pd.DataFrame({"age": [20], "rate": [0.5]})


def run(example, **options):
    return project_households(*example, **{"households": COUNTS, "years": [2040], **options})


def test_with_one_count_households_grow_as_the_adults_do(example):
    table = run(example, households=COUNTS.query("year == 2022"), headship=ADULTS)
    adults = project(*example, years=[2022, 2040]).query("age >= 20")
    adults = adults.groupby(["area", "year"], observed=True)["population"].sum().unstack()
    counted = COUNTS.query("year == 2022")["households"].to_numpy()
    expected = counted * adults[2040] / adults[2022]
    assert table["households"].tolist() == pytest.approx(expected.tolist(), rel=0.004)
    assert "held still" in " ".join(table.attrs["record"]["warnings"])


def test_a_past_rise_in_the_rates_goes_on_and_fades(example):
    adults = example[0].query("age >= 20").groupby(["area", "year"])["population"].sum()
    rate = adults.index.get_level_values("year").map({2010: 0.4, 2022: 0.4 * 1.1**1.2})
    counts = np.rint(adults * rate).rename("households").reset_index()
    rising, still = (
        run(example, households=x, headship=ADULTS, years=[2032, 2042])
        .groupby("year")["households"]
        .sum()
        for x in (counts, counts.query("year == 2022"))
    )
    assert (rising / still).tolist() == pytest.approx([1.1, 1.1**1.5], rel=0.001)


def test_a_finished_projection_by_age_serves_too(example):
    made = run(example, population=project(*example, years=[2040]), household_method="Headship")
    assert (
        made["households"].tolist()
        == run(example, household_method="headship")["households"].tolist()
    )


def test_dwellings_beside_a_portuguese_header(example):
    counts = COUNTS[["area", "year"]].assign(Domicílios=COUNTS["households"])
    twice = COUNTS["households"] * 2
    both = counts.assign(**{"Total de domicílios": twice})
    with pytest.raises(InputError, match="could each be the households"):
        run(example, households=both)
    named = {"columns": {"households": "Domicílios", "dwellings": "Total de domicílios"}}
    for table in (
        run(example, households=counts.assign(dwellings=twice)),
        run(example, households=both, reading=named),
    ):
        assert table["dwellings"].tolist() == (2 * table["households"]).tolist()


def test_the_interval_and_the_dwellings_follow_the_households(example):
    table = run(example, households=COUNTS.assign(dwellings=COUNTS["households"] * 2), interval=80)
    assert table["dwellings"].tolist() == (2 * table["households"]).tolist()
    assert (
        table["households_low"] / table["households"] < table["low"] / table["population"]
    ).all()
    assert (table["households_high"] > table["households"]).all()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"headship": ADULTS.assign(rate=45)}, "share from 0 to 1"),
        ({"headship": ADULTS.assign(age=18)}, "a multiple of 5"),
        ({"headship": ADULTS.assign(sex="male")}, "for both sexes"),
        ({"headship": ADULTS, "household_method": "line"}, "does not apply"),
        ({"household_method": "headship", "method": "aibi"}, "need people by age"),
    ],
)
def test_what_headship_cannot_use_is_refused(example, options, reason):
    with pytest.raises(InputError, match=reason):
        run(example, **options)
