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
# A planner wants two things from it: which method to trust, and how wrong that method may be.
# We include our own method, `blend`, in the scores. {ref}`The next chapter <blend>` explains it.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop.backtest import trials as backtest
from municipop.backtest.scores import league, score
from municipop.backtest.trials import EARLY, LONG, RECENT, TRIALS, compare
from municipop.data import boundaries, censuses, indicators, revisions
from municipop.evidence import amazonas
from municipop.plots.contenders import BEYOND, BIAS, COLOURS, HEADINGS, MEAN, MEDIAN, NAMES
from municipop.plots.display import download, figure, prose, table
from municipop.plots.maps import choropleth
from municipop.plots.style import INK, THOUSANDS, WIDTH
from municipop.projection.population import run
from municipop_tables import journal

PARNAMIRIM, SEVERIANO_MELO = "2403251", "2413607"
counts = pd.DataFrame({year: censuses.census_totals(year, 2010) for year in (2000, 2010)})
counts[2022] = censuses.census_totals(2022)

# %% [markdown]
# ## The question
#
# The authors' fastest-growing municipality was Parnamirim, beside Natal. Their fastest-shrinking
# was Severiano Melo, in the west of Rio Grande do Norte. {numref}`fig-backtest-two` shows what the methods
# would have said of each, knowing the censuses of 2000 and 2010, and what the next census found.

# %% tags=["hide-input"]
(rn,) = (inputs for inputs in backtest.states(2000, 2010) if inputs.state == "RN")
years = np.arange(2010, 2023)
with journal.keep(quiet=True):
    paths = {
        method: pd.DataFrame(run(rn, method, years).sum(axis=(2, 3)), years, rn.areas.index)
        for method in ("aibi", "projpeq", "gonzaga2014", "cedeplar", "blend")
    }
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for ax, area in zip(axes, (PARNAMIRIM, SEVERIANO_MELO), strict=True):
    for method, path in paths.items():
        ax.plot(path[area], color=COLOURS[method], label=NAMES[method])
    ax.plot(counts.loc[area], "o", color=INK, mfc="white", label="Census")
    ax.set(title=rn.areas.at[area, "name"], ylim=0, xticks=counts.columns)
    ax.yaxis.set_major_formatter(THOUSANDS)
axes[0].set_ylabel("People")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
figure(
    fig,
    "fig-backtest-two",
    "Two municipalities of Rio Grande do Norte, projected from the censuses of 2000 and 2010. "
    "The lines start a little above the count, because IBGE's projection of the state does.",
)

# %% tags=["remove-input"]
ends = pd.DataFrame({method: path.loc[2022] for method, path in paths.items()})
low, high = ends.min(axis=1), ends.max(axis=1)
assert high[SEVERIANO_MELO] < counts.at[SEVERIANO_MELO, 2022]
prose(f"""
For Parnamirim the answers run from {low[PARNAMIRIM]:,.0f} to {high[PARNAMIRIM]:,.0f}, and the census
counted {counts.at[PARNAMIRIM, 2022]:,.0f}. Severiano Melo had gone from
{counts.at[SEVERIANO_MELO, 2000]:,.0f} people to {counts.at[SEVERIANO_MELO, 2010]:,.0f}. The fall then
all but stopped, at {counts.at[SEVERIANO_MELO, 2022]:,.0f}, above every projection. Two places prove
nothing, so we need a rule for scoring thousands.
""")

# %% [markdown]
# ## The rules
#
# We hold three trials.
#
# | Trial | Censuses given | Census to predict | Horizon | Scored by |
# |---|---|---|---|---|
# | Early | 1991, 2000 | 2010 | 10 years | Totals |
# | Recent | 2000, 2010 | 2022 | 12 years | Totals, and sex by age |
# | Long | 1991, 2000 | 2022 | 22 years | Totals |
#
# The recent trial is the main one. We have no pyramids for 1991, so in the other two the cohort methods
# must take one growth factor for all ages from the totals. That is a handicap.
#
# Two yardsticks run beside the methods. *Constant share* keeps each municipality's share of its
# state, in each sex and age, as it was at the last census. *IBGE's estimates* are the official
# figures for the year before the census, 2009 or 2021.
#
# With $\hat N_i$ for the projection and $N_i$ for the count, the percentage error is
#
# $$
# e_i = 100 \, \frac{\hat N_i - N_i}{N_i} .
# $$ (eq-backtest-error)
#
# The *median error* and the *mean error* are those of $|e_i|$. The median describes a typical place,
# while the mean also feels the disasters. The *bias* is the mean of $e_i$ with its sign. We also give
# the share of places that miss by more than 10%. Every municipality counts once, whatever its size.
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
#
# ## One error by hand
#
# Here is AiBi's error for Parnamirim. `paths` holds the projections drawn above and `counts` the
# censuses. The package's `compare` gives the same error for every municipality.

# %%
projection = paths["aibi"].loc[2022]
counted = counts.loc[projection.index, 2022]
scaled = projection[PARNAMIRIM] * counted.sum() / projection.sum()
error = 100 * (scaled / counted[PARNAMIRIM] - 1)
print(f"projected {projection[PARNAMIRIM]:,.0f}, scaled {scaled:,.0f}, error {error:+.1f}%")

assert np.isclose(compare(RECENT, "aibi").at[PARNAMIRIM, "error"], error)

# %% [markdown]
# ## The scores

# %% tags=["hide-input"]
# The papers' form of ProjPeq runs in too few states to stand in this table. We return to it below.
names = [name for name in backtest.CONTENDERS if name != "projpeq_paper"]
recent = league(RECENT, names).sort_values(MEDIAN)
assert recent["cells"].nunique() == 1


def show(scores, name, caption):
    shown = scores.drop(columns="cells").rename(index=NAMES, columns=HEADINGS)
    formats = dict.fromkeys(shown, ".2f") | {"Bias": "+.1f", "Beyond 10%": ".0f"}
    table(shown.rename_axis("Method"), name, caption, formats)


show(
    recent,
    "tab-backtest-recent",
    "Errors of municipal totals in 2022, in percent, scaled to each state's count.",
)

# %% tags=["remove-input"]
assert recent.index[0] == recent[MEAN].idxmin() == "blend" and recent.index[-1] == "constant_share"
assert recent.at["aibi", MEDIAN] < recent.loc[["duchesne", "gonzaga2014", "cedeplar"], MEDIAN].min()
# The first chapter's constant share, which knows no ages.
places, still = backtest.places(RECENT), compare(RECENT, "constant_share")
old_share = (places["base"] / places.groupby("state")["base"].transform("sum"))[places["scored"]]
ageless = 100 * (old_share.to_numpy() * still["control"] / still["counted"] - 1).abs()
assert recent.at["duchesne_raw", MEDIAN] < ageless.median() < recent.at["constant_share", MEDIAN]
assert ageless.mean() < recent.at["duchesne_raw", MEAN]
prose(f"""
{{numref}}`tab-backtest-recent` scores the {recent.at["blend", "cells"]:,.0f} municipalities that were
not split after 2010. The rows AiBi and ProjPeq are {{ref}}`their stable forms <flat_states>`, and
Duchesne is {{ref}}`smoothed <bayes>` over the state unless its row says otherwise. Gonzaga et al. and
Cedeplar are Duchesne's method with each paper's choices. Three things stand out.

**Every method is often wrong.** After twelve years the best still misses by more than 10% in
{recent[BEYOND].min():.0f}% of municipalities. From doing nothing to the best method, the median error
falls only from {recent.at["constant_share", MEDIAN]:.1f}% to {recent[MEDIAN].min():.1f}%.

**More detail does not buy better totals.** AiBi uses two numbers for each place and beats every
cohort method. IBGE's estimates, which rest on AiBi, score almost the same as it does.

**Constant share is biased.** It is {recent.at["constant_share", BIAS]:.1f}% too high on average,
because most municipalities are small and keep losing share to a few large ones. Holding the shares
of totals alone, as in {{ref}}`the first chapter <problem>`, does a little better: a median error of
{ageless.median():.1f}% and a mean of {ageless.mean():.1f}%. On the mean, even that beats raw cohort ratios.
""")

# %% tags=["hide-input"]
main = [
    "blend",
    "ibge_estimates",
    "aibi",
    "projpeq",
    "duchesne",
    "gonzaga2014",
    "cedeplar",
    "constant_share",
]
trials = {
    trial: league(trial, [x for x in main if (trial, x) != (LONG, "ibge_estimates")])
    for trial in TRIALS
}
columns = {
    f"{label}, {measure}": trials[trial][column]
    for trial, label in ((EARLY, "Early"), (RECENT, "Recent"), (LONG, "Long"))
    for measure, column in (("median", MEDIAN), ("mean", MEAN))
}
table(
    pd.DataFrame(columns).loc[main].rename(index=NAMES).rename_axis("Method"),
    "tab-backtest-trials",
    "Errors of totals in the three trials, in percent. In the early and long trials the cohort "
    "methods have no ages for 1991, and leave out Acre.",
    ".1f",
)

# %% tags=["remove-input"]
early, long = trials[EARLY][MEDIAN], trials[LONG][MEDIAN]
assert early.idxmin() == "ibge_estimates" and early["duchesne"] > early["constant_share"]
prose(f"""
The other trials add a warning ({{numref}}`tab-backtest-trials`). Carrying the 1990s forward in full,
as Duchesne's factors then do, was worse than assuming no change in shares at all. Cedeplar's variant
did much better, since it limits extreme growth.

Two rows are flattered. Blend's constants were fitted on the early trial, which is also the first half
of the long one. And IBGE's estimates for 2009 came after the population count (*Contagem da População*)
of 2007, which covered all but the largest municipalities. Their median error of {early["ibge_estimates"]:.1f}% shows the worth of a fresh
count: more than that of any method. No such count was held between 2010 and 2022.
""")

# %% [markdown]
# ## With the state's projection
#
# A planner does not know the state's count in advance. {numref}`tab-backtest-projected` shows the
# errors that a planner would really have met.

# %% tags=["hide-input"]
unscaled = league(RECENT, main, view="projected").sort_values(MEDIAN)
show(
    unscaled,
    "tab-backtest-projected",
    "Errors of totals in 2022 under IBGE's 2013 revision, in percent. IBGE's estimates are as "
    "published for 2021.",
)

# %% tags=["remove-input"]
expected, revised = (revisions.revision_totals(x).at[2022, "BR"] for x in (2013, 2024))
found = censuses.census_totals(2022).sum()
winner = unscaled.index[0]
assert winner == "gonzaga2014" and trials[RECENT].at[winner, BIAS] < 0
assert unscaled[MEAN].drop("ibge_estimates").idxmin() == "blend"
prose(f"""
The 2013 revision expected {expected / 1e6:.1f} million people in 2022, and the census found
{found / 1e6:.1f} million. So every method is now too high, and the order changes. The method of
Gonzaga and colleagues has the lowest median. It gives the typical municipality too small a share,
and here that fault offsets the control's. Blend keeps the lowest mean of the book's methods, but not
the lowest median. A control that was too low would have turned the luck around.
""")

# %% [markdown]
# ## By size, region and age

# %% tags=["hide-input"]
shown = ["blend", "ibge_estimates", "aibi", "duchesne", "constant_share"]
rows = {name: compare(RECENT, name) for name in shown}
by_size, by_region = (
    pd.DataFrame({name: score(rows[name], grouping)[MEDIAN] for name in shown})
    for grouping in ("size", "region")
)
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2), sharex=True)
for ax, medians, title in zip(
    axes, (by_size, by_region), ("People in 2010", "Region"), strict=True
):
    for offset, name, marker in zip(np.linspace(-0.2, 0.2, 5), shown, "oDs^x", strict=True):
        places = np.arange(len(medians)) + offset
        ax.plot(medians[name], places, marker, color=COLOURS[name], ms=4.5, label=NAMES[name])
    ax.set_yticks(range(len(medians)), medians.index)
    ax.set(title=title, xlabel="Median error (%)", xlim=(0, 13))
    ax.invert_yaxis()
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
figure(fig, "fig-backtest-size", "Median error of totals in 2022, by size and by region.")

# %% tags=["remove-input"]
behind = by_size.index[by_size["blend"] > by_size["ibge_estimates"]]
assert list(behind) == list(by_size.index[3:])
assert set(by_region["blend"].nlargest(2).index) == {"North", "Centre-West"}
prose(f"""
Size matters less than one might expect ({{numref}}`fig-backtest-size`). Blend's median error is
{by_size["blend"].iloc[0]:.1f}% in the smallest class and {by_size["blend"].iloc[-1]:.1f}% in the
largest. Its lead over IBGE's estimates comes from places under 20,000 people; in the larger ones
IBGE had the lower median. Region matters more. In the North and the Centre-West, where frontiers open and
close, its errors are {by_region.at["North", "blend"]:.1f}% and {by_region.at["Centre-West", "blend"]:.1f}%.
""")

# %% tags=["hide-input"]
with_ages = [name for name in backtest.CONTENDERS if backtest.has_ages(RECENT, name)]
cells = {name: compare(RECENT, name, by="age") for name in with_ages}
ages = pd.DataFrame({name: score(x).iloc[0] for name, x in cells.items()}).T.sort_values(MEDIAN)
show(
    ages,
    "tab-backtest-ages",
    "Errors by sex and five-year age in 2022, in percent, scaled to each state's count.",
)

# %% tags=["hide-input"]
drawn = ["blend", "duchesne", "gonzaga2014", "cedeplar"]
by_age = pd.DataFrame({name: score(cells[name], "age")[MEDIAN] for name in drawn})
fig, ax = plt.subplots(figsize=(WIDTH, 3.2))
for name in drawn:
    ax.plot(
        by_age.index.astype(int), by_age[name], "o-", ms=3, color=COLOURS[name], label=NAMES[name]
    )
ax.set(xlabel="Age group in 2022 (lower bound)", ylabel="Median error (%)", ylim=0)
ax.legend(ncols=4, loc="lower center")
figure(fig, "fig-backtest-age", "Median error of a municipality's men or women in one age group.")

# %% tags=["remove-input"]
ages_unscaled = league(RECENT, drawn, "age", "projected")[MEDIAN]
assert ages.index[0] == "blend" and ages_unscaled.idxmin() == "duchesne"
assert set(by_age["blend"].nlargest(3).index) == {0, 20, 25}
prose(f"""
By sex and age there are {ages.at["blend", "cells"]:,.0f} cells with somebody in them
({{numref}}`tab-backtest-ages`). Blend has the lowest median error, {ages.at["blend", MEDIAN]:.1f}%.
Its gain is among the young ({{numref}}`fig-backtest-age`); over 45 it has none to speak of. The hardest
ages are those of children not yet born and of people in their twenties, who move most. A school
planner should expect about {by_age.at[0, "blend"]:.0f}% for children under five.

In the projected view the lead disappears, as it did for totals: blend's median is
{ages_unscaled["blend"]:.1f}% and Duchesne's {ages_unscaled["duchesne"]:.1f}%.
""")

# %% [markdown]
# ## Where the errors are

# %% tags=["hide-input"]
errors = rows["blend"].set_axis(rows["blend"].index.astype(str))
fig = choropleth(errors["error"], "Error (%)", (-20, -10, -5, 5, 10, 20), legend="inside")
figure(
    fig,
    "fig-backtest-map",
    "Blend's error in 2022. Blue places had fewer people than projected, and red places more. "
    "Municipalities split since 2010 are not scored.",
)

# %% tags=["hide-input"]
births = indicators.vital_events(until=2022).pivot(index="area", columns="year", values="births")


def children_per_birth(year):
    """Children under five at a census of 1 August, over the five years' registered births."""
    census = censuses.national(year)
    born = births.loc[:, year - 5 : year] @ np.array([5 / 12, 1, 1, 1, 1, 7 / 12])
    return pd.Series(census.counts[..., 0].sum(axis=1), census.areas) / born


errors["children_2010"], errors["children_2022"] = (
    children_per_birth(2010),
    children_per_birth(2022),
)
errors["ibge"] = rows["ibge_estimates"]["error"].to_numpy()
errors["moved"] = 100 * (boundaries.adjusted_2010()["adjusted"] / errors["base"] - 1)
worst = errors.loc[errors["error"].abs().nlargest(10).index]
table(
    pd.DataFrame(
        {
            "Municipality": worst["name"].astype(str) + " (" + worst["state"].astype(str) + ")",
            "Census 2010": worst["base"],
            "Census 2022": worst["counted"],
            "Blend (%)": worst["error"],
            "IBGE (%)": worst["ibge"],
            "Children per birth, 2010": worst["children_2010"],
            "Children per birth, 2022": worst["children_2022"],
        }
    ).reset_index(drop=True),
    "tab-backtest-worst",
    "Blend's ten largest errors. The last two columns divide the children under five in each "
    "census by the births registered in the five years before it.",
    dict.fromkeys(["Blend (%)", "IBGE (%)"], "+.0f")
    | dict.fromkeys(["Children per birth, 2010", "Children per birth, 2022"], ".2f"),
)

# %% tags=["remove-input"]
assert (worst["counted"] < worst["base"]).all() and (worst["error"] > 0).all()
alike = errors["error"].corr(errors["ibge"], method="spearman")
shrunk = worst[worst["moved"] < -15]
assert len(shrunk) == 2 and (shrunk["ibge"].abs() < shrunk["error"] / 2).all()
lowest = errors.loc[errors["error"].idxmin()]
prose(f"""
The errors come in patches ({{numref}}`fig-backtest-map`), and the methods share them: the rank
correlation between blend's errors and IBGE's is {alike:.2f}.

In all ten of the worst cases the census of 2022 found fewer people than that of 2010
({{numref}}`tab-backtest-worst`). Look at the last two columns. In 2010 the median of these places had
{worst["children_2010"].median():.2f} children for each registered birth, against
{errors["children_2010"].median():.2f} in the median municipality. By 2022 it had
{worst["children_2022"].median():.2f}. Many births may have gone unregistered before 2010, or families
may have been arriving. But it is also what we would see if the count of 2010 was too high, and then
part of the later fall never took place. These data cannot settle which. For
{" and ".join(shrunk["name"])} there is a plainer cause as well: new borders took away over
15% of their people. IBGE's estimates, which are made afresh each year, missed these two by far less.

The largest miss on the other side is {lowest["name"]} ({lowest["state"]}), which went from
{lowest["base"]:,.0f} people to {lowest["counted"]:,.0f}. Blend was {-lowest["error"]:.0f}% too low.
Two old censuses could not foretell a boom of that size.
""")

# %% [markdown]
# ## How much belongs to the census
#
# We have called every difference an error of the projection. But the census errs too, in three ways
# that we can put a size on.

# %% tags=["remove-input"]
redrawn = errors["moved"].abs() > 5
untouched = errors["moved"].abs() < 1e-9
# A count that is too high by c lowers the error by c and raises children per birth by c.
signs = pd.DataFrame(
    {
        "error": np.log1p(errors["error"] / 100),
        "children": np.log(errors["children_2022"] / errors["children_2010"]),
    }
)[untouched]
signs -= signs.groupby(errors["state"], observed=True).transform("mean")
shared = -signs["error"].cov(signs["children"]) / signs["error"].var()
assert 0 < shared < 0.5
prose(f"""
**The level.** IBGE's 2024 revision puts Brazil at {revised / 1e6:.1f} million on 1 July 2022, which is
{revised / found - 1:.1%} above the count taken a month later. If that is right, people whom the census missed make up
{(revised - found) / (expected - found):.0%} of the gap between the 2013 revision and the count. Much of
the bias in {{numref}}`tab-backtest-projected` is then the census's. Scaling removes it.

**The boundaries.** Redrawn borders moved more than 5% of the people of {redrawn.sum()} scored
municipalities. Their median error is {errors["error"][redrawn].abs().median():.1f}%. But they are few:
among the {untouched.sum():,} with no change at all, it is still
{errors["error"][untouched].abs().median():.1f}%.

**Uneven coverage.** A census may miss more people in one town than in the next. We have no direct
measure of this, but registered births give a rough one. If a count slips by 5% between censuses, the
projection looks 5% too high and children per birth fall by 5%. The covariance of the two then
estimates the variance of the slips. Within states it comes to {shared:.0%} of the variance of
blend's errors. Treat this as an order of magnitude. Migration of young families also moves both
figures, and children are not missed at the same rate as adults.
""")

# %% [markdown]
# ## Does smoothing help?
#
# {cite:t}`gonzaga2014` showed that empirical Bayes makes growth rates less extreme. They left open
# whether it makes them more accurate.

# %% tags=["hide-input"]
priors = {
    "duchesne_raw": "Raw",
    "duchesne": "State",
    "duchesne_region": "Region",
    "duchesne_neighbours": "Neighbours",
}
totals = {name: compare(RECENT, name) for name in priors}
smoothing = pd.DataFrame({x: score(totals[name], "size")[MEDIAN] for name, x in priors.items()})
smoothing.index = "Totals, " + smoothing.index.astype(str)
smoothing.loc["Totals, all"] = recent.loc[list(priors), MEDIAN].to_numpy()
smoothing.loc["By sex and age, all"] = ages.loc[list(priors), MEDIAN].to_numpy()
table(
    smoothing.rename_axis("What is scored"),
    "tab-backtest-smoothing",
    "Median error of Duchesne's method in 2022, in percent, with raw factors and under each prior.",
    ".1f",
)

# %% tags=["remove-input"]
gain = smoothing["Raw"] - smoothing["State"]
spread = np.ptp(smoothing.loc["Totals, all"].iloc[1:])
assert gain.idxmax() == smoothing.index[0] and gain["Totals, all"] > 0.5 and spread < 0.2
prose(f"""
It does ({{numref}}`tab-backtest-smoothing`). Smoothing takes {gain["Totals, all"]:.1f} points off the
median error of totals, and {gain["By sex and age, all"]:.1f} off that by sex and age. The gain is where
the theory puts it: {gain.iloc[0]:.1f} points in the smallest places and {gain.iloc[5]:.1f} in the largest.
Which areas make up the prior hardly matters: on totals the three choices lie within {spread:.2f} points.

This does not show that the gain comes from removing chance. On {{ref}}`the simulated state <bayes>`, where
trends last, smoothing made the totals worse. So the gain in totals may come mostly from weakening
trends that did not last.
""")

# %% [markdown]
# ## Does ProjPeq outlast AiBi?
#
# {cite:t}`eletrobras2007` and {cite:t}`pessanha2007` prefer ProjPeq for long horizons, because AiBi
# empties three municipalities of Amazonas. Our long trial starts from the same two censuses as they
# did. {numref}`tab-backtest-outlast` compares the two methods, each pair in the states where both run.

# %% tags=["hide-input"]
pairs = []
for form, suffix in (("Stable", ""), ("Papers'", "_paper")):
    for trial in TRIALS:
        both = [compare(trial, name + suffix) for name in ("aibi", "projpeq")]
        common = set(both[0]["state"]) & set(both[1]["state"])
        medians = [score(x[x["state"].isin(common)])[MEDIAN].item() for x in both]
        pairs.append([form, round(trial.horizon), len(common), *medians])
outlast = pd.DataFrame(pairs, columns=["Form", "Horizon (years)", "States", "AiBi", "ProjPeq"])
table(
    outlast,
    "tab-backtest-outlast",
    "Median error of totals, in percent. The papers' forms are refused where they give a negative "
    "population or divide by next to nothing.",
    {"AiBi": ".1f", "ProjPeq": ".1f"},
)

# %% tags=["remove-input"]
assert outlast.query("ProjPeq < AiBi").index.tolist() == [3]  # the papers' form, at ten years
three = compare(LONG, "aibi_paper").loc[amazonas.OUTLIERS]
assert (three["counted"] > three["base"]).all()
# The report's own figures, for the end of 2009 and of 2010, against the count between them.
report = amazonas.appendix_b()[[2009, 2010]] @ np.array([5 / 12, 7 / 12])
ours = compare(EARLY, "aibi_paper").loc[report.index]
miss = 100 * (report * ours["counted"].sum() / report.sum() / ours["counted"].to_numpy() - 1).abs()
assert miss.mean() < ours["error"].abs().mean() and miss.median() > ours["error"].abs().median()
prose(f"""
Not as we can run it. ProjPeq leads only in the papers' form and at the shortest horizon. At 22 years
AiBi has the lower median error in both forms. But our ProjPeq is not quite theirs. It has none of their scenarios, and from 2000 it has no registered births
and deaths either. What fails here is ProjPeq left to run by itself.

The authors were right about the three municipalities. Together they had {three["base"].sum():,.0f} people
in 2000. The papers' AiBi leaves them {three["projected"].sum():,.0f} in 2022, and the census found
{three["counted"].sum():,.0f}. The report's own projection, scenarios included, can be scored too. Scaled
to the count of Amazonas in 2010, its Appendix B has a median error of {miss.median():.1f}% and a mean of
{miss.mean():.1f}%. AiBi has {ours["error"].abs().median():.1f}% and {ours["error"].abs().mean():.1f}%.
That is a draw: the report did a little worse in the typical place, and a little better on average.
AiBi's figures differ a little from those of {{ref}}`the chapters on Amazonas <aibi>`, because here the control is
the 2013 revision and the censuses are scaled to it.
""")

# %% [markdown]
# ## What the test cannot say
#
# - It covers two periods in one country. The next twelve years may reward other methods.
# - The 2013 revision is the oldest that we have. It appeared three years into the recent trial, and
#   after the whole of the early one, where the projected view is therefore too kind.
# - The exact test that Gonzaga and colleagues planned needs whole pyramids for 1991, which our sources lack.
# - We score our own implementations. Cedeplar's limits, Duchesne's guards on sex ratios and the stable
#   forms are our choices, made with the census of 2022 in hand. And none of the methods had an analyst to correct it with local knowledge.
#
# The command `municipop backtest --out scores.csv` writes every score: a row for each trial, method,
# view and group.

# %% tags=["hide-input"]
each = pd.DataFrame({name: compare(RECENT, name)["error"] for name in main}).round(1)
each = rows["blend"][["name", "state", "counted"]].join(each)
download(each, "errors_2022.csv", "Each municipality's percentage error in 2022, by method")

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
guess, count = np.array([1200, 2000, 7800]), np.array([1000, 2000, 7000])
for view, people in (("projected", guess), ("scaled", guess * count.sum() / guess.sum())):
    e = 100 * (people / count - 1)
    print(f"{view}: errors {e.round(1)}, median {np.median(abs(e)):.1f}, bias {e.mean():+.1f}")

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
# A ministry that pays by the head cares more about large places. Weight each municipality's absolute
# error by its count in 2022. Which method wins now?
# ```
#
# ```{solution-start} ex-backtest-weighted
# :class: dropdown
# ```

# %%
weighted = {}
for name in main:
    result = compare(RECENT, name)
    weighted[NAMES[name]] = np.average(result["error"].abs(), weights=result["counted"])
weighted = pd.Series(weighted).sort_values()
print(weighted.round(1).to_string())

# %% tags=["remove-input"]
assert weighted.index[0] != "Blend"
prose(f"""
First place goes to {weighted.index[0]}, with {weighted.iloc[0]:.1f}% against blend's
{weighted["Blend"]:.1f}%. The measure is part of the question, so choose it before you look at the scores.
""")

# %% [markdown]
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
twice = pd.DataFrame({trial.target: compare(trial, "aibi")["error"] for trial in (EARLY, RECENT)})
signed = twice.corr("spearman").iloc[0, 1]
wide = twice[2022].abs().groupby(twice[2010].abs() > 20).median()

# %% tags=["remove-input"]
assert signed < 0 and wide[True] > wide[False]
prose(f"""
The rank correlation of the signed errors is −{-signed:.2f}. A surprise in one decade becomes the trend
that AiBi extends in the next, and part of it does not last. The size of the error does carry over.
Places missed by more than 20% in 2010 had a median error of {wide[True]:.1f}% in 2022, and the rest
{wide[False]:.1f}%. The first finding is where {{ref}}`the next chapter <blend>` begins.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The plan for this test is in section 4 of {cite:t}`gonzaga2014`. The case for ProjPeq is in
# section 2.3 of {cite:t}`eletrobras2007` and of {cite:t}`pessanha2007`, which also say that IBGE's
# estimates use AiBi. The data are listed under {ref}`sources`.
