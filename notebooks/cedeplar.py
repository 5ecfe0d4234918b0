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
# Its chapter prints no municipal projections and no thresholds. So we rebuild the method with limits of
# our own, and check what it does print: its claims about the country, and two annexes.

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.data.censuses import census_totals
from municipop.evidence import cedeplar as paper
from municipop.methods import duchesne, extremes
from municipop.plots.display import download, figure, prose, table
from municipop.plots.maps import choropleth
from municipop.plots.pyramids import pyramid
from municipop.plots.style import GREY, INK, PURPLE, WIDTH
from municipop.projection import cedeplar as limits
from municipop.projection.cohort import growth_factors, project_ages, without_surplus
from municipop_tables import journal

states = {inputs.state: inputs for inputs in paper.paper_inputs()}
brazil = paper.municipalities()
unlimited = replace(limits.SETTINGS, revise=None, hold_surplus=False)


def in_2030(inputs, settings):
    with journal.keep(quiet=True):
        return project_ages(inputs, np.array([2030]), settings)[0]


# %% [markdown]
# ## A village that becomes a city

# %% tags=["remove-input"]
BALBINOS, sp = "3504701", states["SP"]
at = sp.areas.index.get_loc(BALBINOS)
earlier, later = sp.earlier[at], sp.later[at]
wild, tame = in_2030(sp, unlimited)[at], in_2030(sp, limits.SETTINGS)[at]
prose(f"""
Balbinos, in São Paulo, had {earlier.sum():,.0f} people in 2000 and {later.sum():,.0f} in 2010. Of
that gain, {(later - earlier)[0].sum() / (later - earlier).sum():.0%} were men, most of them young.
This is what a new prison looks like in a census. Duchesne's method takes it for a habit, and
projects {wild.sum():,.0f} people for 2030, of whom {wild[0].sum() / wild.sum():.0%} are men
({{numref}}`fig-cedeplar-balbinos`). With the limits of this chapter it projects {tame.sum():,.0f}.
The census of 2022 counted {census_totals(2022)[BALBINOS]:,.0f}.
""")

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 3), sharey=True)
pyramid(wild, title="2030, no limits", percent=False, ax=axes[1])
pyramid(tame, title="2030, with limits", percent=False, ax=axes[2])
pyramid(later, earlier, labels=("2010", "2000"), title="The censuses", percent=False, ax=axes[0])
axes[2].set_xlim(axes[0].get_xlim())
for ax in axes:
    ax.label_outer()
figure(
    fig,
    "fig-cedeplar-balbinos",
    "Balbinos as counted and as projected. The middle panel needs a much wider scale than the others.",
)

# %% [markdown]
# ## Cedeplar's choices
#
# The data, the assumptions and the equations are those of {ref}`Duchesne's method <duchesne>`.
# Cedeplar settles the open points as follows.
#
# - The censuses are those of 2000 and 2010, each state is the larger area, and the open group is 80
#   and over.
# - Children come from the child–woman ratio on women aged 15 to 44, times a municipal fertility
#   index (*índice diferencial de fecundidade*), as in equation {eq}`eq-duchesne-children`.
# - The group aged 0–4 borrows its $K$ from the group aged 5–9. Boys and girls share the mean of their
#   two factors, so that chance does not unbalance the sexes.
# - There is no statistical smoothing. Where a municipality's growth came out far from its state's,
#   the factors were adjusted, sometimes to a single factor for all ages.
#
# The reason given for the last step is a good one. Natural increase is low everywhere, so an extreme
# change must come from an event, and nothing suggests that the event will be repeated.
#
# ## Our limits
#
# ```{important}
# Everything in this section is ours. We chose round numbers that keep the projections plausible, from
# 2010 and from 2022, and did not fit them to any census. They act on the factors, before the
# projection. No result is clipped to a range afterwards.
# ```
#
# ### Growth
#
# Split an area's factors into a level and a pattern. The level is their mean over both sexes and all
# ages, weighted by the cohorts that they will multiply:
#
# $$
# \bar K_i = \frac{\sum_x N_{i,x}(t_1)\, K_{i,x}}{\sum_x N_{i,x}(t_1)}.
# $$ (eq-cedeplar-level)
#
# Write $[v]_b$ for the value $v$ kept between $1/b$ and $b$. We limit the level and the pattern
# separately:
#
# $$
# K'_{i,x} = \left[\bar K_i\right]_{G} \; \left[K_{i,x} / \bar K_i\right]_{P}.
# $$ (eq-cedeplar-limit)

# %% tags=["remove-input"]
prose(f"""
We set $G = {limits.GROWTH_LIMIT**0.2:.2f}^5$, so that an area's cohorts gain or lose at most about
{limits.GROWTH_LIMIT**0.2 - 1:.0%} a year on the state's. We set $P = {limits.SPREAD_LIMIT}$, which
leaves room for the usual exodus of the young. Two kinds of area get $P = 1$, which is a single
factor for all ages: those whose level had to be limited, and those with fewer than
{limits.FEWEST_PEOPLE:,} people, whose pattern is mostly chance.

By hand, for an invented town with three cohorts, one of which has boomed:
""")

# %%
people, K = np.array([500, 300, 200]), np.array([0.90, 1.00, 1.50])
G, P = 1.02**5, 1.2

level = (people * K).sum() / people.sum()
limited = np.clip(level, 1 / G, G) * np.clip(K / level, 1 / P, P)
print(f"level {level:.2f}, factors {limited.round(2)}")

assert np.allclose(limited, extremes.pull_in(K, level, G, P))  # the package agrees

# %% [markdown]
# The level is within its limit, and so are the first two cohorts. The third is brought down to 1.2
# times the level.
#
# ### People who do not age in place
#
# Limits alone would still let the young men of Balbinos grow old there, until it was a town of
# old men. In fact a prison is refilled with people of the same ages. A census table does not
# mark its inmates, but the other sex gives them away. We count as **surplus** the men beyond those
# that an area's women would lead us to expect:
#
# $$
# U_{i,x} = \max\left\{0,\ N^m_{i,x} - N^f_{i,x}\, R^m_x / R^f_x\right\},
# \qquad 15 \le x < 65,
# $$ (eq-cedeplar-surplus)
#
# where $m$ and $f$ mark men and women. A surplus of women is found likewise.

# %% tags=["remove-input"]
with journal.keep(quiet=True):
    residents = {code: without_surplus(inputs) for code, inputs in states.items()}
    levels = [
        extremes.overall_factor(
            growth_factors(x, replace(limits.SETTINGS, revise=None)), duchesne.at_risk(x.later)
        )
        for x in residents.values()
    ]
level_of = pd.Series(np.concatenate(levels).ravel(), brazil.index)
flags = pd.DataFrame(
    {
        "Level lowered": level_of > limits.GROWTH_LIMIT,
        "Level raised": level_of < 1 / limits.GROWTH_LIMIT,
        "One factor": np.concatenate(
            [
                (limits.is_extreme(k) | limits.is_small(x)).ravel()
                for k, x in zip(levels, residents.values(), strict=True)
            ]
        ),
        "Surplus held": np.concatenate(
            [(x.later != states[code].later).any(axis=(1, 2)) for code, x in residents.items()]
        ),
    }
)
prose(f"""
This applies only where, at either census, one sex's ratio to the other at ages 20 to 49 is over
{extremes.USUAL_IMBALANCE} times the state's, and the excess is more than
{extremes.STANDARD_ERRORS} standard errors. The surplus is taken out of both censuses before the
factors are measured. It then keeps its share of each of the state's age groups, and the residents
are projected as usual. The rule also catches work camps, and farming towns that young women leave.

A slower drift is possible anywhere. If men's factors exceed women's at age after age, the
difference multiplies along a cohort's life. So up to age 65 we keep the running product of
$K^m / K^f$ between 1/{extremes.USUAL_IMBALANCE} and {extremes.USUAL_IMBALANCE}, leaving the mean of
the two sexes' factors as it was. These two guards are also part of `duchesne` and `blend`.

### Acre

Our source has no ages for Acre in 2000, so its {len(states["AC"].areas)} municipalities have no
cohort ratios. Each gets one factor for all ages instead. It is the five-year growth of its share of
the state, divided by the growth that its pyramid and its fertility would produce unaided. The
package warns whenever it does this.

## Every municipality, 2010 to 2030

```text
municipop project --state all --method cedeplar --censuses 2000,2010 --revision 2013 \\
    --years 2030 --out brazil.csv
```

Cedeplar made its own state projections, but prints only their totals, in Annex 2.3. We take the
sexes and ages from IBGE's revision of 2013, as the command does, and then scale each state to the
annex's total for 2030. **Those {len(states)} published totals are an input** to the results below.
Growth is measured from the 2010 census as raised to IBGE's revision, so that undercount is not read
as growth.

{{numref}}`tab-cedeplar-limits` shows how often the limits act. The level is limited in
{(flags["Level lowered"] | flags["Level raised"]).mean():.0%} of municipalities. As Cedeplar found, a single factor is most common
among the small ones, though our rule makes sure of that.
""")
edges = [0, 5e3, 1e4, 2e4, 5e4, 1e5, 5e5, np.inf]
labels = ["Under 5", "5–10", "10–20", "20–50", "50–100", "100–500", "500 or more"]
size = pd.cut(brazil["census"], edges, labels=labels, right=False).rename(
    "People in 2010 (thousands)"
)
counts = flags.assign(Municipalities=1).groupby(size).sum().iloc[:, [-1, 0, 1, 2, 3]]
assert flags["One factor"].groupby(size).mean().idxmax() == labels[0]
counts.index = counts.index.astype(str)
counts.loc["All"] = counts.sum()
table(counts, "tab-cedeplar-limits", "The number of municipalities on which each limit acts.")

# %% [markdown]
# ### Size classes
#
# Cedeplar shows three pictures. Our copy has their captions and the text about them, from which we
# draw our own. The first is the distribution of municipalities by size
# ({numref}`fig-cedeplar-sizes`).

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
for shift, column, label, colour in (
    (-0.2, "census", "2010, census", GREY),
    (0.2, "end", "2030, projected", PURPLE),
):
    shares = 100 * np.histogram(brazil[column], edges)[0] / len(brazil)
    bars = ax.bar(np.arange(len(labels)) + shift, shares, 0.4, color=colour, label=label)
    ax.bar_label(bars, fmt="%.1f", fontsize=8, padding=1)
ax.set_xticks(range(len(labels)), labels)
ax.set(xlabel="People (thousands)", ylabel="Municipalities (%)", ymargin=0.1)
ax.grid(axis="x")
ax.legend()
figure(fig, "fig-cedeplar-sizes", "Brazil's municipalities by size, after Cedeplar's Gráfico 4.15.")

# %% tags=["remove-input"]
small_now, small_then = brazil["census"] < paper.SMALL, brazil["end"] < paper.SMALL
prose(f"""
Cedeplar expects 45% of municipalities to have under 10,000 people at both dates. We find
{small_now.mean():.1%} and {small_then.mean():.1%}. The steady share hides some traffic:
{(small_now & ~small_then).sum()} municipalities climb above that line, and
{(~small_now & small_then).sum()} sink below it.

### Growth rates
""")

# %% tags=["hide-input"]
free = np.concatenate([in_2030(inputs, unlimited).sum(axis=(1, 2)) for inputs in states.values()])
free = pd.Series(free, brazil.index)
free *= brazil["end"].groupby(brazil["state"]).transform("sum") / free.groupby(
    brazil["state"]
).transform("sum")
free_growth = 100 * np.log(free / brazil["start"]) / 20
bins = np.arange(-5, 6.01, 0.25)
fig, ax = plt.subplots(figsize=(WIDTH, 3))
ax.axvspan(-1, 1, color=GREY, alpha=0.15, linewidth=0)
ax.hist(brazil["growth"], bins, color=PURPLE, label="With our limits")
ax.hist(free_growth.clip(-5, 6), bins, histtype="step", color=INK, label="Without")
ax.set(xlabel="Growth, 2010 to 2030 (% a year)", ylabel="Municipalities")
ax.legend()
figure(
    fig,
    "fig-cedeplar-histogram",
    "Projected growth rates, after Cedeplar's Figura 5.2. The band runs from −1% to 1%. The end bins hold everything beyond them.",
)

# %% tags=["remove-input"]
growth = brazil["growth"]
prose(f"""
Cedeplar finds most rates between −1% and 1% a year. So do we
({{numref}}`fig-cedeplar-histogram`): {growth.between(-1, 1).mean():.0%} of them with our limits, and
{free_growth.between(-1, 1).mean():.0%} without. So the
claim does not hang on our thresholds. What they change is the tails: the rates run from
−{-growth.min():.1f}% to {growth.max():.1f}%, instead of −{-free_growth.min():.1f}% to
{free_growth.max():.1f}%.

Although Brazil grows, {(growth < 0).mean():.0%} of its municipalities shrink.
{{numref}}`fig-cedeplar-map` shows where.
""")

# %% tags=["hide-input"]
figure(
    choropleth(growth, "% a year", legend="inside"),
    "fig-cedeplar-map",
    "Projected growth of each municipality, 2010 to 2030, after Cedeplar's Figura 5.3. The few made after 2010 have no data.",
)

# %% [markdown]
# ### The claims, one by one
#
# Words such as "stand out" need a rule. We say that a place stands out for low growth when a larger
# share of its municipalities shrink than of Brazil's, and for growth when a smaller share do.

# %% tags=["remove-input"]
outcomes = {words[0].upper() + words[1:]: check() for words, check in paper.CLAIMS.items()}
claims = pd.DataFrame(
    [(words, x.note, "Yes" if x.status == "close" else "No") for words, x in outcomes.items()],
    columns=["Cedeplar says", "We find", "Holds"],
)
table(claims, "tab-cedeplar-claims", "Cedeplar's claims against our run.")
failed = claims[claims["Holds"] == "No"]
assert len(failed) == 1 and failed.iloc[0, 0].startswith("Ceará")
prose(f"""
Of {len(claims)} claims, {len(claims) - len(failed)} hold ({{numref}}`tab-cedeplar-claims`). The
exception may be our rule's doing. Cedeplar speaks of the *number* of slow-growing municipalities, and
Ceará has {(growth[brazil["state"] == "CE"] < 0).sum()} that shrink in our run. Only as a share are
they below the national figure.
""")

# %% [markdown]
# ## The annexes
#
# ### Annex 2.3: the states' totals

# %% tags=["remove-input"]
totals, rates = paper.annex_population(), paper.annex_growth()
state_names = {"BR": "Brazil"} | {code: name for code, (_, name) in bundled.STATES.items()}
gap = (totals.drop("BR").sum() - totals.loc["BR"]).abs().max()
off = rates[["exponential", "geometric"]].sub(rates["growth_percent"], axis=0).abs().max()
ibge = pd.Series({code: x.control_totals(np.array([2030.5]))[0] for code, x in states.items()})
above = 1000 * totals[2030].drop("BR") / ibge - 1
prose(f"""
The annex ({{numref}}`tab-cedeplar-annex23`) is headed in millions, as printed in our copy, but is in
thousands. The states add up to Brazil within {gap} thousand in every year, which is rounding.

It also prints {len(rates)} growth rates, without a formula. The exponential rate
$r = \\ln(R(t+5) / R(t)) / 5$ gives them all to within {off["exponential"]:.2f} of a percentage point.
The geometric rate, which {{cite:t}}`gonzaga2014` use, is up to {off["geometric"]:.2f} off.

For 2030, Cedeplar's Brazil is {1000 * totals.at["BR", 2030] / ibge.sum() - 1:.1%} above IBGE's
revision of 2013. The states differ more: from {-above.min():.0%} below in
{state_names[above.idxmin()]} to {above.max():.0%} above in {state_names[above.idxmax()]}. Every
municipality inherits its state's difference, so the choice of control can matter as much as the
choice of method.
""")
table(
    totals.rename(state_names).rename(columns=str).rename_axis(index="State", columns=None),
    "tab-cedeplar-annex23",
    "Cedeplar's projection of the states, in thousands of people, from its Annex 2.3.",
)
download(
    rates.round(3), "cedeplar_annex23_growth.csv", "The annex's growth rates, beside both formulas"
)

# %% [markdown]
# ### Annex 2.2: net migration
#
# This annex gives each state's net migration rate (*taxa líquida migratória*) by sex and age, from
# the 2010 census. It feeds the state projections, not the municipal ones. It is still the best
# picture that we have of what $K$ measures ({numref}`fig-cedeplar-migration`).

# %% tags=["hide-input"]
printed = bundled.published("cedeplar_annex22_net_migration")
by_age = printed.pivot(index=["sex", "state"], columns="age", values="rate")
order = by_age[20].groupby("state").mean().sort_values(ascending=False).index
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 5), sharey=True)
for ax, sex, title in zip(axes, ("male", "female"), ("Men", "Women"), strict=True):
    shades = {"cmap": "RdBu", "vmin": -90, "vmax": 90}
    mesh = ax.pcolormesh(np.arange(0, 95, 5), np.arange(28), by_age.loc[sex].loc[order], **shades)
    ax.set(title=title, xlabel="Age", ylim=(27, 0))
    ax.tick_params(axis="y", length=0)
axes[0].set_yticks(np.arange(27) + 0.5, order.map(state_names), fontsize=8)
fig.colorbar(mesh, ax=axes, label="Net migrants per thousand, 2005 to 2010", shrink=0.6)
figure(
    fig,
    "fig-cedeplar-migration",
    "Cedeplar's Annex 2.2 in full, with the states in order of their gain at ages 20 to 24.",
)

# %% tags=["remove-input"]
moves = paper.migration()
assert (by_age.loc["male", 0] == by_age.loc["female", 0]).all() and (by_age[80] == by_age[85]).all()
aged = [code for code in states if code != "AC"]
start, end = duchesne.cohorts(
    *(
        np.stack([getattr(states[code], census).sum(axis=0) for code in aged])
        for census in ("earlier", "later")
    ),
    10,
)
state_factors = duchesne.five_year_factors(end / duchesne.expected(start, end), 10, 17)
gain = state_factors[..., 3:7].mean(axis=(1, 2)) - 1  # the steps into 20-24, ..., 35-39
rate = by_age[[20, 25, 30, 35]].mean(axis=1).groupby("state").mean()[aged]
net = moves["net"]
prose(f"""
The annex states no unit, and we cannot recompute it without the census's microdata. Two checks are
possible. First, treat the states as small areas of Brazil and measure their own $K$ from 2000 to
2010. At ages 20 to 39, $K - 1$ has a correlation of {np.corrcoef(gain, rate)[0, 1]:.2f} with the
annex's rates, over the {len(aged)} states with ages. The rates' standard deviation is
{rate.std() / gain.std():,.0f} times that of $K - 1$, so they are per thousand and not percent.

Second, one state's gain is another's loss. Applied to the people of 2010, the rates give
{net[net > 0].sum() / 1e6:.2f} million net arrivals and {-net[net < 0].sum() / 1e6:.2f} million net
departures, which nearly balance. The annex gives boys and girls under five the same rate, and
repeats the rate of 80–84 for 85–89.
""")
download(printed, "cedeplar_annex22_net_migration.csv", "Annex 2.2 as a table")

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
# **The guards need an imbalance of the sexes.** A university town, or a camp of men and women alike, passes
# unnoticed.
#
# **Our municipal figures are not Cedeplar's.** Those were published in an application that we have
# not seen. We can confirm its picture of the country, and no single municipality's number.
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
for change in (3, 1 / 3):
    factor = change**0.5
    print(f"unlimited × {factor**4:.2f}, limited × {np.clip(factor, 1 / G, G) ** 4:.2f}")

# %% [markdown]
# The limit is symmetric in ratios: about half as much again, or a third less. A young town can still
# outgrow this, because its women have more children.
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
paper.annex_growth().query("start == 2015 and state in ('AP', 'RS')").round(3)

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
# Project Pará to 2022 from the censuses of 2000 and 2010, with the level limited to 0.5%, 1%, 2% and
# 4% a year, and with no limit on it. Score each run's shares against the census of 2022. Why would it
# be wrong to adopt the winner, and then to quote its score as the method's accuracy?
# ```
#
# ```{solution-start} ex-cedeplar-threshold
# :class: dropdown
# ```

# %%
para = states["PA"]
counted = census_totals(2022)
counted["1506807"] += counted["1504752"]  # Mojuí dos Campos was still part of Santarém
actual = counted[para.areas.index] / counted[para.areas.index].sum()

for yearly in (0.005, 0.01, 0.02, 0.04, np.inf):

    def revise(factors, inputs, limit=(1 + yearly) ** 5):
        mean = extremes.overall_factor(factors, duchesne.at_risk(inputs.later))
        return extremes.pull_in(factors, mean, limit, spread=1.2)

    with journal.keep(quiet=True):
        run = project_ages(para, np.array([2022]), replace(limits.SETTINGS, revise=revise))
    error = abs(run.sum(axis=(0, 2, 3)) / run.sum() / actual - 1)
    label = f"limit {yearly:.1%}" if yearly < 1 else "no limit"
    print(f"{label}: median error {error.median():.1%}, mean {error.mean():.1%}")

# %% [markdown]
# Tight limits do well here, which says that little of Pará's past growth lasted. But a threshold
# chosen on the 2022 census and scored on the same census has seen the answers. It must be chosen on
# earlier data, as {ref}`our blend <blend>` does with its constants.
#
# ```{solution-end}
# ```
#
# ## References
#
# The method, the claims and the annexes are from {cite:t}`cedeplar`. Our copy is the fifth chapter of
# a book whose title it does not give. Its slips of print, among them the product that should be a
# ratio in the formula for $K$, are listed in {ref}`the ledger <ledger>`.
