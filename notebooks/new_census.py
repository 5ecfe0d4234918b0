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

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, project
from municipop.data import boundaries, bundled
from municipop.data.censuses import CENSUS_DATES, census_totals
from municipop.plots.display import figure, prose, table
from municipop.plots.style import BLUE, GREY, INK, METHOD_NAMES, ORANGE, RED, SKY, THOUSANDS, WIDTH
from municipop.projection.gather import gather
from municipop.projection.population import in_whole_people, run
from municipop_tables import journal

names = bundled.register()["name"]
with journal.keep(quiet=True):
    states = {inputs.state: inputs for inputs in gather(state="all")}

# %% [markdown]
# ## A gap of twelve years
#
# Those aged 10 to 14 in 2010 were 22 to 26 in 2022. No five-year group holds them: they are the
# older three fifths of the group 20–24 and the younger two fifths of the group 25–29
# ({numref}`fig-new-census-lexis`).

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH * 0.8, 3.3))
ax.fill([2010, 2022, 2022, 2010], [10, 22, 27, 15], color=SKY, alpha=0.35, linewidth=0)
for year, low, high, colour, label in (
    (2010, 10, 15, INK, "10–14\nin 2010"),
    (2022, 22, 25, BLUE, "3/5 of 20–24"),
    (2022, 25, 27, ORANGE, "2/5 of 25–29"),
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
figure(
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
# K_{i,x} = \frac{\sum_y v_{y,x}\, \rho_{i,y}^{5/g}}{\sum_y v_{y,x}},
# \qquad v_{y,x} = \max\{0,\ \min(y + g,\ x + 5) - \max(y,\ x)\}.
# $$ (eq-new-census-factor)
#
# With $g = 10$, two cohorts have five years each, and this is {ref}`Duchesne's rule <duchesne>`. With
# $g = 12$, the step from 20 to 25 was taken by the cohorts that started at 20 and at 15, for five
# years each, and by the one that started at 10, for two. By hand, with invented ratios, and then
# by the package:

# %%
rho = {10: 0.80, 15: 0.85, 20: 0.95}
years_on_step = {10: 2, 15: 5, 20: 5}
round(sum(years_on_step[age] * rho[age] ** (5 / 12) for age in rho) / 12, 4)

# %%
from municipop.methods.duchesne import five_year_factors

ratios = np.array([1, 1, 0.80, 0.85, 0.95, 1, 1])  # cohorts that started at 0, 5, 10, ...
print(five_year_factors(ratios, gap=12, ages=10)[4].round(4))  # the step that starts at 20

# %% [markdown]
# ### Does it recover the truth?
#
# Real censuses cannot say, because nobody knows their true factors. A simulated state can. Its
# people age one year at a time, in code that shares nothing with the method, and we count them
# without error at gaps of 5, 9, 10 and 12 years.

# %% tags=["hide-input"]
from municipop.projection.cohort import Settings, growth_factors
from municipop.simulate import simulate

recovery = {}
for gap in (5, 9, 10, 12):
    simulated = simulate(censuses=(2022 - gap, 2022), noise=False)
    with journal.keep(quiet=True):
        (inputs,) = gather(simulated.census(), simulated.control())
    miss = 100 * np.abs(growth_factors(inputs, Settings(prior="none")) / simulated.factors - 1)
    recovery[gap] = {
        "Median error (%)": np.median(miss),
        "Largest error (%)": miss.max(),
        "Median error of K = 1 (%)": 100 * np.median(np.abs(1 / simulated.factors - 1)),
    }
recovery = pd.DataFrame(recovery).T.rename_axis("Gap (years)")
table(
    recovery,
    "tab-new-census-gaps",
    "Estimated against true growth factors in a simulated state of 40 areas, over all sexes and ages.",
    dict.fromkeys(recovery, ".2f"),
)

# %% tags=["remove-input"]
prose(f"""
A five-year gap returns the factors exactly, since it observes each step directly. A longer gap
blurs neighbouring ages together. At twelve years the typical factor is off by
{recovery.iloc[-1, 0]:.2f}%, against {recovery.iloc[-1, 2]:.1f}% for assuming that no area differs
from the state ({{numref}}`tab-new-census-gaps`).
""")

# %% [markdown]
# ### Census dates
#
# A census refers to 1 August and a control to 1 July. We keep both as decimal years, take $g$ from
# the census dates themselves, and interpolate the control to whatever date a method needs. Any other
# census is dated 1 July unless `--census-dates` says otherwise.
#
# ## Boundaries that moved

# %% tags=["remove-input"]
counted, moved, in_2022 = census_totals(2010), census_totals(2010, 2022), census_totals(2022)
shift = (moved / counted - 1).dropna()
gainer, loser = shift.idxmax(), shift.idxmin()
assert in_2022[gainer] < moved[gainer]
prose(f"""
{names[gainer]}, in Maranhão, counted {counted[gainer]:,.0f} people in 2010 and
{in_2022[gainer]:,.0f} in 2022: a boom, it seems, of {in_2022[gainer] / counted[gainer] - 1:.0%}.
But its border had moved. The territory that it has today held {moved[gainer]:,.0f} people in 2010,
so it has in truth *lost* {1 - in_2022[gainer] / moved[gainer]:.0%}. A method fed the raw counts
would project the boom for decades.

Only {len(moved) - len(counted)} municipalities were created between the two censuses, yet the 2010
population of {(shift.abs() > 1e-9).sum():,} others changes when it is recounted within the borders
of 2022. For {(shift.abs() > 0.05).sum()} it changes by more than 5%.
{{numref}}`tab-new-census-moves` shows the extremes.
""")

# %% tags=["hide-input"]
extremes = [*shift.nlargest(4).index, *shift.nsmallest(4).index[::-1]]
moves = (
    pd.DataFrame(
        {
            "Municipality": names + " (" + bundled.register()["state"] + ")",
            "2010, as counted": counted,
            "2010, new borders": moved,
            "2022": in_2022,
            "Apparent change (%)": 100 * (in_2022 / counted - 1),
            "True change (%)": 100 * (in_2022 / moved - 1),
        }
    )
    .loc[extremes]
    .reset_index(drop=True)
)
table(
    moves,
    "tab-new-census-moves",
    "The largest effects of boundary changes on growth from 2010 to 2022.",
    dict.fromkeys(moves.columns[-2:], "+.0f"),
)

# %% [markdown]
# The cure is to move the earlier census onto the later boundaries. A **crosswalk** gives the share
# $p_{ji}$ of old area $j$'s people who lived on land that now belongs to area $i$. Each piece
# carries the sex and age structure of the area that it came from:
#
# $$
# N^{\mathrm{new}}_{i,x}(t_0) = \sum_j p_{ji}\, N^{\mathrm{old}}_{j,x}(t_0), \qquad \sum_i p_{ji} = 1.
# $$ (eq-new-census-crosswalk)
#
# Because each area's shares add up to one, nobody is lost or counted twice, in any sex or age group.
#
# IBGE publishes the 2010 totals on the 2022 boundaries, but not who gave land to whom. We infer a
# crosswalk that meets those totals exactly. A new municipality takes its people from its known
# parents. Any other that gains people draws on all that lose some, within its own state as far as
# they suffice. So the totals are IBGE's, while the ages of the people who changed municipality are
# our estimate. From 2000 to 2010 the same is done with the totals of the Human Development Atlas.

# %% tags=["remove-input"]
official = boundaries.adjusted_2010()["adjusted"]
assert np.allclose(moved, official) and round(moved.sum()) == round(counted.sum())
transferred = (moved - counted.reindex(moved.index, fill_value=0)).clip(lower=0).sum()
prose(f"""
After the move, all {len(moved):,} totals equal IBGE's, and they still add up to
{moved.sum():,.0f}. The net transfers come to {transferred:,.0f} people, or
{transferred / moved.sum():.2%} of the country.
""")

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
    print(refusal)

# %% [markdown]
# Suppose that a quarter of Port's people lived in Beach in 2010. List each piece, including the
# piece that Port keeps. On the command line this table is `--crosswalk FILE`.

# %%
crosswalk = pd.DataFrame({"from": ["Port", "Port"], "to": ["Port", "Beach"], "share": [0.75, 0.25]})
project(census, control, crosswalk=crosswalk, method="aibi", years=[2030])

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

# %% tags=["hide-input"]
dates = np.array([CENSUS_DATES[2010], CENSUS_DATES[2022]])
controls = pd.DataFrame(
    {uf: inputs.control_totals(dates) for uf, inputs in states.items()}, [2010, 2022]
).T
counts = pd.DataFrame(
    {uf: [x.earlier.sum(), x.later.sum()] for uf, x in states.items()}, [2010, 2022]
).T
excess = (100 * (controls / counts - 1)).sort_values(2022)

fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 4.4))
left.hlines(excess.index, excess[2010], excess[2022], color=GREY, linewidth=1)
for year, colour in ((2010, ORANGE), (2022, BLUE)):
    left.plot(
        excess[year], excess.index, "o", color=colour, markersize=4, label=f"Census of {year}"
    )
    position = int(year == 2022)
    by_age = sum(x.control_at(dates)[position].sum(axis=0)[:16] for x in states.values())
    in_census = sum((x.earlier, x.later)[position].sum(axis=(0, 1))[:16] for x in states.values())
    right.plot(
        100 * (by_age / in_census - 1), np.arange(2.5, 80, 5), "o-", color=colour, markersize=4
    )
left.tick_params(axis="y", labelsize=8)
left.legend(loc="lower right")
left.set(title="By state", xlabel="Revision above the count (%)", ylim=(-0.7, 26.7))
right.axvline(0, color=INK, linewidth=0.8)
right.set(title="By age, all Brazil", xlabel="Revision above the count (%)", ylabel="Age")
figure(
    fig,
    "fig-new-census-coverage",
    "How far IBGE's revision of 2024 lies above each census, on the census's own date.",
)

# %% tags=["remove-input"]
worst = excess.index[-1]
national = 100 * (controls.sum() / counts.sum() - 1)
raw, adjusted = (100 * (x.loc[worst, 2022] / x.loc[worst, 2010] - 1) for x in (counts, controls))
prose(f"""
IBGE's revision of 2024 lies {national[2022]:.1f}% above the count of 2022, and {national[2010]:.1f}%
above that of 2010. In {bundled.STATES[worst][1]} the difference in 2022 is
{excess.at[worst, 2022]:.1f}% ({{numref}}`fig-new-census-coverage`). By the two counts, that state grew
{raw:.1f}% in twelve years. By the revision it grew {adjusted:.1f}%.

A method that starts from the count and ends on the control would read the whole difference as
growth, and hand it out as it hands out growth: mostly to the places that were growing already. So
we first scale each census to the control at the census's date, by closure
(equation {{eq}}`eq-problem-closure`):
""")

# %% [markdown]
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
# ## Every year, without kinks
#
# Cohort methods step five years at a time from the later census: 2022, 2027, 2032 and so on.
# Planners want every year. We interpolate each area's *share* of each sex and age group, and
# multiply by that year's control, so that the state's own booms and busts pass through intact.
#
# Straight lines between the steps would make growth jump every fifth year. We use a cubic between
# each pair of steps, whose slope at a step is that of the line through the two neighbouring steps.
# Where it would dip below zero, in a nearly empty cell, the share is zero.
# {numref}`fig-new-census-yearly` shows the difference.

# %% tags=["hide-input"]
rn, years = states["RN"], np.arange(2022, 2053)
with journal.keep(quiet=True):
    path = run(rn, "duchesne", years)
share = path / path.sum(axis=1, keepdims=True)
straight = np.apply_along_axis(lambda steps: np.interp(years, years[::5], steps), 0, share[::5])
place = rn.areas.index.get_loc("2403251")
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
smooth, kinked = (
    (x * path.sum(axis=1, keepdims=True))[:, place].sum(axis=(1, 2)) for x in (share, straight)
)
left.plot(years, smooth, color=BLUE)
left.plot(years[::5], smooth[::5], "o", color=INK, markersize=4, label="Five-year steps")
left.yaxis.set_major_formatter(THOUSANDS)
left.set(title="Population", ylabel="People")
left.legend()
for people, colour, label in ((kinked, RED, "Straight lines"), (smooth, BLUE, "Cubic")):
    right.plot(
        years[1:], 100 * np.diff(np.log(people)), "o-", color=colour, markersize=2.5, label=label
    )
right.set(title="Growth", ylabel="% a year")
right.legend()
figure(
    fig,
    "fig-new-census-yearly",
    "Parnamirim (RN) by Duchesne's method, with two ways of filling the years between steps.",
)

# %% [markdown]
# A projection can run to the last year of its control, which is 2070 for the revision of 2024. A
# later year is refused, because there would be nothing to add up to.
#
# ## The result, for all of Brazil
#
# With these repairs, and {ref}`stable forms of AiBi and ProjPeq <flat_states>`, every method runs on every state.
# {numref}`tab-new-census-check` checks the outcome. No result is clipped to a range: the extremes
# are what the methods give.

# %% tags=["hide-input"]
wanted, checks = np.array([2025, 2050]), {}
for method in ("aibi", "projpeq", "duchesne", "cedeplar", "blend"):
    multiples, off = [], 0
    for inputs in states.values():
        with journal.keep(quiet=True):
            people = in_whole_people(inputs, wanted, run(inputs, method, wanted)).sum(axis=(2, 3))
        off += np.abs(people.sum(axis=1) - inputs.control_totals(wanted + 0.5)).sum()
        multiples.append(people / inputs.later.sum(axis=(1, 2)))
    near, far = np.concatenate(multiples, axis=1)
    checks[METHOD_NAMES[method]] = {
        "Municipalities": len(near),
        "People off the controls": off,
        "2025, lowest": near.min(),
        "2025, highest": near.max(),
        "2050, lowest": far.min(),
        "2050, highest": far.max(),
    }
checks = pd.DataFrame(checks).T.rename_axis("Method")
table(
    checks,
    "tab-new-census-check",
    "Five methods from the censuses of 2010 and 2022. The last four columns give a municipality's projected population as a multiple of its 2022 count.",
    dict.fromkeys(checks.columns[2:], ".2f"),
)

# %% [markdown]
# Plausible is not the same as right. {ref}`The backtest <backtest>` measures how close the methods come.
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
from municipop.methods.duchesne import cohorts

before, after = cohorts(np.array([500.0, 0, 0, 0, 0]), np.array([0, 450.0, 550, 0, 0]), gap=9)
print(f"{before[0]:.0f} girls became {after[0]:.0f}")

# %% [markdown]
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
for part in (0.10, 0.25, 0.40):
    pieces = crosswalk.assign(share=[1 - part, part])
    result = project(census, control, crosswalk=pieces, method="aibi", years=[2030])
    beach = result.set_index("area").at["Beach", "population"]
    print(f"{part:.0%} in 2010: {beach} people in 2030")

# %% [markdown]
# The count of 2020 is fixed. The fewer people Beach had in 2010, the faster it must have grown, and
# the method carries that growth forward. An error in a crosswalk is an error in a trend.
#
# ```{solution-end}
# ```
#
# ```{exercise} An undercount in one place
# :label: ex-new-census-undercount
#
# Use the simulated state. First remove 5% of everyone from the later census, and then 5% of the
# people of area `SIM01` alone. In each case, how does that area's projection by AiBi change, for 2023
# and for 2046?
# ```
#
# ```{solution-start} ex-new-census-undercount
# :class: dropdown
# ```

# %%
state = simulate()
whole = state.census()
later = whole["year"] == 2022


def first_area(missed):
    short = whole.assign(population=whole["population"].mask(missed, 0.95 * whole["population"]))
    result = project(short, state.control(), method="aibi", years=[2023, 2046], by="total")
    return result.query("area == 'SIM01'").set_index("year")["population"]


cases = {"everywhere": later, "SIM01 alone": later & (whole["area"] == "SIM01")}
complete = first_area(later & False)
change = {case: 100 * (first_area(rows) / complete - 1) for case, rows in cases.items()}
pd.DataFrame(change).round(1)

# %% [markdown]
# The table gives the change in percent. An even undercount has no effect: equation
# {eq}`eq-new-census-coverage` removes it. A local one lowers the starting point and also the trend,
# so its effect grows with the horizon.
#
# ```{solution-end}
# ```
