# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (planning)=
# # Plan with a projection
#
# Nobody plans for "women aged 5 to 9 in a municipality". A school system has its own ages, a health
# secretariat its own regions, and a utility its own network. This guide answers one question for
# each, in Python and on the command line. It ends by showing how single ages and urban shares are
# made, and how well.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, project, project_households
from municipop.methods import ages, blend, urban
from municipop.plots import number, percent

# %% tags=["parameters"]
state = "RN"
town = None  # a name, such as "Caicó"; None takes the town of middle size

# %%
with plots.messages():
    inputs = data.load(state=state)
areas = inputs.areas
by_size = np.argsort(inputs.later.sum(axis=(1, 2)))
place = inputs.position(town) if town else by_size[len(areas) // 2]
code, name = areas.index[place], areas["name"].iloc[place]

# %% [markdown] tags=["live"]
# Our town is {eval}`name`, in {eval}`inputs.label`, with {eval}`number(inputs.later[place].sum())`
# people in the 2022 census. Change `state` and `town` and run again.

# %% [markdown]
# (planning-school)=
# ## How many school places will a town need?
#
# Brazil's stages of school cut across the five-year groups. The crèche (*creche*) takes ages 0 to 3,
# and preschool (*pré-escola*) 4 and 5. Then come *ensino fundamental*, from 6 to 14, and *ensino
# médio*, from 15 to 17. Give the first age of each band as `ages`.
#
# Two more options suit a planner. `as_of` brings in what has been observed since the census.
# `state_error` widens the interval, since the state's own projection may be wrong too.
#
# ```console
# municipop project --state RN --ages 0,4,6,15,18 --by total --years 2026-2035 \
#     --as-of 2025 --interval 80 --state-error --out school.xlsx
# ```

# %%
planner = {"state": state, "by": "total", "interval": 80, "state_error": True}
with plots.messages() as said:
    school = project(
        **planner,
        ages=[0, 4, 6, 15, 18],
        years=range(2026, 2036),
        as_of=2025,
    )
plots.prose(said.warnings)

children = school[(school["area"] == code) & (school["age"] < 18)]
pupils = children[children["ages"] == "6-14"].set_index("year")
first, last = pupils.loc[2026], pupils.loc[2035]

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 2, figsize=(plots.WIDTH, 3.8), sharex=True)
stages = ["Crèche, 0 to 3", "Preschool, 4 and 5", "Fundamental, 6 to 14", "Médio, 15 to 17"]
for ax, stage, (_, path) in zip(axes.flat, stages, children.groupby("age"), strict=True):
    ax.fill_between(path["year"], path["low"], path["high"], color=plots.BLUE, alpha=0.2, lw=0)
    ax.plot(path["year"], path["population"], color=plots.BLUE)
    ax.set(title=stage, ylim=0, xticks=[2026, 2030, 2034])
    ax.yaxis.set_major_formatter(plots.THOUSANDS)
fig.supylabel("Children", fontsize=9)
plots.figure(fig, "fig-planning-school", f"{name}: children of school age, with 80% intervals.")

# %% [markdown] tags=["live"]
# The projection gives {eval}`name` {eval}`number(first["population"], -1)` children of 6 to 14 in 2026, and
# {eval}`number(last["population"], -1)` in 2035 ({numref}`fig-planning-school`). The interval for 2035 runs
# from {eval}`number(last["low"], -1)` to {eval}`number(last["high"], -1)`. In classes of 25, that is
# {eval}`number(np.ceil(last["low"] / 25))` to {eval}`number(np.ceil(last["high"] / 25))` classes, against
# {eval}`number(np.ceil(first["population"] / 25))` in 2026.

# %% [markdown]
# These are residents on 1 July, not enrolments. Some pupils repeat a year, and some study in a private
# school or another town. And the births that `as_of` brings in move the town's total; they do not set
# the size of its youngest cohorts.
#
# How wrong would this answer have been last time? We project the same band from 2010, for every
# municipality, and compare it with the 2022 census.

# %%
single_2010, single_2022 = data.single_age_counts(2010), data.single_age_counts(2022)
with plots.messages():
    trial = project(
        **planner | {"state": "all"},
        censuses=[2000, 2010],
        revision=2013,
        ages=[0, 6, 15],
        years=[2022],
    )
trial = trial[trial["ages"] == "6-14"].astype({"area": str}).set_index("area")
counted = single_2022.loc[trial.index, 6:14].sum(axis=1)
error = trial["population"] / counted - 1
inside = counted.between(trial["low"], trial["high"])

# %% [markdown]
# After twelve years, the median municipality was missed by {eval}`percent(error.abs().median())`, and
# **the 80% interval held only {eval}`percent(inside.mean())` of the counts**. The projection was too
# high in {eval}`percent((error > 0).mean())` of the municipalities. Much of that came with the control:
# IBGE's 2013 revision had {eval}`percent(trial["population"].sum() / counted.sum() - 1)` more children
# of these ages than the census found, and a census misses some. Even these scores are hopeful, since the
# method's form was chosen, and the states' errors were measured, with this census in view.
# <!-- check: inside.mean() < 0.78 and trial["population"].sum() / counted.sum() - 1 > error.median() / 2 > 0 -->
#
# (planning-health)=
# ## How many older people will a health region have?
#
# The health service plans by region (*região de saúde*). **We have no list of these regions, so IBGE's
# microregions stand in for them here.** They are not the same: get your secretariat's list, and save
# it with the same two columns.

# %%
register = data.municipalities()
regions = register.loc[areas.index, ["microregion_name"]].reset_index()
regions.columns = ["area", "group"]
region = regions.at[place, "group"]

plots.table(regions.head(3))
plots.download(regions, "regions.csv", "The file of groups")

# %% [markdown]
# ```console
# municipop project --state RN --group regions.csv --ages 0,60 --by total \
#     --years 2026,2030,2040 --interval 80 --state-error --out older.xlsx
# ```

# %%
with plots.messages() as said:
    health = project(**planner, group=regions, ages=[0, 60], years=[2026, 2030, 2040])
plots.prose(said.warnings)

in_region = health[health["area"] == region]
older = in_region[in_region["ages"] == "60+"].set_index("year")
share = older["population"] / in_region.groupby("year")["population"].sum()

# %% tags=["hide-input"]
shown = older[["population", "low", "high"]].set_axis(["60 and over", "Low", "High"], axis=1)
plots.table(
    shown.assign(Share=share).rename_axis("Year"),
    "tab-planning-health",
    f"{region}: older people, their 80% interval and their share of the population.",
    {"Share": ".0%"},
)

# %% [markdown] tags=["live"]
# The region of {eval}`name` goes from {eval}`number(older.at[2026, "population"], -2)` people of 60
# and over to {eval}`number(older.at[2040, "population"], -2)` in 2040, a change of
# {eval}`percent(older.at[2040, "population"] / older.at[2026, "population"] - 1, sign=True)`
# ({numref}`tab-planning-health`).

# %% [markdown]
# Ask for the very band and group that you need. People can be added up, but bounds cannot, because
# errors partly cancel ({ref}`ex-planning-bounds`). A group's interval is tested on the totals of
# compact regions; for bands of age within a group, and for scattered groups, it is untested.
# `--group region` needs no file, and gives IBGE's immediate regions.
#
# (planning-system)=
# ## How many connections will an isolated system have?
#
# An isolated electricity system seldom follows municipal borders {cite:p}`eletrobras2007`. So a file of
# groups may have a `share`: the part of a municipality's people that belongs to the group. Imagine a
# system in Amazonas that serves most of Tefé and some of Alvarães. **The system, its shares and its
# coverage are made up.** Real shares would come from census tracts, or from the utility's own records.

# %%
system = pd.DataFrame(
    {
        "area": ["Tefé (AM)", "Alvarães (AM)"],
        "group": "Made-up system",
        "share": [0.85, 0.2],
    }
)
coverage = pd.DataFrame(
    {"area": system["area"], "coverage": [92, 80], "year": 2024, "target_year": 2030}
)
plots.download(system, "system.csv", "The system's shares")
plots.download(coverage, "coverage.csv", "Its coverage (%) and target year")

# %% [markdown]
# ```console
# municipop households --state AM --group system.csv --coverage coverage.csv \
#     --years 2026,2030,2035 --year-end --interval 80 --out system.xlsx
# ```

# %%
with plots.messages() as said:
    served = project_households(
        state="AM",
        group=system,
        coverage=coverage,
        years=[2026, 2030, 2035],
        year_end=True,
        interval=80,
    )
plots.prose(said.warnings)
served = served.set_index("year")

# %% tags=["hide-input"]
labels = {"population": "People", "households": "Households"}
labels |= {"households_low": "Households, low", "households_high": "Households, high"}
labels |= {"connections": "Connections", "dwellings": "Dwellings"}
plots.table(
    served[list(labels)].rename(columns=labels).T.rename_axis("On 31 December"),
    "tab-planning-system",
    "A made-up isolated system, with the 80% interval of its households.",
)

# %% [markdown] tags=["live"]
# The warnings concern the rest of the state, which is outside the system. By the end of 2035 the
# system needs {eval}`number(served.at[2035, "connections"], -2)` connections,
# {eval}`number(served.at[2035, "connections"] - served.at[2026, "connections"], -2)` more than in 2026
# ({numref}`tab-planning-system`). If holiday and empty homes are connected too, it needs about
# {eval}`number(served.at[2035, "dwellings"], -2)`.
# <!-- check: len(said.warnings) == 2 -->

# %% [markdown]
# {ref}`households` explains these columns. A share stays the same in every year, and is applied to
# people and homes alike. If the system serves a town that grows faster than its countryside, that
# understates its growth.
#
# (planning-totals)=
# ## Keep the official totals
#
# A plan may have to agree with IBGE's yearly estimates. `totals` keeps each area's given total to the
# person, and projects only its sexes and ages. The table needs every area of the run. IBGE's file of
# estimates can be given as it comes:
#
# ```console
# municipop project --state RN --totals estimates2025.csv --out rn2025.csv
# ```
#
# We do not carry that file, so here is a made-up table: our own totals for 2026, with a tenth more in
# our town.

# %%
with plots.messages():
    usual = project(state=state, years=[2026], ages=[0, 15, 60], by="total")
totals = usual.groupby(["area", "year"], observed=True)["population"].sum()
totals[code, 2026] = round(1.1 * totals[code, 2026])
given = totals.reset_index()  # area, year and population

with plots.messages() as said:
    kept = project(state=state, totals=given, ages=[0, 15, 60], by="total")
plots.prose(said.warnings)

sides = pd.DataFrame()
for label, rows in {"Projected": usual, "With the totals": kept}.items():
    sides[label] = rows[rows["area"] == code].set_index("ages")["population"]
plots.table(sides.rename_axis("Ages"))

# %% [markdown] tags=["live"]
# The last column adds up to {eval}`number(sides["With the totals"].sum())`, the total that we gave
# {eval}`name`.
# <!-- check: sides["With the totals"].sum() == totals[code, 2026] -->

# %% [markdown]
# (planning-ages)=
# ## How single ages are made
#
# Bands are sums of single years, which `--ages single` gives. The methods project five-year groups, so
# each group must be split. Fifths would be the simplest way. We improve on them in three steps.
#
# 1. **The state's shape.** Some years had more births than others, all over the state.
# 2. **The town's lean.** If its share of the state is higher in the next group than in the one before,
#    its people lean towards the older end of this one.
# 3. **Its own bumps.** A cohort that was large for its group at the last census stays so. It keeps half
#    of its bump after twelve years.
#
# To test the splitting alone, we apply it to the true groups of 2022, given the state's true shape and
# the bumps of 2010.


# %%
def in_groups(single):
    """From (age, area) to (year within its group, group, area)."""
    return single.reshape(-1, 5, single.shape[1]).swapaxes(0, 1)


def ways_to_split(codes):
    true = in_groups(single_2022.loc[codes, :89].to_numpy().T)
    groups, shape = true.sum(axis=0), true.sum(axis=2)

    flat = ages.weights(shape, np.zeros(groups.shape))  # step 1
    leaning = ages.weights(shape, ages.leaning(groups))  # step 2
    past = single_2010.reindex(codes, fill_value=0).loc[:, :89].to_numpy().T
    bumps = np.zeros(past.shape)
    bumps[12:] = ages.cohort_bumps(past)[:-12] / 2  # step 3: twelve years older
    bumpy = leaning * (1 + in_groups(bumps))

    ways = {"Counted": true, "Fifths": np.stack([groups / 5] * 5)}
    for label, weights in {"Shape": flat, "Lean": leaning, "Bumps": bumpy}.items():
        ways[label] = ages.split(groups, weights, shape)
    return ways


five_to_nine = pd.DataFrame(index=pd.Index(range(5, 10), name="Age"))
for label, people in ways_to_split(areas.index).items():
    five_to_nine[label] = people[:, 1, place]
plots.table(five_to_nine, formats=",.0f")

# %% [markdown] tags=["live"]
# Those are the children of 5 to 9 in {eval}`name`, after each step in turn. To score a split, we add
# up its misses at every age, over and under, as a share of the municipality's people.

# %%
parts = []
for _, members in register.groupby("state"):
    ways = ways_to_split(members.index)
    true = ways.pop("Counted")
    misses = {label: np.abs(x - true).sum(axis=(0, 1)) for label, x in ways.items()}
    everyone = single_2022.loc[members.index].sum(axis=1)
    parts.append(pd.DataFrame(misses, index=members.index).div(everyone, axis=0))
misplaced = pd.concat(parts)

classes = ["Under 5,000", "5,000 to 50,000", "Over 50,000"]
sizes = pd.cut(single_2022.sum(axis=1), [0, 5_000, 50_000, np.inf], labels=classes)
medians = misplaced.groupby(sizes, observed=True).median().rename(str)
medians.loc["All"] = misplaced.median()

# %% tags=["hide-input"]
plots.table(
    medians.rename_axis("People"),
    "tab-planning-ages",
    "People misplaced in the median municipality when the true groups of 2022 are split into single "
    "years, to age 89, after each step.",
    ".2%",
)

# %% [markdown]
# Each step helps, and the lean least ({numref}`tab-planning-ages`), but much is left,
# especially in small towns. A real projection adds the error of the groups themselves. So plan on
# bands, not on single years. We chose the twelve years of step 3 after a trial on this same census.
# <!-- check: medians.loc["All"].is_monotonic_decreasing and medians.loc["All"].diff().idxmax() == "Lean" and medians.at["All", "Bumps"] < 0.062 and medians["Bumps"].idxmax() == classes[0] -->
#
# (planning-urban)=
# ## Urban and rural
#
# `urban` says how many of each total live in urban areas. It works for totals only.
#
# ```console
# municipop project --state RN --urban --years 2035 --out urban.csv
# ```
#
# We measure the urban share by its log odds, which keeps it between 0 and 100%. Every municipality's
# log odds then change as those of the state's median one did between the censuses. That trend fades, as
# the drift of {ref}`the blend <blend>` does.

# %%
shares = pd.DataFrame({year: data.urban_shares(year) for year in (2000, 2010, 2022)})
fade = backtest.constants("blend")["persistence"].item()


def urban_share(codes, earlier, later, year):
    before, after = shares.loc[codes, [earlier, later]].to_numpy().T
    trend = urban.typical_trend(before, after) * 10 / (later - earlier)
    decades = blend.decades(year + 0.5 - data.CENSUS_DATES[later], fade)
    return pd.Series(urban.share_path(after, [trend * decades])[0], index=codes)


by_steps = urban_share(areas.index, 2010, 2022, 2035)
with plots.messages():
    result = project(state=state, urban=True, years=[2035]).set_index("area")
by_package = result["urban"] / result["population"]

# %% [markdown] tags=["live"]
# {eval}`name` was {eval}`percent(shares.at[code, 2022], 1)` urban in 2022. For 2035 our steps give
# {eval}`percent(by_steps[code], 1)`, and the package {eval}`percent(by_package[code], 1)`. Now the same
# from 2000 and 2010, against the 2022 census.
# <!-- check: np.allclose(by_steps, by_package, atol=0.001) -->

# %%
known = register[shares[2010].notna()]
parts = [urban_share(x.index, 2000, 2010, 2022) for _, x in known.groupby("state")]
foreseen = pd.DataFrame({"The state's trend": pd.concat(parts)})
foreseen["Held still"] = shares[2010]
points = 100 * foreseen.sub(shares[2022], axis=0)

summary = pd.DataFrame({"Median miss": points.abs().median(), "Bias": points.mean()})
summary["One in ten over"] = points.abs().quantile(0.9)
plots.table(summary.rename_axis("In points"), formats=".2f")

# %% [markdown]
# The trend beats a share held still, though we chose its form with this census in view. One
# municipality in ten is missed by over
# {eval}`number(summary.at["The state's trend", "One in ten over"])` points. A share can jump when the
# urban limits are redrawn, and no trend foresees that. The column has no interval.
# <!-- check: summary["Median miss"].idxmin() == "The state's trend" and summary["Median miss"].min() < 3 -->
#
# ## Exercises
#
# ```{exercise} Bounds do not add up
# :label: ex-planning-bounds
#
# Project the people of 60 and over in 2040 for each municipality, with the options in `planner`. Add up
# `low` and `high` over those in the town's `region`, which `regions` lists. Compare the result with
# `older`. Why is one interval wider?
# ```
#
# ```{solution-start} ex-planning-bounds
# :class: dropdown
# ```

# %%
with plots.messages():
    each = project(**planner, ages=[0, 60], years=[2040])
members = regions.loc[regions["group"] == region, "area"]
each = each[each["area"].isin(members) & (each["ages"] == "60+")]

columns = ["population", "low", "high"]
both = pd.DataFrame({"Added up": each[columns].sum()})
both["As a group"] = older.loc[2040, columns]
plots.table(both.set_axis(["People", "Low", "High"]).T.rename_axis("In 2040"))

# %% [markdown]
# The people are the same. Added bounds describe a future in which every municipality is at its low end
# at once, or at its high end. Neighbours do err together, but only in part, so the group's interval is
# narrower.
# <!-- check: both.loc["population"].nunique() == 1 and (both.loc["high"] - both.loc["low"]).idxmax() == "Added up" -->
#
# ```{solution-end}
# ```
