# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (backtest)=
# # The test: every method against the census
#
# {cite:t}`gonzaga2014` end with a plan: project from two old censuses, with and without smoothing,
# and compare the result with a third. Such a test is called a *backtest* (*teste retrospectivo*).
# The census of 2022 lets us run it on every method in this book and on all of Brazil.
#
# A planner wants two things from it: which method to trust, and how wrong that method may be. We
# include our own method, `blend`, which {ref}`the next chapter <blend>` explains. No constant
# that it uses here was fitted to 2022, but
# {ref}`its form was chosen with that census in view <blend-examination>`. Read its scores as hopeful.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import data, plots, project
from municipop.backtest import EARLY, LABELS, LONG, RECENT, compare, league, score
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
state = "RN"  # for the section "Your state"

# %% [markdown]
# ## The question
#
# The authors' fastest-growing municipality was Parnamirim, beside Natal. Their fastest-shrinking
# was Severiano Melo, in the west of Rio Grande do Norte. {numref}`fig-backtest-two` shows what the
# methods would have said of each, knowing the censuses of 2000 and 2010, and what the next one found.

# %%
in_2010 = {"state": "RN", "censuses": [2000, 2010], "revision": 2013, "by": "total"}
paths = {}
with plots.messages():
    for method in ["aibi", "projpeq", "gonzaga2014", "cedeplar", "blend"]:
        result = project(method=method, years=range(2010, 2023), **in_2010)
        paths[method] = result.pivot(index="area", columns="year", values="population")

counts = pd.DataFrame({2000: data.census_totals(2000, boundaries=2010)})
counts[2010] = data.census_totals(2010)
counts[2022] = data.census_totals(2022)

# %% tags=["hide-input"]
PARNAMIRIM, SEVERIANO = "2403251", "2413607"
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.2))
for ax, area, name in zip(
    axes, (PARNAMIRIM, SEVERIANO), ("Parnamirim", "Severiano Melo"), strict=True
):
    for method, path in paths.items():
        ax.plot(path.loc[area], color=plots.COLOURS[method], label=LABELS[method])
    ax.plot(counts.loc[area], "o", color=plots.INK, mfc="white", label="Census")
    ax.set(title=name, ylim=0, xticks=counts.columns)
    ax.yaxis.set_major_formatter(plots.THOUSANDS)
axes[0].set_ylabel("People")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
plots.figure(
    fig,
    "fig-backtest-two",
    "Two municipalities of Rio Grande do Norte, projected from the censuses of 2000 and 2010. The lines start a little above the count, because IBGE's projection of the state does.",
)
ends = pd.DataFrame({method: path[2022] for method, path in paths.items()})

# %% [markdown]
# For Parnamirim the answers run from {eval}`number(ends.loc[PARNAMIRIM].min())` to
# {eval}`number(ends.loc[PARNAMIRIM].max())`, and the census counted
# {eval}`number(counts.at[PARNAMIRIM, 2022])`. Severiano Melo had gone from
# {eval}`number(counts.at[SEVERIANO, 2000])` people to {eval}`number(counts.at[SEVERIANO, 2010])`.
# The fall then all but stopped, at {eval}`number(counts.at[SEVERIANO, 2022])`, above every projection.
# <!-- check: ends.loc[SEVERIANO].max() < counts.at[SEVERIANO, 2022] -->
# Two places prove nothing, so we need a rule for scoring thousands.

# %% [markdown]
# ## The rules
#
# We hold three trials.
#
# | Trial | Censuses given | To predict | Years | Scored by |
# |---|---|---|---|---|
# | `EARLY` | 1991, 2000 | 2010 | 10 | Totals |
# | `RECENT` | 2000, 2010 | 2022 | 12 | Totals, sex, age |
# | `LONG` | 1991, 2000 | 2022 | 22 | Totals |
#
# The recent trial is the main one. We have no pyramids for 1991, so in the other two the cohort
# methods must take one growth factor for all ages from the totals. That is a handicap.
#
# Three yardsticks run beside the methods. *Constant share* keeps each municipality's share of its
# state, in each sex and age, as it was at the last census. *IBGE's estimates* are the official
# figures for the year before the census, 2009 or 2021. *Seade* is the projection that São Paulo's
# statistical agency made for that state in 2017.

# %% [markdown]
# With $\hat N_i$ for the projection and $N_i$ for the count, the percentage error is
#
# $$
# e_i = 100 \, \frac{\hat N_i - N_i}{N_i} .
# $$ (eq-backtest-error)
#
# The *median* and the *mean* are those of $|e_i|$. The median describes a typical place, while the
# mean also feels the disasters. Both count every municipality once. The *weighted* mean counts each
# as many times as it has people, and so describes where the typical person lives. The *bias* is the
# mean of $e_i$ with its sign.
#
# A method only shares out the state's projection, so it inherits that projection's error. We
# therefore look in two ways. The *projected* view takes the result as it came, under IBGE's 2013
# revision. The *scaled* view first makes it add up to the state's count:
#
# $$
# \hat N_i' = \hat N_i \, \frac{\sum_j N_j}{\sum_j \hat N_j} .
# $$ (eq-backtest-scaled)
#
# By sex and age, each cell is scaled in this way. The scaled view judges the method alone, and it is
# the one that we use unless we say otherwise.

# %% [markdown]
# ## One state by hand
#
# Here are AiBi's errors in Rio Grande do Norte, and their four summaries.

# %%
projection = paths["aibi"][2022]
counted = counts.loc[projection.index, 2022]
scaled = projection * counted.sum() / projection.sum()
error = 100 * (scaled / counted - 1)

by_hand = {
    "Median": error.abs().median(),
    "Mean": error.abs().mean(),
    "Weighted": np.average(error.abs(), weights=counted),
    "Bias": error.mean(),
}

# %% [markdown]
# The package's `compare` gives those errors for every municipality, and `score` sums them up. We
# give its columns short names.


# %%
def short(scores):
    """The four summaries, and the contenders, under short names."""
    headings = {
        "median_error_percent": "Median",
        "mean_error_percent": "Mean",
        "weighted_error_percent": "Weighted",
        "bias_percent": "Bias",
    }
    table = scores[list(headings)].rename(columns=headings, index=LABELS)
    return table.rename_axis("Method")


aibi = compare(RECENT, "aibi")
agreement = short(score(aibi[aibi["state"] == "RN"])).rename({"all": "The package"})
agreement.loc["By hand"] = by_hand
plots.table(agreement.rename_axis("Errors (%)"), formats=".2f")

# %% [markdown]
# The two rows agree.
# <!-- check: np.allclose(agreement.iloc[0], agreement.iloc[1], atol=0.01) -->
#
# ## The scores
#
# `league` does the same for several contenders, on all of Brazil.

# %%
methods = ["blend", "aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar"]
main = [*methods, "ibge_estimates", "constant_share"]
scores = league(RECENT, [*main, "aibi_paper", "duchesne_raw"])
recent = short(scores).sort_values("Median")

# %% tags=["hide-input"]
FORMATS = {"Median": ".2f", "Mean": ".2f", "Weighted": ".2f", "Bias": "+.1f"}
plots.table(
    recent,
    "tab-backtest-recent",
    "Errors of municipal totals in 2022, in percent, scaled to each state's count.",
    FORMATS,
)
still = compare(RECENT, "constant_share")
shares = counts[2010] / counts[2010].groupby(counts.index.str[:2]).transform("sum")
ageless = 100 * (shares[still.index].to_numpy() * still["control"] / still["counted"] - 1).abs()

# %% [markdown]
# {numref}`tab-backtest-recent` scores the {eval}`number(len(aibi))` municipalities that were not
# split after 2010. The rows AiBi and ProjPeq are {ref}`their stable forms <flat_states>`, and Duchesne
# is {ref}`smoothed <bayes>` over the state. Gonzaga et al. and Cedeplar are Duchesne's method with
# each paper's choices. Three things stand out.
# <!-- check: scores["cells"].nunique() == 1 -->
#
# **Every method is often wrong.** After twelve years the best still misses by more than 10% in
# {eval}`number(scores["beyond_10_percent"].min())`% of municipalities. From doing nothing to the best
# method, the median error falls only from {eval}`number(recent.at["Constant share", "Median"], 1)`% to
# {eval}`number(recent["Median"].min(), 1)`%. The blend leads on all three measures, but narrowly.
# <!-- check: (recent[["Median", "Mean", "Weighted"]].idxmin() == "Blend").all() -->
#
# **More detail does not buy better totals.** AiBi uses two numbers for each place and beats all
# the papers' cohort methods. IBGE's estimates, which rest on AiBi, score almost the same as it does.
# <!-- check: (recent.loc["AiBi"] < recent.loc[["Duchesne", "Gonzaga et al.", "Cedeplar"]].min()).iloc[:3].all() -->
#
# **Constant share is biased.** It is {eval}`number(recent.at["Constant share", "Bias"], 1)`% too high
# on average, because most municipalities are small and keep losing share to a few large ones. Holding
# the shares of totals alone, as in {ref}`the first chapter <problem>`, does a little better: a median
# error of {eval}`number(ageless.median(), 1)`% and a mean of {eval}`number(ageless.mean(), 1)`%. On the
# mean, even that beats raw cohort ratios.
# <!-- check: ageless.median() < recent.at["Constant share", "Median"] and ageless.mean() < recent.at["Duchesne, raw", "Mean"] -->

# %% [markdown]
# ### The other two trials

# %%
early = short(league(EARLY, main))
long = short(league(LONG, [*methods, "constant_share"]))

medians = pd.DataFrame({"Early": early["Median"]})
medians["Recent"] = recent["Median"]
medians["Long"] = long["Median"]

# %% tags=["hide-input"]
plots.table(
    medians,
    "tab-backtest-trials",
    "Median errors of totals in the three trials, in percent. In the early and long trials the cohort methods have no ages for 1991, and leave out Acre.",
    ".1f",
)

# %% [markdown]
# They add a warning ({numref}`tab-backtest-trials`). Carrying the 1990s forward in full, as Duchesne's
# factors then do, was worse than assuming no change in shares at all. Cedeplar's variant did much
# better, since it limits extreme growth.
# <!-- check: early.at["Duchesne", "Median"] > early.at["Constant share", "Median"] > early.at["Cedeplar", "Median"] -->
#
# Two rows are flattered. The blend's weights were fitted on the early trial, which is also the first
# half of the long one. And IBGE's estimates for 2009 came after the population count (*Contagem da
# População*) of 2007, which covered all but the largest municipalities. Their median error of
# {eval}`number(early["Median"].min(), 1)`% shows the worth of a fresh count: more than that of any
# method. No such count was held between 2010 and 2022.
# <!-- check: early["Median"].idxmin() == "IBGE's estimates" -->
#
# ### With the state's projection
#
# A planner does not know the state's count in advance. {numref}`tab-backtest-projected` shows the
# errors that a planner would really have met.

# %%
unscaled = short(league(RECENT, main, view="projected")).sort_values("Median")
expected = data.revision_totals(2013).at[2022, "BR"]
found = data.census_totals(2022).sum()

# %% tags=["hide-input"]
plots.table(
    unscaled,
    "tab-backtest-projected",
    "Errors of totals in 2022 under IBGE's 2013 revision, in percent. IBGE's estimates are as published for 2021.",
    FORMATS,
)

# %% [markdown]
# The 2013 revision expected {eval}`number(expected / 1e6, 1)` million people in 2022, and the census
# found {eval}`number(found / 1e6, 1)` million. So every method is now too high, and the order changes.
# <!-- check: (unscaled["Bias"] > 0).all() -->
# The method of Gonzaga and colleagues has the lowest median. It gives the typical municipality too
# small a share, and here that fault offsets the control's. A control that was too low would have
# turned the luck around.
# <!-- check: unscaled.index[0] == "Gonzaga et al." and recent.at["Gonzaga et al.", "Bias"] < 0 -->
# The blend loses to IBGE's estimates on all three measures; they have a later control, and a year's
# less growth. Of the book's methods it keeps the lowest mean, plain or weighted.
# <!-- check: (unscaled.loc["Blend"] > unscaled.loc["IBGE's estimates"]).all() -->
# <!-- check: (unscaled.drop("IBGE's estimates")[["Mean", "Weighted"]].idxmin() == "Blend").all() -->
#
# ## By size and region

# %%
errors = {name: compare(RECENT, name) for name in main}
by_size, by_region = pd.DataFrame(), pd.DataFrame()
for name in main:
    by_size[name] = score(errors[name], "size")["median_error_percent"]
    by_region[name] = score(errors[name], "region")["median_error_percent"]

blend = errors["blend"]
leaning = score(blend, "region")["median_bias_percent"]  # the median, with its sign
cities = blend[(blend["base"] > 1_000_000) & (blend["state"] != "DF")]

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, figsize=(plots.WIDTH, 4.9), sharex=True, height_ratios=(6, 5))
shown = ["blend", "ibge_estimates", "aibi", "duchesne", "constant_share"]
for ax, table, title in zip(axes, (by_size, by_region), ("People in 2010", "Region"), strict=True):
    for offset, name, marker in zip(np.linspace(-0.25, 0.25, 5), shown, "oDs^x", strict=True):
        heights = np.arange(len(table)) + offset
        ax.plot(table[name], heights, marker, color=plots.COLOURS[name], ms=4, label=LABELS[name])
    ax.set_yticks(range(len(table)), table.index)
    ax.set(title=title, xlim=(0, 13))
    ax.invert_yaxis()
axes[1].set_xlabel("Median error (%)")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
plots.figure(fig, "fig-backtest-size", "Median error of totals in 2022, by size and by region.")

# %% [markdown]
# Size matters less than one might expect ({numref}`fig-backtest-size`). The blend's median error is
# {eval}`number(by_size["blend"].iloc[0], 1)`% in the smallest class and
# {eval}`number(by_size["blend"].iloc[-1], 1)`% in the largest. On the median, its lead over IBGE's
# estimates comes from places under 20,000 people; in the larger ones IBGE did better.
# <!-- check: (by_size["blend"] > by_size["ibge_estimates"]).tolist() == [False] * 3 + [True] * 3 -->
# Region matters more. In the North and the Centre-West, where frontiers open and close, its errors
# are {eval}`number(by_region.at["North", "blend"], 1)`% and
# {eval}`number(by_region.at["Centre-West", "blend"], 1)`%.
# <!-- check: set(by_region["blend"].nlargest(2).index) == {"North", "Centre-West"} -->
#
# Errors without their signs can hide a fault that a whole group shares. The blend has two. Its median
# municipality in the Centre-West was {eval}`number(leaning["Centre-West"], 1)`% too high, where no other
# region's was 1% out.
# <!-- check: leaning["Centre-West"] > 2 and leaning.drop("Centre-West").abs().max() < 1 -->
# And it was too high for {eval}`int((cities["error"] > 0).sum())` of the {eval}`len(cities)` cities of
# over a million outside Brasília, by a median of {eval}`number(cities["error"].median(), 1)`%. IBGE's
# estimates were too high for them all.
# <!-- check: (cities["error"] > 0).mean() > 0.8 and (errors["ibge_estimates"].loc[cities.index, "error"] > 0).all() -->
#
# ## A local rival
#
# A state's own demographers know things that a national formula does not. Seade's projection lets us
# see what that is worth in São Paulo.

# %%
rivals = {}
for name in ["seade", "blend", "ibge_estimates", "aibi", "duchesne"]:
    rows = compare(RECENT, name)
    rivals[name] = score(rows[rows["state"] == "SP"]).iloc[0]
sao_paulo = short(pd.DataFrame(rivals).T)

# %% tags=["hide-input"]
plots.table(
    sao_paulo,
    "tab-backtest-seade",
    "Errors of totals in São Paulo's municipalities in 2022, in percent. Seade's figure lies on a straight line between its years 2020 and 2025.",
    FORMATS,
)

# %% [markdown]
# Seade beats the blend on the median and the mean, and loses to it when errors are weighted by people
# ({numref}`tab-backtest-seade`). On the median, the blend comes last of the five here.
# <!-- check: sao_paulo["Median"].idxmax() == "Blend" -->
# <!-- check: (sao_paulo.loc["Seade"] < sao_paulo.loc["Blend"]).tolist()[:3] == [True, True, False] -->
# Seade's projection was made seven years after the census, so it could draw on more than the blend does here.
# {ref}`A later chapter <symptoms>` gives the blend such knowledge too.
#
# ## By sex and age

# %%
with_ages = ["blend", "duchesne", "gonzaga2014", "cedeplar", "constant_share"]
cells = {name: compare(RECENT, name, by="age") for name in with_ages}
ages = short(league(RECENT, with_ages, by="age")).sort_values("Median")
ages_unscaled = short(league(RECENT, with_ages[:2], by="age", view="projected"))

by_age = pd.DataFrame()
for name in with_ages:
    by_age[name] = score(cells[name], "age")["median_error_percent"]

# %% tags=["hide-input"]
plots.table(
    ages,
    "tab-backtest-ages",
    "Errors by sex and five-year age in 2022, in percent, scaled to each state's count.",
    FORMATS,
)
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.0))
by_age.index = by_age.index.astype(int)
for name, marker in zip(with_ages, "o^sD", strict=False):
    ax.plot(by_age[name], marker=marker, ms=3, color=plots.COLOURS[name], label=LABELS[name])
ax.set(xlabel="Age group in 2022 (lower bound)", ylabel="Median error (%)", ylim=0)
ax.legend(ncols=2, loc="lower center")
plots.figure(
    fig, "fig-backtest-age", "Median error of a municipality's men or women in one age group."
)

# %% [markdown]
# By sex and age there are {eval}`number(cells["blend"]["error"].count())` cells with somebody in them
# ({numref}`tab-backtest-ages`). The blend has the lowest median error,
# {eval}`number(ages.at["Blend", "Median"], 2)`%, though from age 65 Duchesne's method does better
# ({numref}`fig-backtest-age`).
# <!-- check: ages.index[0] == "Blend" and ((by_age["duchesne"] < by_age["blend"]) == (by_age.index >= 65)).all() -->
# The hardest ages are those of children not yet born and of young adults, who move most. A school
# planner should expect about {eval}`number(by_age.at[0, "blend"])`% for children under five.
# <!-- check: set(by_age["blend"].nlargest(5).index) == {0, 5, 20, 25, 30} -->
# In the projected view the lead disappears, as it did for totals: the blend's median is
# {eval}`number(ages_unscaled.at["Blend", "Median"], 1)`% and Duchesne's
# {eval}`number(ages_unscaled.at["Duchesne", "Median"], 1)`%.
# <!-- check: ages_unscaled["Median"].idxmin() == "Duchesne" -->
#
# Now keep the signs. We take the median error in each decade of age and class of size.


# %%
def signed_errors(rows):
    """The median error, with its sign: a row for each decade of age."""
    table = {}
    for decade, part in rows.groupby(rows["age"] // 10 * 10):
        table[decade] = score(part, "size")["median_bias_percent"]
    return pd.DataFrame(table).T


signed = {}
for name in ["blend", "duchesne", "cedeplar"]:
    signed[name] = signed_errors(cells[name])
twenties = cells["blend"].query("base < 10_000 and 20 <= age < 30")["error"]

# %% tags=["hide-input"]
fig, axes = plt.subplots(3, figsize=(plots.WIDTH, 5.8), sharex=True, sharey=True)
colours = [plots.RED, plots.ORANGE, plots.GREY, plots.GREEN, plots.SKY, plots.BLUE]
for ax, (name, table) in zip(axes, signed.items(), strict=True):
    ax.axhline(0, color=plots.INK, lw=0.8)
    for size, colour, marker in zip(table, colours, "osx+^D", strict=True):
        ax.plot(table[size], marker=marker, ms=3.5, lw=1.1, color=colour, label=size)
    ax.set(title=LABELS[name], yticks=[-5, 0, 5, 10])
axes[1].set_ylabel("Median signed error (%)")
axes[2].set_xlabel("Decade of age in 2022 (lower bound)")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
plots.figure(
    fig,
    "fig-backtest-signed",
    "Signed errors by age, for municipalities classed by their people in 2010. Above zero, the method expected more people than the census found.",
)

# %% [markdown]
# All three methods leave too many people in their twenties in the smallest towns
# ({numref}`fig-backtest-signed`). Under 5,000 people the excess is
# {eval}`number(signed["blend"].loc[20].iloc[0], 1)`% for the blend and
# {eval}`number(signed["duchesne"].loc[20].iloc[0], 1)`% for Duchesne, so the blend does not cure this
# fault. Cedeplar's variant, which limits how far a cohort's factor may stray, has
# {eval}`number(signed["cedeplar"].loc[20].iloc[0], 1)`%.
# <!-- check: all(x.loc[20].iloc[0] > 3 for x in signed.values()) and abs(signed["blend"] - signed["duchesne"]).loc[20].iloc[0] < 0.5 -->
# Over all towns under 10,000, the blend's excess is {eval}`number(twenties.median(), 1)`%.
#
# The excess under 5,000 people is the blend's worst in any decade of age and class of size.
# <!-- check: signed["blend"].abs().max(axis=None) == signed["blend"].loc[20].iloc[0] -->
# At the other ages it mostly runs a little high in small towns, where Duchesne's method runs low.
# <!-- check: (signed["blend"].drop(20).iloc[:, :3] > 0).mean(axis=None) > 0.7 and (signed["duchesne"].drop(20).iloc[:, :3] < 0).mean(axis=None) > 0.7 -->
#
# ## Where the errors are

# %% tags=["hide-input"]
fig = plots.choropleth(blend["error"], "Error (%)", (-20, -10, -5, 5, 10, 20), legend="inside")
plots.figure(
    fig,
    "fig-backtest-map",
    "The blend's error in 2022. Blue places had fewer people than projected, and red places more. Municipalities split since 2010 are not scored.",
)

# %% [markdown]
# To judge the worst cases we want a check on the censuses themselves. The children under five in a
# census should be close to the births registered in the five years before it.


# %%
def children_per_birth(year):
    """For a census of 1 August."""
    births = data.indicator("births").loc[:, year - 5 : year]
    born = births.fillna(0) @ np.array([5 / 12, 1, 1, 1, 1, 7 / 12])
    children = data.load_census(year).query("age == 0")
    return children.groupby("area", observed=True)["population"].sum() / born


places = blend.set_axis(blend.index.astype(str))
places["children_2010"] = children_per_birth(2010)
places["children_2022"] = children_per_birth(2022)
places["ibge"] = errors["ibge_estimates"]["error"].to_numpy()
# The percentage of its people that a place gained or lost by new borders.
places["moved"] = 100 * (data.census_totals(2010, boundaries=2022) / counts[2010] - 1)

worst = places.loc[places["error"].abs().nlargest(10).index]

# %% tags=["hide-input"]
headings = {
    "error": "Blend",
    "ibge": "IBGE",
    "children_2010": "2010",
    "children_2022": "2022",
}
labels = [f"{name} ({code})" for name, code in zip(worst["name"], worst["state"], strict=True)]
plots.table(
    worst[list(headings)].rename(columns=headings).set_axis(pd.Index(labels, name="Municipality")),
    "tab-backtest-worst",
    "The blend's ten largest errors, in percent, with IBGE's beside them. The last two columns give the children under five at each census for each birth registered in the five years before.",
    {"Blend": "+.0f", "IBGE": "+.0f", "2010": ".2f", "2022": ".2f"},
)
shrunk, lowest = worst[worst["moved"] < -15], places.loc[places["error"].idxmin()]

# %% [markdown]
# The errors come in patches ({numref}`fig-backtest-map`), and the methods share them: the rank
# correlation between the blend's errors and IBGE's is
# {eval}`number(places[["error", "ibge"]].corr("spearman").iloc[0, 1], 2)`.
#
# In all ten of the worst cases the census of 2022 found fewer people than that of 2010
# ({numref}`tab-backtest-worst`).
# <!-- check: (worst["counted"] < worst["base"]).all() -->
# Look at the last two columns. In 2010 the median of these places had
# {eval}`number(worst["children_2010"].median(), 2)` children for each registered birth, against
# {eval}`number(places["children_2010"].median(), 2)` in the median municipality. By 2022 it had
# {eval}`number(worst["children_2022"].median(), 2)`.
# <!-- check: worst["children_2010"].median() > 1.2 * worst["children_2022"].median() -->
# Many births may have gone unregistered before 2010, or families may have been arriving. But it is
# also what we would see if the count of 2010 was too high, and then part of the later fall never took
# place. These data cannot settle which. For {eval}`listing(shrunk["name"])` there is a plainer cause as
# well: new borders took away over 15% of their people. IBGE's estimates, which are made afresh each
# year, missed them by far less.
# <!-- check: len(shrunk) > 1 and (shrunk["ibge"].abs() < shrunk["error"] / 2).all() -->
#
# The largest miss on the other side is {eval}`lowest["name"]` ({eval}`lowest["state"]`), which went
# from {eval}`number(lowest["base"])` people to {eval}`number(lowest["counted"])`. The blend was
# {eval}`number(-lowest["error"])`% too low. Two old censuses could not foretell a boom of that size.

# %% [markdown]
# ## How much belongs to the census
#
# We have called every difference an error of the projection. But the census errs too, in three ways
# that we can put a size on.

# %%
revised = data.revision_totals(2024).at[2022, "BR"]
redrawn = places[places["moved"].abs() > 5]
untouched = places[places["moved"].abs() < 0.001]

logs = pd.DataFrame({"error": np.log(untouched["projected"] / untouched["counted"])})
logs["children"] = np.log(untouched["children_2022"] / untouched["children_2010"])
logs -= logs.groupby(untouched["state"], observed=True).transform("mean")
from_slips = -logs["error"].cov(logs["children"]) / logs["error"].var()

# %% [markdown]
# **The level.** IBGE's 2024 revision puts Brazil at {eval}`number(revised / 1e6, 1)` million on 1 July
# 2022, which is {eval}`percent(revised / found - 1, 1)` above the count taken a month later. If that
# is right, people whom the census missed make up {eval}`percent((revised - found) / (expected - found))`
# of the gap between the 2013 revision and the count. Much of the bias in
# {numref}`tab-backtest-projected` is then the census's. Scaling removes it.
# <!-- check: (revised - found) / (expected - found) > 0.5 -->
#
# **The boundaries.** Redrawn borders moved more than 5% of the people of {eval}`len(redrawn)` scored
# municipalities. Their median error is {eval}`number(redrawn["error"].abs().median(), 1)`%. But they
# are few: among the {eval}`number(len(untouched))` with no change at all, it is still
# {eval}`number(untouched["error"].abs().median(), 1)`%.
#
# **Uneven coverage.** A census may miss more people in one town than in the next. We have no direct
# measure of this, but registered births give a rough one. If a count slips by 5% between censuses, the
# projection looks 5% too high and children per birth fall by 5%. The covariance of the two then
# estimates the variance of the slips. Within states it comes to {eval}`percent(from_slips)` of the
# variance of the blend's errors.
# <!-- check: 0 < from_slips < 0.5 -->
# Treat this as an order of magnitude. Migration of young families also moves both figures, and
# children are not missed at the same rate as adults.

# %% [markdown]
# ## Does smoothing help?
#
# {cite:t}`gonzaga2014` showed that empirical Bayes makes growth rates less extreme. They left open
# whether it makes them more accurate.

# %%
priors = {
    "Raw": "duchesne_raw",
    "State": "duchesne",
    "Region": "duchesne_region",
    "Neighbours": "duchesne_neighbours",
}
smoothing = {}
for prior, name in priors.items():
    rows = compare(RECENT, name)
    column = score(rows, "size")["median_error_percent"].rename(index=str)
    column["All totals"] = rows["error"].abs().median()
    column["By sex and age"] = compare(RECENT, name, by="age")["error"].abs().median()
    smoothing[prior] = column
smoothing = pd.DataFrame(smoothing).rename_axis("People in 2010")
gain = smoothing["Raw"].round(1) - smoothing["State"].round(1)  # as the table shows them

# %% tags=["hide-input"]
plots.table(
    smoothing,
    "tab-backtest-smoothing",
    "Median error of Duchesne's method in 2022, in percent, with raw factors and under each prior.",
    ".1f",
)

# %% [markdown]
# It does ({numref}`tab-backtest-smoothing`). Smoothing takes {eval}`number(gain["All totals"], 1)`
# points off the median error of totals, and {eval}`number(gain["By sex and age"], 1)` off that by sex
# and age. The gain is where the theory puts it: {eval}`number(gain.iloc[0], 1)` points in the smallest
# places and {eval}`number(gain.iloc[5], 1)` in the largest.
# <!-- check: gain.idxmax() == gain.index[0] and gain["All totals"] > 0.5 -->
# Which areas make up the prior hardly matters.
# <!-- check: np.ptp(smoothing.loc["All totals"].iloc[1:]) < 0.2 -->
#
# This does not show that the gain comes from removing chance. On {ref}`the simulated state <bayes>`,
# where trends last, smoothing made the totals worse. So the gain in totals may come mostly from
# weakening trends that did not last.
#
# ## Does ProjPeq outlast AiBi?
#
# {cite:t}`eletrobras2007` and {cite:t}`pessanha2007` prefer ProjPeq for long horizons, because AiBi
# empties three municipalities of Amazonas. Our long trial starts from the same two censuses as they
# did. {numref}`tab-backtest-outlast` compares the two methods in the states where both run.

# %%
pairs = []
for form, suffix in [("Stable", ""), ("Papers'", "_paper")]:
    for trial in [EARLY, RECENT, LONG]:
        both = compare(trial, "aibi" + suffix)[["state", "error"]]
        both["other"] = compare(trial, "projpeq" + suffix)["error"]
        both = both.dropna()
        middle = both[["error", "other"]].abs().median()
        pairs.append([form, round(trial.horizon), both["state"].nunique(), *middle])
outlast = pd.DataFrame(pairs, columns=["Form", "Years", "States", "AiBi", "ProjPeq"])

# %% tags=["hide-input"]
plots.table(
    outlast,
    "tab-backtest-outlast",
    "Median error of totals, in percent. The papers' forms are refused where they give a negative population or divide by next to nothing.",
    {"AiBi": ".1f", "ProjPeq": ".1f"},
)
three = compare(LONG, "aibi_paper").loc[["1303205", "1303601", "1304401"]]
# The report's own figures, for the end of 2009 and of 2010, against the count between them.
appendix = data.published("eletrobras2007_appendix_b_population").query("2009 <= year <= 2010")
digits = appendix["printed"].str.replace(r"\.\d*$", lambda x: x[0].ljust(4, "5"), regex=True)
appendix["population"] = digits.str.replace(".", "").astype(float)  # two are cut short in print
report = appendix.pivot(index="area", columns="year", values="population") @ [5 / 12, 7 / 12]
amazonas = counts.loc[report.index, 2010]
theirs = 100 * (report * amazonas.sum() / report.sum() / amazonas - 1).abs()
ours = compare(EARLY, "aibi_paper").loc[report.index, "error"].abs()

# %% [markdown]
# Not as we can run it. ProjPeq leads only in the papers' form and at the shortest horizon. At 22
# years AiBi has the lower median error in both forms.
# <!-- check: outlast.query("ProjPeq < AiBi").index.tolist() == [3] -->
# But our ProjPeq is not quite theirs. It has none of their scenarios, and from 2000 it has no
# registered births and deaths either. What fails here is ProjPeq left to run by itself.
#
# The authors were right about the three municipalities. Together they had
# {eval}`number(three["base"].sum())` people in 2000. The papers' AiBi leaves them
# {eval}`number(three["projected"].sum())` in 2022, and the census found
# {eval}`number(three["counted"].sum())`.
# <!-- check: (three["counted"] > three["base"]).all() -->
# The report's own projection, scenarios included, can be scored too. Scaled to the count of Amazonas
# in 2010, its Appendix B has a median error of {eval}`number(theirs.median(), 1)`% and a mean of
# {eval}`number(theirs.mean(), 1)`%. AiBi has {eval}`number(ours.median(), 1)`% and
# {eval}`number(ours.mean(), 1)`%. That is a draw: the report did a little worse in the typical place,
# and a little better on average.
# <!-- check: theirs.mean() < ours.mean() and theirs.median() > ours.median() -->
# AiBi's figures differ a little from those of {ref}`the chapters on Amazonas <aibi>`, because here the
# control is the 2013 revision and the censuses are scaled to it.
#
# ## Your state
#
# Change `state`, at the top, and run again.

# %%
state_name = data.state_name(state)
ours_only = data.municipalities(state).index
local = {}
for name, rows in errors.items():
    local[name] = score(rows[rows.index.isin(ours_only)]).iloc[0]
local = short(pd.DataFrame(local).T).sort_values("Mean")

# %% tags=["hide-input"]
plots.table(
    local, "tab-backtest-state", f"Errors of totals in 2022, in percent: {state_name}.", FORMATS
)

# %% [markdown] tags=["live"]
# <!-- if: len(ours_only) > 1 -->
# The lowest mean in {numref}`tab-backtest-state` is in the row {eval}`local.index[0]`. Do not choose a
# method on that alone: {eval}`len(ours_only)` neighbours over one period are thin evidence.

# %% [markdown] tags=["live"]
# <!-- if: len(ours_only) == 1 -->
# A state of one municipality cannot miss, once it is scaled to its own count.

# %% [markdown]
# ## What the test cannot say
#
# - It covers two periods in one country. The next twelve years may reward other methods.
# - The 2013 revision is the oldest that we have. It appeared three years into the recent trial, and
#   after the whole of the early one, where the projected view is therefore too kind.
# - The exact test that Gonzaga and colleagues planned needs whole pyramids for 1991, which our sources
#   lack.
# - We score our own implementations. The blend's form, Cedeplar's limits, Duchesne's guards on sex
#   ratios and the stable forms are our choices, made with the census of 2022 in hand. IBGE and Seade had
#   no such help.
# - None of the book's methods had an analyst to correct it with local knowledge.
#
# The command `municipop backtest --out scores.csv` writes every score: a row for each trial, method,
# view and group.

# %% tags=["hide-input"]
each = pd.DataFrame({name: rows["error"] for name, rows in errors.items()}).round(1)
each = blend[["name", "state", "counted"]].join(each)
plots.download(each, "errors_2022.csv", "Each municipality's percentage error in 2022, by method")

# %% [markdown]
# ## Exercises
#
# ```{exercise} Three towns
# :label: ex-backtest-three
#
# A made-up state has three towns, projected at 1,200, 2,000 and 7,800 people. The census counts
# 1,000, 2,000 and 7,000. Find the median error and the bias, first as projected and then scaled.
# Why is the scaled bias not zero?
# ```
#
# ```{solution-start} ex-backtest-three
# :class: dropdown
# ```

# %%
guess, count = pd.Series([1200, 2000, 7800]), pd.Series([1000, 2000, 7000])
views = pd.DataFrame({"Projected": guess, "Scaled": guess * count.sum() / guess.sum()})
misses = 100 * (views.div(count, axis=0) - 1)
answer = pd.DataFrame({"Median": misses.abs().median(), "Bias": misses.mean()})
plots.table(answer, formats=".1f")

# %% [markdown]
# Scaling makes the errors cancel in people. The bias counts each town once, whatever its size, so
# it need not vanish. Notice too that scaling gave an error to the one town that had none.
#
# ```{solution-end}
# ```
#
# ```{exercise} Counting people, not places
# :label: ex-backtest-weighted
#
# A ministry that pays by the head cares about the weighted error, and a few cities weigh heavily in
# it. From `errors`, find it for the blend and for IBGE's estimates, apart for the municipalities above
# and below a million people. Where does the blend's lead come from?
# ```
#
# ```{solution-start} ex-backtest-weighted
# :class: dropdown
# ```

# %%
weighted = pd.DataFrame()
for name in ["blend", "ibge_estimates"]:
    rows = errors[name].copy()
    rows["class"] = np.where(rows["base"] > 1e6, "Over a million", "The rest")
    weighted[LABELS[name]] = score(rows, "class")["weighted_error_percent"]
plots.table(weighted.rename_axis("Weighted error (%)"), formats=".2f")

# %% [markdown]
# Wholly from the cities of over a million. Those are the very places that
# {ref}`its term for size <blend-examination>` was added to mend, once their counts were known.
# <!-- check: (weighted["Blend"] < weighted["IBGE's estimates"]).tolist() == [True, False] -->
# The measure is part of the question, so choose it before you look at the scores.
#
# ```{solution-end}
# ```
#
# ```{exercise} Do hard places stay hard?
# :label: ex-backtest-again
#
# Compare AiBi's errors in the early and the recent trial. If it was too high for a municipality in
# 2010, was it too high again in 2022? If it missed widely once, did it miss widely again?
# ```
#
# ```{solution-start} ex-backtest-again
# :class: dropdown
# ```

# %%
twice = pd.DataFrame({2010: compare(EARLY, "aibi")["error"], 2022: aibi["error"]})
correlation = twice.corr("spearman").at[2010, 2022]
wide = twice[2022].abs().groupby(twice[2010].abs() > 20).median()

# %% [markdown]
# The rank correlation of the signed errors is {eval}`number(correlation, 2)`. A surprise in one decade
# becomes the trend that AiBi extends in the next, and part of it does not last. The size of the error
# does carry over. Places missed by more than 20% in 2010 had a median error of
# {eval}`number(wide[True], 1)`% in 2022, and the rest {eval}`number(wide[False], 1)`%.
# <!-- check: correlation < 0 and wide[True] > wide[False] -->
# The first finding is where {ref}`the next chapter <blend>` begins.
#
# ```{solution-end}
# ```
#
# ## References
#
# The plan for this test is in section 4 of {cite:t}`gonzaga2014`. The case for ProjPeq is in
# section 2.3 of {cite:t}`eletrobras2007` and of {cite:t}`pessanha2007`, which also say that IBGE's
# estimates use AiBi. The data, Seade's projection among them, are listed under {ref}`sources`.
