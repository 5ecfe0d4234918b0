# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   live: true
# ---

# %%
import matplotlib.pyplot as plt
import pandas as pd

from municipop import data, plots
from municipop.plots import number, percent

# %% tags=["parameters"]
state = "RN"

# %% [markdown]
# # {eval}`data.state_name(state)`
#
# ```{note}
# This page was built without the censuses or IBGE's projection, so it holds only what the papers
# print. Left out are our projection, its map, pyramids, intervals, households and downloads, and
# the comparison of methods. To get them, run `municipop fetch` when online, or set
# `MUNICIPOP_SOURCES` to a folder that holds the files, and build again.
# ```

# %%
towns = data.municipalities(state)
abbreviation = towns["state"].iloc[0]


def printed(name):
    """This state's rows in one of the papers' tables."""
    rows = data.published(name)
    return rows[rows["state"] == abbreviation]


factors = printed("ibge2019_tables1_3_factors").iloc[0]
annex = printed("cedeplar_annex23_population").set_index("year")
people = 1000 * annex["population_thousands"]
rates = printed("cedeplar_annex23_growth").set_index("end")["growth_percent"]

# %% [markdown]
# The 2022 census found {eval}`f"{len(towns):,} municipalities" if len(towns) > 1 else "one municipality"`
# here. The factors that {cite:t}`ibge2019` prints imply {eval}`number(factors["B"] + factors["C"])`
# people on 1 July {eval}`int(factors["A"])`. {cite:t}`cedeplar` projected
# {eval}`number(people.iloc[-1])` for {eval}`people.index[-1]`, a change of
# {eval}`percent(people.iloc[-1] / people.iloc[0] - 1, sign=True)` from {eval}`people.index[0]`.
# Both figures were made before that census.

# %% tags=["remove-input"]
rows = pd.DataFrame({"People": people, "% a year": rates}).rename_axis("Year")
caption = "Cedeplar's projection, as printed in its Annex 2.3 to the nearest thousand, and growth in the five years before."
plots.table(rows, "tab-state-cedeplar", caption, {"% a year": ".2f"})

# %% [markdown]
# ## Migration by age

# %%
migration = printed("cedeplar_annex22_net_migration")
migration = migration.pivot(index="age", columns="sex", values="rate")
gaining = migration.mean(axis=1) > 0

# %% [markdown]
# Cedeplar's projection rests on the net migration rates in {numref}`fig-state-migration`. Averaged
# over men and women, they are positive in {eval}`gaining.sum()` of the {eval}`len(gaining)` age
# groups.

# %% tags=["remove-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.6))
ax.axhline(0, color=plots.GREY, lw=0.8)
ax.plot(migration["male"], "-o", color=plots.COLOURS["male"], ms=3, label="Men")
ax.plot(migration["female"], "--s", color=plots.COLOURS["female"], ms=3, label="Women")
ax.set(xlabel="Age at the start of the group", ylabel="Net migration rate")
ax.legend()
caption = "Net migration by sex and age, as printed in Cedeplar's Annex 2.2. The annex states no unit; per thousand is the plausible one."
plots.figure(fig, "fig-state-migration", caption)

# %% [markdown]
# <!-- if: abbreviation == "RN" -->
# ## The published projection
#
# {cite:t}`gonzaga2014` projected each municipality's people. {ref}`An earlier chapter <bayes>`
# returns to that work.

# %% [markdown]
# <!-- if: abbreviation == "AM" -->
# ## The published projections
#
# {cite:t}`eletrobras2007` projected each municipality's {ref}`people <projpeq>` and
# {ref}`households <households>`. Earlier chapters return to that work.

# %%
annexes = {
    "RN": {"population": "gonzaga2014_annex_population"},
    "AM": {
        "population": "eletrobras2007_appendix_b_population",
        "households": "eletrobras2007_appendix_c_households",
    },
}
for column, name in annexes.get(abbreviation, {}).items():
    rows = data.published(name)
    rows = rows[rows["area"].isin(towns.index)]
    wide = rows.groupby(["area", "year"])[column].sum(min_count=1).unstack()
    first, last = wide.columns[[0, -1]]
    ends = wide[[first, last]].dropna().rename(towns["name"])
    ends["Change"] = ends[last] / ends[first] - 1
    ends = ends.sort_values("Change", ascending=False).rename_axis("Municipality")

    falls = (ends["Change"] < 0).sum()
    title = "Households" if column == "households" else "People"
    caption = f"{title}: the highest and lowest growth."
    caption += f" There is a fall in {falls} of the {len(ends)} rows printed in full."
    extremes = pd.concat([ends.head(5), ends.tail(5)])
    plots.table(extremes, f"tab-state-{column}", caption, {"Change": "+.0%"})
    plots.download(rows, f"{name.split('_')[0]}_{column}.csv", "The printed table")
