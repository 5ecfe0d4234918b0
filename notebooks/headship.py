# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (headship)=
# # Households that follow the ages
#
# A baby joins a household; an adult may form one. So a town that grows older needs more homes, even
# if it gains nobody. {ref}`The report's line <households>` cannot see this, since it looks at totals
# alone. Would a method that knows the ages do better?
#
# {cite:t}`eletrobras2007` describes such a method, by headship rates (*taxas de chefia*), and sets it
# aside: it needs detailed census tables, and a future pyramid for every municipality. This book has
# the pyramids. Here we build the method, and let the 2022 census choose between the two.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, load_census, plots, project, project_households
from municipop.methods.blend import decades
from municipop.methods.closure import close
from municipop.methods.households import HEADSHIP_BANDS, fit_headship, heads, recursion
from municipop.plots import number, percent

# %% tags=["parameters"]
state = "RN"

# %% [markdown]
# ## What it needs and assumes
#
# Each household has one head (*pessoa responsável*). If a share $h_x$ of those aged $x$ are heads, an
# area's pyramid forms
#
# $$
# H_i^*(t) = \sum_x h_x \, N_{i,x}(t)
# $$ (eq-headship-heads)
#
# households. The method needs these rates, a projection by age, and a count of households to start
# from. It assumes that every area's rates have the same shape by age, though not the same level, and
# that they all rise or fall together.
#
# ## The method, step by step
#
# ### Step 1: estimate the rates
#
# Our sources count each municipality's households, but not their heads by age. So **our rates are
# estimated, not counted**. We seek those that best give the households per person of Brazil's
# municipalities, with one rate for each of four bands from age 15, and none lower than the one
# before. Places with a large prison or other institution are left out.

# %%
before, after = data.household_counts(2010), data.household_counts(2022)
census_2022 = load_census(2022)
by_age = census_2022.groupby(["area", "age"], observed=True)["population"].sum()

ordinary = after[after["residents"] >= 0.99 * after["population"]]
pyramids = by_age.unstack().loc[ordinary.index]
estimate = fit_headship(pyramids.to_numpy(), ordinary["households"].to_numpy())

schedule = pd.Series(estimate, index=pyramids.columns, name="Rate")
plots.table(schedule[[0, *HEADSHIP_BANDS]].rename_axis("From age"))

# %% tags=["hide-input"]
everyone = pyramids.sum(axis=1)
adults = 100 * pyramids.loc[:, 30:].sum(axis=1) / everyone
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.0))
ax.scatter(adults, 100 * ordinary["households"] / everyone, s=4, c=plots.BLUE, alpha=0.3, lw=0)
ax.set(xlabel="People aged 30 and over (%)", ylabel="Households per 100 people")
plots.figure(
    fig,
    "fig-headship-ages",
    f"Older places have more households per person: {len(ordinary):,} municipalities in 2022.",
)

# %% [markdown]
# The relation is close ({numref}`fig-headship-ages`), but the estimate is flat from 30 on. Places with
# many people of 45 also have many of 60, so areas cannot tell the older ages apart. And whatever else
# sets older places apart is taken for an effect of age. If you have counted rates, use them
# ({ref}`ex-headship-own`).
# <!-- check: np.ptp(schedule.loc[30:]) < 1e-6 and adults.corr(ordinary["households"] / everyone) > 0.7 -->
#
# ### Step 2: let the pyramids age
#
# We apply {eq}`eq-headship-heads` to each municipality at the census, and to
# {ref}`its projected pyramid <blend>`. Change `state` above or `year` below, and run again.

# %%
year = 2050
with plots.messages():
    inputs = data.load(state=state)
    projected = project(state=state, years=[year])
future = projected["population"].to_numpy().reshape(inputs.later.shape)
today = close(inputs.later, inputs.control_at([inputs.dates[1]])[0])


def heads_per_person(people):
    rates = schedule.to_numpy()[: people.shape[-1]]
    return heads(people, rates) / people.sum(axis=(1, 2))


steps = pd.DataFrame(index=inputs.areas["name"].rename("Municipality"))
steps["Heads per person, 2022"] = heads_per_person(today)
steps["Projected"] = heads_per_person(future)
ageing = heads_per_person(future) / heads_per_person(today)
steps["Ratio"] = ageing

largest = np.argsort(-today.sum(axis=(1, 2)))[:3]
plots.table(steps.iloc[largest])

# %% [markdown]
# ### Step 3: add what ageing does not explain
#
# Rates change too, as more people of each age live apart. We measure this for the whole state, as the
# ratio of counted households to $H^*$ at each census. Its logarithm rose by $\tau$ a decade.


# %%
def counted_over_formed(counts, people):
    counts = counts.reindex(inputs.areas.index)  # blank for a municipality made since
    residents = people.sum(axis=(1, 2)) * counts["residents"] / counts["population"]
    residents = residents[counts.index.isin(before.index)]
    homes = residents * counts["households"] / counts["residents"]
    formed = residents * pd.Series(heads_per_person(people), counts.index)
    return homes.sum() / formed.sum()


level_2010 = counted_over_formed(before, inputs.earlier)
level_2022 = counted_over_formed(after, inputs.later)
tau = np.log(level_2022 / level_2010) * 10 / inputs.gap

horizon = year + 0.5 - inputs.dates[1]
rise = np.exp(tau * decades(horizon, persistence=0.5))

# %% [markdown] tags=["live"]
# In {eval}`inputs.label` the ratio went from {eval}`number(level_2010, 3)` to
# {eval}`number(level_2022, 3)`. We carry that change on, **assuming that it halves each decade**. By
# {eval}`year` it changes the households by {eval}`percent(rise - 1, 1, sign=True)`, and ageing changes
# the median municipality's by {eval}`percent(np.median(ageing) - 1, 1, sign=True)`.

# %% [markdown]
# ### Step 4: change each area's own size
#
# Only the change in $H^*$ is used, so each area keeps its own level. With $z_i$ the household size,
# and $D$ the sum of fading decades in {eq}`eq-blend-fade`, here with a persistence of one half,
#
# $$
# \frac{z_i(t_1)}{z_i(t)} = \frac{H_i^*(t) / N_i(t)}{H_i^*(t_1) / N_i(t_1)} \; e^{\tau D(t - t_1)}.
# $$ (eq-headship-size)

# %%
counts = after.loc[inputs.areas.index]
size = counts["residents"] / counts["households"] / (ageing * rise)
residents = future.sum(axis=(1, 2)) * counts["residents"] / counts["population"]
by_steps = residents / size

asked = {"state": state, "years": [year]}
with plots.messages():
    by_headship = project_households(**asked, household_method="headship")
    by_line = project_households(**asked)

found = pd.DataFrame({"Our steps": by_steps.to_numpy()}, index=steps.index)
found["The package"] = by_headship["households"].to_numpy()
found["By the line"] = by_line["households"].to_numpy()
plots.table(found.iloc[largest], formats=",.0f")

# %% [markdown] tags=["live"]
# Our steps agree with the package, but for rounding. For {eval}`inputs.label` in {eval}`year`, headship
# gives {eval}`number(found["The package"].sum(), -3)` households, and the line
# {eval}`number(found["By the line"].sum(), -3)`.
# <!-- check: np.allclose(found["Our steps"], found["The package"], rtol=2e-5, atol=1) -->

# %% [markdown]
# ```console
# municipop households --state RN --household-method headship --out rn.csv
# ```
#
# (headship-test)=
# ## Which rule does better?
#
# We go back to 2010, project the people with the blend and their households by each rule, and compare
# with the 2022 census. As in {ref}`the backtest <backtest>`, each state is first scaled to its count.
#
# Neither rule may use a constant fitted to 2022. So the line is the report's own: its four lines in
# Amazonas, and their mean elsewhere. The rates are estimated from 2010 and held still, since we have
# no households for 2000 to give $\tau$.

# %%
RULES = {"line": "Line", "headship": "Headship"}
MEASURES = {
    "median_error_percent": "Median",
    "mean_error_percent": "Mean",
    "weighted_error_percent": "Weighted",
}


def scores(contenders):
    rows = {name: backtest.score(x).iloc[0] for name, x in contenders.items()}
    return pd.DataFrame(rows).T.rename(columns=MEASURES).rename_axis("Rule")


tested = {label: backtest.compare_households(rule) for rule, label in RULES.items()}
overall = scores(tested)

# %% tags=["hide-input"]
plots.table(
    overall[list(MEASURES.values())].assign(Bias=overall["bias_percent"]),
    "tab-headship-test",
    f"Errors in the households of {len(tested['Line']):,} municipalities in 2022, in percent. The "
    "weighted mean counts each by its households; the bias is the mean with signs.",
    ".2f",
)
by_region = {x: backtest.score(rows, "region") for x, rows in tested.items()}
regions = by_region["Line"]

# %% [markdown]
# The line is slightly ahead ({numref}`tab-headship-test`), so **the line is the default**. The margin
# is too small to call it the better method. Both do worst in the North and the Centre-West. In the
# latter the line's median error is {eval}`number(regions.at["Centre-West", "median_error_percent"], 1)`%,
# and it gives the median municipality
# {eval}`number(regions.at["Centre-West", "median_bias_percent"], 1)`% too many households.
# <!-- check: (overall.loc["Headship", ["Median", "Mean"]] - overall.loc["Line", ["Median", "Mean"]]).between(0, 0.3).all() -->
# <!-- check: all(set(x["median_error_percent"].nlargest(2).index) == {"North", "Centre-West"} for x in by_region.values()) and regions.at["Centre-West", "median_bias_percent"] > 0 -->
#
# These scores may flatter. The blend's form and the line's levelling off were chosen with the 2022
# census in view, and we tried four schedules of rates on it. The next census is the real test, and
# the only one for the refitted lines and for $\tau$.
#
# ### Given the true people
#
# Most of that error belongs to the population. To see the rest, we hand each rule the people whom the
# 2022 census counted. Two yardsticks join them: the line without its levelling off, and a household
# size that never changes.

# %%
from_2010 = {"censuses": [2000, 2010], "revision": 2013}
scored = tested["Line"].index.astype(str)
register = data.municipalities().loc[scored]

foreseen = {}
with plots.messages():
    for rule, label in RULES.items():
        rows = project_households(
            state="all", population=census_2022, household_method=rule, **from_2010
        )
        foreseen[label] = rows.astype({"area": str}).set_index("area")["households"]

lines = backtest.constants("household_lines", 2010)
own = lines.reindex(register["mesoregion"]).fillna(lines.loc["all"])
start = before.loc[scored, "households"]
path = np.array([before.loc[scored, "population"], after.loc[scored, "population"]])
plain = recursion(start, path, own["intercept"], own["slope"], 12)[0]
foreseen["Plain line"] = pd.Series(plain, index=scored)
foreseen["Constant size"] = start * path[1] / path[0]


def beside_census(homes):
    rows = register[["state"]].assign(ours=homes, counted=after["households"]).dropna()
    sums = rows.groupby("state")[["ours", "counted"]].transform("sum")
    rows["scale"] = sums["ours"] / sums["counted"]
    rows["error"] = 100 * (rows["ours"] / rows["scale"] / rows["counted"] - 1)
    return rows


given = {label: beside_census(homes) for label, homes in foreseen.items()}
given_scores = scores(given)
state_errors = pd.DataFrame()
for label, rows in given.items():
    state_errors[label] = 100 * (rows.groupby("state")["scale"].first() - 1)

# %% tags=["hide-input"]
plots.table(
    given_scores[["Median", "Mean"]].assign(**{"State's total": state_errors.median()}),
    "tab-headship-given",
    "Errors in 2022 given the true people, in percent: of the municipalities once each state is "
    "scaled, and of the median state before that.",
    {"Median": ".2f", "Mean": ".2f", "State's total": "+.1f"},
)

# %% [markdown]
# The line's median error falls from {eval}`number(overall.at["Line", "Median"], 1)`% to
# {eval}`number(given_scores.at["Line", "Median"], 1)`% ({numref}`tab-headship-given`). It is again a
# little ahead of headship. For dividing a state's households even a constant size comes close, and the
# plain line does no better than that. So effort is better spent on the population.
# <!-- check: given_scores["Median"].sort_values().index.tolist() == ["Line", "Headship", "Constant size", "Plain line"] and given_scores["Median"].max() < overall["Median"].min() / 2 -->
#
# (headship-states)=
# ### The states' totals
#
# Scaling hides the error that a whole state shares, and a planner does not know the next census. Here
# the rules part ({numref}`fig-headship-states`). We also look at each state as it was projected, with
# the people of IBGE's 2013 revision.

# %%
as_projected = pd.DataFrame()
unscaled = {}
for rule, label in RULES.items():
    rows = backtest.compare_households(rule, view="projected")
    unscaled[label] = rows
    sums = rows.groupby("state", observed=True)[["projected", "counted"]].sum()
    as_projected[label] = 100 * (sums["projected"] / sums["counted"] - 1)

# %% tags=["hide-input"]
order = state_errors["Line"].sort_values().index
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 4.8), sharex=True, sharey=True)
panels = {"Given the true people": state_errors, "As projected": as_projected}
for ax, (title, errors) in zip(axes, panels.items(), strict=True):
    ax.axvline(0, color=plots.INK, lw=0.8)
    for label, colour, mark in (("Line", plots.BLUE, "o"), ("Headship", plots.ORANGE, "^")):
        ax.plot(errors.loc[order, label].to_numpy(), order, mark, c=colour, ms=4, label=label)
    ax.set(title=title, xlabel="Error (%)", ylim=(-1, len(order)))
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
plots.figure(fig, "fig-headship-states", "Errors in each state's households in 2022, from 2010.")

# %% [markdown]
# Given the true people, **the line falls short in every state**, by
# {eval}`number(-state_errors["Line"].median(), 1)`% in the median one. Headship falls
# {eval}`number(-state_errors["Headship"].median(), 1)`% short. Most of the line's shortfall is our
# levelling off. These lines were fitted where households had about five people, so they are braked
# hard everywhere else. The lines used from 2022 are each region's own, and are braked less.
# <!-- check: (state_errors["Line"] < 0).all() and state_errors["Line"].median() < 2 * max(state_errors["Headship"].median(), state_errors["Plain line"].median()) < 0 -->
# <!-- check: state_errors["Plain line"].median() > state_errors["Line"].median() / 2 and round(lines.at["all", "size"]) == 5 -->
#
# As projected, the median state's error is {eval}`number(as_projected["Line"].median(), 1, sign=True)`%
# by the line and {eval}`number(as_projected["Headship"].median(), 1, sign=True)`% by headship. The gain is
# luck: IBGE's projection had more people than the census counted, which made up for households that were too large. Without
# scaling, headship also has the lower median error in the municipalities:
# {eval}`number(scores(unscaled).at["Headship", "Median"], 1)`% against
# {eval}`number(scores(unscaled).at["Line", "Median"], 1)`%. So if you have no total for the state's
# households, run both rules.
# <!-- check: unscaled["Line"]["population"].sum() > after.loc[scored, "population"].sum() and scores(unscaled)["Median"].idxmin() == "Headship" -->
#
# ### Against Seade
#
# São Paulo's statistical office, Fundação Seade, projected the households of that state's
# municipalities in 2017. It could draw on later years than our projection from 2010. So we add a run
# that knows the births, deaths and turnout up to 2016.

# %%
rivals = {"Seade": backtest.compare_households("seade")}
for label, rows in tested.items():
    rivals[label] = rows[rows["state"] == "SP"]

with plots.messages():
    rows = project_households(state="SP", years=[2022], as_of=2016, **from_2010)
informed = rows.astype({"area": str}).set_index("area")["households"]
rivals["Line, as of 2016"] = beside_census(informed)
in_sao_paulo = scores(rivals)[list(MEASURES.values())]

# %% tags=["hide-input"]
plots.table(
    in_sao_paulo,
    "tab-headship-seade",
    "Errors in the households of São Paulo's municipalities in 2022, in percent, with the state "
    "scaled to its count.",
    ".2f",
)

# %% [markdown]
# **Seade beats both rules** on the median and the mean, and loses when municipalities are weighted by
# their households ({numref}`tab-headship-seade`). With what was known in 2016, the line passes Seade on
# the mean, and stays just behind on the median.
# <!-- check: in_sao_paulo.iloc[:3].idxmin().tolist() == ["Seade", "Seade", "Line"] and in_sao_paulo["Weighted"].idxmax() == "Seade" -->
# <!-- check: in_sao_paulo.idxmin().tolist()[:2] == ["Seade", "Line, as of 2016"] -->
#
# Is the fault in our households, or in our people? We keep each side's households per person, and
# give both the same people: first the blend's, then the census's. Last come the people of a blend
# without {ref}`its term for a city's size <blend-examination>`.

# %%
no_size = backtest.fit_weights(backtest.sample(backtest.EARLY), ["own", "region", "young"])
ahead = decades(backtest.RECENT.horizon, backtest.constants("blend", 2010)["persistence"].item())
signals = backtest.sample(backtest.RECENT)
populations = {
    "The blend's": rivals["Line"]["population"].rename(index=str),
    "The census's": after["population"],
    "Without size": signals["base"] * np.exp(signals[no_size.index] @ no_size * ahead),
}

swapped = {}
for side in ["Line", "Seade"]:
    per_person = (rivals[side]["projected"] / rivals[side]["population"]).rename(index=str)
    swapped[side] = scores({x: beside_census(per_person * y) for x, y in populations.items()})

# %% tags=["hide-input"]
plots.table(
    pd.DataFrame(
        {
            "Line, median": swapped["Line"]["Median"],
            "Line, mean": swapped["Line"]["Mean"],
            "Seade, median": swapped["Seade"]["Median"],
            "Seade, mean": swapped["Seade"]["Mean"],
        }
    ).rename_axis("People"),
    "tab-headship-swapped",
    "Errors in São Paulo's households in 2022, in percent, when both sides' households per person "
    "are applied to the same people.",
    ".2f",
)

# %% [markdown]
# The fault is in the people: given the same ones, the line is ahead in every row
# ({numref}`tab-headship-swapped`). The term for size takes people from the large cities, and closing
# to the state hands them to the towns, most of which already had too many households. Without that
# term, the line would also pass Seade's own projection on the median and the mean. We keep it, because
# the blend would otherwise lose to IBGE across Brazil when errors are weighted by people.
# <!-- check: (swapped["Line"] < swapped["Seade"])[["Median", "Mean"]].all(axis=None) -->
# <!-- check: (swapped["Line"].loc["Without size", ["Median", "Mean"]] < in_sao_paulo.loc["Seade", ["Median", "Mean"]]).all() -->
# <!-- check: rivals["Line"]["error"].median() > swapped["Line"].at["Without size", "median_bias_percent"] > 0 -->
#
# ## Intervals
#
# The interval of an area's households starts from that of its people. In the test from 2010 that is
# all there is, since no rule's own error had yet been measured.

# %%
covered = pd.DataFrame({"States scaled": overall["covered_percent"]})
covered["As projected"] = scores(unscaled)["covered_percent"]
covered["São Paulo, scaled"] = scores(rivals)["covered_percent"]
plots.table(covered, formats=".0f")

# %% [markdown]
# These are the percentages of counts that fell inside an 80% interval. From 2022 on, the package adds
# each rule's own error in this test, the state's shortfall included. Those wider intervals are
# untested, and the line's may be too wide, since its shortfall came from borrowed lines. With
# `household_control`, only the error within the state is added.

# %%
ten_years_on = {"state": state, "years": [2032], "interval": 80}
half_widths = {}
for rule, label in RULES.items():
    with plots.messages():
        rows = project_households(**ten_years_on, household_method=rule)
    half_widths["People"] = (rows["high"] - rows["low"]) / rows["population"] / 2
    reach = rows["households_high"] - rows["households_low"]
    half_widths[label] = reach / rows["households"] / 2
usual = pd.DataFrame(half_widths).median()

# %% [markdown] tags=["live"]
# In 2032, the median municipality of {eval}`inputs.label` has its people to within
# {eval}`percent(usual["People"])` either way. Its households are within {eval}`percent(usual["Line"])`
# by the line, and {eval}`percent(usual["Headship"])` by headship.

# %% [markdown]
# ## Exercises
#
# ```{exercise} More homes for fewer people
# :label: ex-headship-pencil
#
# An imaginary town has 3,000 people under 15, 3,000 aged 15 to 29 and 4,000 older ones. Twenty years
# later it has 1,800, 2,000 and 5,200. Take headship rates of 0, 0.2 and 0.55. What happens to its people,
# its households and their size? How many of the households would a constant size miss?
# ```
#
# ```{solution-start} ex-headship-pencil
# :class: dropdown
# ```

# %%
town = np.array([[3000, 3000, 4000], [1800, 2000, 5200]])
homes = town @ np.array([0, 0.2, 0.55])
sizes = town.sum(axis=1) / homes
missed = homes[1] - town[1].sum() / sizes[0]

# %% [markdown]
# It loses a tenth of its people, yet its households rise from {eval}`number(homes[0])` to
# {eval}`number(homes[1])`. Their size falls from {eval}`number(sizes[0], 2)` to
# {eval}`number(sizes[1], 2)`, though nobody's habits changed. A constant size would miss
# {eval}`number(missed)` of them.
#
# ```{solution-end}
# ```
#
# ```{exercise} Rates of your own
# :label: ex-headship-own
#
# `project_households` takes a table of `age` and `rate` as `headship`. Make up a schedule that keeps
# rising: 0.1 from age 15, 0.4 from 30, 0.53 from 45 and 0.6 from 60. How much does it change the
# state's households in `year`, against `by_headship`? And what if you halve every rate?
# ```
#
# ```{solution-start} ex-headship-own
# :class: dropdown
# ```

# %%
rising = pd.DataFrame({"age": [15, 30, 45, 60], "rate": [0.1, 0.4, 0.53, 0.6]})
halved = rising.assign(rate=rising["rate"] / 2)
changes = []
for table in (rising, halved):
    with plots.messages():
        rows = project_households(state=state, years=[year], headship=table)
    changes.append(rows["households"].sum() / by_headship["households"].sum() - 1)

# %% [markdown] tags=["live"]
# The rising schedule changes the total by {eval}`percent(changes[0], 1, sign=True)`, because it counts
# the ageing of those already past 30. Halving it gives the same
# {eval}`percent(changes[1], 1, sign=True)`: the level cancels in {eq}`eq-headship-size`, and only the
# shape matters.
# <!-- check: changes[0] > 0 and np.isclose(*changes) -->

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# Section 1 of {cite:t}`eletrobras2007` reviews the method's use in Brazil. {cite:t}`pessanha2007` cite
# Kono (1987) for it, which we have not seen. The estimate of the rates and
# equation {eq}`eq-headship-size` are ours. {ref}`The sources <sources>` include Seade's projection.
