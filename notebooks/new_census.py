# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (new_census)=
# # From the papers to the census of 2022
#
# The papers were written for tidy circumstances: censuses ten years apart, fixed boundaries and a
# growing state. None of these held in 2022. The census came two years late, many borders had been
# redrawn, and the count fell well short of what IBGE believes the population to be.
#
# This chapter makes the four repairs that every method needs: for the gap, the boundaries, the
# coverage and the years between five-year steps. {ref}`The next chapter <flat_states>` makes a fifth,
# for states that have stopped growing. None of the repairs is particular to 2022, so
# {ref}`the next census <next_census>` needs a new file and no new code.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, backtest, data, plots, project
from municipop.methods import duchesne
from municipop.methods.interpolation import hermite_weights
from municipop.plots import number, percent

# %% [markdown]
# ## A gap of twelve years
#
# Those aged 10 to 14 in 2010 were 22 to 26 in 2022. No five-year group holds them: they are the
# older three fifths of the group 20–24 and the younger two fifths of the group 25–29
# ({numref}`fig-new-census-lexis`).

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3))
ax.fill([2010, 2022, 2022, 2010], [10, 22, 27, 15], color=plots.SKY, alpha=0.35, linewidth=0)
for year, low, high, colour, label in (
    (2010, 10, 15, plots.INK, "10–14\nin 2010"),
    (2022, 22, 25, plots.BLUE, "3/5 of 20–24"),
    (2022, 25, 27, plots.ORANGE, "2/5 of 25–29"),
):
    ax.plot([year, year], [low, high], color=colour, linewidth=5, solid_capstyle="butt")
    later = year == 2022
    ax.text(
        year + (0.4 if later else -0.4),
        (low + high) / 2,
        label,
        color=colour,
        va="center",
        ha="left" if later else "right",
    )
ax.set(
    xlim=(2007, 2026),
    ylim=(8, 31),
    xticks=[2010, 2015, 2020, 2022],
    yticks=range(10, 31, 5),
    xlabel="Year",
    ylabel="Age",
)
plots.figure(
    fig,
    "fig-new-census-lexis",
    "One cohort between the censuses of 2010 and 2022. After twelve years it straddles two age groups.",
)

# %% [markdown]
# Write the gap as $g = 5(k + f)$, with $k$ a whole number and $0 \le f < 1$. Twelve years gives
# $k = 2$ and $f = 0.4$. If people are spread evenly within a group, the cohort that was aged $x$ to
# $x + 4$ at the first census is found at the second as
#
# $$
# O_{i,x} = (1 - f)\, N_{i,x+5k}(t_1) + f\, N_{i,x+5k+5}(t_1).
# $$ (eq-new-census-cohort)
#
# Ages are not spread evenly, but the state's cohort is rebuilt by the same rule, and the methods use
# only the area's cohort ratio *relative* to the state's, $\rho_{i,x}$. An unevenness that the two
# share largely cancels.
#
# That ratio covers $g$ years, and the power $5/g$ brings it to five. The factor $K_{i,x}$ belongs to
# the step from age $x$ to $x + 5$, which several cohorts took between the censuses, wholly or in
# part. We average them, weighting each by the years $v_{y,x}$ that it spent on that step, where $y$
# is the cohort's age at the first census:
#
# $$
# K_{i,x} = \frac{\sum_y v_{y,x}\, \rho_{i,y}^{5/g}}{\sum_y v_{y,x}}.
# $$ (eq-new-census-factor)
#
# The weight is the overlap of the ages $y$ to $y + g$ with the ages $x$ to $x + 5$.
# With $g = 10$, two cohorts have five years each, and this is {ref}`Duchesne's rule <duchesne>`. With
# $g = 12$, the step from 20 to 25 was taken by the cohorts that started at 20 and at 15, for five
# years each, and by the one that started at 10, for two. We work it by hand, with invented
# ratios, and then by the package.

# %%
rho = {10: 0.80, 15: 0.85, 20: 0.95}
years_on_step = {10: 2, 15: 5, 20: 5}

by_hand = 0
for age in rho:
    by_hand += years_on_step[age] / 12 * rho[age] ** (5 / 12)

ratios = np.array([1, 1, rho[10], rho[15], rho[20], 1, 1])  # cohorts from 0, 5, 10, ...
by_package = duchesne.five_year_factors(ratios, gap=12, ages=10)[4]  # the step from 20

# %% [markdown] tags=["live"]
# By hand the factor is {eval}`number(by_hand, 4)`, and by the package {eval}`number(by_package, 4)`.
# <!-- check: np.isclose(by_hand, by_package) -->

# %% [markdown]
# ### Does it recover the truth?
#
# Real censuses cannot say, because nobody knows their true factors. A simulated state can. Its
# people age one year at a time, in code that shares nothing with the method, and we count them
# without error at gaps of 5, 9, 10 and 12 years.

# %%
recovery = pd.DataFrame(columns=["Median", "Largest", "Median if K = 1"], dtype=float)
for gap in (5, 9, 10, 12):
    simulated = data.simulate(censuses=(2022 - gap, 2022), noise=False)
    inputs = data.load(simulated.census(), simulated.control())

    before, after = duchesne.cohorts(inputs.earlier, inputs.later, gap)
    relative = after / duchesne.expected(before, after)
    factors = duchesne.five_year_factors(relative, gap, ages=inputs.later.shape[2])

    truth = simulated.true_factors()["factor"]
    miss = np.abs(factors.ravel() / truth - 1)
    miss_of_one = np.abs(1 / truth - 1)
    recovery.loc[gap] = [np.median(miss), miss.max(), np.median(miss_of_one)]

plots.table(
    recovery.rename_axis("Gap (years)"),
    "tab-new-census-gaps",
    f"Errors of the growth factors in a simulated state of {len(factors)} areas.",
    formats=".2%",
)

# %% [markdown]
# A five-year gap returns the factors exactly, since it observes each step directly. A longer gap
# blurs neighbouring ages together. At twelve years the typical factor is off by
# {eval}`percent(recovery.at[12, "Median"], 2)`, against
# {eval}`percent(recovery.at[12, "Median if K = 1"], 1)` for assuming that no area differs from the state
# ({numref}`tab-new-census-gaps`).
# <!-- check: recovery.at[5, "Largest"] < 1e-9 and recovery.at[12, "Median"] < recovery.at[12, "Median if K = 1"] / 5 -->

# %% [markdown]
# ### Census dates
#
# Brazil's censuses of 2000, 2010 and 2022 refer to 1 August, and a control to 1 July. We keep both
# as decimal years, take $g$ from the census dates themselves, and interpolate the control to whatever
# date a method needs. Any other census is dated 1 July unless `census_dates` says otherwise.
#
# ## Boundaries that moved

# %%
counted = data.census_totals(2010)
moved = data.census_totals(2010, boundaries=2022)
in_2022 = data.census_totals(2022)

register = data.municipalities()
names = register["name"] + " (" + register["state"] + ")"
shift = (moved / counted - 1).dropna()
gainer = shift.idxmax()

# %% [markdown]
# {eval}`names[gainer]` counted {eval}`number(counted[gainer])` people in 2010 and
# {eval}`number(in_2022[gainer])` in 2022: a boom, it seems, of
# {eval}`percent(in_2022[gainer] / counted[gainer] - 1)`. But its border had moved. The territory that it
# has today held {eval}`number(moved[gainer])` people in 2010, so it has in truth *lost*
# {eval}`percent(1 - in_2022[gainer] / moved[gainer])`. A method fed the raw counts would project the
# boom for decades.
# <!-- check: counted[gainer] < in_2022[gainer] < moved[gainer] -->
#
# Only {eval}`len(moved) - len(counted)` municipalities were created between the two censuses, yet the
# 2010 population of {eval}`number((shift.abs() > 1e-9).sum())` others changes when it is recounted
# within the borders of 2022. For {eval}`int((shift.abs() > 0.05).sum())` it changes by more than 5%.
# {numref}`tab-new-census-moves` shows the extremes.

# %%
moves = pd.DataFrame({"Old borders": counted, "New borders": moved})
moves["Seeming growth"] = in_2022 / counted - 1
moves["True growth"] = in_2022 / moved - 1

ranked = shift.sort_values(ascending=False).index
moves = moves.loc[list(ranked[:4]) + list(ranked[-4:])].rename(index=names)
plots.table(
    moves.rename_axis("Municipality"),
    "tab-new-census-moves",
    "People in 2010, and growth to 2022, where new borders matter most.",
    formats={"New borders": ",.0f", "Seeming growth": "+.0%", "True growth": "+.0%"},
)

# %% [markdown]
# The cure is to move the earlier census onto the later boundaries. A **crosswalk** gives the share
# $p_{ji}$ of old area $j$'s people who lived on land that now belongs to area $i$. Each piece
# carries the sex and age structure of the area that it came from:
#
# $$
# N^{\text{new}}_{i,x}(t_0) = \sum_j p_{ji}\, N^{\text{old}}_{j,x}(t_0), \qquad \sum_i p_{ji} = 1.
# $$ (eq-new-census-crosswalk)
#
# Because each area's shares add up to one, nobody is lost or counted twice, in any sex or age group.
#
# IBGE publishes the 2010 totals on the 2022 boundaries, but not who gave land to whom. We infer a
# crosswalk that meets those totals exactly. A new municipality takes its people from its known
# parents. Any other that gains people draws on all that lose some, within its own state as far as
# they suffice. So the totals are IBGE's, while the ages of the population transferred are
# our estimate. From 2000 to 2010 the same is done with the totals of the Human Development Atlas.
#
# After the move, the {eval}`number(len(moved))` totals still add up to {eval}`number(moved.sum())`. The
# net transfers come to {eval}`number(moved.sub(counted, fill_value=0).clip(lower=0).sum())` people, or
# {eval}`percent(moved.sub(counted, fill_value=0).clip(lower=0).sum() / moved.sum(), 2)` of the country.
# <!-- check: round(moved.sum()) == round(counted.sum()) -->

# %% [markdown]
# ### Your own crosswalk
#
# With your own areas, the package cannot guess what happened. If an area is in one census only, it
# stops and names it. In this invented case, Beach was cut out of Port:

# %%
census = pd.DataFrame(
    {
        "area": ["Hill", "Port", "Hill", "Port", "Beach"],
        "year": [2010, 2010, 2020, 2020, 2020],
        "population": [400, 600, 420, 520, 260],
    }
)
control = pd.DataFrame({"year": [2010, 2020, 2030], "population": [1000, 1200, 1300]})

try:
    project(census, control, method="aibi", years=[2030])
except InputError as refusal:
    plots.prose([str(refusal)])

# %% [markdown]
# Suppose that a quarter of Port's people lived in Beach in 2010. List each piece, including the
# piece that Port keeps. On the command line this table is `--crosswalk FILE`.

# %%
crosswalk = pd.DataFrame({"from": ["Port", "Port"], "to": ["Port", "Beach"]})
crosswalk["share"] = [0.75, 0.25]

result = project(census, control, crosswalk=crosswalk, method="aibi", years=[2030])
plots.table(result[["area", "year", "population"]])

# %% [markdown]
# Without the `share` column, the old area is divided as the later census divides it. That amounts to
# assuming that its pieces grew alike.
#
# ### Boa Esperança do Norte
#
# This municipality of Mato Grosso (code 5101837) was installed in 2025, after the last census. Our
# results are on the boundaries of 2022, so it has no row of its own: its people are within those of
# its parents, Nova Ubiratã and Sorriso. When a later census counts it, the package splits it from
# them in proportion to that census, with a warning. A crosswalk can say otherwise.
#
# ## People the census missed
#
# We set each state's two counts beside IBGE's revision of 2024, on the censuses' own dates.

# %%
counts = pd.DataFrame(columns=[2010, 2022], dtype=float)
controls = counts.copy()
count_by_age, control_by_age = 0, 0  # to become arrays of (census, age)

for uf in data.STATES:
    inputs = data.load(state=uf)
    both = np.array([inputs.earlier.sum(axis=0), inputs.later.sum(axis=0)])
    revised = inputs.control_at(inputs.dates)  # like `both`: (census, sex, age)
    counts.loc[uf] = both.sum(axis=(1, 2))
    controls.loc[uf] = revised.sum(axis=(1, 2))
    count_by_age += both.sum(axis=1)
    control_by_age += revised.sum(axis=1)

excess = (controls / counts - 1).sort_values(2022)
national = controls.sum() / counts.sum() - 1
worst = excess[2022].idxmax()

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 4.8))
left.hlines(excess.index, 100 * excess[2010], 100 * excess[2022], color=plots.GREY, linewidth=1)
by_age = 100 * (control_by_age / count_by_age - 1)[:, :16]
for row, (year, colour) in enumerate(((2010, plots.ORANGE), (2022, plots.BLUE))):
    style = {"color": colour, "markersize": 5.5 - 2 * row}
    left.plot(100 * excess[year], excess.index, "o", label=f"Census of {year}", **style)
    right.plot(by_age[row], np.arange(2.5, 80, 5), "o-", **style)
left.set(title="By state", xlabel="Above the count (%)", ylim=(-0.7, 26.7))
right.axvline(0, color=plots.INK, linewidth=0.8)
right.set(title="By age, all Brazil", xlabel="Above the count (%)", ylabel="Age")
fig.legend(loc="outside lower center", ncols=2)
plots.figure(
    fig,
    "fig-new-census-coverage",
    "How far IBGE's revision of 2024 lies above each census, on the census's own date.",
)

# %% [markdown]
# The revision lies {eval}`percent(national[2022], 1)` above the count of 2022, and
# {eval}`percent(national[2010], 1)` above that of 2010. In {eval}`data.state_name(worst)` the difference
# in 2022 is {eval}`percent(excess.at[worst, 2022], 1)` ({numref}`fig-new-census-coverage`). By the two
# counts, that state grew {eval}`percent(counts.at[worst, 2022] / counts.at[worst, 2010] - 1, 1)` in
# twelve years. By the revision it grew
# {eval}`percent(controls.at[worst, 2022] / controls.at[worst, 2010] - 1, 1)`.
# <!-- check: national[2022] > national[2010] > 0 -->
#
# A method that starts from the count and ends on the control would read the whole difference as
# growth, and hand it out as it hands out growth: mostly to the places that were growing already. So
# we first scale each census to the control at the census's date, by closure
# (equation {eq}`eq-problem-closure`):
#
# $$
# \tilde N_{i,x}(t) = N_{i,x}(t)\, \frac{R_x(t)}{\sum_j N_{j,x}(t)}, \qquad t = t_0,\ t_1.
# $$ (eq-new-census-coverage)
#
# Methods by age scale each sex and age group; methods of totals scale the totals. This has two
# consequences that surprise readers. A projection for 2023 is usually *above* the municipality's
# census count, even in a shrinking place. And growth should be measured from the adjusted figure, or
# it will include the adjustment.
#
# The adjustment assumes that, within a state, a sex and an age group, every municipality was missed
# at the same rate. That is surely false, and nothing in our sources can correct it. A municipality
# that was counted worse in 2022 than in 2010 will look as if it declined, and will be projected to
# go on declining.
#
# The next table repairs the boundaries and the coverage of one place. Change `state` and `town`, and
# run again: try Brejo de Areia, in Maranhão.

# %% tags=["parameters"]
state = "RN"
town = ""  # if empty, the one that gained most people

# %%
yours = data.load(state=state)
here = yours.position(town or (in_2022 - moved)[yours.areas.index].idxmax())
code, name = yours.areas.index[here], yours.areas["name"].iloc[here]
adjusted_2010, adjusted_2022 = yours.adjusted_totals()

repairs = pd.DataFrame(index=["As counted", "On new borders", "Scaled to the control"])
repairs["2010"] = [counted.get(code), moved[code], adjusted_2010[here]]
repairs["2022"] = [in_2022[code], in_2022[code], adjusted_2022[here]]
repairs["Growth"] = repairs["2022"] / repairs["2010"] - 1
plots.table(
    repairs,
    "tab-new-census-town",
    f"The people of {name}, before and after each repair.",
    formats={"2010": ",.0f", "2022": ",.0f", "Growth": "+.1%"},
)

# %% [markdown]
# ## Every year, without kinks
#
# Cohort methods step five years at a time from the later census: 2022, 2027, 2032 and so on.
# Planners want every year. We interpolate each area's *share* of each sex and age group, and
# multiply by that year's control, so that the state's own booms and busts pass through intact.
#
# Straight lines between the steps would make growth jump every fifth year. We use a cubic between
# each pair of steps, whose slope at a step is that of the line through the two neighbouring steps.
# Where it would dip below zero, in a nearly empty cell, the share is zero.
# {numref}`fig-new-census-yearly` shows the difference. To keep it simple, we take the town's share of
# the whole state at each step, and fill in the years between in both ways.

# %%
years, steps = np.arange(2022, 2058), np.arange(2022, 2058, 5)
path = project(state=state, method="duchesne", years=years, by="total")
packaged = path[path["area"] == code].set_index("year")["population"]
state_total = path.groupby("year")["population"].sum()

share_at_steps = (packaged / state_total)[steps].to_numpy()
straight = state_total * np.interp(years, steps, share_at_steps)
cubic = state_total * (hermite_weights(steps, years) @ share_at_steps)
apart = (cubic / packaged - 1).abs().max()

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 3))
left.plot(cubic.loc[:2052], color=plots.BLUE)
left.plot(cubic[steps[:-1]], "o", color=plots.INK, markersize=4, label="Five-year steps")
left.yaxis.set_major_formatter(plots.THOUSANDS)
left.set(title="Population", ylabel="People")
for people, colour, label in (
    (straight, plots.RED, "Straight lines"),
    (cubic, plots.BLUE, "Cubic"),
):
    yearly = 100 * np.log(people.loc[:2052]).diff()
    right.plot(yearly, "o-", color=colour, markersize=2.5, label=label)
right.set(title="Growth", ylabel="% a year")
fig.legend(loc="outside lower center", ncols=3)
plots.figure(
    fig,
    "fig-new-census-yearly",
    f"{name} by Duchesne's method, with two ways of filling the years between steps.",
)

# %% [markdown] tags=["live"]
# Our cubic for {eval}`name` stays within {eval}`percent(apart, 2)` of the package's, which is drawn for
# each sex and age.

# %% [markdown]
# A projection can run to the last year of its control, which is 2070 for the revision of 2024. A
# later year is refused, because there would be nothing to add up to.
#
# ## The result, for all of Brazil
#
# With these repairs, and {ref}`stable forms of AiBi and ProjPeq <flat_states>`, every method runs on every state.
# {numref}`tab-new-census-check` checks the outcome. No result is clipped to a range: the extremes
# are what the methods give.

# %%
control_totals = data.revision_totals(2024)
headings = ["2025, lowest", "2025, highest", "2050, lowest", "2050, highest"]
checks = pd.DataFrame(columns=headings, dtype=float)
people_off = 0

for method in ("aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar", "blend"):
    with plots.messages():  # each state's own page shows its warnings
        rows = project(state="all", method=method, years=[2025, 2050], by="total")
    people = rows.pivot(index="area", columns="year", values="population")

    by_state = people.groupby(register["state"]).sum()
    people_off += (by_state - control_totals.T).abs().sum().sum()
    near, far = people[2025] / in_2022, people[2050] / in_2022
    checks.loc[backtest.LABELS[method]] = [near.min(), near.max(), far.min(), far.max()]

plots.table(
    checks.rename_axis("Method"),
    "tab-new-census-check",
    "Municipalities' projected people, as a multiple of their count in 2022.",
    formats=".2f",
)

# %% [markdown]
# Each method gives all {eval}`number(len(people))` municipalities, and every state adds up to its
# control to the person. But plausible is not the same as right. {ref}`The backtest <backtest>` measures
# how close the methods come.
# <!-- check: people_off == 0 and by_state.shape == (27, 2) and len(people) == len(in_2022) and checks.min(axis=None) > 0 -->
#
# ## Exercises
#
# ```{exercise} A gap of nine years
# :label: ex-new-census-nine
#
# The censuses of 1991 and 2000 were about nine years apart. In an invented town, 500 girls were aged
# 0 to 4 at the first. The second counts 450 aged 5 to 9 and 550 aged 10 to 14. Find $k$, $f$ and the
# size of the cohort at the second census.
# ```
#
# ```{solution-start} ex-new-census-nine
# :class: dropdown
# ```
#
# Nine is $5 \times (1 + 0.8)$, so $k = 1$ and $f = 0.8$. The cohort, now aged 9 to 13, is
# $0.2 \times 450 + 0.8 \times 550 = 530$. The package needs a few more groups, which do not affect
# the first cohort:

# %%
first, second = np.array([500.0, 0, 0, 0, 0]), np.array([0, 450.0, 550, 0, 0])
before, after = duchesne.cohorts(first, second, gap=9)

# %% [markdown]
# It too finds that {eval}`number(before[0])` girls became {eval}`number(after[0])`.
# <!-- check: np.isclose(after[0], 530) -->
#
# ```{solution-end}
# ```
#
# ```{exercise} How much does the crosswalk matter?
# :label: ex-new-census-crosswalk
#
# Project Beach to 2030 again, supposing that it held 10%, 25% and 40% of Port's people in 2010. Why
# does a *smaller* share in the past give a *larger* population in the future?
# ```
#
# ```{solution-start} ex-new-census-crosswalk
# :class: dropdown
# ```

# %%
beach = pd.Series(name="Beach in 2030", dtype=float)
for part in (0.10, 0.25, 0.40):
    pieces = crosswalk.assign(share=[1 - part, part])
    result = project(census, control, crosswalk=pieces, method="aibi", years=[2030])
    beach[percent(part)] = result.set_index("area").at["Beach", "population"]
plots.table(beach.rename_axis("Share of Port in 2010"))

# %% [markdown]
# The count of 2020 is fixed. The fewer people Beach had in 2010, the faster it must have grown, and
# the method carries that growth forward. An error in a crosswalk is an error in a trend.
# <!-- check: beach.is_monotonic_decreasing -->
#
# ```{solution-end}
# ```
#
# ```{exercise} An undercount in one place
# :label: ex-new-census-undercount
#
# Use the simulated state, `data.simulate()`, with its `census()` and `control()`. First remove 5% of everyone from the later census, and then 5% of the
# people of area `SIM01` alone. In each case, how does that area's projection by AiBi change, for 2023
# and for 2046?
# ```
#
# ```{solution-start} ex-new-census-undercount
# :class: dropdown
# ```

# %%
example = data.simulate()
whole, its_control = example.census(), example.control()


def first_area(table):
    result = project(table, its_control, method="aibi", years=[2023, 2046], by="total")
    return result.query("area == 'SIM01'").set_index("year")["population"]


is_later = whole["year"] == 2022
cases = {"Everywhere": is_later, "SIM01 alone": is_later & (whole["area"] == "SIM01")}

change = pd.DataFrame()
for case, missed in cases.items():
    short = whole.copy()
    short["population"] = whole["population"] * np.where(missed, 0.95, 1)
    change[case] = first_area(short) / first_area(whole) - 1
plots.table(change.rename_axis("Year"), formats="+.1%")

# %% [markdown]
# An even undercount has no effect: equation
# {eq}`eq-new-census-coverage` removes it. A local one lowers the starting point and also the trend,
# so its effect grows with the horizon.
# <!-- check: change["Everywhere"].abs().max() < 0.001 and change.at[2046, "SIM01 alone"] < change.at[2023, "SIM01 alone"] < 0 -->
#
# ```{solution-end}
# ```
