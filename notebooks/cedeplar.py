# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (cedeplar)=
# # Cedeplar: cohort ratios for all of Brazil
#
# In one state, an absurd result can be spotted and mended by hand. Among more than five thousand
# municipalities there will be dams, mines and prisons in every region, and a rule is needed.
# {cite:t}`cedeplar`, the demographic centre of the Federal University of Minas Gerais, ran Duchesne's
# method on the whole country from 2010 to 2030, and pulled the extreme results in.
#
# Its account, a chapter of a book, prints no municipal projections and no thresholds. So we rebuild the
# method with limits of our own, and check what it does print: its claims about the country, and its
# annexes.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, project
from municipop.methods import duchesne, extremes
from municipop.methods.arrays import ratio
from municipop.methods.closure import close, shares
from municipop.methods.interpolation import hermite_weights
from municipop.plots import number, percent

# %% [markdown]
# ## A village that becomes a city

# %%
PAPER = {"method": "cedeplar", "censuses": [2000, 2010], "revision": 2013}
MEN, WOMEN = 0, 1

sp = data.load(state="SP", **PAPER)  # its censuses are arrays of (area, sex, age)
balbinos = sp.position("Balbinos")
gain = sp.later[balbinos] - sp.earlier[balbinos]

# %% [markdown]
# Balbinos, in São Paulo, had {eval}`number(sp.earlier[balbinos].sum())` people in 2000 and
# {eval}`number(sp.later[balbinos].sum())` in 2010. Of that gain,
# {eval}`percent(gain[MEN].sum() / gain.sum())` were men, most of them young
# ({numref}`fig-cedeplar-censuses`). This is what a new prison looks like in a census. Duchesne's
# method takes it for a habit, and repeats it every five years.
# <!-- check: gain[MEN, 4:7].sum() > gain[MEN].sum() / 2 -->

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(4, 2.8))
counts = sp.later[balbinos], sp.earlier[balbinos]
plots.pyramid(*counts, labels=("2010", "2000"), percent=False, ax=ax)
plots.figure(fig, "fig-cedeplar-censuses", "Balbinos at two censuses.")

# %% [markdown]
# ## Cedeplar's choices
#
# The data, the assumptions and the equations are those of {ref}`Duchesne's method <duchesne>`.
# Cedeplar settles the open points as follows.
#
# - The censuses are those of 2000 and 2010, each state is the larger area, and the open group is 80
#   and over.
# - Children come from the child–woman ratio on women aged 15 to 44, times a municipal fertility
#   index (*índice diferencial de fecundidade*).
# - The group aged 0–4 borrows its $K$ from the group aged 5–9. Boys and girls share the mean of their
#   two factors, so that chance does not unbalance the sexes.
# - There is no statistical smoothing. Where a municipality's growth came out far from its state's,
#   the factors were adjusted, sometimes to a single factor for all ages.
#
# The reason given for the last choice is a good one. Natural increase is low everywhere, so an extreme
# change must come from an event, and nothing suggests that the event will be repeated.
#
# ```{important}
# Steps 2, 3 and 4 below are ours. We chose round numbers that keep the projections plausible, from
# 2010 and from 2022, and did not fit them to any census. They act before the projection. No result is
# clipped to a range afterwards.
# ```
#
# ## The method, step by step
#
# Each step is a small function, so that we can run it on every state afterwards. The tables follow
# one town of São Paulo. Change `town` and run again: try Campinas, Bertioga or Itaoca.

# %%
town = "Balbinos"

here = sp.position(town)
name = sp.areas["name"].iloc[here]


def by_age(values):
    """The town's men and women, from an array of (area, sex, age), up to age 49."""
    columns = {"Men": values[here, MEN, :10], "Women": values[here, WOMEN, :10]}
    return pd.DataFrame(columns, index=range(0, 50, 5)).rename_axis("Age")


# %% [markdown]
# ### Step 1: the raw factors
#
# We compare each cohort with the state's, and bring the ratio to five years, as in equation
# {eq}`eq-duchesne-factor`. A factor above 1 means that the town gained on the state as the cohort
# moved on from that age.


# %%
def growth_factors(earlier, later, gap):
    before, after = duchesne.cohorts(earlier, later, gap)
    ratios = ratio(after, duchesne.expected(before, after), empty=1)
    return duchesne.five_year_factors(ratios, gap, ages=later.shape[2])


raw = growth_factors(sp.earlier, sp.later, sp.gap)
plots.table(by_age(raw), formats=".2f")

# %% [markdown]
# ### Step 2: set aside those who do not age in place
#
# Limits on the factors alone would let the young men of Balbinos grow old there, until it was a town of old men. In
# fact a prison is refilled with people of the same ages. A census table does not mark its inmates,
# but the other sex gives them away. We count as **surplus** the men beyond those that an area's women
# would lead us to expect:
#
# $$
# U_{i,x} = \max\left\{0,\ N^m_{i,x} - N^f_{i,x}\, R^m_x / R^f_x\right\},
# $$ (eq-cedeplar-surplus)
#
# where $m$ and $f$ mark men and women, and $x$ runs over ages 15 to 64. A surplus of women is found
# likewise. This applies only to a *lopsided* area: one where, at either census, one sex's ratio to the
# other at ages 20 to 49 is over 1.25 times the state's, and the excess is more than three standard
# errors. The rule also catches work camps, and farming towns that young women leave.


# %%
def residents(inputs):
    """Both censuses, less the surplus of the lopsided areas."""
    lopsided = extremes.lopsided(inputs.earlier) | extremes.lopsided(inputs.later)
    lopsided = lopsided[:, :, np.newaxis]  # the same at every age
    earlier = inputs.earlier - lopsided * extremes.surplus(inputs.earlier)
    later = inputs.later - lopsided * extremes.surplus(inputs.later)
    return earlier, later


earlier, later = residents(sp)
surplus = sp.later - later

# %% [markdown] tags=["live"]
# The surplus of {eval}`name` is {eval}`number(surplus[here].sum())` of its
# {eval}`number(sp.later[here].sum())` people. In São Paulo, {eval}`int(surplus.any(axis=(1, 2)).sum())`
# of {eval}`len(surplus)` municipalities have one.

# %% [markdown]
# ### Step 3: keep the sexes in balance
#
# We measure the factors again, on the residents alone. A slower drift is still possible anywhere. If
# men's factors exceed women's at age after age, the difference multiplies along a cohort's life. So up
# to age 65 we keep the running product of $K^m / K^f$ between 1/1.25 and 1.25, leaving the mean of the
# two sexes' factors as it was. Steps 2 and 3 are also part of the method `duchesne`, and of `blend`
# when it starts from a census after 2010.

# %%
balanced = extremes.balance_sexes(growth_factors(earlier, later, sp.gap))
plots.table(by_age(balanced), formats=".2f")

# %% [markdown]
# ### Step 4: limit the growth
#
# Split an area's factors into a level and a pattern. The level is their mean over both sexes and all
# ages, weighted by the cohorts that they will multiply:
#
# $$
# \bar K_i = \frac{\sum_x N_{i,x}(t_1)\, K_{i,x}}{\sum_x N_{i,x}(t_1)}.
# $$ (eq-cedeplar-level)


# %%
def level_of(factors, people):
    return extremes.overall_factor(factors, duchesne.at_risk(people))


level = level_of(balanced, later)

# %% [markdown]
# Write $[v]_b$ for the value $v$ kept between $1/b$ and $b$. We limit the level and the pattern
# separately:
#
# $$
# K'_{i,x} = \left[\bar K_i\right]_{G} \; \left[K_{i,x} / \bar K_i\right]_{P}.
# $$ (eq-cedeplar-limit)
#
# We set $G = 1.02^5$, so that an area's cohorts gain or lose at most about 2% a year on the state's.
# We set $P = 1.2$, which leaves room for the usual exodus of the young. Two kinds of area get $P = 1$,
# which is a single factor for all ages: those whose level had to be limited, and those with fewer than
# 3,000 people besides the surplus, whose pattern is mostly chance.

# %%
G = 1.02**5


def gets_one_factor(level, people, G):
    extreme = (level > G) | (level < 1 / G)
    small = people.sum(axis=(1, 2), keepdims=True) < 3000
    return extreme | small


def pulled_in(factors, people, G):
    level = level_of(factors, people)
    P = np.where(gets_one_factor(level, people, G), 1, 1.2)
    limited = extremes.pull_in(factors, level, G, P)
    # Cedeplar's rule: ages 0-4 take the mean of the two factors for ages 5-9.
    limited[:, :, 0] = limited[:, :, 1].mean(axis=1, keepdims=True)
    return limited


factors = pulled_in(balanced, later, G)

# %% [markdown] tags=["live"]
# The level of {eval}`name` is {eval}`number(level[here].item(), 3)`, and the limits are
# {eval}`number(1 / G, 3)` and {eval}`number(G, 3)`. Over all ages, its highest factor has gone from
# {eval}`number(raw[here].max(), 2)` in step 1 to {eval}`number(factors[here].max(), 2)`, and its lowest
# from {eval}`number(raw[here].min(), 2)` to {eval}`number(factors[here].min(), 2)`.

# %% [markdown]
# ### Step 5: the fertility index
#
# The index $F_i$ is the area's children under five for each woman aged 15 to 44, over the same ratio
# in the state.


# %%
def fertility_index(people):
    children = people[:, :, 0].sum(axis=1, keepdims=True)
    women = duchesne.mothers(people, end_age=45)
    return ratio(children, duchesne.expected(women, children), empty=1)


index = fertility_index(later)

# %% [markdown] tags=["live"]
# For {eval}`name` it is {eval}`number(index[here].item(), 2)`. Across the state it runs from
# {eval}`number(index.min(), 2)` to {eval}`number(index.max(), 2)`.

# %% [markdown]
# ### Step 6: five years on
#
# Each cohort ages by equation {eq}`eq-duchesne-step`, and the women then bring the children, by
# equation {eq}`eq-duchesne-children`. Both are closed to the control, which is `now` at the start of
# the step and `then` at its end.


# %%
def five_years_on(people, now, then, factors, index):
    grown = np.zeros_like(people)
    survival = duchesne.survival_ratios(now, then)
    grown[:, :, 1:] = duchesne.survivors(people, survival, factors)
    grown = close(grown, then)
    women = duchesne.mothers(grown, end_age=45)
    child_woman_ratio = then[:, 0] / women.sum()
    grown[:, :, 0] = duchesne.children_from_women(women, child_woman_ratio, index)
    return grown


def shares_in(year, inputs, people, factors, index):
    """Each area's share of every sex and age, on 1 July of a year."""
    dates = np.arange(inputs.dates[1], year + 15, 5)  # past the year, to interpolate
    control = inputs.control_at(dates)
    people = close(people, control[0])
    path = [shares(people)]
    for now, then in zip(control[:-1], control[1:], strict=True):
        people = close(five_years_on(people, now, then, factors, index), then)
        path.append(shares(people))
    weights = hermite_weights(dates, np.array([year + 0.5]))[0]
    return np.average(path, axis=0, weights=weights).clip(min=0)


resident_shares = shares_in(2030, sp, later, factors, index)

# %% [markdown]
# The steps fall on the census's day, 1 August, so the last lines
# {ref}`interpolate <new_census>` to 1 July.
#
# ### Step 7: put the surplus back
#
# The surplus keeps its share of each of the state's age groups. The residents divide the rest.


# %%
def with_surplus(year, inputs, people, resident_shares):
    held = ratio(inputs.later - people, inputs.later.sum(axis=0))
    all_shares = held + resident_shares * (1 - held.sum(axis=0))
    return close(all_shares, inputs.control_at([year + 0.5])[0])


by_steps = with_surplus(2030, sp, later, resident_shares)

packaged = project(state="SP", years=[2030], **PAPER)["population"]
difference = np.abs(by_steps.ravel() - packaged).max()

# %% [markdown]
# That is the whole method. It agrees with `project` in all {eval}`number(by_steps.size)` cells to
# within {eval}`number(difference, 2)` of a person, which is the rounding to whole people.
# <!-- check: difference < 1 -->
#
# To see what our three steps did, we leave them out.


# %%
def without_limits(year, inputs, factors):
    index = fertility_index(inputs.later)
    all_shares = shares_in(year, inputs, inputs.later, factors, index)
    return close(all_shares, inputs.control_at([year + 0.5])[0])


wild = without_limits(2030, sp, raw)
count_2022 = data.census_totals(2022)[sp.areas.index[here]]

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.8), sharey=True)
plots.pyramid(wild[here], title="No limits", percent=False, ax=left)
plots.pyramid(by_steps[here], title="With limits", percent=False, ax=right)
right.label_outer()
for ax in (left, right):
    ax.locator_params(axis="x", nbins=3)
plots.figure(fig, "fig-cedeplar-balbinos", f"{name} in 2030. Each panel has its own scale.")

# %% [markdown] tags=["live"]
# Without limits, {eval}`name` has {eval}`number(wild[here].sum())` people in 2030, of whom
# {eval}`percent(wild[here, MEN].sum() / wild[here].sum())` are men
# ({numref}`fig-cedeplar-balbinos`). With them it has {eval}`number(by_steps[here].sum())`. The census
# of 2022 counted {eval}`number(count_2022)`. That is no test of our rules, which were chosen after it.

# %% [markdown]
# ## Every municipality, 2010 to 2030
#
# One state needs more. Our source has no ages for Acre in 2000, so its municipalities have no cohort
# ratios. Each gets one factor for all ages instead. It is the five-year growth of its share of the
# state, divided by the growth that its pyramid and its fertility would produce unaided. The package
# warns whenever it does this.


# %%
def factors_from_totals(inputs):
    before = shares(inputs.earlier.sum(axis=(1, 2)))
    after = shares(inputs.later.sum(axis=(1, 2)))
    observed = (after / before) ** (5 / inputs.gap)

    now, then = inputs.control_at([inputs.dates[1], inputs.dates[1] + 5])
    people = close(inputs.later, now)
    grown = five_years_on(people, now, then, 1, fertility_index(inputs.later))
    unaided = shares(grown.sum(axis=(1, 2))) / shares(people.sum(axis=(1, 2)))

    every_age = np.ones_like(inputs.later[:, :, 1:])
    return (observed / unaided).reshape(-1, 1, 1) * every_age


# %% [markdown]
# One function now runs all the steps on a state, and notes which limits acted.


# %%
def cedeplar(inputs, year, G):
    """A row a municipality: its total in a year, with limits and without."""
    if inputs.earlier.shape[2] == 1:  # no ages
        later = inputs.later
        raw = balanced = factors_from_totals(inputs)
    else:
        raw = growth_factors(inputs.earlier, inputs.later, inputs.gap)
        earlier, later = residents(inputs)
        balanced = extremes.balance_sexes(growth_factors(earlier, later, inputs.gap))
    level = level_of(balanced, later)
    factors = pulled_in(balanced, later, G)
    resident_shares = shares_in(year, inputs, later, factors, fertility_index(later))
    people = with_surplus(year, inputs, later, resident_shares)

    result = inputs.areas[["name"]].copy()
    result["census"] = inputs.later.sum(axis=(1, 2))
    result["limited"] = people.sum(axis=(1, 2))
    result["unlimited"] = without_limits(year, inputs, raw).sum(axis=(1, 2))
    result["Level lowered"] = level.ravel() > G
    result["Level raised"] = level.ravel() < 1 / G
    result["One factor"] = gets_one_factor(level, later, G).ravel()
    result["Surplus held"] = (inputs.later > later).any(axis=(1, 2))
    return result


# %% [markdown]
# Cedeplar made its own state projections, but prints only their totals, in Annex 2.3. We take the
# sexes and ages from IBGE's revision of 2013, and then scale each state to the annex's total for 2030.
# **Those 27 published totals are an input** to the results below. Growth is measured from the 2010
# census as raised to IBGE's revision, so that undercount is not read as growth.

# %%
annex = data.published("cedeplar_annex23_population")
thousands = annex.pivot(index="state", columns="year", values="population_thousands")

# %%
states = {uf: data.load(state=uf, **PAPER) for uf in data.STATES}

results = []
for uf, inputs in states.items():
    result = cedeplar(inputs, 2030, G)
    for column in ("limited", "unlimited"):
        result[column] = close(result[column].to_numpy(), 1000 * thousands.at[uf, 2030])
    raised = close(inputs.later, inputs.control_at([2010.5])[0])
    result["start"] = raised.sum(axis=(1, 2))
    result["state"] = uf
    results.append(result)
brazil = pd.concat(results)

growth = 100 * np.log(brazil["limited"] / brazil["start"]) / 20  # percent a year
free_growth = 100 * np.log(brazil["unlimited"] / brazil["start"]) / 20

# %% [markdown]
# Apart from that scaling, this is the command
#
# ```text
# municipop project --state all --method cedeplar --censuses 2000,2010 \
#     --revision 2013 --years 2030 --out brazil.csv
# ```

# %%
EDGES = [0, 5e3, 1e4, 2e4, 5e4, 1e5, 5e5, np.inf]
SIZES = ["Under 5", "5–10", "10–20", "20–50", "50–100", "100–500", "500+"]
LIMITS = ["Level lowered", "Level raised", "One factor", "Surplus held"]

size = pd.cut(brazil["census"], EDGES, labels=SIZES, right=False)
acted = brazil[LIMITS].groupby(size, observed=True).mean()
acted.loc["All"] = brazil[LIMITS].mean()
plots.table(
    acted.rename_axis("Thousands of people"),
    "tab-cedeplar-limits",
    "The share of municipalities on which each limit acts, by their size in 2010.",
    formats=".1%",
)

# %% [markdown]
# The level is limited in {eval}`percent(acted.loc["All", LIMITS[:2]].sum())` of the
# {eval}`number(len(brazil))` municipalities ({numref}`tab-cedeplar-limits`). As Cedeplar found, a
# single factor is most common among the small ones, though our rule makes sure of that.
# <!-- check: acted["One factor"].idxmax() == SIZES[0] -->
#
# ### Size classes
#
# Cedeplar shows three pictures. Our copy has only their captions and the text about them. So we draw
# our own, and can compare them with its words alone. The first is the distribution of municipalities
# by size ({numref}`fig-cedeplar-sizes`).

# %%
size_2030 = pd.cut(brazil["limited"], EDGES, labels=SIZES, right=False)
sizes = pd.DataFrame()
sizes["2010, census"] = size.value_counts(normalize=True, sort=False)
sizes["2030, projected"] = size_2030.value_counts(normalize=True, sort=False)

small_2010 = brazil["census"] < 10_000
small_2030 = brazil["limited"] < 10_000

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.6))
(100 * sizes).plot.bar(ax=ax, color=[plots.GREY, plots.PURPLE], width=0.8, rot=0)
ax.set(xlabel="People (thousands)", ylabel="Municipalities (%)")
ax.grid(False, axis="x")
plots.figure(
    fig, "fig-cedeplar-sizes", "Brazil's municipalities by size, the subject of Gráfico 4.15."
)

# %% [markdown]
# Cedeplar expects 45% of municipalities to have under 10,000 people at both dates. We find
# {eval}`percent(small_2010.mean(), 1)` and {eval}`percent(small_2030.mean(), 1)`. The steady share
# hides some traffic: {eval}`int((small_2010 & ~small_2030).sum())` municipalities climb above that
# line, and {eval}`int((~small_2010 & small_2030).sum())` sink below it.
#
# ### Growth rates

# %% tags=["hide-input"]
bins = np.arange(-5, 6.01, 0.25)
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.6))
ax.axvspan(-1, 1, color=plots.GREY, alpha=0.15, linewidth=0)
ax.hist(growth, bins, color=plots.PURPLE, label="With our limits")
ax.hist(free_growth.clip(-5, 6), bins, histtype="step", color=plots.INK, label="Without")
ax.set(xlabel="Growth, 2010 to 2030 (% a year)", ylabel="Municipalities")
ax.legend()
plots.figure(
    fig,
    "fig-cedeplar-histogram",
    "Projected growth rates, the subject of Figura 5.2. The band runs from −1% to 1%. The end bins hold everything beyond them.",
)

# %% [markdown]
# Cedeplar finds most rates between −1% and 1% a year. So do we ({numref}`fig-cedeplar-histogram`):
# {eval}`percent(growth.between(-1, 1).mean())` of them with our limits, and
# {eval}`percent(free_growth.between(-1, 1).mean())` without. So the claim does not hang on our
# thresholds. What they change is the tails: the rates run from {eval}`percent(growth.min() / 100, 1)`
# to {eval}`percent(growth.max() / 100, 1)`, instead of {eval}`percent(free_growth.min() / 100, 1)` to
# {eval}`percent(free_growth.max() / 100, 1)`.
# <!-- check: min(growth.between(-1, 1).mean(), free_growth.between(-1, 1).mean()) > 0.5 -->
#
# Although Brazil grows, {eval}`percent((growth < 0).mean())` of its municipalities shrink.
# {numref}`fig-cedeplar-map` shows where.

# %% tags=["hide-input"]
plots.figure(
    plots.choropleth(growth, "% a year", legend="inside"),
    "fig-cedeplar-map",
    "Projected growth of each municipality, 2010 to 2030, the subject of Figura 5.3. The few made after 2010 have no data.",
)

# %% [markdown]
# ### The claims, one by one
#
# Words such as "stand out" need a rule. We say that a place stands out for low growth when a larger
# share of its municipalities shrink than of Brazil's, and for growth when a smaller share do. "Nearly
# every state" is over three quarters of them. The verdicts go into {ref}`the ledger <ledger>`.

# %%
ledger = backtest.Ledger("cedeplar")

# %%
REGIONS = ["North", "Northeast", "Southeast", "South", "Centre-West"]
region = np.array([REGIONS[int(code[0]) - 1] for code in brazil.index])

shrinks = growth < 0
in_region = shrinks.groupby(region).mean()
in_state = shrinks.groupby(brazil["state"]).mean()
in_brazil = shrinks.mean()

smallest = brazil.nsmallest(2, "census").set_index("name")["census"]
largest = brazil.nlargest(3, "limited").set_index("name")[["census", "limited"]]

# %% tags=["ledger"]
ledger.claim(
    "Claim: Borá and Serra da Saudade have just over 800 people",
    set(smallest.index) == {"Borá", "Serra da Saudade"} and smallest.between(800, 850).all(),
    f"The census counts Borá {smallest['Borá']:.0f} and Serra da Saudade {smallest['Serra da Saudade']:.0f}, the two smallest.",
)
ledger.claim(
    "Claim: 45% of municipalities are under 10,000 in 2010",
    abs(small_2010.mean() - 0.45) < 0.01,
    f"{small_2010.sum():,} of {len(brazil):,} municipalities, or {small_2010.mean():.1%}. Only the words are checked, not Gráfico 4.15.",
)
ledger.claim(
    "Claim: 45% are still under 10,000 in 2030",
    abs(small_2030.mean() - 0.45) < 0.01,
    f"{small_2030.sum():,} of {len(brazil):,} municipalities, or {small_2030.mean():.1%}. Only the words are checked, not Gráfico 4.15.",
)
ledger.claim(
    "Claim: only São Paulo and Rio de Janeiro exceed five million",
    all(set(brazil["name"][brazil[x] > 5e6]) == {"São Paulo", "Rio de Janeiro"} for x in largest),
    f"The next in 2030 is {largest.index[2]}, with {largest['limited'].iloc[2] / 1e6:.1f} million.",
)
ledger.claim(
    "Claim: most grow at between −1% and 1% a year",
    growth.between(-1, 1).mean() > 0.5,
    f"{growth.between(-1, 1).mean():.0%} of municipalities do. Only the words are checked, not Figura 5.2.",
)
ledger.claim(
    "Claim: nearly every state has municipalities in decline",
    (in_state > 0).mean() > 0.75,
    f"{(in_state > 0).sum()} of {len(in_state)} have a municipality that shrinks. Only the words are checked, not Figura 5.3.",
)
ledger.claim(
    "Claim: decline concentrates in the South",
    in_region.idxmax() == "South",
    f"{in_region['South']:.0%} of its municipalities shrink; elsewhere at most {in_region.drop('South').max():.0%}. Only the words are checked, not Figura 5.3.",
)
ledger.claim(
    "Claim: Minas Gerais and Bahia stand out for low growth",
    in_state[["MG", "BA"]].min() > in_brazil,
    f"Municipalities that shrink: MG {in_state['MG']:.0%}, BA {in_state['BA']:.0%}; Brazil {in_brazil:.0%}. Only the words are checked, not Figura 5.3.",
)
ledger.claim(
    "Claim: Ceará stands out for low growth",
    in_state["CE"] > in_brazil,
    f"Municipalities that shrink: CE {in_state['CE']:.0%}; Brazil {in_brazil:.0%}. Only the words are checked, not Figura 5.3.",
)
ledger.claim(
    "Claim: two regions and four states stand out for growth",
    max(*in_region[["North", "Centre-West"]], *in_state[["SP", "RJ", "PI", "MA"]]) < in_brazil,
    f"Municipalities that shrink: North {in_region['North']:.0%}, Centre-West {in_region['Centre-West']:.0%}, SP {in_state['SP']:.0%}, RJ {in_state['RJ']:.0%}, PI {in_state['PI']:.0%}, MA {in_state['MA']:.0%}; Brazil {in_brazil:.0%}. Only the words are checked, not Figura 5.3.",
)

# %% tags=["hide-input"]
rows = ledger.rows[ledger.rows["table"].str.startswith("Claim: ")]
claims = pd.DataFrame({"Cedeplar says that": rows["table"].str.removeprefix("Claim: ")})
claims["We find"] = [
    f"{smallest['Borá']:.0f} and {smallest['Serra da Saudade']:.0f}",
    percent(small_2010.mean(), 1),
    percent(small_2030.mean(), 1),
    f"The next is {largest.index[2]}, with {largest['limited'].iloc[2] / 1e6:.1f} million",
    percent(growth.between(-1, 1).mean()),
    f"{(in_state > 0).sum()} of the {len(in_state)}",
    f"{in_region['South']:.0%}; elsewhere at most {in_region.drop('South').max():.0%}",
    f"MG {in_state['MG']:.0%}, BA {in_state['BA']:.0%}",
    percent(in_state["CE"]),
    f"North {in_region['North']:.0%}, Centre-West {in_region['Centre-West']:.0%}, SP {in_state['SP']:.0%}, RJ {in_state['RJ']:.0%}, PI {in_state['PI']:.0%}, MA {in_state['MA']:.0%}",
]
claims["Holds"] = np.where(rows["status"] == "holds", "Yes", "No")
caption = f"Cedeplar's claims against our run. The last four rows give the share of municipalities that shrink, which is {in_brazil:.0%} in all of Brazil."
plots.table(claims, "tab-cedeplar-claims", caption)

# %% [markdown]
# Of {eval}`len(claims)` claims, {eval}`int((claims["Holds"] == "Yes").sum())` hold
# ({numref}`tab-cedeplar-claims`). That is modest evidence: the first two concern only the census, and
# the Centre-West passes by a hair. The exception may be our rule's doing. Cedeplar speaks of the
# *number* of slow-growing municipalities, and Ceará has
# {eval}`int(shrinks[brazil["state"] == "CE"].sum())` that shrink in our run. Only as a share are they
# below the national figure.
# <!-- check: list(rows["table"][rows["status"] == "fails"]) == ["Claim: Ceará stands out for low growth"] -->
# <!-- check: 0 < in_brazil - in_region["Centre-West"] < 0.02 -->
#
# ## The annexes
#
# The annexes belong to Cedeplar's projection of the states, which is the control for all of the above.
#
# ### Annex 2.1: how cohorts move
#
# This annex is a diagram of how the cohorts of women are carried from one date to the next. Our copy
# has its title and no picture, so {numref}`fig-cedeplar-cohorts` is our own drawing of that idea.
# {ref}`An earlier chapter <components>` does the arithmetic. Duchesne's method follows the same
# arrows, with $S_x K_{i,x}$ on each in place of deaths and migration.

# %% tags=["hide-input"]
groups = ["0–4", "5–9", "10–14", "15–19", "⋮", "45–49", "50–54", "⋮", "75–79", "80+"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 4))
arrow = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "color": plots.BLUE}
for row, group in enumerate(groups):
    for x in (0, 4):
        colour = "#FBE7BA" if 3 <= row <= 5 else "#E8E8E8"
        ax.add_patch(plt.Rectangle((x - 0.6, row - 0.4), 1.2, 0.8, color=colour, linewidth=0))
        ax.text(x, row, group, ha="center", va="center")
    ax.annotate("", (3.4, min(row + 0.85, 9.1)), (0.6, row), arrowprops=arrow)
for x, side, title in ((0, -1, "Women at t"), (4, 1, "Women at t + 5")):
    ax.text(x, 9.7, title, ha="center", weight="bold")
    path = x + side * np.array([0.7, 0.85, 0.85, 0.7, 0.85, 1.2, 1.2])
    ax.plot(path, [5.4, 5.4, 2.6, 2.6, 2.6, 2.6, -1.5], color=plots.RED, linewidth=1)
    ax.annotate("", (2 + side, -1.5), (path[-1], -1.5), arrowprops=arrow | {"color": plots.RED})
    ax.text(path[-1], -2.1, "× fertility", color=plots.RED, ha="left" if side < 0 else "right")
ax.add_patch(plt.Rectangle((1, -1.9), 2, 0.8, color="#FBE7BA", linewidth=0))
ax.text(2, -1.5, "Girls born", ha="center", va="center")
ax.annotate("", (3.4, -0.15), (2, -1.1), arrowprops=arrow)
ax.text(2, 10.5, "Each blue arrow: less deaths, plus net migrants", color=plots.BLUE, ha="center")
ax.set(xlim=(-1.5, 5.5), ylim=(-2.3, 11))
ax.set_axis_off()
plots.figure(
    fig,
    "fig-cedeplar-cohorts",
    "One step of a cohort-component projection of women. Each cohort moves up a group, and the two oldest merge. The women of childbearing age, at both dates, give the births that fill the first group.",
)

# %% [markdown]
# ### Annex 2.3: the states' totals
#
# The annex ({numref}`tab-cedeplar-annex23`) is headed in millions, as printed in our copy, but is in
# thousands. It also prints growth rates, without a formula. We try the exponential rate,
# $r = \ln(R(t+5) / R(t)) / 5$, and the geometric one, which {cite:t}`gonzaga2014` use.

# %%
rates = data.published("cedeplar_annex23_growth")
for row in rates.itertuples():
    multiple = thousands.at[row.state, row.end] / thousands.at[row.state, row.start]
    rates.loc[row.Index, "exponential"] = 100 * np.log(multiple) / 5
    rates.loc[row.Index, "geometric"] = 100 * (multiple ** (1 / 5) - 1)

exponential_miss = (rates["exponential"] - rates["growth_percent"]).abs().max()
geometric_miss = (rates["geometric"] - rates["growth_percent"]).abs().max()
summed = thousands.drop("BR").sum()
sum_miss = (summed - thousands.loc["BR"]).abs().max()

# %%
state_names = {"BR": "Brazil"}
for uf in data.STATES:
    state_names[uf] = data.state_name(uf)

ibge = data.revision_totals(2013).loc[2030]
above_ibge = (1000 * thousands[2030] / ibge - 1).rename(state_names)

# %% tags=["hide-input"]
shown = thousands.loc[list(state_names)].rename(columns=str).rename_axis("State")
plots.table(
    shown,
    "tab-cedeplar-annex23",
    "Cedeplar's Annex 2.3: the states, in thousands of people.",
    ",.0f",
)
plots.download(
    rates.round(3), "cedeplar_annex23_growth.csv", "The annex's growth rates, beside both formulas"
)

# %% [markdown]
# The states add up to Brazil within {eval}`int(sum_miss)` thousand in every year, which is rounding.
# The exponential formula gives all {eval}`len(rates)` rates to within
# {eval}`number(exponential_miss, 2)` of a percentage point. The geometric one is up to
# {eval}`number(geometric_miss, 2)` off.
# <!-- check: sum_miss < 14 and exponential_miss < geometric_miss / 2 -->
#
# For 2030, Cedeplar's Brazil is {eval}`percent(above_ibge["Brazil"], 1)` above IBGE's revision of
# 2013. The states differ more: from {eval}`percent(-above_ibge.min())` below in
# {eval}`above_ibge.idxmin()` to {eval}`percent(above_ibge.max())` above in
# {eval}`above_ibge.idxmax()`. Every municipality inherits its state's difference, so the choice of
# control can matter as much as the choice of method.
# <!-- check: above_ibge["Brazil"] > 0 > above_ibge.min() -->
#
# ### Annex 2.2: net migration
#
# This annex gives each state's net migration rate (*taxa líquida migratória*) by sex and age, from
# the 2010 census. It feeds the state projections, not the municipal ones. It is still the best
# picture that we have of what $K$ measures ({numref}`fig-cedeplar-migration`).

# %%
printed = data.published("cedeplar_annex22_net_migration")
migration = printed.pivot(index=["state", "sex"], columns="age", values="rate")

# %% tags=["hide-input"]
order = migration[20].groupby("state").mean().sort_values().index
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 5.2), sharey=True)
for ax, sex, title in zip(axes, ("male", "female"), ("Men", "Women"), strict=True):
    cells = migration.xs(sex, level="sex").loc[order]
    mesh = ax.pcolormesh(np.arange(0, 95, 5), np.arange(28), cells, cmap="RdBu", vmin=-90, vmax=90)
    ax.set(title=title, xlabel="Age", xticks=range(0, 81, 20))
    ax.tick_params(axis="y", length=0)
axes[0].set_yticks(np.arange(27) + 0.5, order.map(state_names))
fig.colorbar(mesh, ax=axes, label="Net migrants per thousand, 2005 to 2010", shrink=0.6)
plots.figure(
    fig,
    "fig-cedeplar-migration",
    "Cedeplar's Annex 2.2 in full, with the states in order of their gain at ages 20 to 24.",
)
plots.download(printed, "cedeplar_annex22_net_migration.csv", "Annex 2.2 as a table")

# %% [markdown]
# The annex states no unit, and we cannot recompute it without the census's microdata. Two checks are
# possible. First, treat the states as small areas of Brazil, and measure their own $K$ from 2000 to
# 2010.

# %%
with_ages = [uf for uf in states if uf != "AC"]
in_2000 = np.array([states[uf].earlier.sum(axis=0) for uf in with_ages])
in_2010 = np.array([states[uf].later.sum(axis=0) for uf in with_ages])

state_factors = growth_factors(in_2000, in_2010, gap=10)
young_gain = state_factors[:, :, 3:7].mean(axis=(1, 2)) - 1  # into 20-24, ..., 35-39
young_rate = migration[[20, 25, 30, 35]].mean(axis=1).groupby("state").mean()[with_ages]
correlation = np.corrcoef(young_gain, young_rate)[0, 1]
scale = young_rate.std() / young_gain.std()

# %% [markdown]
# At ages 20 to 39, $K - 1$ has a correlation of {eval}`number(correlation, 2)` with the annex's
# rates, over the {eval}`len(with_ages)` states with ages. The rates' standard deviation is
# {eval}`number(scale)` times that of $K - 1$, so they are per thousand and not percent.
# <!-- check: correlation > 0.8 and 500 < scale < 2000 -->
#
# Second, one state's gain is another's loss.

# %%
net = []
for uf, inputs in states.items():
    per_thousand = migration.loc[uf].loc[["male", "female"], :80].to_numpy()
    net.append(inputs.later.sum(axis=0) * per_thousand / 1000)
net = np.array(net)
arrivals, departures = net[net > 0].sum(), -net[net < 0].sum()

# %% [markdown]
# Applied to the people of 2010, the rates give {eval}`number(arrivals / 1e6, 2)` million net arrivals
# and {eval}`number(departures / 1e6, 2)` million net departures, which nearly balance. The annex gives
# boys and girls under five the same rate, and repeats the rate of 80–84 for 85–89.
# <!-- check: abs(arrivals / departures - 1) < 0.1 -->
# <!-- check: (migration[0].groupby("state").nunique() == 1).all() and (migration[80] == migration[85]).all() -->

# %% tags=["ledger"]
ledger.given(
    "cedeplar_annex22_net_migration",
    len(printed),
    f"An input to the state projections, from census microdata that we lack. It states no unit; rates from {printed['rate'].min():.0f} to {printed['rate'].max():.0f} can only be per thousand.",
)
ledger.table(
    "cedeplar_annex23_population",
    summed,
    thousands.loc["BR"],
    0,
    f"The states are an input to our run. Only Brazil's row can be checked: their sum is within {sum_miss} thousand of it.",
)
ledger.table(
    "cedeplar_annex23_growth",
    rates["exponential"],
    rates["growth_percent"],
    2,
    f"From the printed thousands. Exponential rates are at most {exponential_miss:.2f} points off, geometric ones {geometric_miss:.2f}; a rate near zero makes that large.",
)
ledger.erratum(
    "K over five years",
    "The area's later share, over its earlier count",
    "Its later share, over its earlier share",
    "The state's earlier count is missing. An area that changes as its state does must have K = 1.",
)
ledger.erratum(
    "K from ten-year censuses",
    "The municipal term times the state's",
    "The municipal term divided by the state's",
    "An area that changes as its state does must have K = 1.",
)
ledger.erratum(
    "K from ten-year censuses, indices",
    "Ages x and x + 5, both to x + 10, in five years",
    "Ages x − 5 to x + 5, and x to x + 10, in ten years",
    "A cohort is ten years older at the next census, as in Gonzaga et al.'s equation (5).",
)
ledger.erratum(
    "Annex 2.2",
    "No unit",
    "Per thousand",
    "In percent, some states would lose most of their young adults in five years.",
)
ledger.erratum(
    "Annex 2.3, heading",
    "Millions",
    "Thousands",
    f"Brazil has {thousands.at['BR', 2015]:,} in 2015.",
)

# %% tags=["ledger"]
ledger.claim(
    "Annex 2.2: migration balances",
    abs(arrivals / departures - 1) < 0.1,
    f"Moves between states should cancel, here to within a tenth. Applied to the 2010 census, the rates give {arrivals / 1e6:.2f} million net arrivals and {departures / 1e6:.2f} million net departures.",
)

# %% [markdown]
# ## Your state
#
# Choose a state, and run the rest again. The projection goes twenty years beyond the later census, or
# as far as the revision does. `yearly_limit` is the 2% of step 4: try 0.01, or 0.05.

# %% tags=["parameters"]
state = "RN"
censuses = [2010, 2022]
revision = 2024
yearly_limit = 0.02

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages() as said:
    yours = data.load(method="cedeplar", **choices)
    last_year = int(min(yours.census_years[1] + 20, yours.control_years[-1]))
    standard = project(method="cedeplar", years=[last_year], by="total", **choices)
plots.prose(said.warnings)

# %%
mine = cedeplar(yours, last_year, G=(1 + yearly_limit) ** 5)
apart = np.abs(mine["limited"].to_numpy() - standard["population"]).max()

effect = np.log(mine["limited"] / mine["unlimited"]).abs()
most_changed = mine.loc[effect.nlargest(8).index].set_index("name")
most_changed = most_changed[["census", "unlimited", "limited"]]
most_changed.columns = ["Last census", "No limits", "With limits"]
plots.table(
    most_changed.rename_axis("Municipality"),
    "tab-cedeplar-state",
    f"{yours.label} in {last_year}: where the limits matter most.",
    formats=",.0f",
)

# %% [markdown] tags=["live"]
# <!-- if: len(mine) > 1 -->
# Of the {eval}`len(mine)` municipalities of {eval}`yours.label`, the level is lowered in
# {eval}`int(mine["Level lowered"].sum())` and raised in {eval}`int(mine["Level raised"].sum())`, and a
# surplus is held in {eval}`int(mine["Surplus held"].sum())`. The limits matter most to
# {eval}`most_changed.index[0]` ({numref}`tab-cedeplar-state`). Ask what happened there between the
# censuses, and whether it can happen again.
#
# The largest difference from `project`, whose limit is always 2%, is {eval}`number(apart, 1)` people.
# <!-- check: yearly_limit != 0.02 or apart < 2 -->

# %% [markdown] tags=["live"]
# <!-- if: len(mine) == 1 -->
# {eval}`yours.label` has one municipality, which takes the whole control. No limit can change that
# ({numref}`tab-cedeplar-state`).

# %% [markdown]
# ## Where it breaks
#
# **A limit cannot tell a dam from a frontier.** Some towns do grow fast for decades, and the rule
# holds them back along with the rest.
#
# **Thresholds make cliffs.** A town just inside a limit keeps its age pattern, and one just outside
# loses it. Cedeplar notes the same cost: a single factor hides real differences between ages.
# {ref}`Empirical Bayes <bayes>` has no such cliff, but does nothing about real events.
#
# **The guards need an imbalance of the sexes.** A university town, or a camp of men and women alike,
# passes unnoticed.
#
# **Our municipal figures are not Cedeplar's.** Those were published in an application that we have
# not seen. We can test its picture of the country, and no single municipality's number.
#
# ## Exercises
#
# ```{exercise} How far can the limit go?
# :label: ex-cedeplar-bound
#
# A town's share of its state tripled between censuses ten years apart, at every age. Ignoring closure
# and children, by how much does the share grow in the next twenty years without a limit? And with
# ours? What about a town whose share fell to a third?
# ```
#
# ```{solution-start} ex-cedeplar-bound
# :class: dropdown
# ```

# %%
five_year = pd.Series({"Tripled": 3, "Fell to a third": 1 / 3}) ** 0.5
multiples = pd.DataFrame({"No limit": five_year**4})
multiples["With ours"] = five_year.clip(1 / G, G) ** 4
plots.table(multiples, formats=".2f")

# %% [markdown]
# The limit is symmetric in ratios: about half as much again, or a third less. A young town can still
# outgrow this, because its women have more children.
# <!-- check: np.allclose(multiples["With ours"], [3 / 2, 2 / 3], atol=0.03) -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Two growth rates
# :label: ex-cedeplar-rates
#
# Annex 2.3 has Amapá growing from 859 to 1,043 thousand between 2015 and 2020, at 3.88% a year.
# Compute the exponential and the geometric rate. Why would Rio Grande do Sul, at 0.11%, be useless
# for telling which formula was used?
# ```
#
# ```{solution-start} ex-cedeplar-rates
# :class: dropdown
# ```

# %%
two_states = rates[rates["start"] == 2015].set_index("state").loc[["AP", "RS"]]
two_states = two_states[["growth_percent", "exponential", "geometric"]]
two_states.columns = ["Printed", "Exponential", "Geometric"]
plots.table(two_states.rename_axis("State"), formats=".3f")

# %% [markdown]
# The geometric rate is $e^r - 1 \approx r + r^2 / 2$. The two part company only when growth is fast,
# and at 0.11% the difference is far below the rounding of the printed thousands.
#
# ```{solution-end}
# ```
#
# ```{exercise} Is the limit a good one?
# :label: ex-cedeplar-threshold
#
# Use `cedeplar` to project Pará, `states["PA"]`, to 2022, with the level limited to 0.5%, 1%, 2% and
# 4% a year, and with no limit on it. Score each run's shares against `data.census_totals(2022)`, adding
# Mojuí dos Campos (1504752) back to Santarém (1506807). Why would it be wrong to adopt the winner, and
# then to quote its score as the method's accuracy?
# ```
#
# ```{solution-start} ex-cedeplar-threshold
# :class: dropdown
# ```

# %%
counted = data.census_totals(2022).copy()
counted["1506807"] += counted["1504752"]
counted = counted[states["PA"].areas.index]

limits = {"0.5%": 0.005, "1%": 0.01, "2%": 0.02, "4%": 0.04, "None": np.inf}
scores = pd.DataFrame(columns=["Median error", "Mean error"], dtype=float)
for label, limit in limits.items():
    run = cedeplar(states["PA"], 2022, G=(1 + limit) ** 5)["limited"]
    errors = (run / run.sum() * counted.sum() / counted - 1).abs()
    scores.loc[label] = [errors.median(), errors.mean()]
plots.table(scores.rename_axis("Limit"), formats=".1%")

# %% [markdown]
# Tight limits do well here, which says that little of Pará's past growth lasted. But a threshold
# chosen on the 2022 census and scored on the same census has seen the answers. It must be chosen on
# earlier data, as {ref}`our blend <blend>` does with its constants.
# <!-- check: scores["Mean error"].is_monotonic_increasing -->
#
# ```{solution-end}
# ```
#
# ## References
#
# The method, the claims and the annexes are from {cite:t}`cedeplar`. Our copy is the fifth chapter of
# a book whose title it does not give. Its slips of print, among them the product that should be a
# ratio in the formula for $K$, are listed in {ref}`the ledger <ledger>`.
