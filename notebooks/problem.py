# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (problem)=
# # Why municipalities are hard to project
#
# A school takes years to build and a power line serves for decades. Whoever plans one needs to know
# how many people will live in one town, and how old they will be. IBGE, Brazil's statistical
# office, projects the country and its states decades ahead. For the municipality (*município*) it
# publishes an estimate of the current year's total, and stops there.
#
# This book is about the missing step: dividing a state's future among its municipalities. This
# chapter shows why the step is hard, sets up the frame that all the methods share, and introduces
# the censuses that they work from.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import data, load_census, load_revision, plots
from municipop.methods.closure import close, whole_people
from municipop.plots import number, percent

# %% [markdown]
# ## One state, many futures
#
# We load four censuses, all on the boundaries of 2022, so that a split is not mistaken for a decline.
# A municipality is known by its seven-digit IBGE code.

# %%
brazil = pd.DataFrame()
for year in (1991, 2000, 2010, 2022):
    brazil[year] = data.census_totals(year, boundaries=2022)

names = data.municipalities()["name"]
rn = brazil.loc[data.municipalities("RN").index]

change = rn[2022] / rn[1991]
fastest, slowest, natal = change.idxmax(), change.idxmin(), "2408102"
three = rn.loc[[fastest, natal, slowest]].rename(index=names)
plots.table(three.rename_axis("Municipality"), formats=",.0f")

# %% [markdown]
# Rio Grande do Norte, in the Northeast, grew by {eval}`percent(rn[2022].sum() / rn[1991].sum() - 1)`
# between the censuses of 1991 and 2022. That says little about any one of its {eval}`len(rn)`
# municipalities, of which {eval}`int((change < 1).sum())` shrank ({numref}`fig-problem-paths`).
# {eval}`names[fastest]` multiplied its population by {eval}`number(change[fastest], 1)`, while the
# count of {eval}`names[slowest]` fell by {eval}`percent(1 - change[slowest])`. Natal, the capital, grew
# until 2010 and then lost {eval}`percent(1 - rn.at[natal, 2022] / rn.at[natal, 2010])`.
# <!-- check: rn.at[natal, 1991] < rn.at[natal, 2000] < rn.at[natal, 2010] > rn.at[natal, 2022] -->

# %% tags=["hide-input"]
index = 100 * rn.div(rn[1991], axis=0)
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.4))
ax.plot(index.columns, index.T, color=plots.GREY, linewidth=0.5, alpha=0.45)
for label, path, colour, shift in (
    (names[fastest], index.loc[fastest], plots.BLUE, 0),
    ("The state", 100 * rn.sum() / rn[1991].sum(), plots.INK, 4),
    ("Natal", index.loc[natal], plots.GREEN, -4),
    (names[slowest], index.loc[slowest], plots.RED, 0),
):
    ax.plot(path, color=colour, marker="o", markersize=3.5, linewidth=2)
    ax.annotate(
        label, (2022, path[2022]), (6, shift), textcoords="offset points", color=colour, va="center"
    )
ax.set(yscale="log", xticks=index.columns, ylabel="Population (1991 = 100, log scale)")
ax.set_yticks([50, 100, 200, 400], ["50", "100", "200", "400"])
ax.minorticks_off()
plots.figure(
    fig,
    "fig-problem-paths",
    "The municipalities of Rio Grande do Norte at four censuses, all on the boundaries of 2022. Each grey line is one municipality.",
)

# %% [markdown]
# A state is projected by {ref}`the cohort-component method <components>`: births, deaths and migrants
# are forecast separately, by sex and age, and added up year by year. That method rarely serves for a
# municipality, for three reasons.

# %%
groups = load_census(2022)
old_men = groups.loc[(groups["sex"] == "male") & (groups["age"] == 75), "population"]

rates = pd.DataFrame()  # growth in percent a year, by the census that ends the period
for start, end in ((1991, 2000), (2000, 2010), (2010, 2022)):
    gap = data.CENSUS_DATES[end] - data.CENSUS_DATES[start]
    rates[end] = 100 * np.log(brazil[end] / brazil[start]) / gap

persistence = rates[2010].corr(rates[2022])
turned = np.sign(rates[2010]) != np.sign(rates[2022])

# %% [markdown]
# **The numbers are small.** Half of Brazil's {eval}`number(len(brazil))` municipalities had at most
# {eval}`number(brazil[2022].median())` people in 2022, and the smallest,
# {eval}`names[brazil[2022].idxmin()]`, had {eval}`number(brazil[2022].min())`. Divided by sex and age,
# the counts become tiny: a quarter of the municipalities have {eval}`number(old_men.quantile(0.25))` men
# aged 75 to 79, or fewer. A rate computed from so few people is partly chance.
#
# **Migration is large and unrecorded.** A move to the next town leaves the state's total as it was,
# yet such moves decide a municipality's future. Births and deaths are registered every year. Moves
# are not, and show only at the next census.
#
# **Trends bend.** A dam is finished, a suburb fills up, a factory closes.
# {numref}`fig-problem-persistence` sets each municipality's growth between the last two censuses
# against its growth in the decade before. The correlation is {eval}`number(persistence, 2)`, and in
# {eval}`percent(turned.mean())` of municipalities the direction changed. The past is a guide, but only
# in part.
# <!-- check: 0.2 < persistence < 0.8 -->

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.3))
sizes = brazil[2022].sort_values()
left.plot(sizes, 100 * np.arange(1, len(sizes) + 1) / len(sizes), label="Municipalities")
left.plot(sizes, 100 * sizes.cumsum() / sizes.sum(), label="People")
left.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22))
left.set(
    xscale="log",
    title="Most are small",
    xlabel="Population in 2022",
    ylabel="In places up to this size (%)",
)
left.set_xticks([1e3, 1e5, 1e7])
left.xaxis.set_major_formatter(plots.THOUSANDS)
right.scatter(rates[2010], rates[2022], s=3, color=plots.BLUE, alpha=0.25, linewidths=0)
right.axline((0, 0), slope=1, color=plots.INK, linewidth=0.8)
right.set(
    xlim=(-4, 6),
    ylim=(-4, 6),
    title="Growth persists in part",
    xlabel="2000 to 2010 (% a year)",
    ylabel="2010 to 2022 (% a year)",
)
outside = (~rates[2010].between(-4, 6) | ~rates[2022].between(-4, 6)).sum()
plots.figure(
    fig,
    "fig-problem-persistence",
    f"Size and growth of Brazil's municipalities. On the right, a municipality that kept its pace would lie on the line; {outside} lie outside the frame.",
)

# %% [markdown]
# ## From the top down
#
# Every method in this book therefore borrows strength from a larger area (*área maior*), whose
# projection is taken as given. We call that projection the **control**. The methods forecast only
# how it will be shared among the small areas (*áreas menores*). Some also use a level in between:
# until 2017 IBGE grouped neighbouring municipalities into **microregions** (*microrregiões*), and those into
# **mesoregions** (*mesorregiões*).
#
# Write $N_i(t)$ for the population of area $i$ at time $t$ and $R(t)$ for the control. The area's
# **share** is $s_i(t) = N_i(t) / R(t)$, so a projection is
#
# $$
# N_i(t) = s_i(t)\, R(t), \qquad \sum_i s_i(t) = 1.
# $$ (eq-problem-share)
#
# Falling fertility, longer lives and migration between states all come in through $R(t)$. What is
# left for $s_i(t)$ is local: who gains at whose expense. The same equation holds within each sex
# and age group, for methods that have them.
#
# A method's first results $N'_i$ seldom add up to the control. **Closure** scales them so that they
# do:
#
# $$
# N_i = R \, \frac{N'_i}{\sum_j N'_j}.
# $$ (eq-problem-closure)
#
# Last comes rounding to **whole people**. Rounding each area to the nearest integer would spoil the
# sum, so we round every area down and hand the people left over, one each, to the areas with the
# largest remainders. By sex and age, an area that loses in one group has first claim in the next, so
# that its total stays within about a person of the exact one.
#
# ### The simplest method, by hand
#
# The least we can assume is that no share changes. This is the **constant share** method, and every
# other method has to beat it to earn its keep. Take three invented towns, and a control that grows
# from 6,000 people to 6,502.

# %%
towns = pd.DataFrame({"Counted": [1000, 2000, 3000]}, index=["Hill", "Port", "Vale"])
towns["Share"] = towns["Counted"] / towns["Counted"].sum()
towns["Projected"] = towns["Share"] * 6502
towns["Whole"] = whole_people(towns["Projected"].to_numpy())
plots.table(towns, formats={"Projected": ",.2f"})

# %% [markdown]
# Rounded down, the projections add up to {eval}`number(np.floor(towns["Projected"]).sum())`. The one
# person left over goes to Hill, whose remainder is the largest. The function `close` does the first two
# steps at once.
# <!-- check: list(towns["Whole"] - np.floor(towns["Projected"])) == [1, 0, 0] -->
# <!-- check: np.allclose(close(towns["Counted"].to_numpy(), 6502), towns["Projected"]) -->

# %% [markdown]
# ### On a real state
#
# A census comes as a *tidy table*, with one row for each area, year, sex and five-year age group
# (see {ref}`the table format <table_format>`). The control has the same columns, less the area.
# Change `state` to your own, by name or abbreviation, and run this section again.

# %% tags=["parameters"]
state = "RN"

# %%
state_name = data.state_name(state)
census = load_census(2010, state, boundaries=2022)
control = load_revision(2013, state)
plots.table(census.head(3), formats={"population": ",.0f"})

# %%
people = census.groupby("area", observed=True)["population"].sum()
share = people / people.sum()
state_in_2022 = control.query("year == 2022")["population"].sum()
constant_share = share * state_in_2022

count = brazil.loc[people.index, 2022]
error = constant_share / count - 1
control_error = state_in_2022 / count.sum() - 1
share_error = share * count.sum() / count - 1

# %% [markdown] tags=["live"]
# But for the boundaries, this is a forecast of {eval}`state_name` that could have been made in 2013.
# Against the census of 2022 it misses the typical municipality by
# {eval}`percent(error.abs().median(), 1)` (the median of the absolute errors). The miss has two parts.
# The control missed the state's count by {eval}`percent(control_error, 1, sign=True)`, and no way of
# sharing it can mend that. (The count has errors too: a census overlooks people.) Given the right
# total, the shares alone would have missed by {eval}`percent(share_error.abs().median(), 1)`. Keeping
# these two parts apart matters throughout the book: a method can be blamed only for the second.

# %% [markdown]
# ## The censuses
#
# The methods learn from how shares moved between two censuses, at times $t_0$ and $t_1$, a gap of
# $g$ years apart. {numref}`tab-problem-censuses` lists those that the package can fetch.

# %%
censuses = pd.DataFrame(index=pd.Index(data.CENSUS_DATES, name="Census"))
censuses["Gap (years)"] = pd.Series(data.CENSUS_DATES).diff()
for year in censuses.index:
    as_counted = data.census_totals(year)
    censuses.loc[year, "People"] = as_counted.sum()
    censuses.loc[year, "Municipalities"] = len(as_counted)
created = censuses["Municipalities"].diff()
plots.table(
    censuses,
    "tab-problem-censuses",
    "The four censuses, on their own boundaries. Each refers to 1 August, "
    "except that of 1991, to 1 September.",
    formats={"Gap (years)": ".1f", "People": ",.0f"},
)

# %% [markdown]
# Three things stand between these counts and a projection.
#
# **The gaps are uneven.** Ages come in five-year groups, so a ten-year gap carries each group exactly
# two groups on. A gap of twelve years does not.
#
# **Boundaries move.** The census of 2000 had {eval}`number(created[2000])` more municipalities than
# that of 1991; {eval}`number(created[2010])` were added by 2010 and {eval}`number(created[2022])` by
# 2022. Each was cut out of others, which then seem to have lost people. Many more borders were redrawn
# between existing municipalities.
#
# **Censuses miss people,** and not the same fraction each time. A change in coverage looks exactly
# like growth or decline.
#
# {ref}`A later chapter <new_census>` deals with all three. Our files also have two faults of their own.

# %%
with_ages = data.totals_with_ages_2000()
official = data.census_totals(2000)[with_ages.index]
short = 1 - with_ages / official

# %% [markdown]
# No file gives whole pyramids for 1991. And the ages for 2000 come from a copy that lacks Acre and is
# {eval}`percent(1 - with_ages.sum() / official.sum(), 2)` short elsewhere:
# {eval}`int((short > 0.01).sum())` municipalities are short by more than 1%, and
# {eval}`names[short.idxmax()]` by {eval}`percent(short.max(), 1)`. We scale each municipality's ages to
# its official total. {ref}`The list of sources <sources>` says where every file comes from.

# %% [markdown]
# ## The controls
#
# IBGE revises its projection of the states from time to time, and each edition is called a
# **revision** (*revisão*). A revision refers to 1 July of each year. It corrects the censuses for
# the people they missed, so it runs above them even in a census year.
# <!-- check: data.revision_totals(2024).at[2022, "BR"] > censuses.at[2022, "People"] -->

# %%
paths = {}  # Brazil in millions, by revision
for revision in (2013, 2018, 2024):
    paths[revision] = data.revision_totals(revision)["BR"] / 1e6

# %% tags=["hide-input"]
fig, ax = plt.subplots()
for (revision, path), colour in zip(
    paths.items(), (plots.ORANGE, plots.GREEN, plots.BLUE), strict=True
):
    ax.plot(path.index + 0.5, path, color=colour, label=f"Revision of {revision}")
ax.plot(
    list(data.CENSUS_DATES.values()),
    censuses["People"] / 1e6,
    "o",
    color=plots.INK,
    label="Census count",
)
ax.set(ylabel="Population of Brazil (millions)")
ax.legend(loc="lower right")
plots.figure(
    fig,
    "fig-problem-revisions",
    "Brazil's census counts and IBGE's three latest projections, over the years for which each gives the states.",
)

# %% [markdown]
# Controls are forecasts too, and they change ({numref}`fig-problem-revisions`). The revision of 2018
# had Brazil peak at {eval}`number(paths[2018].max())` million in {eval}`int(paths[2018].idxmax())`. That
# of 2024 has it peak at {eval}`number(paths[2024].max())` million in {eval}`int(paths[2024].idxmax())`.
# Every municipal figure in this book is conditional on its control: if the state turns out 5% smaller,
# so do its municipalities, on average. {ref}`The next chapter <components>` builds a control from its
# parts.

# %% [markdown]
# ## Five papers, five questions
#
# | The question | The method | The paper | Chapter |
# |---|---|---|---|
# | How many, of each sex and age? | Duchesne's cohort ratios, smoothed by empirical Bayes | {cite:t}`gonzaga2014` | {ref}`Duchesne <duchesne>`; {ref}`Smoothing <bayes>` |
# | Does that work for a whole country? | Cohort ratios, with a limit on extremes | {cite:t}`cedeplar` | {ref}`Cedeplar <cedeplar>` |
# | How many in all, from totals alone? | AiBi and ProjPeq | {cite:t}`eletrobras2007` | {ref}`AiBi <aibi>`; {ref}`ProjPeq <projpeq>` |
# | How many homes will need electricity? | A regression of household growth | {cite:t}`pessanha2007` | {ref}`Households <households>` |
# | How many at this very moment? | A cubic through the yearly figures | {cite:t}`ibge2019` | {ref}`The clock <clock>` |
#
# All five were written before the census of 2022. The next part of the book rebuilds each from its
# equations and checks it against its printed tables. The part after that asks how well they
# foresaw 2022, and what can be done better.
#
# ## Exercises
#
# ```{exercise} Closure with a pencil
# :label: ex-problem-closure
#
# A method projects 420, 1,310 and 2,270 people for three invented areas, and the control is 4,212.
# Close the projection with equation {eq}`eq-problem-closure`, then round it to whole people. What
# goes wrong if each area is rounded to the nearest integer?
# ```
#
# ```{solution-start} ex-problem-closure
# :class: dropdown
# ```
#
# The three add up to 4,000, so each is multiplied by 4,212 / 4,000.

# %%
areas = pd.DataFrame({"Projected": [420, 1310, 2270]})
areas["Closed"] = close(areas["Projected"].to_numpy(), 4212)
areas["Whole people"] = whole_people(areas["Closed"].to_numpy())
areas["Nearest"] = areas["Closed"].round()
plots.table(areas, formats={"Closed": ",.2f"})

# %% [markdown]
# Every remainder is under a half, so ordinary rounding loses a person. The largest remainder is the
# second area's, and it gets that person back.
# <!-- check: list(areas["Whole people"] - areas["Nearest"]) == [0, 1, 0] -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Who gains from constant shares?
# :label: ex-problem-bias
#
# The table `data.published("eletrobras2007_appendix_a_census")` holds the municipalities of Amazonas
# at past censuses. Project 2000 from 1991 by constant shares, with the state's count in 2000 as the control.
# The errors in people add up to zero. Do the percentage errors average zero too?
# ```
#
# ```{solution-start} ex-problem-bias
# :class: dropdown
# ```

# %%
printed = data.published("eletrobras2007_appendix_a_census")
amazonas = printed.pivot(index="name", columns="year", values="population").dropna()
projected = close(amazonas[1991].to_numpy(), amazonas[2000].sum())
errors = projected / amazonas[2000] - 1

# %% [markdown]
# They run from {eval}`percent(errors.min(), sign=True)` to {eval}`percent(errors.max(), sign=True)`, and
# average {eval}`percent(errors.mean(), 1, sign=True)`.
# <!-- check: abs(errors.mean()) > 0.01 -->
# A percentage error can be as large as you like upwards but never below −100%, and
# the mean counts a village as much as Manaus. Closure makes a projection right in total; it does
# not make it unbiased for the typical municipality. This is why
# {ref}`our test against the census <backtest>` reports bias beside the absolute errors.
#
# ```{solution-end}
# ```
#
# ```{exercise} Does growth persist more in large places?
# :label: ex-problem-persistence
#
# The frame `rates` holds each municipality's growth, in percent a year, up to 2000, 2010 and 2022.
# Compute the correlation between the last two periods for municipalities that had under 5,000
# people in 2010, 5,000 to 20,000, 20,000 to 100,000, and more. What does the result suggest about
# how far to trust a small town's trend?
# ```
#
# ```{solution-start} ex-problem-persistence
# :class: dropdown
# ```

# %%
labels = ["Under 5,000", "5,000 to 20,000", "20,000 to 100,000", "Over 100,000"]
size = pd.cut(brazil[2010], [0, 5e3, 2e4, 1e5, np.inf], labels=labels)

by_size = pd.Series(name="Correlation", dtype=float)
for label in labels:
    group = rates[size == label]
    by_size[label] = group[2010].corr(group[2022])
plots.table(by_size.rename_axis("People in 2010"), formats=".2f")

# %% [markdown]
# The correlation is {eval}`number(by_size.iloc[0], 2)` among the smallest places and
# {eval}`number(by_size.iloc[-1], 2)` among the largest. More of a small town's past growth is accident,
# or census error, and less of it should be carried forward. {ref}`Empirical Bayes <bayes>` turns this
# idea into an estimator.
# <!-- check: by_size.iloc[-1] > by_size.iloc[0] -->
#
# ```{solution-end}
# ```
