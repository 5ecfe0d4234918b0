"""A state's page from the papers' tables alone, for a build that lacks the pinned sources."""

import matplotlib.pyplot as plt
import pandas as pd

from municipop.data import bundled
from municipop.outlook.phrases import compared, part_of
from municipop.outlook.results import growth
from municipop.outlook.sections import EXTREMES
from municipop.plots import download, figure, prose, table
from municipop.plots.style import GREY, SEX_COLOURS, WIDTH


def show(state: str) -> None:
    prose("""
        ```{note}
        This page was built without the censuses or IBGE's projection, so it holds only what the
        papers print. Left out are our projection, its map, pyramids, intervals, households and
        downloads, and the comparison of methods. To get them, run `municipop fetch` when online, or
        set `MUNICIPOP_SOURCES` to a folder that holds the files, and build again.
        ```
    """)
    _state_projection(state)
    _migration(state)
    if state == "RN":
        _rio_grande_do_norte()
    if state == "AM":
        _amazonas()


def _of(stem: str, state: str) -> pd.DataFrame:
    rows = bundled.published(stem)
    return rows[rows["state"] == state]


def _state_projection(state: str) -> None:
    count = (bundled.register()["state"] == state).sum()
    people = (
        1000 * _of("cedeplar_annex23_population", state).set_index("year")["population_thousands"]
    )
    rates = _of("cedeplar_annex23_growth", state).set_index("end")["growth_percent"]
    factors = _of("ibge2019_tables1_3_factors", state).iloc[0]
    first, last = people.index[[0, -1]]
    municipalities = f"{count:,} municipalities" if count > 1 else "one municipality"
    prose(f"""
        {bundled.STATES[state][1]} had {municipalities} at the 2022 census. The factors that
        {{cite:t}}`ibge2019` prints imply {factors["B"] + factors["C"]:,} people on 1 July
        {factors["A"]}. {{cite:t}}`cedeplar` projected {people[last]:,} for {last},
        {compared(people[last], people[first])} {first}. Both figures were made before that census.
    """)
    rate = "Growth in the five years before, % a year"
    rows = pd.DataFrame({"People": people, rate: rates}).rename_axis("Year")
    caption = "Cedeplar's projection, as printed in its Annex 2.3 to the nearest thousand."
    table(rows, "tab-state-cedeplar", caption, {rate: ".2f"})


def _migration(state: str) -> None:
    rates = _of("cedeplar_annex22_net_migration", state).pivot(
        index="age", columns="sex", values="rate"
    )
    both = rates.mean(axis=1)
    prose(f"""
        ## Migration by age

        Cedeplar's projection rests on the net migration rates in {{numref}}`fig-state-migration`.
        Averaged over men and women, they are positive in
        {part_of((both > 0).sum(), len(both), "age groups")}.
    """)
    drawing, ax = plt.subplots(figsize=(WIDTH, 2.6))
    ax.axhline(0, color=GREY, lw=0.8)
    for (sex, colour), label, line in zip(
        SEX_COLOURS.items(), ("Men", "Women"), ("-o", "--s"), strict=True
    ):
        ax.plot(rates[sex], line, color=colour, label=label, ms=3)
    ax.set(xlabel="Age at the start of the group", ylabel="Net migration rate")
    ax.legend()
    caption = (
        "Net migration by sex and age, as printed in Cedeplar's Annex 2.2. The annex states no "
        "unit; per thousand is the plausible one."
    )
    figure(drawing, "fig-state-migration", caption)


def _rio_grande_do_norte() -> None:
    annex = bundled.published("gonzaga2014_annex_population")
    annex = annex[annex["area"] != bundled.STATES["RN"][0]]
    _municipalities(annex, "population", "gonzaga2014", "bayes")


def _amazonas() -> None:
    people = bundled.published("eletrobras2007_appendix_b_population")
    _municipalities(people, "population", "eletrobras2007", "projpeq")
    homes = bundled.published("eletrobras2007_appendix_c_households")
    _municipalities(homes, "households", "eletrobras2007", "households")


def _municipalities(printed: pd.DataFrame, column: str, paper: str, chapter: str) -> None:
    wide = printed.groupby(["area", "year"])[column].sum(min_count=1).unstack()
    first, last = wide.columns[[0, -1]]
    whole = wide.dropna(subset=[first, last])
    cut = " whose figures are printed in full" if len(whole) < len(wide) else ""
    prose(f"""
        ## The published projection of {column}

        {{cite:t}}`{paper}` projected each municipality's {column} from {first} to {last}. There is
        a fall in {part_of((whole[last] < whole[first]).sum(), len(whole))}{cut}.
        {{ref}}`An earlier chapter <{chapter}>` returns to that work.
    """)
    rate = "Growth, % a year"
    rows = pd.DataFrame(
        {
            "Municipality": bundled.register()["name"].reindex(whole.index),
            str(first): whole[first],
            str(last): whole[last],
            rate: growth(whole[first], whole[last], last - first),
        }
    ).sort_values(rate, ascending=False, kind="stable")
    ends = pd.concat([rows.head(EXTREMES), rows.tail(EXTREMES)], ignore_index=True)
    caption = f"The highest and the lowest growth of {column} in the printed table."
    table(ends, f"tab-state-{column}", caption, {rate: "+.1f"})
    download(printed, f"{paper}_{column}.csv", f"The printed table of {column}")
