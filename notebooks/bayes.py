# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (bayes)=
# # Smoothing with empirical Bayes
#
# When a city's cohort grows by a fifth, something happened. When a village's does, it may be three
# families. Duchesne's method believes both alike, and repeats both for ever.
# {cite:t}`gonzaga2014` propose to believe each area in proportion to its evidence, and to pull the
# rest of the way towards the average of other areas.
#
# We derive their estimator, and redo their projection of Rio Grande do Norte: its whole annex, its
# table and its figure. Then we try it on the simulated state, where the truth is known, and on yours.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from municipop import backtest, data, plots, project
from municipop.methods import bayes, closure, duchesne
from municipop.methods.arrays import group_sums, ratio
from municipop.plots import number, percent

ledger = backtest.Ledger("gonzaga2014")  # keeps the score of our reproduction

# %% tags=["parameters"]
state = "RN"  # these four are for the section "Your state"
censuses = [2010, 2022]
revision = 2024
prior = "state"  # or "region", or "neighbours"

# %% [markdown]
# ## Small places have wild ratios
#
# The paper works from the censuses of 2000 and 2010. Take one cohort: the men who were 60 to 64 in
# 2000.

# %%
paper = {"state": "RN", "censuses": [2000, 2010], "revision": 2013}
rn = data.load(**paper, method="gonzaga2014")
names = rn.areas["name"]

before, after = duchesne.cohorts(rn.earlier, rn.later, gap=10)
found = after[:, 0, 12]  # every area, men, the thirteenth age group
due = duchesne.expected(before, after)[:, 0, 12]
few, many = (found / due)[due < 50], (found / due)[due > 150]

# %% [markdown]
# The left of {numref}`fig-bayes-funnel` shows its relative ratio $\rho$ in each of the
# {eval}`len(names)` municipalities. Where fewer than 50 of them were expected in 2010, the ratios run
# from {eval}`number(few.min(), 2)` to {eval}`number(few.max(), 2)`, with a standard deviation of
# {eval}`number(few.std(), 2)`. Where more than 150 were expected, it is
# {eval}`number(many.std(), 2)`. A funnel of this shape is the mark of chance.
# <!-- check: few.std() > 2 * many.std() -->
# The right of the figure shows the same ratios after smoothing.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3), sharex=True, sharey=True)
grid = np.geomspace(due.min(), due.max())
panels = {"Raw": found / due, "Smoothed": bayes.shrink(found, due)}
for ax, (title, heights) in zip(axes, panels.items(), strict=True):
    ax.fill_between(grid, 1 - 2 / grid**0.5, 1 + 2 / grid**0.5, color=plots.GREY, alpha=0.2, lw=0)
    ax.plot(due, heights, "o", markersize=2.5, alpha=0.8)
    ax.set(title=title, xscale="log")
    ax.xaxis.set_major_formatter(plots.THOUSANDS)
axes[0].set(ylabel="Observed ÷ expected")
fig.supxlabel("Men expected in 2010 (log scale)", fontsize=9)
plots.figure(
    fig,
    "fig-bayes-funnel",
    "The cohort of men aged 60 to 64 in 2000, in each municipality of Rio Grande do Norte. Chance alone would keep about 95% of the raw ratios inside the grey band.",
)

# %% [markdown]
# ## The estimator
#
# Smoothing needs no new data. It works on one cohort and one sex at a time, so we drop the age from
# the notation. Let $O_i$ be the cohort as *observed* in area $i$ at the later census. Let $E_i$ be
# the number *expected*, had it changed as the state's did:
#
# $$
# E_i = N_{i,x}(t_0)\, \frac{R_{x+10}(t_1)}{R_x(t_0)}, \qquad \rho_i = \frac{O_i}{E_i}.
# $$ (eq-bayes-expected)
#
# We make two assumptions.
#
# 1. Each area has a true ratio $\theta_i$, and its count is a Poisson draw with mean $E_i \theta_i$.
#    The observed ratio then misses the true one with a variance of $\theta_i / E_i$.
# 2. Before we see its count, one area is like another. The true ratios have some mean $m$ and
#    variance $A$. This is the **prior**.

# %% [markdown]
# We now have two guesses at $\theta_i$. The area's own ratio misses with a variance of $m / E_i$ on
# average, and the prior mean misses with a variance of $A$. Mix them:
#
# $$
# \hat\rho_i = m + w_i\,(\rho_i - m).
# $$ (eq-bayes-shrink)
#
# The mixture misses by $w_i$ times the first miss plus $1 - w_i$ times the second. The two are
# uncorrelated, so its mean squared error is
# $w_i^2\, m / E_i + (1 - w_i)^2 A$. Setting its derivative to zero gives the best weight, the
# **shrinkage weight** (*fator de contração*):
#
# $$
# w_i = \frac{A}{A + m / E_i}.
# $$ (eq-bayes-weight)
#
# A large area has $w_i$ near one and keeps its own ratio. A small one is drawn towards $m$.

# %% [markdown]
# ### The prior comes from the data
#
# That is what *empirical* means. Over $n$ areas, the mean is the pooled ratio. The observed ratios
# vary for two reasons, real differences and chance, so we find $A$ by taking chance away:
#
# $$
# \begin{aligned}
# m &= \frac{\sum_i O_i}{\sum_i E_i}, \\
# A &= \max\left\{0,\ \frac{\sum_i E_i\,(\rho_i - m)^2}{\sum_i E_i} - \frac{n\,m}{\sum_i E_i}\right\}.
# \end{aligned}
# $$ (eq-bayes-prior)
#
# The first fraction in $A$ is the variance of the observed ratios, with each area weighted by $E_i$.
# The second is the variance due to chance, $m / E_i$, averaged with the same weights.
#
# The paper does not mention the cut at zero. Without it, areas that differ by less than chance would
# get a negative variance, and weights outside 0 to 1. With it, they all get the mean. So does an area
# with nobody expected.
#
# The sums can run over the whole state, over the area's mesoregion, or over the area and those that it
# touches. Over the state, $m = 1$ by construction. A local prior pulls a village towards places more
# like itself, but is estimated from fewer of them.

# %% [markdown]
# ### Four areas by hand
#
# Four invented areas, from a hamlet to a town. Change the counts, and watch the weights.

# %%
seen = np.array([30, 70, 360, 1560])
awaited = np.array([20, 100, 400, 1500])

rho = seen / awaited
m = seen.sum() / awaited.sum()
A = max(0, ((awaited * (rho - m) ** 2).sum() - len(rho) * m) / awaited.sum())
w = A / (A + m / awaited)
mixed = m + w * (rho - m)

hand = {"Seen": seen, "Expected": awaited, "ρ": rho, "Weight": w, "Smoothed": mixed}
plots.table(pd.DataFrame(hand), "tab-bayes-hand", "Four invented areas.")

# %% [markdown] tags=["live"]
# Here $m$ is {eval}`number(m, 2)` and $A$ is {eval}`number(A, 4)`. The hamlet's change of
# {eval}`percent(rho[0] - 1, sign=True)` rests on {eval}`number(abs(seen - awaited)[0])` people, and
# becomes {eval}`percent(mixed[0] - 1, sign=True)`. The town keeps {eval}`percent(w[-1])` of its own.
# `bayes.shrink(seen, awaited)` does the same in one line.
# <!-- check: np.allclose(mixed, bayes.shrink(seen, awaited)) -->

# %% [markdown]
# ## Rio Grande do Norte, step by step
#
# The paper projects {eval}`len(names)` municipalities to 2030. No short paper can state every step,
# so some of those below are our reading of it; we test the others afterwards. We watch the men of the
# smallest municipality. Change `town`, say to `"Natal"`, and run the steps again.
# <!-- check: names.iloc[rn.later.sum(axis=(1, 2)).argmin()] == "Viçosa" -->

# %%
town = "Viçosa"
row = rn.position(town)


def show(columns, every=2):
    """A table by age: seven groups, from every second one."""
    table = pd.DataFrame(columns)
    table.index = [f"{x}–{x + 4}" for x in 5 * table.index]
    plots.table(table.iloc[::every].head(7).rename_axis("Age"))


# %% [markdown]
# ### Step 1: observed and expected
#
# These are the first three steps of {ref}`the previous chapter <duchesne>`, with one addition. Jundiá
# was split from Várzea between the censuses, and the paper gives it its parent's factors. So we measure
# the two as one. In steps 1 to 3, the tables show every second cohort, by its age in 2000.

# %%
jundia, varzea = rn.position("Jundiá"), rn.position("Várzea")
family = np.arange(len(names))  # the row in which each area is measured
family[jundia] = varzea


def observed_and_expected(earlier):
    before, after = duchesne.cohorts(earlier, rn.later, gap=10)
    before, after = group_sums(before, family), group_sums(after, family)
    return after, duchesne.expected(before, after)


observed, expected = observed_and_expected(rn.earlier)
raw = ratio(observed, expected, empty=1)

men = (family[row], 0)
show({"Observed": observed[men], "Expected": expected[men], "ρ": raw[men]})

# %% [markdown]
# ### Step 2: the prior
#
# Equation {eq}`eq-bayes-prior`, over the whole state, gives each cohort its own $m$ and $A$. The
# root of $A$ says how much the municipalities really differ.

# %%
mean, variance = bayes.prior(observed, expected)

show({"m": mean[0], "√A, men": variance[0] ** 0.5, "√A, women": variance[1] ** 0.5})

# %% [markdown]
# They differ most among the young, who move most.
# <!-- check: (variance.argmax(axis=1) < 7).all() -->
#
# ### Step 3: shrink
#
# Equations {eq}`eq-bayes-weight` and {eq}`eq-bayes-shrink` give the smoothed ratios.

# %%
smoothed = bayes.shrink(observed, expected)

show({"Expected": expected[men], "Raw": raw[men], "Smoothed": smoothed[men]})

# %% [markdown] tags=["live"]
# The raw ratios of the men of {eval}`town` run from {eval}`number(raw[men].min(), 2)` to
# {eval}`number(raw[men].max(), 2)`, and the smoothed ones from
# {eval}`number(smoothed[men].min(), 2)` to {eval}`number(smoothed[men].max(), 2)`.

# %% [markdown]
# ### Step 4: five-year factors
#
# The smoothed ratios take the place of the raw ones in equation {eq}`eq-duchesne-factor`. Then comes a
# departure from the previous chapter: each cohort takes the factor of the group that it *enters*. The
# equation needs two cohorts, so it stops at 70–74, and the older groups repeat that factor.

# %%
entered = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 14, 14]  # 14 is 70–74

measured = duchesne.five_year_factors(smoothed[family], gap=10, ages=17)
factors = measured[:, :, entered]

show({"K, measured": measured[men], "K, applied": factors[men]}, every=1)

# %% [markdown]
# ### Step 5: four rounds of five years
#
# This is the previous chapter's loop. We move the census's date from 1 August to 1 July, so that the
# rounds end on the annex's dates. In place of a fertility index, the children take the first $K$.

# %%
years = [2015, 2020, 2025, 2030]


def carry(factors, index, mothers_until=50):
    """Every area's people in `years`, as (year, area, sex, age)."""
    controls = rn.control_at(np.array([2010, *years]) + 0.5)
    path = [closure.close(rn.later, controls[0])]
    for now, then in zip(controls[:-1], controls[1:], strict=True):
        survival = duchesne.survival_ratios(now, then)
        survivors = duchesne.survivors(path[-1], survival, factors)
        grown = np.zeros_like(path[-1])
        grown[:, :, 1:] = closure.close(survivors, then[:, 1:])
        mothers = duchesne.mothers(grown, mothers_until)
        per_woman = then[:, 0] / mothers.sum()
        children = duchesne.children_from_women(mothers, per_woman, index)
        grown[:, :, 0] = closure.close(children, then[:, 0])
        path.append(grown)
    return np.array(path[1:])


path = carry(factors, index=factors[:, :, 0])

show({year: path[step, row, 0] for step, year in enumerate(years)})

# %% [markdown]
# ### The same in one call

# %%
result = project(**paper, method="gonzaga2014", years=[2030])
packaged = result["population"].to_numpy().reshape(rn.later.shape)

show({"Our steps": path[-1, row, 0], "The package": packaged[row, 0]})

# %% [markdown]
# In all {eval}`number(packaged.size)` groups of municipality, sex and age, the two are within a person
# of each other in 2030.
# <!-- check: abs(path[-1] - packaged).max() <= 1 -->
#
# ## Ours beside the published
#
# ### The annex
#
# The annex prints each municipality's men and women at five dates, and their yearly growth. We
# load it, and mark any row that disagrees with its own rate.

# %%
annex = data.published("gonzaga2014_annex_population")
annex = annex.pivot(index=["area", "sex"], columns="year", values="population")
printed_rates = data.published("gonzaga2014_annex_growth").set_index(["area", "sex"])
annex["rate"] = printed_rates["growth_percent"]

sexes = ["male", "female"]
annex_state = annex.loc["24"].loc[sexes]  # 24 is the state's own code
annex = annex.drop("24").reindex(sexes, level="sex")


def yearly_growth(start, end, span=20):
    """In percent a year."""
    return 100 * ((end / start) ** (1 / span) - 1)


misprinted = abs(yearly_growth(annex[2010], annex[2030]) - annex["rate"]) > 0.01
implied = annex[2030] / (1 + annex["rate"] / 100) ** 20  # the people of 2010

# %% [markdown]
# We add up our ages and lay them out in the same way.


# %%
def like_annex(path):
    totals = path.sum(axis=3).reshape(len(years), -1)
    return pd.DataFrame(totals.T, index=annex.index, columns=years)


def differences(path):
    return like_annex(path) / annex[years] - 1


ours, apart = like_annex(path), differences(path)
worst, _ = apart[2030].abs().idxmax()

# %% [markdown]
# Of the annex's {eval}`number(apart.size)` projected figures,
# {eval}`percent((apart.abs() <= 0.01).mean(axis=None), 1)` are within 1% of ours. In 2030 the median
# difference is {eval}`percent(apart[2030].abs().median(), 2)`. {numref}`tab-bayes-annex` shows a
# selection, and {numref}`fig-bayes-annex` every figure.

# %% tags=["hide-input"]
wide = pd.DataFrame({"annex": annex[2030], "ours": ours[2030]}).unstack()
sizes = wide["annex"].sum(axis=1).sort_values(ascending=False)
chosen = [
    *sizes.index[:5],
    *sizes.index[-3:],
    annex["rate"].idxmin()[0],
    names.index[jundia],
    worst,
]
wide = wide[[(which, sex) for sex in sexes for which in ("annex", "ours")]]
wide.columns = ["Men, annex", "Men, ours", "Women, annex", "Women, ours"]
plots.table(
    wide.loc[sizes.index[sizes.index.isin(chosen)]].rename(names).rename_axis("Municipality"),
    "tab-bayes-annex",
    "The year 2030 in the five largest and the three smallest municipalities, the fastest shrinker, the new one (Jundiá) and our worst match.",
    ",.0f",
)

fig, axes = plt.subplots(2, 2, figsize=(plots.WIDTH, 4.2), sharex=True, sharey=True)
for ax, year in zip(axes.flat, years, strict=True):
    for sex, label in zip(sexes, ("Men", "Women"), strict=True):
        points = annex[year].loc[:, sex], 100 * apart[year].loc[:, sex]
        ax.plot(*points, "o", color=plots.COLOURS[sex], markersize=2, alpha=0.8, label=label)
    ax.set(title=str(year), xscale="log", xticks=[1e3, 1e4, 1e5], ylim=(-2.5, 2.5))
    ax.xaxis.set_major_formatter(plots.THOUSANDS)
    ax.minorticks_off()
    marked = [annex.index[misprinted][0]] if year < 2025 else [(worst, sex) for sex in sexes]
    for key in marked:
        point = annex.at[key, year], 100 * apart.at[key, year]
        offset = (4, 0) if year >= 2025 or point[1] > 0 else (-8, -8)
        ax.annotate(names[key[0]], point, offset, textcoords="offset points", va="center")
legend = {"loc": "outside upper center", "ncols": 2, "handletextpad": 0, "markerscale": 2}
fig.legend(*ax.get_legend_handles_labels(), **legend)
fig.supxlabel("People in the annex (log scale)", fontsize=9)
fig.supylabel("Ours above the annex (%)", fontsize=9)
plots.figure(fig, "fig-bayes-annex", "Our projection against every projected figure of the annex.")

# %% [markdown]
# ### The control and the starting point
#
# The control is IBGE's revision of 2013: the annex's row for the state equals it to the person.
# <!-- check: (rn.control_at(np.add(years, 0.5)).sum(axis=2).T == annex_state[years]).all(axis=None) -->
# The annex's first column is headed *Censo 2010*, but adds up to
# {eval}`number(annex_state[2010].sum())`, and the census counted {eval}`number(rn.later.sum())`. The
# difference is children, whom censuses tend to miss. Regress each municipality's excess on its
# children aged 0–4 and 5–9.

# %%
base = rn.later.copy()  # will be the census with the annex's children
fits = pd.DataFrame(columns=["Factor, 0–4", "Factor, 5–9", "Residual"], dtype=float)
for s, label in enumerate(["Boys", "Girls"]):
    column = annex[2010].mask(misprinted).loc[:, sexes[s]].to_numpy()
    excess = column - rn.later[:, s].sum(axis=1)
    fit = OLS(excess, rn.later[:, s, :2], missing="drop").fit()
    base[:, s, :2] *= 1 + fit.params
    fits.loc[label] = [1 + fit.params[0], 1 + fit.params[1], fit.scale**0.5]

caption = "What the annex multiplies the census's children by."
plots.table(fits, "tab-bayes-children", caption, ".3f")

# %% [markdown]
# The residual is in people, and rounding to whole people would leave
# {eval}`number((1 / 12) ** 0.5, 2)`. Nothing else is left ({numref}`tab-bayes-children`).
# <!-- check: fits["Residual"].max() < 1 / 3 -->
# These four factors are the only published figures that enter our results, and they enter only the
# 2010 base of the growth rates. The projection does not need them: a factor common to all
# municipalities vanishes in closure.
#
# ### Table 2: growth rates
#
# The paper's main evidence is that smoothing narrows the spread of growth rates. To redo it we need
# a second run, so we put steps 4 and 5 into a function.


# %%
def run(ratios):
    factors = duchesne.five_year_factors(ratios[family], gap=10, ages=17)[:, :, entered]
    return carry(factors, index=factors[:, :, 0])


def rates(path):
    """Yearly growth from 2010 to 2030, a row an area and a column a sex."""
    growth = yearly_growth(base.sum(axis=2), path[-1].sum(axis=2))
    return pd.DataFrame(growth, index=names, columns=sexes)


def statistics(path):
    table = rates(path).agg(["mean", "std", "var", "min", "max", "count"])
    return table.rename({"std": "sd", "var": "variance"}).unstack()


table2 = data.published("gonzaga2014_table2_growth_statistics")
table2 = table2.pivot(index=["sex", "statistic"], columns="factors", values="value")
raw_path = run(raw)

# %% [markdown]
# We also make a run with a mistake in it. It sets Várzea's count of 2010, without Jundiá, against its
# undivided count of 2000, so that the lost district looks like an exodus.

# %%
undivided = duchesne.expected(group_sums(before, family), after)
exodus_path = run(ratio(after, undivided, empty=1))

smooth_table = pd.DataFrame({"Printed": table2["smoothed"], "Ours": statistics(path)})
raw_table = pd.DataFrame({"Printed": table2["raw"], "Ours": statistics(raw_path)})
raw_table["Exodus"] = statistics(exodus_path)

sd = raw_table.loc["male", "sd"]
narrowing = sd["Printed"] - smooth_table.at[("male", "sd"), "Printed"]

# %% tags=["hide-input"]
words = {"mean": "Mean", "sd": "SD", "variance": "Variance", "min": "Minimum", "max": "Maximum"}


def worded(table):
    table = table.reindex(pd.MultiIndex.from_product([sexes, words], names=["Sex", "Statistic"]))
    return table.rename(words | {"male": "Men", "female": "Women"})


plots.table(
    worded(smooth_table),
    "tab-bayes-table2",
    "The paper's Table 2 with smoothed factors: the municipalities' growth from 2010 to 2030, in percent a year. SD is the standard deviation.",
    ".4f",
)
plots.table(
    worded(raw_table),
    "tab-bayes-table2-raw",
    "The same with raw factors. The last column reads Várzea's loss of Jundiá as an exodus.",
    ".4f",
)

# %% [markdown]
# The smoothed columns agree ({numref}`tab-bayes-table2`).
# <!-- check: (smooth_table["Ours"] - smooth_table["Printed"]).abs().max() < 0.03 -->
# The raw ones agree at the extremes, which are Parnamirim and Severiano Melo as the paper says, but
# our standard deviation is smaller ({numref}`tab-bayes-table2-raw`).
# <!-- check: set(rates(raw_path).idxmax()) == {"Parnamirim"} and set(rates(raw_path).idxmin()) == {"Severiano Melo"} -->
# The run with the mistake suggests why. There Várzea and Jundiá shrink by about
# {eval}`number(-rates(exodus_path).at["Várzea", "male"])`% a year, and that one change brings the
# men's standard deviation from {eval}`number(sd["Ours"], 3)` to {eval}`number(sd["Exodus"], 3)`,
# against a printed {eval}`number(sd["Printed"], 3)`.
# <!-- check: abs(sd["Exodus"] - sd["Printed"]) < 0.01 < sd["Printed"] - sd["Ours"] -->
#
# The annex shows no such exodus, so the smoothed run must have allowed for the split.
# <!-- check: annex.loc[names.index[varzea], "rate"].min() > -1 -->
# If this reading is right, about {eval}`percent((sd["Printed"] - sd["Ours"]) / narrowing)` of the
# narrowing in Table 2 comes from a boundary. The rest is smoothing, and the paper's conclusion
# stands.
# <!-- check: sd["Printed"] - sd["Ours"] < narrowing / 2 -->
# {numref}`fig-bayes-map` shows where smoothing acts.

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 1, figsize=(plots.WIDTH, 4.8))
for ax, title, people in zip(axes, ("Raw", "Smoothed"), (raw_path, path), strict=True):
    growth = yearly_growth(base.sum(axis=(1, 2)), people[-1].sum(axis=(1, 2)))
    plots.choropleth(
        pd.Series(growth, names.index),
        "% a year",
        ax=ax,
        legend="right" if people is path else None,
        names=names[names.isin(["Parnamirim", "Severiano Melo"])],
    )
    ax.set_title(title)
plots.figure(
    fig,
    "fig-bayes-map",
    "Projected growth in Rio Grande do Norte, 2010 to 2030. Smoothing draws the less populous municipalities towards the state's rate.",
)

# %% [markdown]
# ### Figure 1: age structures
#
# The paper's Figure 1 draws the age structure of every municipality in 2010, and in 2030 with raw and
# with smoothed factors. Our copy has the caption and the discussion but not the picture, so
# {numref}`fig-bayes-structures` is drawn from those.


# %%
def structure(people):
    """Each sex and age group as a percentage of its area."""
    return 100 * people / people.sum(axis=(1, 2), keepdims=True)


raw_spread = structure(raw_path[-1]).std(axis=0).mean()
smooth_spread = structure(path[-1]).std(axis=0).mean()

# %% tags=["hide-input"]
fig, axes = plt.subplot_mosaic(".AA.;BBCC", figsize=(plots.WIDTH, 4.8), sharex=True, sharey=True)
panels = {"2010, census": rn.later, "2030, raw": raw_path[-1], "2030, smoothed": path[-1]}
middles = np.arange(2.5, 85, 5)
for ax, (title, people) in zip(axes.values(), panels.items(), strict=True):
    each, overall = structure(people), structure(people.sum(axis=0, keepdims=True))
    for s, side in enumerate((-1, 1)):
        # One line with gaps draws far faster than one a municipality.
        widths = np.column_stack([side * each[:, s], np.full(len(each), np.nan)]).ravel()
        ax.plot(widths, np.tile([*middles, 0], len(each)), color=plots.COLOURS[sexes[s]], lw=0.15)
        ax.plot(side * overall[0, s], middles, color=plots.INK, linewidth=1.3)
    ax.set(title=title, xlabel="← men     %     women →", ylabel="Age", xlim=(-8, 8))
    ax.tick_params(labelleft=True, labelbottom=True)
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):.0f}")
plots.figure(
    fig,
    "fig-bayes-structures",
    "The age structure of each municipality of Rio Grande do Norte, as a percentage of its people. The black line is the state. The top group is 80 and over.",
)

# %% [markdown]
# The authors find the two sets for 2030 alike, and the smoothed one more consistent. So do we, though
# only slightly.
# <!-- check: 0.85 < smooth_spread / raw_spread < 1 -->
# An age group's share has a standard deviation between municipalities of
# {eval}`number(raw_spread, 2)` percentage points with raw factors, and
# {eval}`number(smooth_spread, 2)` with smoothed ones.
#
# ## What the paper leaves unsaid
#
# We found the missing steps by trying each plausible reading against the annex. Each is a choice
# between a few alternatives, and no constant of the projection is fitted. Still, the annex guided
# the choices, so our match shows that we have recovered the procedure. It says nothing about whether
# the forecast was good.
#
# Each run below changes one thing. First, other ways to smooth:

# %%
by_region = bayes.over_groups(rn.groups("region"))
pairs = np.unique(family[data.neighbours("RN", names.index)], axis=0)
by_border = bayes.over_neighbours(pairs[pairs[:, 0] != pairs[:, 1]])

exposed = duchesne.at_risk(rn.later)
roots = duchesne.five_year_factors(raw[family], gap=10, ages=17)
roots = bayes.shrink(roots * exposed, exposed)[:, :, entered]

readings = {
    "Our reading": path,
    "No smoothing": raw_path,
    "Prior by mesoregion": run(bayes.shrink(observed, expected, by_region)),
    "Prior by neighbours": run(bayes.shrink(observed, expected, by_border)),
    "Roots first, then smooth": carry(roots, roots[:, :, 0]),
    "Várzea's exodus": run(bayes.shrink(after, undivided)),
}

# %% [markdown]
# Then other factors, other children, and other data. Our source of ages for 2000 falls slightly
# short of the official totals, and `rn.earlier` is scaled up to them.

# %%
children = group_sums(rn.later[:, :, 0].sum(axis=1, keepdims=True), family)
mothers = group_sums(duchesne.mothers(rn.later), family)
fertility = bayes.shrink(children, duchesne.expected(mothers, children))[family]

complete = data.totals_with_ages_2000() / data.census_totals(2000)
complete = complete.reindex(names.index).to_numpy()[family]
unscaled = rn.earlier * complete[:, None, None]

first, with_open = factors[:, :, 0], entered[:14] + [15, 15]
readings |= {
    "K of the group left": carry(measured, measured[:, :, 0]),
    "Oldest: the open cohort's K": carry(measured[:, :, with_open], first),
    "Children: a fertility index": carry(factors, fertility),
    "Children: no K": carry(factors, 1),
    "Mothers aged 15–44": carry(factors, first, mothers_until=45),
    "Ages of 2000 unscaled": run(bayes.shrink(*observed_and_expected(unscaled))),
}

misses = pd.DataFrame(columns=["Median", "Mean", "Worst", "Within 1%"], dtype=float)
for reading, people in readings.items():
    off = 100 * differences(people).abs()
    within = (off <= 1).mean(axis=None)
    misses.loc[reading] = [*off[2030].agg(["median", "mean", "max"]), within]

# %% tags=["hide-input"]
plots.table(
    misses.rename_axis("Reading"),
    "tab-bayes-readings",
    "Absolute differences from the annex in 2030, in percent, and the share of all its projected figures that are within 1%.",
    {"Median": ".2f", "Mean": ".2f", "Worst": ".1f", "Within 1%": ".1%"},
)

# %% [markdown]
# Every change makes the match worse ({numref}`tab-bayes-readings`).
# <!-- check: (misses["Mean"].iloc[1:] > misses["Mean"].iloc[0]).all() -->
# Three of them show where the annex departs from the text, or goes beyond it.
#
# **The prior is the state's.** The text takes a municipality's neighbours to be those of its
# mesoregion. The annex fits one prior for the whole state far better, which is also
# how the paper's equation (9) reads.
# <!-- check: misses.at["Prior by mesoregion", "Median"] > 10 * misses.at["Our reading", "Median"] -->
#
# **Children have no fertility index.** They come from the state's child–woman ratio, times the $K$ of
# those aged 5 to 9. The paper gives that rule for the first group's $K$, but does not say where its
# births come from.
#
# **Each cohort takes the $K$ of the group that it enters.** By the paper's equation (2), those who go
# from 20–24 to 25–29 are multiplied by $K_{20}$. The annex fits $K_{25}$. This moves the age pattern
# of migration five years earlier. `gonzaga2014` does the same, in order to match; `duchesne` follows
# the equation.

# %% [markdown]
# ### What still differs
#
# In 2030 only {eval}`names[worst]` differs by more than
# {eval}`percent(np.ceil(1000 * apart[2030].drop(worst).abs().max()) / 1000, 1)`: we have
# {eval}`percent(apart.at[(worst, "male"), 2030], 1)` more men and
# {eval}`percent(-apart.at[(worst, "female"), 2030], 1)` fewer women.
# <!-- check: apart.at[(worst, "male"), 2030] > 0 > apart.at[(worst, "female"), 2030] -->
# The fault is probably in our data. We spread the people whom our ages of 2000 lack over both sexes
# and all ages. What if, there, they were all men of 20 to 39?

# %%
at = rn.position(worst)
lacking = rn.earlier[at].sum() - unscaled[at].sum()
supposed = rn.earlier.copy()
supposed[at] = unscaled[at]
supposed[at, 0, 4:8] += lacking / 4

as_men = differences(run(bayes.shrink(*observed_and_expected(supposed))))
as_men = as_men.loc[worst, 2030].abs()

# %% [markdown]
# There are {eval}`number(lacking)` of them, and the differences would be
# {eval}`percent(as_men["male"], 1)` and {eval}`percent(as_men["female"], 1)`. We have no source that
# says so, and leave the data as they are.
# <!-- check: as_men.max() < apart.loc[worst, 2030].abs().min() / 2 -->
#
# Two rows of women, as printed in our copy, disagree with their own rates. Antônio Martins has
# {eval}`number(annex[2010][misprinted].iloc[0])` in 2010 where its rate implies
# {eval}`number(implied[misprinted].iloc[0])`, and Caraúbas has
# {eval}`number(annex[2010][misprinted].iloc[1])` where its rate implies
# {eval}`number(implied[misprinted].iloc[1])`.
# <!-- check: [(names[area], sex) for area, sex in annex.index[misprinted]] == [("Antônio Martins", "female"), ("Caraúbas", "female")] -->
# The first also seems to have 2015 and 2020 exchanged, which makes the two stray points in
# {numref}`fig-bayes-annex`. The small differences that remain everywhere else we cannot explain.
# {ref}`The ledger <ledger>` lists these slips, and scores each table and claim of the paper.

# %% tags=["hide-input"]
beside = pd.DataFrame({"name": names.repeat(2).to_numpy()}, annex.index)
redone = {2010: base.sum(axis=2).ravel(), **ours, "rate": rates(path).to_numpy().ravel()}
for heading, values in redone.items():
    beside[f"annex_{heading}"] = annex[heading]
    beside[f"ours_{heading}"] = values.round(3) if heading == "rate" else values.round().astype(int)
plots.download(beside, "gonzaga2014_annex.csv", "The whole annex, ours beside the printed")

# %% tags=["ledger"]
short = annex.loc[(slice(None), "female"), :].sum() - annex_state.loc["female"]
slips = {
    "(5)": (
        "Equation (5)",
        "The municipal term times the state's",
        "The municipal term divided by the state's",
    ),
    "(2)": ("Equation (2)", "K of the group left", "The annex fits K of the group entered"),
    "2.3": ("Section 2.3", "Smoothing within each mesoregion", "Within the whole state"),
    "2010": ("Annex, first column", "Censo 2010", "The census, with more children"),
}
ledger.erratum(
    *slips["(5)"],
    "Equation (4) is a ratio: an area that changes as its state does must have K = 1.",
)
# These three get their figures in the next cell, where the sources allow.
ledger.erratum(*slips["(2)"], "This reading fits the annex better.")
ledger.erratum(*slips["2.3"], "This reading fits the annex better.")
ledger.erratum(*slips["2010"], "The column exceeds the census's count of the state.")
for key in annex.index[misprinted]:
    ledger.erratum(
        f"Annex, {printed_rates.at[key, 'name']}, women, 2010",
        f"{annex.at[key, 2010]:,.0f}",
        f"About {implied[key]:,.0f}",
        f"The row's own rate, {annex.at[key, 'rate']}%, and its 2030 figure. The women's column misses the state's by {short[2010]:+.0f}.",
    )
ledger.erratum(
    "Annex, Antônio Martins, women, 2015 and 2020",
    "3,424 and 3,465",
    "3,465 and 3,424",
    f"The women's columns miss the state's by {short[2015]:+.0f} and {short[2020]:+.0f}.",
)
ledger.erratum(
    "Annex, heading", "Tabela 2", "Tabela 1", "Section 3 has a Table 2, and calls this Table 1."
)

# %% tags=["ledger"]
medians, added = misses["Median"], fits.to_numpy()[:, :2]
for slip, reading in (("(2)", "K of the group left"), ("2.3", "Prior by mesoregion")):
    ledger.erratum(
        *slips[slip],
        f"Median difference in 2030: {medians.iloc[0]:.2f}%, not {medians[reading]:.2f}%.",
    )
ledger.erratum(
    *slips["2010"], f"Ages 0-9 are multiplied by {added.min():.3f} to {added.max():.3f}."
)

note = f"The projected cells. Median {medians.iloc[0]:.2f}% in 2030; {misses['Within 1%'].iloc[0]:.1%} of all within 1%. It was our guide to the unstated steps."
ledger.table("gonzaga2014_annex_population", ours, annex[years], 0, note)
note = f"The column headed as the census is the census with more children. Four factors are fitted to it, which leave {fits['Residual'].max():.1f} people of residual."
ledger.given("Annex: the 2010 column", len(annex), note)
note = "The state's row is IBGE's 2013 revision."
ledger.table(
    "Annex: the state's row",
    rn.control_at(np.add(years, 0.5)).sum(axis=2).T,
    annex_state[years],
    0,
    note,
)

our_rates = rates(path).to_numpy().ravel()
points = abs(our_rates - annex["rate"])
note = f"Apart by a median of {points.median():.3f} and at most {points.max():.2f} percentage points a year. Rates near zero make that large in percent."
ledger.table("gonzaga2014_annex_growth", our_rates, annex["rate"], 3, note)
our_table2 = np.column_stack([raw_table["Exodus"], smooth_table["Ours"]])
printed2 = np.column_stack([raw_table["Printed"], smooth_table["Printed"]])
note = f"At most {abs(our_table2 - printed2).max():.2f} apart, in the table's own units; means near zero make that large in percent. The raw run reads Várzea's loss of Jundiá as emigration."
ledger.table("gonzaga2014_table2_growth_statistics", our_table2, printed2, 4, note)

note = f"Our copy lacks the picture, so it is the text's words that were checked. Smoothing narrows the age structures of 2030: a group's share varies by {smooth_spread:.2f} points between municipalities, against {raw_spread:.2f}."
ledger.claim("Figure 1: age structures", smooth_spread < raw_spread, note)
both = pd.concat([rates(raw_path), rates(path)], axis=1)
fastest, slowest = set(both.idxmax()), set(both.idxmin())
note = f"{', '.join(sorted(fastest))} grows fastest and {', '.join(sorted(slowest))} shrinks fastest, smoothed or not."
ledger.claim(
    "Claim: the extreme municipalities",
    (fastest, slowest) == ({"Parnamirim"}, {"Severiano Melo"}),
    note,
)
by_age = yearly_growth(base, raw_path[-1])
note = f"Without smoothing, ours run from {by_age.min():.1f}% to {by_age.max():.1f}% a year."
ledger.claim(
    "Claim: age groups change by over +9% and −10% a year",
    by_age.max() > 9 and by_age.min() < -10,
    note,
)

# %% [markdown]
# ## On the simulated state
#
# Smoothing narrows the spread. Does it get nearer the truth? We simulate 400 areas, so that averages
# are steady, and measure their factors with and without it.

# %%
simulated = data.simulate(areas=400, censuses=(2012, 2022), truth_years=[2042])
census, control = simulated.census(), simulated.control()

start, counted = duchesne.cohorts(simulated.counts[2012], simulated.counts[2022], 10)
foreseen = duchesne.expected(start, counted)
k = {
    "Raw": duchesne.five_year_factors(ratio(counted, foreseen, empty=1), 10, 17),
    "Smoothed": duchesne.five_year_factors(bayes.shrink(counted, foreseen), 10, 17),
}
size = simulated.counts[2022].sum(axis=(1, 2))

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.3), sharex=True, sharey=True)
for ax, title in zip(axes, k, strict=True):
    for group, colour, label in (
        (size < 5000, plots.ORANGE, "Under 5,000 people"),
        (size >= 5000, plots.BLUE, "5,000 or more"),
    ):
        points = simulated.factors[group, 1, 4], k[title][group, 1, 4]
        ax.plot(*points, "o", color=colour, markersize=2.5, alpha=0.7, label=label)
    ax.axline((1, 1), slope=1, color=plots.INK, linewidth=0.8)
    ax.set(title=title, xlabel="True K")
axes[0].set(ylabel="Measured K")
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2, markerscale=2)
plots.figure(
    fig,
    "fig-bayes-truth",
    "The factor of women aged 20 to 24 in 400 simulated areas. A perfect measure would lie on the line.",
)

# %% [markdown]
# Then we project twenty years each way, and score the factors, the age groups and the totals.

# %%
truth = simulated.truth[2042]
labels = ["Under 2,000", "2,000–5,000", "5,000–20,000", "Over 20,000"]
classes = pd.cut(size, [0, 2000, 5000, 20000, np.inf], labels=labels)

scores = {}
for kind, pool in [("Raw", "none"), ("Smoothed", "state")]:
    trial = project(census, control, method="duchesne", prior=pool, years=[2042])
    people = trial["population"].to_numpy().reshape(truth.shape)
    errors = {
        "K": abs(k[kind] / simulated.factors - 1).mean(axis=(1, 2)),
        "By age": abs(people / truth - 1).mean(axis=(1, 2)),
        "Total": abs(people.sum(axis=(1, 2)) / truth.sum(axis=(1, 2)) - 1),
    }
    scores[kind] = pd.DataFrame(errors).groupby(classes, observed=True).mean()

# %% tags=["hide-input"]
plots.table(
    pd.concat(scores, names=["Factors", "People"]).swaplevel().loc[labels],
    "tab-bayes-truth",
    "Mean absolute error on 400 simulated areas: of the factors, and of the projection for 2042 by sex and age and in total.",
    ".1%",
)

# %% [markdown]
# Smoothing does what it promises ({numref}`tab-bayes-truth`).
# <!-- check: (scores["Smoothed"]["K"] < scores["Raw"]["K"]).all() -->
# In the smallest areas the error in $K$ falls from {eval}`percent(scores["Raw"]["K"].iloc[0], 1)` to
# {eval}`percent(scores["Smoothed"]["K"].iloc[0], 1)`, and the pyramids of 2042 are truer.
# <!-- check: (scores["Smoothed"] < scores["Raw"])["By age"].iloc[0] -->
# Large areas hardly notice.
# <!-- check: (scores["Smoothed"] - scores["Raw"]).iloc[-1].abs().max() < 0.005 -->
#
# The last column holds a surprise: **the totals get worse**.
# <!-- check: (scores["Smoothed"]["Total"] > scores["Raw"]["Total"]).all() -->
# In {numref}`fig-bayes-truth` the small areas' cloud is tighter after smoothing, but also flatter
# than the line.
# <!-- check: np.polyfit(simulated.factors[size < 5000, 1, 4], k["Smoothed"][size < 5000, 1, 4], 1)[0] < 0.8 -->
# Each cohort is pulled towards the state as if it were the only evidence, though an emptying village
# shows the same loss in all its cohorts. In a total, chance errors cancel, and this pull does not.
#
# Here that is a cost, because simulated trends last for ever. Real trends fade, so a pull towards the
# state may be right for a reason that the model does not mention. Later we
# {ref}`let a real census decide <backtest>`.

# %% [markdown]
# ## Your state
#
# Set `state` in the cell of parameters at the top, and try each `prior`. We run the paper's method
# with and without smoothing, for twenty years or to the end of the control.

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages() as said:
    yours = data.load(**choices, method="gonzaga2014")
    last = min(censuses[1] + 20, yours.control_years[-1])
    launch = yours.adjusted_totals()[1]  # the census, scaled to the control

    change = pd.DataFrame({"People": launch}, index=yours.areas["name"])
    for kind, pool in [("Raw", "none"), ("Smoothed", prior)]:
        totals = project(
            **choices,
            method="gonzaga2014",
            prior=pool,
            years=[last],
            by="total",
        )
        end = totals["population"].to_numpy()
        change[kind] = yearly_growth(launch, end, last - censuses[1])
plots.prose(said.warnings)

moved = (change["Smoothed"] - change["Raw"]).abs().sort_values(ascending=False)

# %% tags=["hide-input"]
plots.table(
    change.loc[moved.index[:6]].rename_axis("Municipality"),
    "tab-bayes-state",
    f"{yours.label}: where smoothing matters most. People in {censuses[1]}, and growth to {last} in percent a year.",
    {"People": ",.0f", "Raw": "+.2f", "Smoothed": "+.2f"},
)

# %% [markdown] tags=["live"]
# <!-- if: len(change) > 1 -->
# Across the {eval}`number(len(change))` municipalities, the standard deviation of the growth rates is
# {eval}`number(change["Raw"].std(), 2)` points with raw factors and
# {eval}`number(change["Smoothed"].std(), 2)` with smoothed ones. Raw factors make
# {eval}`number((change["Raw"] < 0).sum())` of them shrink, and smoothed ones
# {eval}`number((change["Smoothed"] < 0).sum())`.

# %% [markdown] tags=["live"]
# <!-- if: len(change) == 1 -->
# {eval}`yours.label` has one municipality. All its ratios are one, and there is nothing to smooth.

# %% [markdown]
# ## Where it breaks
#
# **Smoothing removes chance, not error.** A boundary change, a miscount or a building site is large
# and shared by many cohorts. Severiano Melo still loses more than half its people in the smoothed
# projection.
# <!-- check: path[-1, rn.position("Severiano Melo")].sum() < base[rn.position("Severiano Melo")].sum() / 2 -->
#
# **Counts are not Poisson.** Most of a cohort are the same people at both censuses, which makes the
# count steadier than the model says. Families move together, which makes it less steady. The weights
# are a reasonable rule, and no more than that.
#
# **One area can set the prior.** $A$ is weighted by size, so a large and fast-growing suburb raises
# it, and every village is then smoothed less.
#
# **Small and large places really differ.** Where most villages are emptying, the state's mean is the
# cities' mean. Pulling the villages towards it overstates their future.

# %% [markdown]
# ## Exercises
#
# ```{exercise} Half believed
# :label: ex-bayes-half
#
# Suppose that $m = 1$, and that the true ratios have a standard deviation of 0.1. How large must a
# cohort be for its own ratio to get half the weight? And nine tenths? What becomes of a raw ratio of
# 1.4 that rests on 25 expected people?
# ```
#
# ```{solution-start} ex-bayes-half
# :class: dropdown
# ```
#
# Solving equation {eq}`eq-bayes-weight` for the size gives $E = (m / A)\, w / (1 - w)$.

# %%
spread = 0.1**2
for_half = 0.5 / (1 - 0.5) / spread
for_nine_tenths = 0.9 / (1 - 0.9) / spread
believed = 1 + spread / (spread + 1 / 25) * (1.4 - 1)

# %% [markdown]
# Half the weight takes {eval}`number(for_half)` people, and nine tenths take
# {eval}`number(for_nine_tenths)`. The ratio of 1.4 becomes {eval}`number(believed, 2)`. A cohort of
# one sex is about a thirtieth of a town, so half the weight takes some
# {eval}`number(30 * for_half)` inhabitants.
#
# ```{solution-end}
# ```
#
# ```{exercise} A negative variance
# :label: ex-bayes-negative
#
# Four areas observe 11, 20, 29 and 41 people where 10, 20, 30 and 40 were expected. Compute $A$
# without the cut at zero, and the weights and ratios that follow. What does `bayes.shrink` give?
# ```
#
# ```{solution-start} ex-bayes-negative
# :class: dropdown
# ```

# %%
seen, awaited = np.array([11, 20, 29, 41]), np.array([10, 20, 30, 40])
rho = seen / awaited
m = seen.sum() / awaited.sum()
A = ((awaited * (rho - m) ** 2).sum() - 4 * m) / awaited.sum()
w = A / (A + m / awaited)

answers = pd.DataFrame({"ρ": rho, "Weight": w, "Uncut": m + w * (rho - m)})
answers["The package"] = bayes.shrink(seen, awaited)
plots.table(answers, formats=".2f")

# %% [markdown]
# The areas differ by less than chance would make them, and $A$ is {eval}`number(A, 4)`. Uncut, the
# weights are negative or above one, and the "smoothed" ratios are wilder than the raw ones.
# <!-- check: ((w < 0) | (w > 1)).all() and answers["Uncut"].std() > answers["ρ"].std() -->
# The cut gives every area the mean.
# <!-- check: np.allclose(answers["The package"], m) -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Smooth towards the area itself
# :label: ex-bayes-own-level
#
# Smoothing made the simulated totals worse. Design a repair, from `counted` and `foreseen`. First
# smooth each area's ratio over all its cohorts together. Then multiply its expected counts by that
# level, and smooth each cohort again. Compare the errors in $K$, and in each area's mean $K$, with
# those of the paper's estimator. The truth is in `simulated.factors`.
# ```
#
# ```{solution-start} ex-bayes-own-level
# :class: dropdown
# ```

# %%
level = bayes.shrink(counted.sum(axis=(1, 2)), foreseen.sum(axis=(1, 2)))
level = level[:, None, None]  # the same for every sex and age
rivals = {
    "The paper's": bayes.shrink(counted, foreseen),
    "Two levels": level * bayes.shrink(counted, foreseen * level),
}

contest = pd.DataFrame(columns=["Error in each K", "Error in mean K"], dtype=float)
for rival, ratios in rivals.items():
    error = duchesne.five_year_factors(ratios, gap=10, ages=17) - simulated.factors
    contest.loc[rival] = [abs(error).mean(), abs(error.mean(axis=(1, 2))).mean()]
plots.table(contest, formats=".3f")

# %% [markdown]
# Two levels win on both counts, since a village's cohorts now vouch for one another.
# <!-- check: (contest.idxmin() == "Two levels").all() -->
# This is the first step towards a hierarchical model. Whether it would forecast a real state better is
# another question: it also preserves more of a past trend that may not last.
#
# ```{solution-end}
# ```
#
# ## References
#
# Equations {eq}`eq-bayes-expected` to {eq}`eq-bayes-prior` are (6) to (10) of {cite:t}`gonzaga2014`,
# who write $ESP_i$ for our $E_i$ and $c_i$ for our $w_i$, and state them for a step of five years.
# The estimator is from Marshall (1991), "Mapping disease and mortality rates using empirical Bayes
# estimators", as cited there.
