# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   live: true
#   needs_sources: true
# ---

# %% [markdown]
# (brazil)=
# # Brazil's municipalities
#
# A country's total says little about any one of its towns. Which places will grow, which will
# shrink, and where will old people outnumber pupils? This chapter runs {ref}`the blend <blend>` on
# every municipality, just as {ref}`the states' pages <states>` do, and reads the result. It then
# asks how much of that reading we can trust.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, backtest, data, plots, project, project_households
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
censuses = [2010, 2022]
revision = 2024
horizon = None  # the last year; None is 2050, or the control's last if sooner
as_of = "latest"  # the last year of births and other indicators to use, or None
census = []  # files that hold a census of your own
control = None  # a file to use instead of IBGE's revision
crosswalk = None
households = []  # files that hold counts of households
census_dates = None  # as ["2022-08-01", "2030-08-01"]
reading = None  # options of `municipop.read_table`, for the census files

# %%
given = {"state": "all", "censuses": censuses, "revision": revision}
given |= {"census": census or None, "control": control, "crosswalk": crosswalk}
given |= {"census_dates": census_dates, "reading": reading}
if reading and households:  # keep back what describes the households' files alone
    columns = dict(reading.get("columns", {}))
    columns.pop("households", None)
    given["reading"] = reading | {"columns": columns} if census else None

with plots.messages():
    inputs = data.load(**given | {"state": "DF"})  # any state tells the years
first, base = inputs.census_years
if horizon is None:
    end = int(inputs.control_years[-1])
    horizon = min(end, 2050) if base < 2050 else end
if as_of == "latest":  # the pinned series lead on from the pinned census of 2022
    pinned = not census and base == 2022
    as_of = int(data.indicator("births").columns.max()) if pinned else None

blend = {"as_of": as_of, "interval": 80, "state_error": True, "by": "total"}
with plots.messages() as said:
    result = project(**given, **blend, years=range(base, horizon + 1))
wide = result.pivot(index="area", columns="year", values=["population", "low", "high"])
people = wide["population"]

# %% [markdown]
# ## The totals we are given

# %%
towns = pd.DataFrame({"start": people[base], "end": people[horizon]})
towns["low"], towns["high"] = wide["low"][horizon], wide["high"][horizon]
towns["shrinks"] = towns["end"] < towns["start"]
abbreviations = {code: state for state, (code, _) in data.STATES.items()}
towns["state"] = towns.index.str[:2].map(abbreviations)
names = result.groupby("area", observed=True)["name"].first().astype(str)
towns["name"] = names + " (" + towns["state"] + ")"

nation = people.sum()
by_state = people.groupby(towns["state"]).sum()
falling = by_state[horizon] < by_state[horizon - 1]

# %% [markdown]
# Each state follows {eval}`"the control" if control else f"IBGE's {revision} revision"`. Added up,
# the states hold {eval}`number(nation[base])` people on 1 July {eval}`base` and
# {eval}`number(nation[horizon])` in {eval}`horizon`.
# {eval}`f"The peak comes in {nation.idxmax()}, at {nation.max():,.0f}." if base < nation.idxmax() < horizon else ""`
# In the last year the population is falling in {eval}`falling.sum()` of the {eval}`len(falling)`
# states, the Federal District counted as one.
#
# None of this is our finding. Our part is to share each state's total among its municipalities,
# {eval}`number(len(towns))` in all. We measure every change from {eval}`base` with the census scaled
# to the same projection, so that people whom the census missed do not look like growth.
# {eval}`next((note for note in said.notes if note.startswith("Indicators used")), "")`

# %% tags=["hide-input"]
regions = {"1": "North", "2": "Northeast", "3": "Southeast", "4": "South", "5": "Centre-West"}
by_region = people.groupby(towns.index.str[0]).sum().rename(regions)
by_region.loc["Brazil"] = nation
shrink = towns["shrinks"].groupby(towns.index.str[0]).mean().rename(regions)
shrink["Brazil"] = towns["shrinks"].mean()
rows = by_region[[base, horizon]] / 1e6
rows["Change"] = rows[horizon] / rows[base] - 1
rows["Peak"], rows["Shrink"] = by_region.idxmax(axis=1), shrink
caption = f"Millions of people by major region, and the share of municipalities whose central figure falls. Only that last column is ours. A peak in {horizon} means that none has come yet."
formats = {base: ".1f", horizon: ".1f", "Change": "+.1%", "Peak": ".0f", "Shrink": ".0%"}
plots.table(rows.rename_axis("Region"), "tab-brazil-regions", caption, formats)

# %% [markdown]
# ## Where people will live

# %%
towns["growth"] = (towns["end"] / towns["start"]) ** (1 / (horizon - base)) - 1
surely_more = towns["low"] > towns["start"]
surely_fewer = towns["high"] < towns["start"]
undecided = ~(surely_more | surely_fewer)

shrinks = towns[towns["shrinks"]]
gained = (towns["end"] - towns["start"]).clip(lower=0).sort_values(ascending=False)
half_of_gain = (gained.cumsum() < gained.sum() / 2).sum() + 1
in_state = towns.groupby("state")["shrinks"].mean().drop("DF")

# %% [markdown]
# **The 80% interval for {eval}`horizon` shows growth in {eval}`number(surely_more.sum())`
# municipalities and decline in {eval}`number(surely_fewer.sum())`. For the other
# {eval}`number(undecided.sum())`, or {eval}`percent(undecided.mean())`, it leaves the direction
# open.** So what follows is about the central figures, and mostly about leanings.
# <!-- check: undecided.mean() > 0.5 -->
#
# By those figures {eval}`number(len(shrinks))` municipalities shrink. They are
# {eval}`percent(len(shrinks) / len(towns))` of the municipalities and start with
# {eval}`percent(shrinks["start"].sum() / nation[base])` of the people. Between them they lose
# {eval}`number((shrinks["start"] - shrinks["end"]).sum() / 1e6, 1)` million. The others gain
# {eval}`number(gained.sum() / 1e6, 1)` million, and half of that gain goes to just
# {eval}`number(half_of_gain)` municipalities, led by {eval}`listing(towns["name"][gained.index[:3]])`.
# The share that shrinks is highest in {eval}`data.state_name(in_state.idxmax())`, at
# {eval}`percent(in_state.max())`. It is under a half in {eval}`(in_state < 0.5).sum()` of the
# {eval}`len(in_state)` states that have more than one municipality.
#
# Read {numref}`fig-brazil-growth` with two things in mind. Colour follows land, not people, so the
# vast municipalities of the Amazon draw the eye. And a state's border can show as a step in colour,
# because each side is held to its own state's total.

# %% tags=["hide-input"]
breaks = (-1, -0.5, -0.25, 0, 0.25, 0.5, 1)
fig = plots.choropleth(100 * towns["growth"], "% a year", breaks, legend="inside")
caption = f"Projected growth by municipality, {base} to {horizon}. Dark lines are state borders."
plots.figure(fig, "fig-brazil-growth", caption)

# %% [markdown]
# ### Large and small

# %%
edges = [0, 5_000, 10_000, 20_000, 50_000, 100_000, 500_000, np.inf]
labels = ["0–5", "5–10", "10–20", "20–50", "50–100", "100–500", "500+"]
towns["size"] = pd.cut(towns["start"], edges, right=False, labels=labels)
towns["reach"] = (towns["high"] - towns["low"]) / 2 / towns["end"]
classes = towns.groupby("size", observed=True)
change = classes["end"].sum() / classes["start"].sum() - 1

# %% [markdown]
# {numref}`tab-brazil-sizes` sorts municipalities by their size in {eval}`base`. Those of
# {eval}`change.idxmax()` thousand people fare best: together they change by
# {eval}`percent(change.max(), 1, sign=True)`. Those of {eval}`change.idxmin()` thousand fare worst,
# at {eval}`percent(change.min(), 1, sign=True)`. The share that shrinks runs from
# {eval}`percent(classes["shrinks"].mean().min())` in one class to
# {eval}`percent(classes["shrinks"].mean().max())` in another. The largest cities are held back by
# the blend's term for size, which we added {ref}`after seeing the census of 2022 <blend-examination>`.

# %% tags=["hide-input"]
rows = pd.DataFrame({"Number": classes.size(), "People": classes["start"].sum() / nation[base]})
rows["Change"], rows["Shrink"], rows["±"] = (
    change,
    classes["shrinks"].mean(),
    classes["reach"].median(),
)
caption = f"Municipalities by thousands of people in {base}: their share of the people, their change to {horizon}, the share that shrinks, and half the width of the median 80% interval."
formats = {"People": ".1%", "Change": "+.1%", "Shrink": ".0%", "±": ".0%"}
plots.table(rows.rename_axis("Size"), "tab-brazil-sizes", caption, formats)

# %% [markdown]
# ### When decline arrives

# %%
falls = people.diff(axis=1).drop(columns=base) < 0
of_places = falls.mean()
of_people = (people * falls).sum().drop(base) / nation.drop(base)

# %% [markdown]
# A town that ends larger than it began may already be past its peak. So we also count, year by
# year, the municipalities that are smaller than the year before ({numref}`fig-brazil-decline`).
# They are {eval}`percent(of_places[base + 1])` of the total in {eval}`base + 1` and
# {eval}`percent(of_places[horizon])` in {eval}`horizon`. The timing comes mostly from the states'
# paths: a municipality with a steady share turns when its state does.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.8))
ax.plot(100 * of_places, "o-", color=plots.RED, ms=3, label="Share of municipalities")
ax.plot(100 * of_people, "s--", color=plots.BLUE, ms=3, label="Share of people who live in them")
ax.set(ylim=(0, 100), ylabel="%")
ax.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])
ax.legend(loc="upper left")
plots.figure(fig, "fig-brazil-decline", "Municipalities with fewer people than a year earlier.")

# %% [markdown]
# ## Fewer pupils, more old people

# %%
has_ages = inputs.later.shape[2] > 10  # five-year groups, to 50 and over at least
if has_ages:
    with plots.messages():
        bands = project(**given, **blend, years=[base, horizon], ages=[0, 4, 18, 60])
    bands = bands.pivot(index="area", columns=["ages", "year"])
    pupils, old = bands["population"]["4-17"], bands["population"]["60+"]
    fewer_pupils = bands["high"]["4-17"][horizon] < pupils[base]
    more_old = bands["low"]["60+"][horizon] > old[base]
    outnumber = (old > pupils).sum()

# %% [markdown]
# <!-- if: not has_ages -->
# The census of {eval}`base` was given without ages, so this edition says nothing of ageing.

# %% [markdown]
# <!-- if: has_ages -->
# People aged 60 and over are {eval}`percent(old[base].sum() / nation[base])` of Brazil in
# {eval}`base` and {eval}`percent(old[horizon].sum() / nation[horizon])` in {eval}`horizon`
# ({numref}`fig-brazil-ageing`). Those of compulsory school age, 4 to 17, go from
# {eval}`number(pupils[base].sum() / 1e6, 1)` million to {eval}`number(pupils[horizon].sum() / 1e6, 1)`
# million. The older group is the larger in {eval}`number(outnumber[base])` municipalities at the
# start, and in {eval}`number(outnumber[horizon])` at the end.
#
# **Over the whole 80% interval, old people increase in {eval}`number(more_old.sum())` municipalities,
# and those of school age fall in {eval}`number(fewer_pupils.sum())`.** Ageing is firmer ground than
# growth. <!-- check: more_old.mean() > 1 - undecided.mean() -->
# Nearly everyone who will be old in {eval}`horizon` has already been counted, and the change comes
# with the states' own pyramids, whatever the method. The number of pupils is less sure than its
# interval says. It rests on the births that the states' projections assume, and we allow those
# projections no more error for the unborn than for other ages.

# %% tags=["hide-input"]
if has_ages:
    fig = plt.figure(figsize=(plots.WIDTH, 3.6), layout="none")
    for left, year in ((0.0, base), (0.5, horizon)):
        ax = fig.add_axes((left, 0.22, 0.5, 0.71))
        shares, legend = 100 * old[year] / people[year], "below" if left else None
        breaks = (15, 20, 25, 30, 35)
        plots.choropleth(shares, "Aged 60 and over, %", breaks, centre=None, ax=ax, legend=legend)
        ax.set_title(str(year), loc="center")
    ax.get_legend().set_bbox_to_anchor((0, 0))
    caption = f"The share of people aged 60 and over, in {base} and in {horizon}."
    plots.figure(fig, "fig-brazil-ageing", caption)

# %% [markdown]
# ## Households

# %%
files = given | {"households": households or None, "reading": reading}
try:
    with plots.messages():
        homes = project_households(**files, years=[base, horizon], population=result)
    homes = homes.pivot(index="area", columns="year", values="households")
    more_homes = towns["shrinks"] & (homes[horizon] > homes[base])
except InputError as reason:
    homes = None
    plots.prose([str(reason)])

# %% [markdown]
# <!-- if: homes is not None -->
# Water, electricity and refuse collection are planned by the household. Brazil goes from
# {eval}`number(homes[base].sum() / 1e6, 1)` million of them to
# {eval}`number(homes[horizon].sum() / 1e6, 1)` million, and from
# {eval}`number(nation[base] / homes[base].sum(), 1)` people for each to
# {eval}`number(nation[horizon] / homes[horizon].sum(), 1)`. Households increase in
# {eval}`number(more_homes.sum())` of the {eval}`number(len(shrinks))` municipalities that shrink.
#
# These figures are the weakest in the chapter. They add the error of
# {ref}`the household method <households>` to that of the people, and no later census has tested
# the lines that it draws from 2022.

# %% [markdown]
# ## How sure can we be?
#
# ### Of one municipality
#
# For the median municipality, the 80% interval for {eval}`horizon` reaches about
# {eval}`percent(towns["reach"].median())` to each side. The median projected change, up or down, is
# {eval}`percent((towns["end"] / towns["start"] - 1).abs().median())`.
# {numref}`fig-brazil-certainty` is the first map again, with only the firmer cases in strong colour.
# {ref}`An exercise <ex-brazil-chance>` weighs each leaning by its chance.

# %% tags=["hide-input"]
verdict = np.select([surely_fewer, surely_more, towns["shrinks"]], [-2, 2, -0.5], 0.5)
words = ["Shrinks", "Leans down", "Leans up", "Grows"]
title = f"{base} to {horizon}"
fig = plots.choropleth(
    pd.Series(verdict, towns.index), title, (-1, 0, 1), legend="inside", words=words
)
caption = "Where the 80% interval settles the direction of change, and where the central figure only leans."
plots.figure(fig, "fig-brazil-certainty", caption)

# %% [markdown]
# ### Of the pattern

# %%
ends = pd.DataFrame({"Blend": towns["end"]})
for method in ["aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar"]:
    try:
        with plots.messages():
            other = project(**given, method=method, years=[horizon], by="total")
        ends[backtest.LABELS[method]] = other.set_index("area")["population"]
    except InputError as reason:
        plots.prose([str(reason)])
relative = ends.div(towns["start"], axis=0)
counts = (relative < 1).sum()
if not census:
    past = data.census_totals(base) / data.census_totals(first, boundaries=base)

# %% [markdown]
# Would another method tell another story? {numref}`tab-brazil-methods` gives each the same state
# totals. The number of municipalities that shrink runs from {eval}`number(counts.min())`
# ({eval}`counts.idxmin()`) to {eval}`number(counts.max())` ({eval}`counts.idxmax()`). All the
# methods agree on decline in {eval}`number((relative < 1).all(axis=1).sum())` and on growth in
# {eval}`number((relative > 1).all(axis=1).sum())`.

# %% [markdown]
# <!-- if: not census -->
# The blend keeps only the part of past growth that tends to last. That lowers its typical error,
# but makes its map smoother than the future will be. In the {eval}`base - first` years between the
# censuses, the count fell by over a quarter in {eval}`number((past < 0.75).sum())` municipalities and
# rose by over a half in {eval}`number((past > 1.5).sum())`. In the next {eval}`horizon - base` years
# the blend has {eval}`number((relative["Blend"] < 0.75).sum())` of the first kind and
# {eval}`number((relative["Blend"] > 1.5).sum())` of the second. Other towns will boom or empty too,
# for reasons that no census yet shows. The projection cannot say which.
# <!-- check: np.log(relative["Blend"]).std() / (horizon - base) < np.log(past).std() / (base - first) -->

# %% tags=["hide-input"]
rows = pd.DataFrame(
    {"< 1": counts, "< 0.75": (relative < 0.75).sum(), "> 1.5": (relative > 1.5).sum()}
)
rows["Least"], rows["Most"] = relative.min(), relative.max()
caption = f"The ratio of people in {horizon} to those in {base}: how many municipalities shrink, lose over a quarter or gain over a half, and the extreme ratios."
plots.table(
    rows.rename_axis("Method"), "tab-brazil-methods", caption, {"Least": ".2f", "Most": ".2f"}
)

# %% [markdown]
# ### Of the totals

# %%
rival = 2018 if revision == 2024 and not control else 2024
theirs = data.revision_totals(rival)
year = min(horizon, theirs.index[-1])
if year >= base:
    gaps = theirs.loc[year, by_state.index] / by_state[year] - 1

# %% [markdown]
# <!-- if: year >= base -->
# The states' totals will be wrong too. For {eval}`year`, IBGE's {eval}`rival` revision has
# {eval}`number(theirs.at[year, "BR"] / 1e6)` million people in Brazil, against the
# {eval}`number(nation[year] / 1e6)` million used here. By state the gap runs from
# {eval}`percent(gaps.min(), sign=True)` in {eval}`data.state_name(gaps.idxmin())` to
# {eval}`percent(gaps.max(), sign=True)` in {eval}`data.state_name(gaps.idxmax())`. An error of that
# kind moves all the municipalities of a state together. Our intervals allow for it by the usual
# gap between past revisions, but not for an error in the estimate of the undercount.

# %% [markdown]
# Nor is the blend itself well tested over decades. Its {ref}`longest tests <intervals-decades>` are
# on larger areas and without ages, and its form was chosen with the census of 2022 in view. The
# next census is the real test.
#
# ## The full result
#
# {ref}`Each state has a page <states>`, with every year by sex and age to download, and the
# warnings about its data. {ref}`The look-up <lookup>` shows one municipality at a time.

# %%
chosen = result[(result["year"] % 5 == 0) | result["year"].isin([base, horizon])]
text = "Every municipality, every fifth year, with intervals"
plots.download(chosen, f"brazil_{base}_{horizon}.csv", text)

# %% [markdown]
# ## Exercises
#
# ```{exercise} Half the people
# :label: ex-brazil-half
#
# Rank the municipalities in `people` by size. How many does it take to hold half of Brazil's
# people in the first year, and how many in the last? Guess before you compute: many small places
# shrink, but what do the largest cities do?
# ```
#
# ```{solution-start} ex-brazil-half
# :class: dropdown
# ```

# %%
needed, top_ten = {}, {}
for when in (base, horizon):
    shares = people[when].sort_values(ascending=False) / nation[when]
    needed[when] = (shares.cumsum() < 0.5).sum() + 1
    top_ten[when] = shares.head(10).sum()

# %% [markdown]
# It takes {eval}`number(needed[base])` municipalities in {eval}`base` and
# {eval}`number(needed[horizon])` in {eval}`horizon`. The ten largest go from
# {eval}`percent(top_ten[base], 1)` of the people to {eval}`percent(top_ten[horizon], 1)`. Remember
# that a municipality is not a city: when a capital loses people to its suburbs, this measure shows
# dispersal even though the metropolis grows.

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} How many will really shrink?
# :label: ex-brazil-chance
#
# Counting the projections that point down treats a 51% chance as a certainty. Assume that the
# logarithm of each municipality's final population is normal, centred on `end` in `towns`, with 80%
# of it between `low` and `high`. Find each municipality's chance of shrinking, and add the chances
# up. Why does the sum differ from the count? Why can it give no honest interval for that number?
# ```
#
# ```{solution-start} ex-brazil-chance
# :class: dropdown
# ```

# %%
from statistics import NormalDist

normal = NormalDist()
spread = np.log(towns["high"] / towns["low"]) / (2 * normal.inv_cdf(0.9))
chance = (np.log(towns["start"] / towns["end"]) / spread).map(normal.cdf)

# %% [markdown]
# The chances add up to about {eval}`number(chance.sum(), -1)`, against a count of
# {eval}`number(len(shrinks))`. For {eval}`percent(chance.between(0.3, 0.7).mean())` of
# municipalities the chance lies between 30% and 70%. Each of these adds a whole unit or nothing to
# the count, but only about a half to the sum.
#
# The sum is an expected value, which holds however the errors are related. An interval would need
# that relation. Neighbours err together, the errors of sharing out must cancel within a state, and
# an error in a state's total moves all its municipalities at once.

# %% [markdown]
# ```{solution-end}
# ```
