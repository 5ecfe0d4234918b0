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
# We derive their estimator and try it on the simulated state, where the truth is known. Then we redo
# their projection of Rio Grande do Norte: its figure, its table and its whole annex.

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop.evidence import gonzaga2014 as paper
from municipop.methods import bayes, duchesne
from municipop.plots.display import download, figure, prose, table
from municipop.plots.maps import choropleth
from municipop.plots.style import BLUE, GREY, INK, ORANGE, SEX_COLOURS, THOUSANDS, WIDTH
from municipop.projection.cohort import Settings, growth_factors, project_ages
from municipop.projection.gather import gather
from municipop.simulate import simulate
from municipop_tables import journal

rn = paper.paper_inputs()
names = rn.areas["name"]
before, observed = (x[:, 0, 12] for x in duchesne.cohorts(rn.earlier, rn.later, 10))
expected = duchesne.expected(before, observed)

# %% [markdown]
# ## Small places have wild ratios

# %% tags=["remove-input"]
few, many = (observed / expected)[expected < 50], (observed / expected)[expected > 150]
assert few.std() > many.std()
prose(f"""
Take one cohort of Rio Grande do Norte: the men who were 60 to 64 in 2000. The left of
{{numref}}`fig-bayes-funnel` shows its relative ratio $\\rho$ in each of the {len(names)}
municipalities. Where fewer than 50 of them were expected in 2010, the ratios run from
{few.min():.2f} to {few.max():.2f}, with a standard deviation of {few.std():.2f}. Where more than
150 were expected, it is {many.std():.2f}. A funnel of this shape is the mark of chance. The right of
the figure shows the same ratios after smoothing.
""")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharex=True, sharey=True)
grid = np.geomspace(expected.min(), expected.max())
for ax, title, ratios in zip(
    axes, ("Raw", "Smoothed"), (observed / expected, bayes.shrink(observed, expected)), strict=True
):
    ax.fill_between(grid, 1 - 2 / grid**0.5, 1 + 2 / grid**0.5, color=GREY, alpha=0.2, linewidth=0)
    ax.plot(expected, ratios, "o", color=BLUE, markersize=2.5, alpha=0.8)
    ax.set(title=title, xscale="log", xlabel="Men expected in 2010 (log scale)")
    ax.xaxis.set_major_formatter(THOUSANDS)
axes[0].set(ylabel="Observed ÷ expected")
figure(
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
#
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
#
# ### The prior comes from the data
#
# That is what *empirical* means. Over $n$ areas, the mean is the pooled ratio. The observed ratios
# vary for two reasons, real differences and chance, so we find $A$ by taking chance away:
#
# $$
# m = \frac{\sum_i O_i}{\sum_i E_i}, \qquad
# A = \max\left\{0,\ \frac{\sum_i E_i\,(\rho_i - m)^2}{\sum_i E_i} - \frac{n\,m}{\sum_i E_i}\right\}.
# $$ (eq-bayes-prior)
#
# The first fraction in $A$ is the variance of the observed ratios, with each area weighted by $E_i$.
# The second is the variance due to chance, $m / E_i$, averaged with the same weights.
#
# The paper does not mention the cut at zero. Without it, areas that differ by less than chance would
# get a negative variance, and weights outside 0 to 1. With it, they all get the mean. So does an area
# with nobody expected.
#
# The smoothed ratios then take the place of the raw ones in equation {eq}`eq-duchesne-factor`.
#
# ### Which areas make the prior?
#
# The sums can run over the whole state, over the area's mesoregion, or over the area and those that it
# touches: `--prior state`, `region` or `neighbours`. Over the state, $m = 1$ by construction. A local
# prior pulls a village towards places more like itself, but is estimated from fewer of them.
#
# ## Four areas by hand
#
# Four invented areas, from a hamlet to a town:

# %%
observed = np.array([30.0, 70, 360, 1560])
expected = np.array([20.0, 100, 400, 1500])

rho = observed / expected
m = observed.sum() / expected.sum()
A = ((expected * (rho - m) ** 2).sum() - len(rho) * m) / expected.sum()
w = A / (A + m / expected)
smoothed = m + w * (rho - m)

assert np.allclose(smoothed, bayes.shrink(observed, expected))  # the package agrees

# %% tags=["remove-input"]
table(
    pd.DataFrame(
        {
            "Observed": observed,
            "Expected": expected,
            "Raw ratio": rho,
            "Weight": w,
            "Smoothed": smoothed,
        }
    ),
    "tab-bayes-hand",
    f"Four invented areas, with m = {m:.0f} and A = {A:.4f}.",
    dict.fromkeys(["Raw ratio", "Weight", "Smoothed"], ".3f"),
)
prose(f"""
The hamlet's gain of {rho[0] - 1:.0%} rests on {observed[0] - expected[0]:.0f} people, and is cut to
{smoothed[0] - 1:.0%}. The town keeps {w[-1]:.0%} of its own.
""")

# %% [markdown]
# ## On the simulated state
#
# Does it get nearer the truth? We simulate 400 areas, so that averages are steady, and measure their
# factors with and without smoothing. `hold_surplus=False` turns off two guards of
# {ref}`the next chapter <cedeplar>`, so that smoothing acts alone.

# %%
state = simulate(400, censuses=(2012, 2022), truth_years=[2042])
(simulated,) = gather(state.census(), state.control())

runs = {prior: Settings(prior=prior, hold_surplus=False) for prior in ("none", "state")}
factors = {prior: growth_factors(simulated, settings) for prior, settings in runs.items()}

# %% tags=["hide-input"]
size = simulated.later.sum(axis=(1, 2))
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.3), sharex=True, sharey=True)
for ax, title, measured in zip(axes, ("Raw", "Smoothed"), factors.values(), strict=True):
    for chosen, colour, label in (
        (size < 5000, ORANGE, "Under 5,000 people"),
        (size >= 5000, BLUE, "5,000 or more"),
    ):
        points = state.factors[chosen, 1, 4], measured[chosen, 1, 4]
        ax.plot(*points, "o", color=colour, markersize=2.5, alpha=0.7, label=label)
    ax.axline((1, 1), slope=1, color=INK, linewidth=0.8)
    ax.set(title=title, xlabel="True K")
axes[0].set(ylabel="Measured K")
axes[1].legend(loc="upper left", handletextpad=0)
figure(
    fig,
    "fig-bayes-truth",
    "The factor of women aged 20 to 24 in 400 simulated areas. A perfect measure would lie on the line.",
)

# %% tags=["remove-input"]
truth, scores = state.truth[2042], {}
for prior, word in (("none", "raw"), ("state", "smoothed")):
    (people,) = project_ages(simulated, np.array([2042]), runs[prior])
    scores[f"K, {word}"] = abs(factors[prior] / state.factors - 1).mean(axis=(1, 2))
    scores[f"By age, {word}"] = abs(people / truth - 1).mean(axis=(1, 2))
    scores[f"Total, {word}"] = abs(people.sum(axis=(1, 2)) / truth.sum(axis=(1, 2)) - 1)
labels = ["Under 2,000", "2,000–5,000", "5,000–20,000", "Over 20,000"]
classes = pd.cut(size, [0, 2e3, 5e3, 2e4, np.inf], labels=labels)
scores = 100 * pd.DataFrame(scores).groupby(classes).mean().iloc[:, [0, 3, 1, 4, 2, 5]]
tiny = scores.iloc[0]
assert (scores["K, smoothed"] < scores["K, raw"]).all()
assert tiny["By age, smoothed"] < tiny["By age, raw"]
assert (scores["Total, smoothed"] > scores["Total, raw"]).all()
table(
    scores.rename_axis("People"),
    "tab-bayes-truth",
    "Mean absolute error in percent on 400 simulated areas: of the factors, and of the projection for 2042 by sex and age and in total.",
    ".1f",
)
prose(f"""
Smoothing does what it promises ({{numref}}`tab-bayes-truth`). In the smallest areas the error in $K$
falls from {tiny["K, raw"]:.1f}% to {tiny["K, smoothed"]:.1f}%, and the pyramids of 2042 are truer.
Large areas hardly notice.

The last two columns hold a surprise: **the totals get worse**. In {{numref}}`fig-bayes-truth` the
small areas' cloud is tighter after smoothing, but also flatter than the line. Each cohort is pulled
towards the state as if it were the only evidence, though an emptying village shows the same loss in
all its cohorts. In a total, chance errors cancel, and this pull does not.

Here that is a cost, because simulated trends last for ever. Real trends fade, so a pull towards the
state may be right for a reason that the model does not mention. Later we
{{ref}}`let a real census decide <backtest>`.
""")

# %% [markdown]
# ## Rio Grande do Norte
#
# The paper projects 167 municipalities to 2030 from the censuses of 2000 and 2010. Its annex prints
# each one's men and women at five dates. One call redoes it:

# %%
from municipop import project

with journal.keep(quiet=True):
    result = project(
        state="RN",
        method="gonzaga2014",
        censuses=(2000, 2010),
        revision=2013,
        years=[2015, 2020, 2025, 2030],
        by="sex",
    )
result.query("name == 'Parnamirim' and year == 2030")

# %% [markdown]
# ### The annex

# %% tags=["remove-input"]
smooth, raw = paper.projected(), paper.projected(prior="none")
printed, ours = paper.annex(), paper.as_annex(smooth)
years = list(paper.YEARS)
ours[years] = result.pivot(index=["area", "sex"], columns="year", values="population").to_numpy()
apart = 100 * (ours[years] / printed[years] - 1)
assert abs(ours[2030] - paper.as_annex(smooth)[2030]).max() < 10
prose(f"""
Of the annex's {apart.size:,} projected figures, {(apart.abs() <= 1).to_numpy().mean():.1%} are
within 1% of ours. In 2030 the median difference is {apart[2030].abs().median():.2f}%.
{{numref}}`fig-bayes-annex` shows every figure, and {{numref}}`tab-bayes-annex` a selection.
""")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 4, figsize=(WIDTH, 3.2), sharex=True, sharey=True)
for ax, year in zip(axes, years, strict=True):
    for (sex, colour), label in zip(SEX_COLOURS.items(), ("Men", "Women"), strict=True):
        points = printed[year].xs(sex, level="sex"), apart[year].xs(sex, level="sex")
        ax.plot(*points, "o", color=colour, markersize=2, alpha=0.8, label=label)
    ax.set(title=str(year), xscale="log")
    ax.set_xticks([1e3, 1e4, 1e5], ["1", "10", "100"])
    ax.minorticks_off()
worst = apart[2030].abs().idxmax()[0]
for sex in SEX_COLOURS:
    point = printed.at[(worst, sex), 2030], apart.at[(worst, sex), 2030]
    axes[-1].annotate(
        names[worst],
        point,
        (0, -10 if point[1] > 0 else 4),
        textcoords="offset points",
        ha="center",
        fontsize=8,
    )
slip = "2400901", "female"
for ax, year in zip(axes[:2], years[:2], strict=True):
    ax.annotate(
        "Misprint",
        (printed.at[slip, year], apart.at[slip, year]),
        (4, -2),
        textcoords="offset points",
        fontsize=8,
    )
axes[0].set(ylabel="Ours above the annex (%)")
axes[0].legend(loc="lower left", handletextpad=0)
fig.supxlabel("People in the annex (thousands, log scale)", fontsize=9)
figure(fig, "fig-bayes-annex", "Our projection against every projected figure of the annex.")

# %% tags=["remove-input"]
wide = pd.DataFrame({"annex": printed[2030], "ours": ours[2030]}).unstack()
people, growth = wide["annex"].sum(axis=1), printed["rate"].groupby("area").mean()
chosen = [
    *people.nlargest(5).index,
    *people.nsmallest(3).index,
    growth.idxmin(),
    paper.JUNDIA,
    worst,
]
selection = {"Municipality": names}
for sex, word in (("male", "Men"), ("female", "Women")):
    selection |= {
        f"{word}, annex": wide["annex", sex],
        f"{word}, ours": wide["ours", sex],
        f"{word}, %": apart[2030].xs(sex, level="sex"),
    }
table(
    pd.DataFrame(selection)
    .loc[people[chosen].sort_values(ascending=False).index]
    .rename_axis(None),
    "tab-bayes-annex",
    "The year 2030 in the five largest and the three smallest municipalities, the fastest shrinker, the new one (Jundiá) and our worst match. The % columns are ours above the annex.",
    {"Men, %": "+.2f", "Women, %": "+.2f"},
)
beside = pd.concat({"annex": printed, "ours": ours}, axis=1)
beside.columns = [f"{which}_{column}" for which, column in beside]
beside = beside[[f"{which}_{column}" for column in printed for which in ("annex", "ours")]]
beside = beside.round(3).round({"ours_2010": 0}).astype({"ours_2010": int}).reset_index()
beside.insert(1, "name", names[beside["area"]].to_numpy())
download(beside, "gonzaga2014_annex.csv", "The whole annex, ours beside the printed")

# %% [markdown]
# ### Figure 1: age structures
#
# The paper's Figure 1 draws the age structure of every municipality in 2010, and in 2030 with raw and
# with smoothed factors. Our copy has the caption and the discussion but not the picture, so
# {numref}`fig-bayes-structures` is drawn from those.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 3.6), sharex=True, sharey=True)
panels = {"2010, census": rn.later, "2030, raw": raw[-1], "2030, smoothed": smooth[-1]}
middles = np.arange(2.5, 85, 5)
for ax, (title, people) in zip(axes, panels.items(), strict=True):
    shares, overall = paper.age_shares(people), paper.age_shares(people.sum(axis=0, keepdims=True))
    for sex, (side, colour) in enumerate(zip((-1, 1), SEX_COLOURS.values(), strict=True)):
        ax.plot(side * shares[:, sex].T, middles, color=colour, linewidth=0.3, alpha=0.35)
        ax.plot(side * overall[0, sex], middles, color=INK, linewidth=1.3)
    ax.set(title=title, xlabel="← men     %     women →", xlim=(-8, 8))
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):.0f}")
axes[0].set(ylabel="Age")
figure(
    fig,
    "fig-bayes-structures",
    "The age structure of each municipality of Rio Grande do Norte, as a percentage of its people. The black line is the state. The top group is 80 and over.",
)

# %% tags=["remove-input"]
spread = {title: paper.age_spread(people) for title, people in panels.items()}
assert 0.85 < spread["2030, smoothed"] / spread["2030, raw"] < 1
prose(f"""
The authors find the two sets for 2030 alike, and the smoothed one more consistent. So do we. An age
group's share has a standard deviation between municipalities of {spread["2030, raw"]:.2f} percentage
points with raw factors, and {spread["2030, smoothed"]:.2f} with smoothed ones.

### Table 2: growth rates

The paper's main evidence is that smoothing narrows the spread of growth rates.
{{numref}}`tab-bayes-table2` redoes it.
""")
unsplit = paper.projected_unsplit(prior="none")
two = pd.DataFrame(
    {
        "Smoothed, printed": paper.table2("smoothed"),
        "Smoothed, ours": paper.statistics(smooth),
        "Raw, printed": paper.table2("raw"),
        "Raw, ours": paper.statistics(raw),
        "Raw, Várzea unsplit": paper.statistics(unsplit),
    }
)
words = {
    "mean": "Mean",
    "sd": "SD",
    "variance": "Variance",
    "min": "Minimum",
    "max": "Maximum",
}
shown = two.swaplevel().reindex(pd.MultiIndex.from_product([SEX_COLOURS, words]))
table(
    shown.rename(words | {"male": "Men", "female": "Women"}).rename_axis(["Sex", "Statistic"]),
    "tab-bayes-table2",
    "Growth of the 167 municipalities from 2010 to 2030, in percent a year: the paper's Table 2 beside ours. SD is the standard deviation.",
    ".4f",
)
sd = two.loc["sd", "male"]
assert (
    abs(sd["Raw, Várzea unsplit"] - sd["Raw, printed"])
    < 0.01
    < sd["Raw, printed"] - sd["Raw, ours"]
)
varzea = paper.as_annex(unsplit).at[(paper.VARZEA, "male"), "rate"]
part = (sd["Raw, printed"] - sd["Raw, ours"]) / (sd["Raw, printed"] - sd["Smoothed, printed"])
prose(f"""
The smoothed columns agree. The raw ones agree at the extremes, which are Parnamirim and Severiano
Melo as the paper says, but our standard deviation is smaller. The last column suggests why.

Jundiá was split from Várzea between the censuses, and the paper gives it its parent's factors. If
Várzea's 2010 count is set against its undivided count of 2000, the lost district looks like an
exodus, and both towns shrink by about {-varzea:.0f}% a year. That one change brings the men's
standard deviation from {sd["Raw, ours"]:.3f} to {sd["Raw, Várzea unsplit"]:.3f}, against a printed
{sd["Raw, printed"]:.3f}. The annex shows no such exodus, so the smoothed run must have allowed for
the split. If this reading is right, about {part:.0%} of the narrowing in Table 2 comes from a
boundary. The rest is smoothing, and the paper's conclusion stands.
{{numref}}`fig-bayes-map` shows where smoothing acts.
""")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.3))
for ax, title, people in zip(axes, ("Raw", "Smoothed"), (raw, smooth), strict=True):
    totals = paper.as_annex(people).groupby("area").sum()
    choropleth(
        paper.yearly_growth(totals[2010], totals[2030]),
        "% a year",
        ax=ax,
        legend="right" if title == "Smoothed" else None,
        names=names[["2403251", "2413607"]],
    )
    ax.set_title(title)
figure(
    fig,
    "fig-bayes-map",
    "Projected growth in Rio Grande do Norte, 2010 to 2030. Smoothing draws the less populous municipalities towards the state's rate.",
)

# %% [markdown]
# ## What the paper leaves unsaid
#
# No short paper can state every step. We found the missing ones by trying each plausible reading
# against the annex. Each is a choice between a few alternatives, and no constant of the projection is
# fitted. Still, the annex guided the choices, so our match shows that we have recovered the
# procedure. It says nothing about whether the forecast was good.
#
# ### The control and the starting point

# %% tags=["remove-input"]
control = rn.control_at(paper.YEARS + 0.5).sum(axis=-1).T
assert (control == paper.annex(state=True)[years].to_numpy()).all()
children = paper.child_factors()
prose(f"""
The control is IBGE's revision of 2013: the annex's row for the state equals it to the person in all
{control.size} projected figures.

The annex's first column is headed *Censo 2010*, but adds up to
{paper.annex(state=True)[2010].sum():,}, and the census counted {rn.later.sum():,.0f}. The difference
is children, whom censuses tend to miss. Regress each municipality's excess on its children aged 0–4
and 5–9, and nothing is left but rounding ({{numref}}`tab-bayes-children`).
""")
table(
    children.rename({"male": "Boys", "female": "Girls"})
    .set_axis(["Factor, 0–4", "Factor, 5–9", "Residual (people)"], axis=1)
    .rename_axis("Sex"),
    "tab-bayes-children",
    "What the annex's 2010 column multiplies the census's children by, from least squares on that column alone. Rounding to whole people would leave a residual of 0.29.",
    ".3f",
)

# %% [markdown]
# These four factors are the only published figures that enter our results, and they enter only the
# 2010 base of the growth rates. The projection does not need them: a factor common to all
# municipalities vanishes in closure.
#
# ### The readings, one at a time
#
# We read the paper as follows. Both censuses are dated 1 July and end at 80 and over. The ages of
# 2000, which our source leaves slightly short, are scaled to the official totals. Jundiá and Várzea
# are measured as one. The ten-year ratios are smoothed before their roots are taken, mothers are aged
# 15 to 49, and the areas are closed to the control at every step. The oldest groups repeat
# the factor of 70–74. Three more choices, of the prior, of the children and of which $K$ a cohort
# takes, are explained below. {numref}`tab-bayes-readings` changes one thing in each row.

# %% tags=["hide-input"]
from municipop.data.counts import ages_2000, counted
from municipop.projection.gonzaga2014 import SETTINGS, on_arrival

complete = (ages_2000().totals() / counted(2000).totals()).reindex(names.index)
complete[paper.JUNDIA] = complete[paper.VARZEA]


def roots_first(factors, inputs):
    """Smooth the five-year factors, as if each were a ratio of counts."""
    cohorts = duchesne.at_risk(inputs.later)
    return on_arrival(bayes.shrink(factors * cohorts, cohorts), inputs)


def open_cohort(factors, inputs):
    return factors[..., np.minimum(np.arange(16) + 1, 15)]


readings = {
    "Our reading": smooth,
    "No smoothing": raw,
    "A prior for each mesoregion, as the text says": paper.projected(prior="region"),
    "A prior from adjoining municipalities": paper.projected(prior="neighbours"),
    "Take roots first, then smooth": paper.projected(prior="none", revise=roots_first),
    "K of the group left, as equation (2) says": paper.projected(revise=None),
    "Children: a fertility index": paper.projected(fertility_index=True),
    "Children: the state's ratio, with no K": paper.projected(children_share_factor=False),
    "Mothers aged 15–44": paper.projected(mothers_end_age=45),
    "The oldest take K from the open cohort alone": paper.projected(revise=open_cohort),
    "Várzea's loss of Jundiá read as emigration": paper.projected_unsplit(),
    "Ages of 2000 not scaled to official totals": paper.projected(
        replace(rn, earlier=rn.earlier * complete.to_numpy()[:, None, None])
    ),
}
missed = {reading: paper.errors(people) for reading, people in readings.items()}
fits = pd.DataFrame(
    [(np.median(x[-1]), x[-1].mean(), x[-1].max(), 100 * (x <= 1).mean()) for x in missed.values()],
    pd.Index(missed, name="Reading"),
    ["Median", "Mean", "Worst", "Within 1%"],
)
assert SETTINGS.prior == "state" and (fits["Mean"].iloc[1:] > fits["Mean"].iloc[0]).all()
table(
    fits,
    "tab-bayes-readings",
    "Absolute differences from the annex in 2030, in percent, and the percentage of all its projected figures that are within 1%.",
    {"Median": ".2f", "Mean": ".2f", "Worst": ".1f", "Within 1%": ".1f"},
)

# %% [markdown]
# Every change makes the match worse. Three of them show where the annex departs from the text, or
# goes beyond it.
#
# **The prior is the state's.** The text takes a municipality's neighbours to be those of its
# mesoregion. The annex fits one prior for the whole state far better, which is also
# how the paper's equation (9) reads.
#
# **Children have no fertility index.** They come from the state's child–woman ratio, times the $K$ of
# those aged 5 to 9. The paper gives that rule for the first group's $K$, but does not say where its
# births come from.
#
# **Each cohort takes the $K$ of the group that it enters.** By the paper's equation (2), those who go
# from 20–24 to 25–29 are multiplied by $K_{20}$. The annex fits $K_{25}$. This moves the age pattern
# of migration five years earlier. `gonzaga2014` does the same, in order to match; `duchesne` follows
# the equation.
#
# ### What still differs

# %% tags=["remove-input"]
at = names.index.get_loc(worst)
short = rn.earlier[at].sum() * (1 - complete[worst])
earlier = rn.earlier.copy()
earlier[at] *= complete[worst]
earlier[at, 0, 4:8] += short / 4
as_men = paper.errors(paper.projected(replace(rn, earlier=earlier)))[-1].reshape(-1, 2)[at]
others = apart[2030].drop(worst).abs().max()
assert as_men.max() < apart.loc[worst, 2030].abs().min() / 2
slips = paper.misprinted()
assert ours.loc["2413607", 2030].sum() < ours.loc["2413607", 2010].sum() / 2  # Severiano Melo
prose(f"""
In 2030 only {names[worst]} differs by more than {np.ceil(10 * others) / 10:.1f}%: we have
{apart.at[(worst, "male"), 2030]:.1f}% more men and {-apart.at[(worst, "female"), 2030]:.1f}% fewer
women. The fault is probably in our data. Our table of ages for 2000 falls {short:.0f} people short
of its official total, and we spread them over both sexes and all ages. Were they all men of 20 to
39, the differences would be {as_men[0]:.1f}% and {as_men[1]:.1f}%. We have no source that says so,
and leave the data as they are.

Two rows of women, as printed in our copy, disagree with their own growth rates.
{". ".join(f"{names[area]} has {row[2010]:,.0f} in 2010 where its rate implies {row['implied']:,.0f}" for (area, _), row in slips.iterrows())}.
The first also seems to have 2015 and 2020 exchanged, which makes the two stray points in
{{numref}}`fig-bayes-annex`. {{ref}}`The ledger <ledger>` lists these with the other errata. The small differences
that remain everywhere else we cannot explain.
""")

# %% [markdown]
# ## Where it breaks
#
# **Smoothing removes chance, not error.** A boundary change, a miscount or a building site is large
# and shared by many cohorts. Severiano Melo still loses more than half its people in the smoothed
# projection.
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
#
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
variance = 0.1**2
for weight in (0.5, 0.9):
    print(f"w = {weight}: {weight / (1 - weight) / variance:.0f} people")
print(f"1.4 becomes {1 + variance / (variance + 1 / 25) * 0.4:.2f}")

# %% [markdown]
# A cohort of one sex is about a thirtieth of a town, so half the weight takes some 3,000 inhabitants.
#
# ```{solution-end}
# ```
#
# ```{exercise} A negative variance
# :label: ex-bayes-negative
#
# Four areas observe 11, 20, 29 and 41 people where 10, 20, 30 and 40 were expected. Compute $A$
# without the cut at zero, and the weights and ratios that follow. What does the package give?
# ```
#
# ```{solution-start} ex-bayes-negative
# :class: dropdown
# ```

# %%
seen, due = np.array([11.0, 20, 29, 41]), np.array([10.0, 20, 30, 40])
mean = seen.sum() / due.sum()
uncut = ((due * (seen / due - mean) ** 2).sum() - 4 * mean) / due.sum()
weights = uncut / (uncut + mean / due)
print(f"A = {uncut:.4f}, weights {weights.round(1)}")
print("uncut:  ", (mean + weights * (seen / due - mean)).round(2))
print("package:", bayes.shrink(seen, due).round(2))

# %% [markdown]
# The areas differ by less than chance would make them. Uncut, the weights are negative or above one,
# and the "smoothed" ratios are wilder than the raw ones. The cut gives every area the mean.
#
# ```{solution-end}
# ```
#
# ```{exercise} Smooth towards the area itself
# :label: ex-bayes-own-level
#
# Smoothing made the simulated totals worse. Design a repair. First smooth each area's ratio over all
# its cohorts together. Then multiply its expected counts by that level, and smooth each cohort again.
# Compare the errors in $K$, and in each area's mean $K$, with those of the paper's estimator.
# ```
#
# ```{solution-start} ex-bayes-own-level
# :class: dropdown
# ```

# %%
start, seen = duchesne.cohorts(simulated.earlier, simulated.later, gap=10)
due = duchesne.expected(start, seen)
level = bayes.shrink(*(x.sum(axis=(1, 2), keepdims=True) for x in (seen, due)))

for label, ratios in {
    "the paper's": bayes.shrink(seen, due),
    "two levels": level * bayes.shrink(seen, due * level),
}.items():
    error = duchesne.five_year_factors(ratios, gap=10, ages=17) - state.factors
    print(
        f"{label}: each K {abs(error).mean():.3f}, mean K {abs(error.mean(axis=(1, 2))).mean():.3f}"
    )

# %% [markdown]
# Two levels win on both counts, since a village's cohorts now vouch for one another. This is the
# first step towards a hierarchical model. Whether it would forecast a real state better is another
# question: it also preserves more of a past trend that may not last.
#
# ```{solution-end}
# ```
#
# ## References
#
# Equations {eq}`eq-bayes-expected` to {eq}`eq-bayes-prior` are (6) to (10) of {cite:t}`gonzaga2014`,
# who write $ESP_i$ for our $E_i$ and $c_i$ for our $w_i$, and state them for a step of five years.
# The estimator is from Marshall (1991), "Mapping disease and mortality rates using empirical Bayes estimators", as cited there.
