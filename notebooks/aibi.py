# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (aibi)=
# # AiBi: sharing out growth
#
# Many towns of the Amazon lie beyond the national grid, and each makes its own electricity. In 2007
# the planners of these isolated systems (*sistemas isolados*) needed the future population of every
# municipality in Amazonas. They had two censuses and IBGE's projection of the state.
#
# Their work appeared as a report, {cite:t}`eletrobras2007`, and as a conference paper,
# {cite:t}`pessanha2007`. They first tried a method that asks for nothing more.
# It is called AiBi, after its two coefficients, and they credit it to Madeira and Simões
# (1972). IBGE was using it for its yearly municipal estimates. In this chapter we derive it, redo
# the papers' calculations, and see why the authors set it aside. All the data come with the package.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import project
from municipop.data import bundled
from municipop.evidence import amazonas
from municipop.evidence.amazonas import MANAUS, OUTLIERS, SANTA_ISABEL
from municipop.methods import aibi
from municipop.plots.display import download, figure, prose, table
from municipop.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, THOUSANDS, WIDTH

names = bundled.register()["name"]
counts = amazonas.censuses()  # Appendix A: a row a municipality, a column a census
printed = amazonas.appendix_b()  # Appendix B: the projection that the report adopts
state = pd.concat([counts.sum(), amazonas.control()])

# %% tags=["remove-input"]
gained = counts[2000] - counts[1991]
prose(f"""
## The question

Amazonas had {state[1991]:,.0f} people in 1991 and {state[2000]:,.0f} in 2000. The report expects
{state[2020] / 1e6:.1f} million by the end of 2020. Where will the newcomers live?

The 1990s treated its {len(counts)} municipalities very differently. Manaus, the capital, gained
{gained[MANAUS]:,.0f} people, which is {gained[MANAUS] / gained.sum():.0%} of the state's growth.
Yet {(gained < 0).sum()} municipalities lost people. Santa Isabel do Rio Negro, far up the river,
went from {counts.at[SANTA_ISABEL, 1991]:,.0f} to {counts.at[SANTA_ISABEL, 2000]:,.0f}.
AiBi's answer is that each goes on taking the part of the state's growth that it took before.
""")

# %% [markdown]
# ## What it needs and assumes
#
# AiBi needs each area's total at two censuses, on the same boundaries, and the population of the
# larger area at the dates wanted, which is the control. It gives totals, with no sexes or ages.
#
# It assumes three things.
#
# 1. Each area keeps its part of the larger area's growth, however long the horizon.
# 2. The larger area changed markedly between the censuses, and goes on in the same direction.
# 3. Both censuses counted each area equally well. Any change in coverage is read as growth.
#
# ## A straight line through two censuses
#
# Let $N_i(t)$ be the population of area $i$ and $R(t)$ that of the larger area. AiBi makes the one
# a straight-line function of the other:
#
# $$
# N_i(t) = a_i R(t) + b_i .
# $$ (eq-aibi-line)
#
# The line must pass through both censuses, at $t_0$ and $t_1$. Write {eq}`eq-aibi-line` for each,
# and subtract one from the other to remove $b_i$. This gives
#
# $$
# a_i = \frac{N_i(t_1) - N_i(t_0)}{R(t_1) - R(t_0)}, \qquad b_i = N_i(t_1) - a_i R(t_1) .
# $$ (eq-aibi-coefficients)
#
# So $a_i$ is the area's part of the growth between the censuses. It is negative for an area that
# shrank while the larger area grew. The constant $b_i$ is not a population; it only puts the line
# in place. Substituting it into {eq}`eq-aibi-line` shows the idea more plainly:
#
# $$
# N_i(t) = N_i(t_1) + a_i \, [R(t) - R(t_1)] .
# $$ (eq-aibi-growth)
#
# Each area starts from its last count and receives its part of all later growth. The parts $a_i$
# add up to one, and so the $b_i$ add up to zero. The areas therefore add up to $R(t)$ at every date,
# with no adjustment.
#
# Time appears nowhere in these equations except through $R(t)$. AiBi has no calendar: if the state
# stops growing, every municipality stops too.
#
# ## Manaus by hand
#
# The report works two municipalities in its Box 1 (*Quadro 1*). Here is the first, from the counts
# that the box prints. The series `state` holds the population of Amazonas by year.

# %%
a = (1_405_835 - 1_011_501) / (2_812_557 - 2_103_243)
b = 1_405_835 - a * 2_812_557
print(f"a = {a:.6f}, b = {b:,.0f}")
print(f"Manaus at the end of 2020: {a * state[2020] + b:,.0f}")

# %% [markdown]
# The package does the same for all the municipalities at once. The frame `counts` holds their
# censuses, from the report's Appendix A.

# %%
slopes, constants = aibi.coefficients(counts[1991].to_numpy(), counts[2000].to_numpy())
ours = pd.DataFrame({"a": slopes, "b": constants}, index=counts.index)

assert np.allclose(ours.loc[MANAUS], [a, b])
assert np.allclose(ours.sum(), [1, 0], atol=1e-6)

# %% tags=["hide-input"]
box = amazonas.box_1()
table(
    box[["name", "a", "our_a", "b", "our_b"]]
    .set_axis(["Municipality", "a, printed", "a, ours", "b, printed", "b, ours"], axis=1)
    .reset_index(drop=True),
    "tab-aibi-box",
    "Box 1 of the report, as printed in our copy and as computed from the counts beside it.",
    {"a, printed": ".4f", "a, ours": ".6f", "b, ours": ",.1f", "b, printed": ",.1f"},
)

# %% tags=["remove-input"]
worst = np.abs(box[["our_a", "our_b"]].to_numpy() / box[["a", "b"]].to_numpy() - 1).max()
rebuilt = box["a"] * state[2000] + box["b"]
prose(f"""
The printed coefficients are within {worst:.1%} of ours ({{numref}}`tab-aibi-box`), but rounding
alone does not explain the gap. Put the state's count for 2000 into the printed line, and Manaus
comes out {counts.at[MANAUS, 2000] - rebuilt[MANAUS]:,.0f} short of its own census. The box may have
been computed from slightly different figures. Nothing in the report's argument depends on it.
""")

# %% [markdown]
# ## The whole state
#
# The function `project` takes the censuses and the control as tidy tables. `form="paper"` asks for
# {eq}`eq-aibi-line` exactly as it stands.
#
# The report does not print its projection of the state. We recover it by adding up the
# municipalities of its Appendix B, so those totals are an input here and not a result. They refer
# to 31 December.
#
# Normally `project` first scales each census to the control, to allow for people missed. The papers
# take the counts as they are. To do likewise, we put the state's two counts in the control and date
# the censuses 1 July, like a control, so that the scaling changes nothing. The dates do no other work,
# since AiBi has no calendar.

# %%
census = bundled.published("eletrobras2007_appendix_a_census")
census = census[["area", "year", "population"]]
control = state.rename_axis("year").reset_index(name="population")
dates = ["1991-07-01", "2000-07-01"]

result = project(
    census, control, method="aibi", form="paper", years=range(2006, 2021), census_dates=dates
)
print(result.query("name == 'Manaus' and year in (2010, 2015, 2020)").to_string(index=False))

# %% tags=["hide-input"]
paths = result.pivot(index="area", columns="year", values="population").set_axis(counts.index)
assert np.allclose(paths, amazonas.by_aibi(), atol=1.5)
paths = amazonas.by_aibi()  # the same, before rounding
download(result, "amazonas_aibi.csv", "AiBi for every municipality of Amazonas, 2006–2020")

# %% [markdown]
# The same line *interpolates*. Ask for a year between the censuses, with a control that covers it,
# and each area moves from one count to the other in step with the state. This is AiBi's safest use,
# since the result cannot leave the range of the two counts while the state stays within its own.
# Here is Santa Isabel when the state was halfway from one census to the next.

# %%
halfway = (state[1991] + state[2000]) / 2
print(f"{ours.at[SANTA_ISABEL, 'a'] * halfway + ours.at[SANTA_ISABEL, 'b']:,.0f}")

# %% [markdown]
# ## The emptying of Santa Isabel do Rio Negro

# %% tags=["remove-input"]
slope, constant = ours.loc[SANTA_ISABEL]
empty_at = -constant / slope
last_step = state[2020] - state[2019]
assert 0 < empty_at - state[2020] < last_step
prose(f"""
For Santa Isabel, $a_i$ is −{-slope:.4f}. Whenever the state gains {-1 / slope:.0f} people, the
municipality loses one. The faster Amazonas grows, the sooner Santa Isabel empties.
By 2020 it is down to {paths.at[SANTA_ISABEL, 2020]:,.0f} people ({{numref}}`fig-aibi-emptying`).
The line reaches zero when the state has {empty_at:,.0f} people, less than a year later, and then
carries on into negative numbers.
""")

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
town = pd.concat([counts.loc[SANTA_ISABEL], paths.loc[SANTA_ISABEL]])
sizes = np.array([state[1991], 4.7e6])
left.plot(sizes / 1e6, slope * sizes + constant, color=ORANGE)
left.plot(state[[1991, 2000]] / 1e6, counts.loc[SANTA_ISABEL], "o", color=INK)
for year in counts:
    left.annotate(
        f"Census of {year}", (state[year] / 1e6, town[year]), (9, -2), textcoords="offset points"
    )
left.set(title="Against the state", xlabel="Amazonas (millions)", ylabel="People")
left.yaxis.set_major_formatter(THOUSANDS)
right.plot(town, color=ORANGE)
right.plot(counts.loc[SANTA_ISABEL], "o", color=INK)
right.plot(printed.loc[SANTA_ISABEL], color=GREEN)
right.text(2013, 4600, "AiBi", color=ORANGE)
right.text(2013, 14_300, "Appendix B", color=GREEN, ha="center")
right.set(title="Against time", xlabel="Year")
for ax in (left, right):
    ax.axhline(0, color=INK, linewidth=0.7)
figure(
    fig,
    "fig-aibi-emptying",
    "Santa Isabel do Rio Negro under AiBi, after the report's Figure 3. Appendix B is the projection that the report adopts instead.",
)

# %% [markdown]
# Real towns seldom vanish like this. A town that shrinks has fewer people left to lose, and the
# fall between two censuses may be a passing event or a fault of one count. AiBi allows for neither.
# Nor does the harm stay local: the state's total is fixed, so everyone wrongly taken from Santa
# Isabel is given to some other municipality.
#
# ## Every municipality at once
#
# The papers compare AiBi with Appendix B in two figures. Our copies have their captions but not the
# drawings, so we redraw them from the text. On a logarithmic scale a
# steady rate of growth is a straight line, and places of all sizes fit on one page.

# %% tags=["hide-input"]
colours = dict(zip(OUTLIERS, (BLUE, RED, PURPLE), strict=True))


def panels(by_aibi, by_report, ylabel):
    fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.8), sharey=True)
    for ax, values, title in zip(axes, (by_aibi, by_report), ("AiBi", "Appendix B"), strict=True):
        ax.plot(values.drop(OUTLIERS).T, color=GREY, linewidth=0.5, alpha=0.7)
        for area, colour in colours.items():
            ax.plot(values.loc[area], color=colour, label=names[area])
        ax.set(title=title, xticks=[2008, 2012, 2016, 2020])
    axes[0].set_ylabel(ylabel)
    return fig, axes


fig, axes = panels(paths, printed, "People (log scale)")
axes[0].set_yscale("log")
axes[0].yaxis.set_major_formatter(THOUSANDS)
for ax in axes:
    ax.text(2006, 1.05e6, "Manaus", color=INK)
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
figure(
    fig,
    "fig-aibi-log",
    "The municipalities of Amazonas, one line each, after the report's Figure 4.",
)

# %% tags=["remove-input"]
gaps = (paths[2020] / printed[2020] - 1).abs()
assert sorted(gaps.nlargest(3).index) == OUTLIERS
others = gaps.drop(OUTLIERS)
prose(f"""
The report finds the two projections close, but for three municipalities. We find the same three
({{numref}}`fig-aibi-log`): AiBi takes each below {np.ceil(paths.loc[OUTLIERS, 2020].max() / 1000) * 1000:,.0f}
people. Among the other {len(others)}, the median difference in 2020 is {others.median():.1%}. The
logarithmic scale hides some large ones, however. For {(others > 0.2).sum()} of them it is over 20%,
and for {names[others.idxmax()]} it is {others.max():.0%}.
""")

# %% tags=["hide-input"]
rates = amazonas.growth_percent(paths)
fig, axes = panels(rates, amazonas.growth_percent(printed), "Growth (% a year)")
for ax in axes:
    ax.plot(100 * state.pct_change().loc[2007:], color=INK, linestyle="--", label="Amazonas")
    ax.set_ylim(-16, 9)
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
figure(
    fig,
    "fig-aibi-rates",
    f"Yearly growth rates, after the report's Figure 5. Under AiBi the three that empty leave the scale, reaching −{-rates.min(axis=None):.0f}% at worst.",
)

# %% [markdown]
# Most growth rates draw towards the state's ({numref}`fig-aibi-rates`). The algebra says why.
# Differentiate {eq}`eq-aibi-line` and divide by $N_i$. If $r$ is the state's growth rate, the
# area's is
#
# $$
# r_i(t) = \frac{a_i R(t)}{a_i R(t) + b_i} \, r(t) = \frac{a_i}{s_i(t)} \, r(t) ,
# $$ (eq-aibi-rate)
#
# where $s_i = N_i / R$ is its share of the people. As the state grows, $b_i$ counts for less and
# less, and the share of the people approaches the share of the growth, $a_i$. If $a_i$ is positive,
# $r_i$ approaches $r$. If it is negative, the share must pass through zero on the way, and the rate
# of decline grows without limit. Convergence and emptying are the same mechanism.
#
# ## From country to state to municipality
#
# The papers say that IBGE applied AiBi twice: from Brazil to the states, and from each state to
# its municipalities. Let us do so for 2020, with Brazil's total from {cite:t}`ibge2019`.

# %%
brazil = np.array([146_825_475, 169_799_170])  # the censuses of 1991 and 2000
future = [211_755_692]  # 1 July 2020
rest = brazil - counts.sum().to_numpy()  # Brazil without Amazonas

earlier, later = np.vstack([counts.sum(), rest]).T
states = aibi.project(earlier, later, future)  # from Brazil to Amazonas ...
in_two_steps = aibi.project(counts[1991].to_numpy(), counts[2000].to_numpy(), states[:, 0])

earlier, later = np.vstack([counts, rest]).T
in_one_step = aibi.project(earlier, later, future)[:, :-1]  # ... or straight to its towns

assert np.allclose(in_two_steps, in_one_step)

# %% tags=["remove-input"]
assert future[0] in bundled.published("ibge2019_table2_annual")["population"].to_numpy()
of_brazil = gained.sum() / np.diff(brazil)[0]
mid_2020 = state[[2019, 2020]].mean()
prose(f"""
The two routes agree to the last digit. Manaus takes {a:.1%} of the growth of Amazonas, which takes
{of_brazil:.2%} of Brazil's. That is the same as taking {a * of_brazil:.2%} of Brazil's directly:
the state's growth cancels out.

A middle level matters only if it brings new information. The nested run gives Amazonas
{states[0, 0] / 1e6:.2f} million people in mid-2020, where the report's control has about
{mid_2020 / 1e6:.2f} million, and that choice changes every municipality. So use a projection of the
state whenever there is one. {{ref}}`ProjPeq <projpeq>` takes the idea further, with a middle level that
has its own births and deaths.
""")

# %% [markdown]
# ## Where it breaks
#
# **Areas that shrank, over long horizons.** We have seen this one. Borges and colleagues (2006), as
# cited in {cite:t}`eletrobras2007`, advise going no more than five years ahead.
#
# **A larger area that barely changed.** The denominator of {eq}`eq-aibi-coefficients` is then
# near zero, and the coefficients are huge.
#
# **A larger area that turns round.** If it grew and now shrinks, {eq}`eq-aibi-growth` runs
# backwards, and the areas that gained most lose most.
#
# The last two did not trouble Amazonas in 2007. They trouble much of Brazil now, and
# {ref}`a later chapter <flat_states>` gives a *stable* form that survives all three. `--method aibi`
# runs that form unless told otherwise. With `form="paper"`, the package refuses a result that is negative or has blown up, and warns of
# one that runs backwards.
#
# ```bash
# municipop project --state AM --method aibi --out amazonas.csv
# municipop project --state AM --method aibi --form paper --years 2011-2021 --out between.csv
# ```
#
# `--nested` goes through a middle level: IBGE's microregions, or the `region` column of your own
# census. To go from country to state to municipality, put the states in that column and give the
# country as the control. In the stable form the middle level does not cancel out.
#
# ## Exercises
#
# ```{exercise} Three towns
# :label: ex-aibi-towns
#
# With a pencil. Three towns counted 500, 300 and 200 people at one census, and 650, 400 and 150 at
# the next. Find $a_i$ and $b_i$. Project the towns when the state has 1,300 people. How large is
# the state when the third town empties?
# ```
#
# ```{solution-start} ex-aibi-towns
# :class: dropdown
# ```
#
# The state gained 200 people, so the parts are $150/200 = 0.75$, $100/200 = 0.5$ and
# $-50/200 = -0.25$. A further 100 people are split as 75, 50 and $-25$. The third town loses one
# person for every four that the state gains, so its 150 are gone after another 600, at 1,800.

# %%
earlier, later = np.array([500, 300, 200]), np.array([650, 400, 150])
print(*aibi.coefficients(earlier, later))
print(aibi.project(earlier, later, [1300, 1800]))

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Who empties next?
# :label: ex-aibi-next
#
# Suppose that after 2020 Amazonas adds as many people each year as it did in 2020. In what year
# does AiBi empty each municipality that shrank in the 1990s? Use the frame `ours`, which holds
# $a_i$ and $b_i$, and the series `state`.
# ```
#
# ```{solution-start} ex-aibi-next
# :class: dropdown
# ```
#
# By {eq}`eq-aibi-line`, an area is empty when $R = -b_i / a_i$.

# %%
losers = ours[ours["a"] < 0].rename(index=names)
still_to_grow = -losers["b"] / losers["a"] - state[2020]
empty_in = np.ceil(2020 + still_to_grow / (state[2020] - state[2019])).astype(int)
print(empty_in.sort_values().to_string(header=False))

# %% tags=["remove-input"]
prose(f"""
Every one of them empties sooner or later, {(empty_in <= 2050).sum()} of them by 2050. The three
that the report names are merely the first.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Town and country
# :label: ex-aibi-urban
#
# Appendix A also divides each municipality into its urban and rural people. Treat these as separate
# areas and project them to 2020. Do the two parts add up to the municipality's own projection? What
# happens to the urban share of the state? Would you use the result to plan rural electrification?
# ```
#
# ```{solution-start} ex-aibi-urban
# :class: dropdown
# ```

# %%
parts = bundled.published("eletrobras2007_appendix_a_census")
parts = parts.set_index(["area", "year"])[["urban", "rural"]].stack().unstack("year")
parts[2020] = aibi.project(parts[1991].to_numpy(), parts[2000].to_numpy(), [state[2020]])[0]

assert np.allclose(parts[2020].groupby("area").sum(), paths[2020])
urban = parts.xs("urban", level=1).sum() / parts.sum()
negative = parts[2020][parts[2020] < 0]

# %% tags=["remove-input"]
assert set(negative.index.get_level_values(1)) == {"rural"}
prose(f"""
The parts add up exactly, because {{eq}}`eq-aibi-coefficients` is linear in the area's counts.
The urban share goes from {urban[1991]:.0%} in 1991 and {urban[2000]:.0%} in 2000 to
{urban[2020]:.0%} in 2020, which looks reasonable. But {len(negative)} municipalities end with a
negative rural population. A sensible total can hide senseless parts, and the finer the areas, the
more of them shrink. The result is no basis for a rural plan.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The method and the data are those of {cite:t}`eletrobras2007`, sections 2.1 and 2.3, and
# {cite:t}`pessanha2007`. Our equations {eq}`eq-aibi-line` and {eq}`eq-aibi-coefficients` are the
# report's (1), (4) and (5), where $N_i(t)$ is $p(i,t)$ and $R(t)$ is $P(t)$. We know Madeira and
# Simões (1972) and Borges and colleagues (2006) only as cited there.
