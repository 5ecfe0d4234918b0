# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (intervals)=
# (blend-intervals)=
# # How wrong may it be?
#
# A school built for a projection that is 20% out will have empty rooms or overflow. So a projection
# should come with an *interval*: a range that is meant to hold the true figure, say four times in five.
# None of the five papers gives one for a municipality.
#
# Our intervals assume only that **future errors will be like past ones**, in places of the same kind. They need
# no theory of why a projection fails, only a record of how much it did. This chapter builds one for
# {ref}`the blend <blend>`, and then asks for whom it holds.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, project
from municipop.backtest import EARLY, RECENT, compare, score
from municipop.methods import blend, intervals
from municipop.plots import number, percent

# %% tags=["parameters"]
state = "RN"
censuses = [2010, 2022]
revision = 2024
year = 2030
municipality = None  # a name, such as "Caicó"; None takes the fastest to grow

# %% [markdown]
# ## One interval, step by step
#
# We project your state, and watch one town. Change `state`, `year` or `municipality`, at the top, and
# run again.

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages():
    inputs = data.load(**choices)
    result = project(years=[year], by="total", interval=80, **choices)
projected = result["population"].to_numpy()

before, after = inputs.earlier.sum(axis=(1, 2)), inputs.later.sum(axis=(1, 2))
growth = blend.log_ratio(after, before) * 10 / inputs.gap  # of the share, per decade
town = inputs.position(municipality) if municipality else growth.argmax()
name = inputs.areas["name"].iloc[town]

# %% [markdown]
# ### Step 1: measure past errors
#
# We measure an error on the odds of the area's share,
#
# $$
# \varepsilon_i = \ln \frac{N_i / (R - N_i)}{\hat N_i / (R - \hat N_i)} .
# $$ (eq-blend-miss)
#
# For most areas this is close to the relative error, and positive where the count was the higher. It also
# knows that a capital with half of its state has less room to grow. We take the errors of the early trial,
# from 2000 to 2010, and sort them into eight classes of size. In each we find the value $q$ that 80% of
# them stayed within.

# %%
past = compare(EARLY).query("state != 'DF'").reset_index()
past["miss"] = intervals.miss(past["projected"], past["counted"], past["control"]).abs()

classes = pd.qcut(past["projected"], [0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 1])
grouped = past.groupby(classes, observed=True)
learnt = pd.DataFrame({"Median size": grouped["projected"].median().round()})
learnt["q"] = grouped["miss"].quantile(0.8)

stored = backtest.constants("errors", censuses[1]).loc["blend", "total"]
learnt["q, stored"] = stored["within_80"].to_numpy()
plots.table(learnt.reset_index(drop=True), formats={"q": ".3f", "q, stored": ".3f"})

# %% [markdown]
# The stored values are the same, stretched by a month to a full ten years.
# <!-- check: np.allclose(learnt["q"], learnt["q, stored"], rtol=0.01) -->
# A projection from 2022 uses them too. We could have learnt others from the errors of 2022, but these
# are the ones that have passed a test.
# <!-- check: backtest.constants("errors", 2010).loc["blend"].equals(backtest.constants("errors", 2022).loc["blend"]) -->
#
# ### Step 2: allow for past growth and region
#
# Size is not all. A place that has boomed may go on or may stall, and the frontier is less settled than
# the South. With $z^+_i$ and $z^-_i$ for the past gain and the past loss in log share, each cut at 0.5,
# the half-width at ten years is
#
# $$
# w_i = q(\hat N_i) \, \exp(a_{\text{region}} + b^+ z^+_i + b^- z^-_i) .
# $$ (eq-intervals-place)
#
# We interpolate $q$ between the classes. The other terms come from a *quantile regression* on the same
# errors of 2010, which fits their 80th percentile as an ordinary regression fits a mean. We took this
# form from a trial that had seen 2022.

# %%
terms = backtest.constants("spread", censuses[1]).loc["blend", "value"]
regions = ["North", "Northeast", "Southeast", "South", "Centre-West"]
region = regions[int(inputs.areas.index[0][0]) - 1]  # from a code's first digit

by_size = np.interp(np.log1p(projected), np.log1p(stored.index), stored["within_80"])
by_growth = np.exp(intervals.boom_and_bust(growth) @ terms[["boom", "bust"]].to_numpy())
by_region = np.exp(terms[region])
at_ten_years = by_size * by_growth * by_region

parts = {
    "q, for its size": by_size[town],
    "times, for its past growth": by_growth[town],
    "times, for its region": by_region,
    "w, at ten years": at_ten_years[town],
}
plots.table(pd.Series(parts, name=name), formats=".3f")

# %% [markdown]
# Other things equal, an interval in the North is {eval}`number(np.exp(terms["North"] - terms["Southeast"]), 1)`
# times as wide as one in the Southeast. That of the wildest boom town is
# {eval}`number(np.exp(terms["boom"] / 2), 1)` times as wide as that of a steady one.
#
# ### Step 3: stretch to the horizon, and find the ends
#
# At a horizon $h$ the interval holds every $N_i$ for which
#
# $$
# |\varepsilon_i| \le w_i \, (h / 10)^p .
# $$ (eq-blend-interval)
#
# The power $p$ says how fast errors grow. Up to ten years it is {eval}`number(stored["exponent"].iloc[0], 2)`,
# from the errors of holding the shares of 1991 constant, which we can measure in both 2000 and 2010.
# Beyond that it is {eval}`number(terms["late_exponent"], 2)`, {ref}`as we shall see <intervals-decades>`.

# %%
horizon = year + 0.5 - inputs.dates[1]
power = terms["late_exponent"] if horizon > 10 else stored["exponent"].iloc[0]
width = at_ten_years * (horizon / 10) ** power

low = intervals.shifted(projected, -width, projected.sum())
high = intervals.shifted(projected, width, projected.sum())

ends = pd.DataFrame(index=["Low", "Projected", "High"])
ends["Our steps"] = low[town], projected[town], high[town]
ends["The package"] = result[["low", "population", "high"]].to_numpy()[town]
plots.table(ends.rename_axis(name), formats=",.0f")

# %% [markdown]
# The package agrees, and rounds the ends outward.
# <!-- check: abs(low - result["low"]).max() < 1.01 and abs(high - result["high"]).max() < 1.01 -->
#
# ## For whom does it hold?
#
# Now we make the intervals from 2010, and count how many held the census of 2022. That share is their
# *coverage*. It should be near 80% in every kind of place, and not only on average.

# %%
rows = compare(RECENT, interval=80)
rows["half_width"] = 100 * (rows["high"] - rows["low"]) / 2 / rows["projected"]
rows = rows[rows["state"] != "DF"]

kinds = {
    "All": rows,
    "Share had grown over 35%": rows[rows["past_growth"] > 35],
    "Share had fallen over 20%": rows[rows["past_growth"] < -20],
    "Under 5,000 people": rows[rows["base"] < 5_000],
    "Over 500,000 people": rows[rows["base"] > 500_000],
}
for digit, label in enumerate(regions, start=1):
    kinds[label] = rows[rows.index.str.startswith(str(digit))]

coverage = {}
for label, part in kinds.items():
    coverage[label] = {
        "Places": len(part),
        "Held": score(part)["covered_percent"].item(),
        "Below": 100 * (part["counted"] < part["low"].round()).mean(),
        "Width": part["half_width"].median(),
    }
coverage = pd.DataFrame(coverage).T.rename_axis("Municipalities")

# %% tags=["hide-input"]
plots.table(
    coverage,
    "tab-intervals-kinds",
    "The blend's 80% intervals in 2022, scaled to each state's count: the percentage of counts that they held, the percentage that fell below them, and their median half-width in percent. Brasília is left out.",
    {"Places": ",.0f", "Held": ".0f", "Below": ".0f", "Width": ".1f"},
)
by_state = score(rows, "state")["covered_percent"]

# %% [markdown]
# They held **{eval}`number(coverage.at["All", "Held"], 1)`%** of the counts, and from
# {eval}`number(coverage.loc[regions, "Held"].min())`% to {eval}`number(coverage.loc[regions, "Held"].max())`%
# in the five regions ({numref}`tab-intervals-kinds`). Boom towns are held a little less often, and by
# intervals so wide as to say little.
# <!-- check: 70 < coverage["Held"].iloc[1] < coverage["Held"].iloc[0] and coverage["Width"].iloc[1] > 2 * coverage["Width"].iloc[0] -->
#
# Large cities have the narrowest intervals and are held least. A fair interval would miss on both sides,
# but most of their misses fell below it.
# <!-- check: coverage["Held"].idxmin() == coverage["Width"].idxmin() == "Over 500,000 people" and coverage["Below"].iloc[4] > 0.6 * (100 - coverage["Held"].iloc[4]) -->
# Cities err together, so read a city's interval as leaning high. Neighbours err together too: by state,
# coverage ran from {eval}`number(by_state.min())`% ({eval}`by_state.idxmin()`) to
# {eval}`number(by_state.max())`% ({eval}`by_state.idxmax()`).
#
# ### Ages, and the other methods
#
# Sexes and five-year age groups have their own $q$, by the size of the cell. Whatever makes an area's
# total more or less certain than usual is then passed on to its cells. The papers' methods have widths
# by size alone.

# %%
cells = compare(RECENT, by="age", interval=80)
by_age = score(cells, "age")["covered_percent"]

others = {}
for method in ["blend", "aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar"]:
    tested = compare(RECENT, method, interval=80)
    others[backtest.LABELS[method]] = {
        "All": score(tested)["covered_percent"].item(),
        "North": score(tested, "region").at["North", "covered_percent"],
        "Boom towns": score(tested.query("past_growth > 35"))["covered_percent"].item(),
    }
others = pd.DataFrame(others).T.rename_axis("Method")

# %% tags=["hide-input"]
plots.table(
    others,
    "tab-blend-coverage",
    "Percentage of the totals of 2022 inside each method's 80% intervals, made from 2010.",
    ".0f",
)

# %% [markdown]
# By sex and age the blend's intervals held {eval}`number(score(cells)["covered_percent"].item())`% of the
# cells. But the widths do not know age itself. They held {eval}`number(by_age[0])`% of the under-fives
# and {eval}`number(by_age[25])`% of those aged 25 to 29, against {eval}`number(by_age[60])`% at 60 to 64.
# They are a little too narrow for children and young adults, and too wide for the old.
# <!-- check: by_age[[0, 5, 20, 25]].max() < 80 and by_age[[50, 60, 70]].min() > 88 -->
#
# {numref}`tab-blend-coverage` shows what step 2 buys. The other methods' intervals look generous on
# average, yet miss about half of the boom towns.
# <!-- check: others["All"].iloc[1:].min() > 80 and others["Boom towns"].iloc[1:].between(40, 55).all() -->
# From 2022 they use widths learnt on the recent trial, which no census has tested.
#
# (intervals-decades)=
# ## Twenty to forty years ahead
#
# Most users want 2040 or 2050. To test such horizons we return to {ref}`the areas of constant borders
# <blend-constants>`, and project from every census since 1980 to each later one. For each error at 19 years
# or more we find the power that would just have covered it. We take the power that suffices for 80%.

# %%
runs = backtest.compare_long_run().reset_index()
runs["years"] = runs["target"] - runs["launch"]
runs["miss"] = intervals.miss(runs["projected"], runs["counted"], runs["control"]).abs()

late = runs[runs["years"] >= 19]
needed = np.log(late["miss"] / late["width"]) / np.log(late["years"] / 10)
p = needed.quantile(0.8)
p_by_2010 = needed[late["target"] <= 2010].quantile(0.8)

powers = np.where(runs["years"] > 10, p, stored["exponent"].iloc[0])
runs["held"] = 100 * (runs["miss"] <= runs["width"] * (runs["years"] / 10) ** powers)
runs["size"] = runs["error"].abs()

launches = runs.groupby(["launch", "target"]).agg(
    Error=("size", "median"), Bias=("error", "median"), Held=("held", "mean")
)

# %% tags=["hide-input"]
plots.table(
    launches.rename_axis(["From", "To"]),
    "tab-intervals-decades",
    "The blend on areas of constant borders, in percent: the median error without and with its sign, and the counts that the 80% intervals held.",
    {"Error": ".1f", "Bias": "+.1f", "Held": ".0f"},
)
by_period = launches["Held"]
south = runs.loc[late.index].query("state in ('PR', 'SC', 'RS')")["held"].mean()

# %% [markdown]
# The power is {eval}`number(p, 2)`, so errors grow almost in step with the horizon. A run from 2010 uses
# {eval}`number(p_by_2010, 2)`, from the censuses up to then.
# <!-- check: np.allclose([p_by_2010, p], [backtest.constants("spread", x).loc["blend", "value"]["late_exponent"] for x in (2010, 2022)], atol=0.002) -->
#
# The rows of 19 years or more in {numref}`tab-intervals-decades` average 80% because we made them do so.
# What they show is how much one period differs from another. The intervals held only
# {eval}`number(by_period[1980, 2000])`% from 1980 to 2000, against {eval}`number(by_period[2000, 2022])`% from
# 2000 to 2022. Over all those rows they held {eval}`number(south)`% in the South.
# <!-- check: by_period[1980, 2000] < 75 and by_period[2000, 2022] > 85 and south < 75 -->
# These runs have no ages, so they use the blend's first two signals alone.

# %% [markdown]
# ## The state's own error
#
# So far we have taken the state's projection as right. `state_error=True` adds its error, as if independent
# of the town's. To size it, we ask how far IBGE's revisions of 2013 and 2018 were, for each state in 2022,
# from that of 2024.

# %%
held = {}
for label, asked in [("Without", False), ("With", True)]:
    tested = compare(RECENT, view="projected", interval=80, state_error=asked)
    held[label] = score(tested)["covered_percent"].item()
of_a_state = backtest.constants("errors").loc["control", "total"]["within_80"].item()

totals = {"by": "total", "interval": 80}
with plots.messages() as said:
    alone = project(state="DF", years=[2040], **totals)
    widened = project(state="DF", years=[2040], state_error=True, **totals)
plots.prose(said.warnings)

# %% [markdown]
# That warning is for the Federal District, whose one municipality is the whole control. With the state's
# error, its {eval}`number(widened["population"].item(), -3)` people of 2040 become
# {eval}`number(widened["low"].item(), -3)` to {eval}`number(widened["high"].item(), -3)`.
# <!-- check: alone["low"].equals(alone["high"]) and len(said.warnings) == 1 -->
#
# Four states in five stayed within {eval}`percent(of_a_state, 1)` over ten years. Under the 2013 revision,
# unscaled, the municipal intervals held {eval}`number(held["Without"])`% of the counts without this error and
# {eval}`number(held["With"])`% with it. That is no blind test, since the error was measured in 2022. It also
# compares one IBGE figure with another, and so leaves out the people whom a census misses.

# %%
with plots.messages():
    own = project(**totals, **choices)
    with_state = project(state_error=True, **totals, **choices)
    brazil = project(state="all", years=[2050], **totals)
in_2050 = ((brazil["high"] - brazil["low"]) / 2 / brazil["population"]).median()

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.0))
for table, colour, label in (
    (with_state, plots.ORANGE, "With the state's error"),
    (own, "#B5DDF3", "80% interval"),
):
    path = table[table["area"] == inputs.areas.index[town]]
    ax.fill_between(path["year"], path["low"], path["high"], color=colour, lw=0, label=label)
ax.plot(path["year"], path["population"], color=plots.INK, label="Blend")
ax.set(ylim=0, ylabel="People")
ax.xaxis.get_major_locator().set_params(integer=True)
ax.yaxis.set_major_formatter(plots.THOUSANDS)
ax.legend(loc="lower left")
plots.figure(fig, "fig-blend-interval", f"The blend and its interval: {name}.")

# %% [markdown]
# For most towns the state's error adds little ({numref}`fig-blend-interval`), because their own is so much
# larger. By 2050 that alone is {eval}`percent(in_2050)` either way for the median municipality of Brazil.
# <!-- check: in_2050 > 2 * of_a_state * 2.8 -->
#
# ## Sums of areas and of ages
#
# **Do not add intervals up.** One town's excess is often its neighbour's shortfall, so the interval of a sum
# is narrower than the sum of the intervals. If each pair of errors has a correlation $c$, the half-width of a
# sum is
#
# $$
# w = \frac{\sqrt{c \, (\sum_i w_i N_i)^2 + (1 - c) \sum_i (w_i N_i)^2}}{\sum_i N_i} .
# $$ (eq-intervals-sum)
#
# We use the $c$ that covered 80% of the microregions in 2010, which is {eval}`number(terms["together"], 2)`.
# Here is the town's microregion, three ways.

# %%
microregion = inputs.areas["microregion"].iloc[town]
members = (inputs.areas["microregion"] == microregion).to_numpy()
reach, total = (width * projected)[members], projected[members].sum()
of_sum = intervals.width_of_sum(reach.sum(), (reach**2).sum(), total, terms["together"])
both_ways = np.array([-of_sum, of_sum])

with plots.messages():
    groups = project(years=[year], group="microregion", **totals, **choices)
group = groups.set_index("area").loc[microregion]

sums = pd.DataFrame(columns=["Low", "High"], dtype=float)
sums.loc["Ends added up"] = low[members].sum(), high[members].sum()
sums.loc["Our steps"] = intervals.shifted(total, both_ways, projected.sum())
sums.loc["The package"] = group["low"], group["high"]
plots.table(sums, formats=",.0f")

immediate = score(backtest.compare_regions(level="immediate")).iloc[0]

# %% [markdown]
# <!-- check: np.allclose(sums.iloc[1], sums.iloc[2], atol=1.5) -->
# On another map and in another decade, such intervals held {eval}`number(immediate["covered_percent"])`% of
# IBGE's {eval}`number(immediate["cells"])` immediate regions (*regiões imediatas*) in 2022. Groups of
# scattered municipalities are untested.
# <!-- check: 75 < immediate["covered_percent"] < 85 -->
#
# The same goes for ages. Ask for a band, such as `ages=[0, 6, 15, 60]`, and its interval comes from the past
# errors of wide bands. Single years have no record of their own, and borrow the widths of five-year groups
# with as many people.
#
# ## Where it breaks
#
# - **Unlike times.** The widths come from one decade. A less settled age would break them, as the
#   1980s do.
# - **Near the census.** Equation {eq}`eq-blend-interval` shrinks to nothing there, as if the count were exact.
#   No horizon under nine years has been tested.
# - **Far from it.** None beyond 42 years has been tested either, nor beyond 22 for the papers' methods, nor
#   beyond 12 for ages.
# - **Other kinds of area.** For census tracts, or another country, the widths are borrowed and untested.

# %% [markdown]
# ## Exercises
#
# ```{exercise} Growing or shrinking?
# :label: ex-intervals-direction
#
# The frame `brazil` holds every municipality's interval for 2050. For how many can we say that they will
# have fewer people than in 2022, or more? Take 2022 from `project` too, and say why not from the census.
# ```
#
# ```{solution-start} ex-intervals-direction
# :class: dropdown
# ```

# %%
with plots.messages():
    start = project(state="all", years=[2022], by="total")["population"]
fewer, more = (brazil["high"] < start).mean(), (brazil["low"] > start).mean()

# %% [markdown]
# The whole interval lies below the start for {eval}`percent(fewer)`, and above it for {eval}`percent(more)`.
# Nearly all could go either way.
# <!-- check: fewer + more < 0.1 -->
# The control includes the people whom the census missed, so starting from the count would pass them off as
# growth.
#
# ```{solution-end}
# ```
#
# ```{exercise} The price of being surer
# :label: ex-intervals-levels
#
# Use `compare` to find the coverage and the median half-width of the 50%, 80% and 95% intervals in 2022. If
# errors were normal, the last would be 2.9 times as wide as the first. Is it?
# ```
#
# ```{solution-start} ex-intervals-levels
# :class: dropdown
# ```

# %%
levels = pd.DataFrame(columns=["Held", "Half-width"], dtype=float)
for level in [50, 80, 95]:
    tested = compare(RECENT, interval=level)
    half = 100 * (tested["high"] - tested["low"]) / 2 / tested["projected"]
    levels.loc[level] = score(tested)["covered_percent"].item(), half.median()
plots.table(levels.rename_axis("Interval (%)"), formats=".1f")

# %% [markdown]
# It is {eval}`number(levels.at[95, "Half-width"] / levels.at[50, "Half-width"], 1)` times as wide. Large
# errors are commoner than a normal curve allows, which is why we use quantiles and not a standard deviation.
# <!-- check: levels.at[95, "Half-width"] / levels.at[50, "Half-width"] > 3.3 -->
#
# ```{solution-end}
# ```
#
# ## References
#
# Intervals from past errors and quantile regression are common tools, and no paper in this book is their
# source. {ref}`A later chapter <headship>` tests the intervals of households.
