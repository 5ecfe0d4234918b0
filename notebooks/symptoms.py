# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (symptoms)=
# # After the census: births and voters
#
# Severiano Melo's count fell by nearly half between the censuses of 2000 and 2010. Did the fall go on?
# Every method so far must guess, since it knows nothing after the census. But year after year the town
# registered its births and deaths, and every fourth year it voted for a president.
#
# Such series are called *symptomatic variables* (*variáveis sintomáticas*). They count something other
# than people, but they move when people do. {cite:t}`eletrobras2007` lists a method built on them among
# six for small areas, citing Jardim (2000) and Borges and colleagues (2006). It takes it no further. Where
# only the censuses can be trusted, as was common in the North, Borges and colleagues advise AiBi or ProjPeq.
#
# In English the method is called *ratio-correlation*. It needs series that cover every area in the same
# way, year after year. It assumes that **a symptom will follow people after the census as it did before.**

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, project
from municipop.backtest import RECENT, compare, score
from municipop.methods import blend, closure, symptoms
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
state = "RN"  # these four are for the section "Your state"
censuses = [2010, 2022]
revision = 2024
as_of = 2025

# %% [markdown]
# ## The idea
#
# Suppose that an area's share of the state's voters rose by a tenth. The simplest guess is that its share of
# the people did too. But voters also grow because children come of age, or because more of them turn out. So
# we let two past censuses say how much to believe. For series $X$ with shares $x_i = X_i / \sum_j X_j$, we
# fit
#
# $$
# \Delta \ln s_i = \beta_1 \, \Delta \ln x_{1,i} + \beta_2 \, \Delta \ln x_{2,i} + \dots
# $$ (eq-symptoms-idea)
#
# between the censuses. Then we apply the same weights $\beta$ to the changes since the later one. Here is the
# fit for Rio Grande do Norte, one series at a time.

# %%
from_2010 = {"state": "RN", "censuses": [2000, 2010], "revision": 2013}
rn = data.load(**from_2010)
people = rn.later.sum(axis=(1, 2))

births = data.indicator("births").loc[rn.areas.index]  # a column for each year
deaths = data.indicator("deaths").loc[rn.areas.index]
voters = data.indicator("turnout").loc[rn.areas.index]

past = pd.DataFrame(index=rn.areas.index)  # changes in log share
past["People"] = blend.log_ratio(people, rn.earlier.sum(axis=(1, 2)))
past["Voters"] = blend.log_ratio(voters[2010], voters[2002])
past["Births"] = blend.log_ratio(births[2010], births[2000])
past = past.dropna()

by_voters = symptoms.fit(past["Voters"], past["People"])
by_births = symptoms.fit(past["Births"], past["People"])

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.8), sharey=True)
labels = ("Voters, 2002 to 2010", "Births, 2000 to 2010")
for ax, column, fit, label in zip(
    axes, ("Voters", "Births"), (by_voters, by_births), labels, strict=True
):
    ax.plot(past[column], past["People"], ".", color=plots.BLUE, ms=4, alpha=0.7)
    ax.axline(past[[column, "People"]].median(), slope=fit.weight, color=plots.INK, lw=1)
    ax.set_xlabel(label)
axes[0].set_ylabel("People, 2000 to 2010")
plots.figure(
    fig,
    "fig-symptoms-idea",
    "Changes in log share in the municipalities of Rio Grande do Norte, with a robust line through each cloud. A change of 0.1 is about 10%.",
)

# %% [markdown]
# Voters get a weight of {eval}`number(by_voters.weight, 2)`, and births only
# {eval}`number(by_births.weight, 2)` ({numref}`fig-symptoms-idea`). A small town has a few dozen births a
# year, and chance alone moves that number by a fifth.
# <!-- check: 1 > by_voters.weight > 2 * by_births.weight > 0 -->
# The lone point at the bottom is Severiano Melo. Neither series shows such a fall, which casts doubt on its
# count of 2000.
# <!-- check: rn.areas.at[past["People"].idxmin(), "name"] == "Severiano Melo" and past.loc[past["People"].idxmin(), ["Voters", "Births"]].min() > -0.2 -->
#
# Neither series is good enough alone. So we add them to {ref}`the blend's four signals <blend>`, and fit all the
# weights together. This form is ours, since the report gives no formula.
#
# ## The method, step by step
#
# We start from 2010, so that the census of 2022 can judge us. Change `town`, or `known_to` to any year from
# 2014 to 2020, and run the steps again.

# %%
town = "Severiano Melo"
known_to = 2018

row = rn.position(town)
lag = known_to - 2010
election = 2010 + lag // 4 * 4  # the last one known

# %% [markdown]
# ### Step 1: the growth of voters
#
# We count those who turned out (*comparecimento*) in the first round of each presidential election. In our trials
# that was a better guide than the electoral roll. Over $n$ years,
#
# $$
# z_{5,i} = \frac{10}{n} \left[ \ln \frac{X_i(t_1 + n)}{X_i(t_1)} - \text{mean} \right] .
# $$ (eq-symptoms-growth)
#
# The mean is the state's, weighted by people. The square brackets {ref}`soften <blend>` an extreme value, and
# $10 / n$ makes it a rate per decade.

# %%
first, last = voters[2010].to_numpy(), voters[election].to_numpy()
found = pd.DataFrame(index=rn.areas.index)
found["turnout_growth"] = symptoms.growth(first, last, election - 2010, people)

seen = pd.DataFrame({town: voters.iloc[row], "The state": voters.sum()})
plots.table(seen.loc[[2010, election]].rename_axis("Voters in"))

# %% [markdown] tags=["live"]
# That gives {eval}`town` a signal of {eval}`number(found["turnout_growth"].iloc[row], 3, sign=True)`. It had
# {eval}`number(100 * voters[2010].iloc[row] / people[row])` voters for every hundred people in 2010, and the state
# {eval}`number(100 * voters[2010].sum() / people.sum())`. Such levels vary widely, which is why we use only the
# change.

# %% [markdown]
# ### Step 2: the children who will vote
#
# A town with many children will gain voters though nobody arrives. To allow for that we add its part of those
# aged 5 to 14 at the census, over its part of all people. We expect this signal, $z_6$, to get a negative
# weight.

# %%
children = rn.later[..., 1:3].sum(axis=(1, 2))
excess = blend.soften(blend.log_ratio(children, people))
found["children"] = symptoms.relative(excess, people)

# %% [markdown] tags=["live"]
# Those ages were {eval}`percent(children[row] / people[row], 1)` of {eval}`town` and
# {eval}`percent(children.sum() / people.sum(), 1)` of the state.

# %% [markdown]
# ### Step 3: natural increase
#
# With $\bar B_i$ and $\bar D_i$ for the yearly births and deaths since the census, a decade of them adds
#
# $$
# z_{7,i} = \left[ \frac{10 \bar B_i}{N_i(t_1)} - \text{mean} \right]
#         - \left[ \frac{10 \bar D_i}{N_i(t_1)} - \text{mean} \right] .
# $$ (eq-symptoms-natural)
#
# This is growth itself, but it is also a symptom. We divide by the people of the census, so births run high in
# a place that has since drawn young families, or that the census counted short.

# %%
born = births.loc[:, 2011:known_to].mean(axis=1).to_numpy()
died = deaths.loc[:, 2011:known_to].mean(axis=1).to_numpy()
found["natural_increase"] = symptoms.rate(born, people) - symptoms.rate(died, people)

events = pd.DataFrame(index=["Births", "Deaths"])
events[town] = 1000 * born[row] / people[row], 1000 * died[row] / people[row]
events["The state"] = 1000 * born.sum() / people.sum(), 1000 * died.sum() / people.sum()
plots.table(events.rename_axis("A year, per thousand"), formats=".1f")

# %% [markdown]
# ### Step 4: the growth of births
#
# The last signal, $z_8$, is {eq}`eq-symptoms-growth` again, for births. To calm chance we compare the mean of the
# last three years with that of the three up to the census.

# %%
first = births.loc[:, 2008:2010].mean(axis=1).to_numpy()
last = births.loc[:, known_to - 2 : known_to].mean(axis=1).to_numpy()
found["births_growth"] = symptoms.growth(first, last, lag, people)

# %% [markdown] tags=["live"]
# In {eval}`town` they went from {eval}`number(first[row])` a year to {eval}`number(last[row])`, and in the state
# from {eval}`number(first.sum())` to {eval}`number(last.sum())`.

# %% [markdown]
# ### Step 5: weigh all eight
#
# The weights come from the blend's median regression, on the change from 2000 to 2010. We fit a set for each
# mix of series and each *lag*, the years for which they are known. Eight years of births deserve more trust than
# one.

# %%
four = ["own", "region", "young", "size"]
from_censuses = backtest.sample(RECENT).loc[rn.areas.index, four]
for signal in four:  # like the new ones, relative to the state
    found[signal] = symptoms.relative(from_censuses[signal].to_numpy(), people)

stored = backtest.constants("indicators", 2010).loc["both", lag, election - 2010]
weights = stored[found.columns]
drift = found @ weights

# %% tags=["hide-input"]
words = {
    "own": "Own growth",
    "region": "Region's growth",
    "young": "Young women",
    "size": "Size",
    "turnout_growth": "Growth of voters",
    "children": "Children",
    "natural_increase": "Natural increase",
    "births_growth": "Growth of births",
}
plain = backtest.constants("blend", 2010).iloc[0]
terms = pd.DataFrame({"Signal": found.iloc[row], "Weight": weights, "Weight before": plain[four]})
terms.insert(2, "Product", terms["Signal"] * terms["Weight"])
plots.table(
    terms.loc[list(words)].rename(index=words).rename_axis(town),
    "tab-symptoms-weights",
    f"The eight signals as of {known_to}, their weights, and the weights that the blend uses without indicators.",
    "+.3f",
)

# %% [markdown]
# As news comes in, the past counts for less ({numref}`tab-symptoms-weights`). Children do get a negative weight.
# Here every signal is measured from the state's mean, so even a small town has one for size.
# <!-- check: (weights[four[:3]] < plain[four[:3]]).all() and weights["children"] < 0 -->
#
# ### Step 6: project as before
#
# The products add up to a new drift. It fades, and closes to the control, exactly as in the blend. So the same
# formula gives an *estimate* for the years that the series cover and a *projection* beyond them.

# %%
persistence = backtest.constants("blend", 2010)["persistence"].item()
decades = blend.decades(2022.5 - rn.dates[1], persistence)
control = rn.control_at([2022.5]).sum()
by_steps = closure.close(people * np.exp(drift.to_numpy() * decades), control)

with plots.messages():
    informed = project(as_of=known_to, years=[2022], by="total", **from_2010)
    uninformed = project(years=[2022], by="total", **from_2010)
counted = data.census_totals(2022)[rn.areas.index].to_numpy()

answers = pd.DataFrame(columns=["Projected"], dtype=float).rename_axis(town)
answers.loc["Our steps"] = by_steps[row]
answers.loc["The package"] = informed["population"][row]
answers.loc["Without indicators"] = uninformed["population"][row]
answers["Scaled"] = answers["Projected"] * counted.sum() / control
answers["Counted"] = counted[row]
plots.table(answers, formats=",.0f")

# %% [markdown]
# The package agrees, in every municipality.
# <!-- check: abs(by_steps - informed["population"]).max() < 1.5 -->
# The state's projection was {eval}`percent(control / counted.sum() - 1)` above its count, so judge the method by
# the scaled column. In Severiano Melo the series gave no sign of another such fall. But we chose that town for its
# story, and one town proves nothing.
# <!-- check: (answers["Scaled"] - answers["Counted"]).abs().idxmax() == "Without indicators" and people[row] < 0.6 * rn.earlier[row].sum() -->
#
# ## How much does it help?
#
# We score all of Brazil on the census of 2022, letting the method know more each time.


# %%
def summary(rows):
    measures = ["median_error_percent", "mean_error_percent", "weighted_error_percent"]
    return score(rows)[measures].iloc[0].set_axis(["Median", "Mean", "Weighted"])


trials = {
    "Births": (["births"], range(2011, 2023)),
    "Voters": (["turnout"], [2014, 2018, 2022]),
    "All three": (["births", "deaths", "turnout"], [2013, 2014, 2018, 2019, 2022]),
    "Deaths": (["deaths"], [2022]),
    "Births and voters": (["births", "turnout"], [2022]),
}
scores = {}
for label, (series, years) in trials.items():
    for year in years:
        scores[label, year] = summary(compare(RECENT, as_of=year, series=series))
scores = pd.DataFrame(scores).T

blind, official = compare(RECENT), compare(RECENT, "ibge_estimates")
nothing, ibge = summary(blind), summary(official)
latest = compare(RECENT, as_of=2022, interval=80)
by_size = score(latest, "size")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.2))
ax.axhline(ibge["Mean"], color=plots.RED, ls="--", lw=1.2, label="IBGE's estimates for 2021")
for label, colour, marker in (
    ("Births", plots.ORANGE, "o"),
    ("Voters", plots.BLUE, "s"),
    ("All three", plots.INK, "D"),
):
    means = pd.concat([pd.Series({2010: nothing["Mean"]}), scores.loc[label, "Mean"]])
    steps = "steps-post" if label == "Voters" else "default"
    ax.plot(means, marker=marker, ms=3.5, color=colour, drawstyle=steps, label=label)
ax.set(xlabel="Series known up to", ylabel="Mean error in 2022 (%)", ylim=(5, 8.5))
ax.legend(loc="lower left")
plots.figure(
    fig,
    "fig-symptoms-years",
    "The blend's mean error of totals in 2022, as each series grows longer. All three are births, deaths and voters. The vertical axis does not start at zero.",
)
shown = {
    "Nothing after 2010": nothing,
    "All three, to 2013": scores.loc["All three", 2013],
    "All three, to 2019": scores.loc["All three", 2019],
    "All three, to 2022": scores.loc["All three", 2022],
    "Deaths, to 2022": scores.loc["Deaths", 2022],
    "Births, to 2022": scores.loc["Births", 2022],
    "Voters, to 2022": scores.loc["Voters", 2022],
    "Births and voters, to 2022": scores.loc["Births and voters", 2022],
    "IBGE's estimates": ibge,
}
plots.table(
    pd.DataFrame(shown).T.rename_axis("What is known"),
    "tab-symptoms-scores",
    "Errors of totals in 2022, in percent, scaled to each state's count.",
    ".2f",
)

# %% [markdown]
# Each year of births helps a little, and each election helps more ({numref}`fig-symptoms-years`).
# <!-- check: scores.loc["Births", "Mean"].is_monotonic_decreasing and scores.loc["Voters", "Mean"].is_monotonic_decreasing -->
# With all three series the mean error falls from {eval}`number(nothing["Mean"], 1)`% to
# {eval}`number(scores.at[("All three", 2022), "Mean"], 1)`% ({numref}`tab-symptoms-scores`). That gain is more than
# twice the blend's lead over AiBi, and the result beats IBGE's estimates in every class of size.
# <!-- check: nothing["Mean"] - scores.at[("All three", 2022), "Mean"] > 2 * (summary(compare(RECENT, "aibi"))["Mean"] - nothing["Mean"]) -->
# <!-- check: (by_size["median_error_percent"] < score(official, "size")["median_error_percent"]).all() -->
#
# **It is not an even contest.** IBGE's figures were published in 2021, and carry the old censuses' trend forward.
# Ours use all of 2022, with an election held two months after the census date. The intervals narrow with the
# errors: as of 2022 their median half-width was
# {eval}`percent(((latest["high"] - latest["low"]) / 2 / latest["projected"]).median(), 1)`, and they held
# {eval}`number(score(latest)["covered_percent"].item())`% of the counts.

# %% [markdown]
# **Deaths did not help.** Alone they get no weight, and births with voters did better without them.
# <!-- check: abs(scores.at[("Deaths", 2022), "Mean"] - nothing["Mean"]) < 0.05 and (scores.loc["Births and voters", 2022] < scores.loc["All three", 2022]).all() -->
# A death takes one person away, but many deaths are also a symptom of many people. When we gave births and deaths
# a weight each, the scores were better still, and that of deaths came out positive. We kept natural increase
# because it has a meaning.
#
# The weights were fitted on 2000 to 2010. But we took the signals from trials that had seen 2022, and scored four
# more variants there. As with {ref}`the blend itself <blend-examination>`, the next census is the real test.
#
# ### Are three years of births enough?
#
# After the census of 2022 our sources have only births, to 2025. So that case matters most today. Its match in the
# backtest is births to 2013. Here is what they took off the errors, in points.

# %%
three_years = compare(RECENT, as_of=2013, series=["births"])
gains = {}
for grouping in ["all", "region", "state"]:
    gains[grouping] = score(blind, grouping) - score(three_years, grouping)
helped = gains["state"]["mean_error_percent"].drop("DF") > 0

# %% tags=["hide-input"]
headings = {
    "median_error_percent": "Median",
    "mean_error_percent": "Mean",
    "weighted_error_percent": "Weighted",
}
gain = pd.concat([gains["all"].rename({"all": "Brazil"}), gains["region"]])
gain = gain[list(headings)].rename(columns=headings).rename_axis("Where")
plots.table(
    gain,
    "tab-symptoms-three",
    "Points taken off the errors of 2022 by knowing the births of 2011 to 2013. A negative figure is a loss.",
    "+.2f",
)

# %% [markdown]
# They help, modestly. Brazil gains on all three measures, and {eval}`int(helped.sum())` of the {eval}`len(helped)`
# states gain on the mean.
# <!-- check: (gain.loc["Brazil"] > 0).all() and helped.mean() > 0.75 -->
# The gain is largest in the North, and next to nothing in the South and the Southeast
# ({numref}`tab-symptoms-three`).
# <!-- check: gain["Mean"].idxmax() == "North" and gain.loc[["South", "Southeast"], "Mean"].abs().max() < 0.1 -->
# These are errors at the census, nine years after the last of those births. No count exists to test the
# estimate for the third year itself.
#
# ## Your state
#
# Change `state` or `as_of`, at the top, and run again. Without `as_of`, `project` uses nothing from after the
# census.

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages() as said:
    before = project(years=[as_of], by="total", **choices)
    after = project(years=[as_of], by="total", as_of=as_of, **choices)
plots.prose([note for note in said.notes if "Indicators" in note] + said.warnings)

moved = pd.DataFrame({"Without": before["population"], "With": after["population"]})
moved["Change"] = moved["With"] / moved["Without"] - 1
moved.index = pd.Index(after["name"], name="Municipality")
most = moved.sort_values("Change", key=abs, ascending=False).head(8)

# %% tags=["hide-input"]
plots.table(
    most,
    "tab-symptoms-state",
    f"People in {as_of}, without indicators and with them, where they change most: {data.state_name(state)}.",
    {"Change": "+.1%"},
)

# %% [markdown] tags=["live"]
# <!-- if: len(moved) > 1 -->
# The series move the median municipality by {eval}`percent(moved["Change"].abs().median(), 1)`, and
# {eval}`listing(most.index[:2])` most of all ({numref}`tab-symptoms-state`). The births of 2025 are preliminary.

# %% [markdown] tags=["live"]
# <!-- if: len(moved) == 1 -->
# The series only share out the control, so they cannot move a state of one municipality.

# %% [markdown]
# ## Adding a series
#
# ### The election of 2026
#
# Download the electoral court's file `detalhe_votacao_munzona` for the whole country, and give it as it comes:
#
# ```console
# municipop project --state RN --as-of 2026 --indicator turnout=detalhe_votacao_munzona_2026_BRASIL.csv --out rn.csv
# ```
#
# In Python that is `indicator={"turnout": file}`. The package translates the court's codes, and counts each voter
# once. We did not have the file of 2026, and tried the reading on that of 2024's municipal election. Later `births` and `deaths`
# from TabNet go in the same way.
#
# ### A series of your own
#
# Pupils, or customers for electricity, have no stored weight. If your series spans both censuses, the package fits
# {eq}`eq-symptoms-idea` on your own areas. With $\rho^2$ for the part of their growth that it explained, and $m_i$
# for the change that the blend expected, the change since the census becomes
#
# $$
# \Delta \ln s_i = \beta \, \Delta \ln x_i + (1 - \rho^2) \, m_i .
# $$ (eq-symptoms-own)
#
# We have no real series to try, so here is a **simulated** one: customers who follow the true population, give or
# take 2%.

# %%
simulated = data.simulate(truth_years=[2010, 2022, 2030])
tables = simulated.census(), simulated.control()
truth = simulated.true_population().groupby(["area", "year"], observed=True)
customers = truth["population"].sum().rename("value").reset_index()
customers["value"] *= np.random.default_rng(1).normal(0.3, 0.006, len(customers))

own = {"as_of": 2030, "indicator": {"customers": customers.round()}}
with plots.messages():
    without = project(*tables, years=[2030], by="total")["population"]
    with_them = project(*tables, years=[2030], by="total", **own)["population"]
in_2030 = simulated.truth[2030].sum(axis=(1, 2))

# %% [markdown]
# The mean error in 2030 falls from {eval}`percent(abs(without / in_2030 - 1).mean(), 1)` to
# {eval}`percent(abs(with_them / in_2030 - 1).mean(), 1)`.
# <!-- check: abs(with_them / in_2030 - 1).mean() < abs(without / in_2030 - 1).mean() -->
# A note in the run's record gives $\beta$ and $\rho^2$. All this shows the code at work, and nothing about real customers. Where the grid is still spreading, they will grow
# without any new people.
#
# ## Where it breaks

# %% tags=["remove-cell"]
worse = (latest["error"].abs() > blind["error"].abs() + 1e-6).mean()
boom = latest.loc[blind["error"].idxmin()]

# %% [markdown]
# - **It helps on average, not everywhere.** As of 2022 it made {eval}`percent(worse)` of the municipalities worse.
#   Towns under 5,000 people came out {eval}`number(by_size["median_bias_percent"].iloc[0], 1)`% too high in the
#   median, perhaps because those who leave go on voting at home.
#   <!-- check: by_size["median_bias_percent"].iloc[0] > 2 -->
# - **It is slow to believe a boom.** For {eval}`boom["name"]`, which more than doubled, it was still
#   {eval}`number(-boom["error"])`% too low.
#   <!-- check: boom["counted"] > 2 * boom["base"] and boom["error"] < -30 -->
# - **A series can move by itself.** A maternity ward may record mothers as local, and a close race for mayor may draw
#   voters from next door. Never use a municipal election. A jump beyond all belief is ignored and named, but a
#   smaller one passes.
# - **Only the years of a census can be tested.** The weights predict the change over a whole decade, and we spread
#   that over the years like any drift. A town's sudden growth in one year is smoothed away.
# - **It revises totals.** The births do not set the number of children; for that, see {ref}`Duchesne's method
#   <duchesne>`.

# %% [markdown]
# ## Exercises
#
# ```{exercise} Trust the voters in full
# :label: ex-symptoms-ratio
#
# Suppose that each municipality of Rio Grande do Norte keeps its people per voter of 2010. From `people` and
# `voters`, estimate 2022, scale to the sum of `counted`, and find the median error. Compare it with that of the
# package as of 2022.
# ```
#
# ```{solution-start} ex-symptoms-ratio
# :class: dropdown
# ```

# %%
simple = closure.close((people * voters[2022] / voters[2010]).to_numpy(), counted.sum())
simple_error = 100 * np.median(abs(simple / counted - 1))
package_error = latest.query("state == 'RN'")["error"].abs().median()

# %% [markdown]
# The simple ratio misses by {eval}`number(simple_error, 1)`%, and the package by {eval}`number(package_error, 1)`%.
# <!-- check: simple_error > package_error -->
# A symptom taken at its word passes all of its own noise on to the estimate.
#
# ```{solution-end}
# ```
#
# ```{exercise} A slip of the pen
# :label: ex-symptoms-slip
#
# Give Natal (code 2408102) ten times its births of 2018, as a table with the columns `area`, `year` and `value`.
# Project with `from_2010`, as of 2018. What does the package do?
# ```
#
# ```{solution-start} ex-symptoms-slip
# :class: dropdown
# ```

# %%
slip = pd.DataFrame({"area": ["2408102"], "year": [2018]})
slip["value"] = 10 * births.at["2408102", 2018]
with plots.messages() as said:
    project(as_of=2018, indicator={"births": slip}, years=[2022], **from_2010)
plots.prose(said.warnings)

# %% [markdown]
# It names Natal, and estimates it from the other series. Half as many births again would have passed unremarked, so
# plot a new series before you use it.
# <!-- check: "Natal" in said.warnings[0] and not symptoms.absurd(np.array([1e4] * 3), np.array([1e4, 1e4, 1.5e4]), 1).any() -->
#
# ```{solution-end}
# ```
#
# ```{exercise} A fairer race
# :label: ex-symptoms-seade
#
# In {ref}`the backtest <backtest>`, Seade's projection of 2017 beat the blend in São Paulo. Give the blend what was
# known by the end of 2016, and compare again.
# ```
#
# ```{solution-start} ex-symptoms-seade
# :class: dropdown
# ```

# %%
race = {
    "Seade": summary(compare(RECENT, "seade")),
    "Blend": summary(blind.query("state == 'SP'")),
    "Blend, as of 2016": summary(compare(RECENT, as_of=2016).query("state == 'SP'")),
}
race = pd.DataFrame(race).T
plots.table(race.rename_axis("Errors in 2022 (%)"), formats=".2f")

# %% [markdown]
# The blend is now ahead on all three measures. But Seade published before the census, and we did not.
# <!-- check: (race.iloc[2] < race.iloc[0]).all() -->
#
# ```{solution-end}
# ```
#
# ## References
#
# The six techniques are listed in {cite:t}`eletrobras2007` and {cite:t}`pessanha2007`. We know Jardim (2000),
# "Metodologias de estimativas e projeções populacionais para áreas menores: a experiência do Rio Grande do Sul", and
# Borges and colleagues (2006), "Projeções populacionais no Brasil: subsídios para o seu aprimoramento", only as cited
# there. The series are listed under {ref}`sources`.
