# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (households)=
# # Households and electricity connections
#
# The last two chapters projected the people of Amazonas for the planners of its isolated
# electricity systems. Those planners must order generators years ahead, and what they connect is a
# home, not a person. How many homes will there be?
#
# This chapter follows {cite:t}`eletrobras2007`, and its conference version {cite:p}`pessanha2007`,
# from people to households and connections. Then it refits the method on the latest censuses, keeps
# it sensible out to 2050, and applies it to the state that you choose here.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, project, project_households
from municipop.methods.closure import close
from municipop.methods.connections import BANDS, coverage_path, target_year
from municipop.methods.households import (
    LIMIT_SIZE,
    fit_line,
    growth_rate,
    level_off,
    recursion,
)
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
state = "RN"
censuses = [2010, 2022]
revision = 2024

# %% [markdown]
# The report prints its people in Appendix B and its households in Appendix C, for each 31 December.
# We lay both out with a row for each year and a column for each municipality.

# %%
register = data.municipalities()
names = register["name"]

rows = data.published("eletrobras2007_appendix_b_population")
# Our copy cuts some numbers short. Take the middle of what their digits allow.
lost = 3 - rows["printed"].str.split(".").str[-1].str.len()
digits = rows["printed"].str.replace(".", "").astype(float)
middle = digits * 10.0**lost + (10.0**lost - 1) / 2
rows["population"] = rows["population"].fillna(middle)
people = rows.pivot(index="year", columns="area", values="population")

rows = data.published("eletrobras2007_appendix_c_households")
homes = rows.pivot(index="year", columns="area", values="households")
amazonas = homes.columns  # the municipalities' codes
code_of = pd.Series(amazonas, index=names[amazonas])

# %%
town = "Alvarães"
if town not in code_of:
    raise ValueError(f"Choose a town among {listing(code_of.index)}.")
code = code_of[town]
both = pd.DataFrame({"People": people[code], "Households": homes[code]})
plots.table(both.loc[[2006, 2020]].rename_axis("Year"), formats=",.0f")

# %% [markdown] tags=["live"]
# People and homes do not grow in step. The report expected the population of {eval}`town` to change
# by {eval}`percent(people.at[2020, code] / people.at[2006, code] - 1, sign=True)` from 2006 to 2020,
# and its households by {eval}`percent(homes.at[2020, code] / homes.at[2006, code] - 1, sign=True)`.
# Families were getting smaller. Change `town` and run again to follow another place.
# <!-- check: people.at[2020, code] / homes.at[2020, code] < people.at[2006, code] / homes.at[2006, code] -->

# %% [markdown]
# ## What it needs and assumes
#
# The method counts occupied households (*domicílios ocupados*), so empty and holiday homes are left
# out. It needs:
#
# - each area's people and households at two censuses;
# - a projection of each area's people, by any method. The report uses {ref}`ProjPeq <projpeq>`;
# - if there is one, a projection of the state's households.
#
# It assumes that the growth of households is a straight-line function of the growth of population,
# that one line serves a whole region, and that the line will last. The report sets aside a richer
# method, by headship rates; {ref}`a later chapter <headship>` tries it.

# %% [markdown]
# ## A line through two growth rates
#
# Area $i$ has $N_i$ people in $H_i$ households. Between two censuses, $g$ years apart, they grow at
# the yearly rates
#
# $$
# \begin{aligned}
# r_i &= [N_i(t_1) / N_i(t_0)]^{1/g} - 1, \\
# q_i &= [H_i(t_1) / H_i(t_0)]^{1/g} - 1.
# \end{aligned}
# $$ (eq-households-rates)
#
# Plot one against the other, with a point for each municipality of a mesoregion, and the points lie
# near a line. Least squares finds it:
#
# $$
# q_i = \alpha + \beta r_i + \varepsilon_i.
# $$ (eq-households-line)

# %% [markdown]
# What do the coefficients mean? Call $z_i = N_i / H_i$ the household size (*densidade domiciliar*).
# Each year it is multiplied by
#
# $$
# \begin{aligned}
# \frac{z_i(t+1)}{z_i(t)} &= \frac{1 + r_i}{1 + \alpha + \beta r_i} \\
# &\approx 1 - \alpha + (1 - \beta) \, r_i.
# \end{aligned}
# $$ (eq-households-size)
#
# In this chapter households *shrink* when their size falls, whatever happens to their number. So
# $\alpha$ is the pace at which they shrink where the population stands still. With $\beta$ below 1,
# they shrink more slowly where it grows, as they would if part of the growth were children born into
# existing homes. With $\alpha = 0$ and $\beta = 1$, size never changes.
#
# ## The method, step by step
#
# ### Step 1: give each municipality its line
#
# The report's Table 1 has four lines, fitted on 1991 to 2000. Our sources have no households for
# those years, so we take the lines as printed.

# %%
table_1 = data.published("eletrobras2007_table1_regressions").set_index("mesoregion")
mesoregion = register.loc[amazonas, "mesoregion_name"]
alpha = mesoregion.map(table_1["intercept"])
beta = mesoregion.map(table_1["slope"])
shown = table_1.rename(columns={"intercept": "α", "slope": "β"})[["α", "β"]]
plots.table(shown.rename_axis("Mesoregion"), formats={"α": ".5f", "β": ".4f"})

# %% [markdown]
# ### Step 2: from the growth of people to that of households
#
# We feed the line each year's projected growth of population, $r_i(t) = N_i(t+1) / N_i(t) - 1$.
# The table sets each rate beside the year in which it ends.

# %%
r = people.pct_change().loc[2007:]
q = alpha + beta * r

steps = pd.DataFrame({"r": r[code], "q": q[code]}).rename_axis("Year")
plots.table(steps.head(3), formats="+.2%")

# %% [markdown]
# ### Step 3: grow the households
#
# This is the report's equation (13). We start it from Appendix C's households for 2006.
#
# $$
# H_i(t+1) = H_i(t) \, [1 + \alpha + \beta r_i(t)].
# $$ (eq-households-recursion)

# %%
path = recursion(homes.loc[2006], people.to_numpy(), alpha, beta)
unscaled = pd.DataFrame(path, index=r.index, columns=amazonas)
printed = homes.loc[2007:]

steps = pd.DataFrame({"Recursion": unscaled[code], "Printed": printed[code]})
plots.table(steps.head(3).rename_axis("Year"), formats=",.0f")

# %% [markdown] tags=["live"]
# By hand, {eval}`town` has {eval}`number(homes.at[2006, code])` ×
# {eval}`number(1 + q.at[2007, code], 4)` = {eval}`number(unscaled.at[2007, code])` households in
# 2007. But Appendix C prints {eval}`number(printed.at[2007, code])`. The other municipalities fall
# short too: ours add up to {eval}`number(unscaled.loc[2007].sum())` and the report's to
# {eval}`number(printed.loc[2007].sum())`.
# <!-- check: (unscaled < printed).all(axis=None) and np.allclose(homes.loc[2006] * (1 + q.loc[2007]), unscaled.loc[2007]) -->

# %% [markdown]
# ### Step 4: scale to the state
#
# Nothing in the recursion makes the municipalities add up. If the state's households $H(t)$ are
# given, we scale them all by one factor:
#
# $$
# H_i'(t) = H_i(t) \, \frac{H(t)}{\sum_j H_j(t)}.
# $$ (eq-households-closure)
#
# The report says that it shares out a projection of the state's households. It prints neither that
# projection nor this step. We take the state's totals from Appendix C's own sums, so **those sums and
# the households of 2006 are inputs**. What is put to the test is how each later year is divided.

# %%
scaled = close(unscaled.T.to_numpy(), printed.sum(axis=1))
ours = pd.DataFrame(scaled.T, index=r.index, columns=amazonas)

steps["Scaled"] = ours[code]
plots.table(steps.head(3).rename_axis("Year"), formats=",.0f")

# %% [markdown]
# ## Ours beside Appendix C

# %%
error_unscaled = unscaled / printed - 1
error = ours / printed - 1
misses = error.abs().stack()

barcelos = code_of["Barcelos"]
gains = listing(homes[barcelos].diff().loc[2007:2010].map(number))

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.7))
panels = {"The recursion alone": error_unscaled, "Scaled to the state": error}
for ax, (title, values) in zip(axes, panels.items(), strict=True):
    ax.plot(100 * values, color=plots.BLUE, lw=0.6, alpha=0.5)
    ax.axhline(0, color=plots.INK, lw=0.8)
    ax.set(title=title, xticks=range(2008, 2021, 4))
axes[0].set_ylabel("Ours less Appendix C (%)")
axes[1].set(ylim=(-0.2, 0.2), yticks=[-0.2, -0.1, 0, 0.1, 0.2])
axes[1].annotate("Barcelos", (2008.4, 100 * error.at[2008, barcelos]), va="top")
plots.figure(
    fig,
    "fig-households-errors",
    "Our households against Appendix C, with a line for each municipality of Amazonas. "
    "Note the two scales. On the left the lines coincide: one factor a year is missing.",
)

# %% [markdown]
# Without the scaling, the median miss is {eval}`percent(error_unscaled.abs().stack().median(), 1)`.
# With it, the median over {eval}`len(misses)` cells is {eval}`percent(misses.median(), 3)` and the
# worst is {eval}`percent(misses.max(), 2)` ({numref}`fig-households-errors`). We start from rounded
# households and rounded coefficients, so some difference must remain.
#
# The worst cell looks like a misprint. As printed in our copy, Barcelos gains {eval}`gains`
# households in successive years. Reading {eval}`number(ours.at[2008, barcelos])` for the
# {eval}`number(homes.at[2008, barcelos])` of 2008 makes that run smooth. No other cell is more than
# {eval}`percent(misses.nlargest(2).iloc[1], 3)` out.
# <!-- check: misses.idxmax() == (2008, barcelos) and misses.max() < 0.002 -->

# %%
largest = homes.loc[2020].groupby(mesoregion).idxmax().to_numpy()
beside = pd.DataFrame()
for year in (2010, 2020):
    beside[f"{year}, printed"] = printed.loc[year, largest]
    beside[f"{year}, ours"] = ours.loc[year, largest]
plots.table(
    beside.rename(names).rename_axis("Municipality"),
    "tab-households-appendix",
    "Households in each mesoregion's largest municipality, on 31 December.",
    ",.0f",
)

# %% tags=["hide-input"]
cells = pd.DataFrame({"printed": printed.T.stack(), "ours": ours.T.stack().round().astype(int)})
cells = cells.join(names, on="area").reset_index()[["area", "name", "year", "printed", "ours"]]
plots.download(cells, "households_appendix_c.csv", "Every cell of Appendix C beside ours")

# %% [markdown]
# ### The report's figures
#
# The report judges its result by eye, in its Figures 7 to 11. It says that growth rates converge, and
# that household sizes fall and converge. Our copy lacks the pictures, so we draw them from the
# appendices and test the words. To converge is, for us, to draw nearer to the state.

# %%
growth = homes.pct_change().loc[2007:]
state_growth = homes.sum(axis=1).pct_change().loc[2007:]
growth_apart = 100 * growth.sub(state_growth, axis=0).abs()

sizes = people / homes
state_size = people.sum(axis=1) / homes.sum(axis=1)
size_apart = sizes.sub(state_size, axis=0).abs()
always_falls = (sizes.diff().loc[2007:] < 0).all()

ledger = backtest.Ledger("eletrobras2007")  # the record of what we could reproduce

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.9))
left.plot(homes, color=plots.BLUE, lw=0.6, alpha=0.5)
left.plot(homes.sum(axis=1), color=plots.INK)
left.set(yscale="log", title="Households (log scale)", xticks=[2008, 2014, 2020])
left.yaxis.set_major_formatter(plots.THOUSANDS)
left.annotate("Manaus", (2006, homes.at[2006, code_of["Manaus"]] * 0.55), color=plots.BLUE)
right.plot(100 * growth, color=plots.BLUE, lw=0.6, alpha=0.5)
right.plot(100 * state_growth, color=plots.INK)
right.set(title="Growth (% a year)", xticks=[2008, 2014, 2020])
plots.figure(
    fig,
    "fig-households-growth",
    "Households and their growth in Appendix C, by municipality. The black line is the state. "
    "After the report's Figure 7.",
)

fig, axes = plt.subplots(2, 2, figsize=(plots.WIDTH, 3.8), sharex=True, sharey=True)
for ax, region in zip(axes.flat, table_1.index, strict=True):
    ax.plot(sizes.loc[:, mesoregion == region], color=plots.BLUE, lw=0.6, alpha=0.6)
    ax.plot(state_size, color=plots.INK)
    ax.set(title=region, xticks=range(2008, 2021, 4))
fig.supylabel("People per household", fontsize=9)
plots.figure(
    fig,
    "fig-households-sizes",
    "Household size by municipality in the four mesoregions, as Appendix B over Appendix C. "
    "The black line is the state. After the report's Figures 8 to 11.",
)

# %% [markdown]
# The report's readings hold. Growth rates approach the state's ({numref}`fig-households-growth`):
# their median distance from it falls from {eval}`number(growth_apart.loc[2007].median(), 2)` to
# {eval}`number(growth_apart.loc[2020].median(), 2)` points. Household size falls every year in every
# municipality ({numref}`fig-households-sizes`). It also approaches the state's, though slowly: the
# median distance goes from {eval}`number(size_apart.loc[2006].median(), 2)` to
# {eval}`number(size_apart.loc[2020].median(), 2)` people.
# <!-- check: always_falls.all() and all(x.iloc[-1].median() < x.iloc[0].median() for x in (growth_apart, size_apart)) -->

# %% tags=["ledger"]
plain_miss = error_unscaled.abs().stack().median()
ledger.given(
    "eletrobras2007_table1_regressions",
    table_1.size,
    "It cannot be refitted: no source here counts households in 1991 or 2000. Appendix C "
    "follows from it.",
)
ledger.table(
    "eletrobras2007_appendix_c_households",
    ours,
    printed,
    0,
    "Equation (13) on Appendix B and Table 1, with each year scaled to the state's households. "
    f"The report does not state that step; without it the median error is {plain_miss:.1%}. "
    "Appendix C's first column and its yearly sums are inputs.",
)
first, last = growth_apart.loc[2007], growth_apart.loc[2020]
ledger.claim(
    "eletrobras2007_figure7_growth_converges",
    (last < first).mean() > 0.5 and last.median() < first.median(),
    "We checked the words, not the graph: that the growth rates of households converge. In "
    f"Appendix C, {(last < first).sum()} of {len(last)} approach the state's from 2007 to 2020; "
    f"the median distance falls from {first.median():.2f} to {last.median():.2f} points.",
)
ledger.claim(
    "eletrobras2007_figures8_11_sizes_fall",
    always_falls.all(),
    "We checked the words, not the graphs: that people per household fall. They do so every year "
    f"in {always_falls.sum()} of {len(sizes.T)} municipalities, dividing Appendix B by Appendix C.",
)
first, last = size_apart.loc[2006], size_apart.loc[2020]
ledger.claim(
    "eletrobras2007_figures8_11_sizes_converge",
    (last < first).mean() > 0.5 and last.median() < first.median(),
    "We checked the words, not the graphs: that people per household converge. "
    f"{(last < first).sum()} of {len(last)} approach the state's figure, slowly: the median "
    f"distance goes from {first.median():.2f} people in 2006 to {last.median():.2f} in 2020.",
)
ledger.erratum(
    "Equation (13), in both papers",
    "The recursion alone",
    "The recursion, then each year scaled to the state's households",
    f"The median difference from Appendix C is {plain_miss:.1%} without the step and "
    f"{misses.median():.3%} with it.",
)
ledger.erratum(
    "Appendix C, Barcelos in 2008",
    f"{homes.at[2008, barcelos]:,}",
    f"Probably {ours.at[2008, barcelos]:,.0f}",
    f"The printed yearly gains from 2007 run {gains}. The cell is {misses[2008, barcelos]:.2%} "
    "from our value; no other municipality has one beyond "
    f"{misses.drop(barcelos, level='area').max():.3%}. It may be a fault of our scan.",
)

# %% [markdown]
# ## From households to connections
#
# The electricity regulator, ANEEL, gave each municipality a year by which every home had to be
# served (*universalização*). Under its Resolution 223/2003, that year depended on the coverage
# (*taxa de atendimento*) in the 2000 census. {cite:t}`pessanha2007` count the municipalities of
# Amazonas by target year, but name only Manaus.
#
# We assign the years by the bands of {numref}`tab-households-aneel`. **The bands are an assumption:
# we have not checked them against the resolution.** For coverage we use the share of people with
# electricity, where the rule used the share of households. It comes from the Human Development
# Atlas, a collection of census indicators by municipality.

# %%
conference = backtest.Ledger("pessanha2007")
atlas = data.atlas().pivot(index="area", columns="year", values="electricity_percent")
served = atlas.loc[amazonas] / 100
target = pd.Series(target_year(served[2000]), index=amazonas)

rows = data.published("pessanha2007_table1_universal_service")
by_year = pd.DataFrame(index=sorted(BANDS))
by_year["Printed"] = rows.set_index("target_year")["municipalities"]
by_year["Ours"] = target.value_counts()
by_year = by_year.fillna(0).astype(int)
apart = (by_year["Ours"] - by_year["Printed"]).abs()

# %% tags=["hide-input"]
bands = [f"Over {BANDS[x]:.0%}" if BANDS[x] else "The rest" for x in by_year.index]
plots.table(
    by_year.set_index([by_year.index, bands]).rename_axis(["Target year", "Coverage in 2000"]),
    "tab-households-aneel",
    "Municipalities of Amazonas by year of universal service: Table 1 of Pessanha et al., and our "
    "count by the assumed bands. The paper has no column for 2006, which we read as none.",
)

# %% tags=["ledger"]
listed = by_year[by_year["Printed"] > 0]
conference.table(
    "pessanha2007_table1_universal_service",
    listed["Ours"],
    listed["Printed"],
    0,
    f"We count {listing(listed['Ours'])} municipalities, against the printed "
    f"{listing(listed['Printed'])}. Our bands are assumed, not verified against the resolution, "
    "and the Atlas gives coverage of people, not of households.",
)

# %% [markdown]
# Our counts equal the printed ones in {eval}`(apart == 0).sum()` of the {eval}`len(apart)` years,
# and Manaus comes first in both. The others differ by up to {eval}`apart.max()` municipalities, so we
# do not call this a reproduction.
# <!-- check: names[target.index[target == 2004]].tolist() == ["Manaus"] -->
#
# The papers say that households and targets together give the residential connections, but they
# print no formula. We use the simplest. Coverage $u_i$, the share of households served, is known at a
# date $t_u$. It climbs in a straight line to 100% at $T_i$, the end of the target year, and stays
# there. Each household served has one connection:
#
# $$
# \begin{aligned}
# 1 - u_i(t) &= [1 - u_i(t_u)] \, \max \left( 0, \frac{T_i - t}{T_i - t_u} \right), \\
# C_i(t) &= u_i(t) \, H_i(t).
# \end{aligned}
# $$ (eq-households-connections)

# %%
known_at = data.CENSUS_DATES[2000]
year_ends = homes.index.to_numpy() + 1.0
connections = homes * coverage_path(served[2000], known_at, target + 1, year_ends)

interior = amazonas.drop(code_of["Manaus"])
totals = pd.DataFrame({"Households": homes[interior].sum(axis=1)})
totals["Connections"] = connections[interior].sum(axis=1)
rise = totals.loc[2015] / totals.loc[2006] - 1

next_census = np.array([data.CENSUS_DATES[2010]])
planned = coverage_path(served[2000], known_at, target + 1, next_census)[0]
behind = 100 * (planned - served[2010])

# %% [markdown]
# Outside Manaus, the report's households grow by {eval}`percent(rise["Households"])` from 2006 to
# 2015, and connections by {eval}`percent(rise["Connections"])`. But a target is not a forecast. At the
# 2010 census, {eval}`(behind > 0).sum()` of the {eval}`len(behind)` municipalities were behind our
# path, and the median one was {eval}`number(behind.median())` points behind
# ({numref}`fig-households-connections`).
# <!-- check: behind.median() > 0 -->

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.8))
left.plot(totals["Households"], color=plots.INK, label="Households")
left.plot(totals["Connections"], "--", color=plots.BLUE, label="Connections")
left.set(title="Without Manaus", ylim=0, xticks=[2008, 2014, 2020])
left.yaxis.set_major_formatter(plots.THOUSANDS)
left.legend(loc="lower right")
right.plot([50, 100], [50, 100], color=plots.GREY, lw=0.8)
right.scatter(100 * planned, 100 * served[2010], s=14, color=plots.BLUE, alpha=0.7, lw=0)
right.set(title="Coverage in 2010 (%)", xlabel="On the planned path", ylabel="At the census")
plots.figure(
    fig,
    "fig-households-connections",
    "Left: Appendix C's households, and the connections that meet the targets. Right: each "
    "municipality's coverage in 2010; those below the diagonal were behind.",
)

# %% [markdown]
# ## What the census counts
#
# Before we bring the method up to date, two towns show where its words can mislead.

# %%
before, after = data.household_counts(2010), data.household_counts(2022)
odd = after.loc[["3504701", "4323804"]].rename(names)
labels = {
    "population": "People",
    "residents": "People in households",
    "households": "Occupied homes",
    "holiday": "Holiday homes",
    "vacant": "Empty homes",
    "dwellings": "All private dwellings",
}
plots.table(odd[list(labels)].rename(columns=labels).T.rename_axis("In 2022"))
balbinos, xangri_la = odd.loc["Balbinos"], odd.loc["Xangri-lá"]

# %% [markdown]
# **Not everyone lives in a household.** Balbinos, in São Paulo, seems to have
# {eval}`number(balbinos["population"] / balbinos["households"], 2)` people to a home. But most of its
# people are in collective dwellings (*domicílios coletivos*), a class that takes in prisons and
# nursing homes. Its households have {eval}`number(balbinos["residents"] / balbinos["households"], 1)`.
# So from here on, size counts only the people in households. For 2022 we infer them from the
# published mean size, whose one decimal hides small institutions.
# <!-- check: balbinos["residents"] < balbinos["population"] / 2 -->
#
# **Not every home has a household.** Xangri-lá, a beach town in Rio Grande do Sul, has
# {eval}`number(xangri_la["dwellings"] / xangri_la["households"], 1)` dwellings for each household, and
# Brazil has {eval}`number(after["dwellings"].sum() / after["households"].sum(), 2)`. A holiday home has a
# meter too, and the report's footnote 8 counts such homes as potential customers. So connections by
# {eq}`eq-households-connections` are no upper bound on a utility's customers, even at full coverage.
# We project dwellings beside them.
#
# ## The line, twenty years later
#
# We now fit {eq}`eq-households-line` on 2010 to 2022, for all of Brazil. Where a boundary moved, we
# keep the household size of 2010 and apply it to the people on the new boundaries.

# %%
size_2010 = before["residents"] / before["households"]
size_2022 = (after["residents"] / after["households"]).loc[before.index]
moved = data.census_totals(2010, boundaries=2022).loc[before.index]
residents_2010 = moved * before["residents"] / before["population"]
homes_2010, counted = residents_2010 / size_2010, after.loc[before.index]

rates = register.loc[before.index, ["state", "mesoregion_name"]]
rates["r"] = growth_rate(residents_2010, counted["residents"], 12)
rates["q"] = growth_rate(homes_2010, counted["households"], 12)

pooled = fit_line(rates["r"], rates["q"])
fits = []
for region in table_1.index:
    members = rates[rates["mesoregion_name"] == region]
    fits.append(fit_line(members["r"], members["q"]))
refitted = pd.DataFrame(fits, index=table_1.index)

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 2, figsize=(plots.WIDTH, 4.4), sharex=True, sharey=True)
for ax, (region, old) in zip(axes.flat, table_1.iterrows(), strict=True):
    points, new = 100 * rates.loc[amazonas[mesoregion == region], ["r", "q"]], refitted.loc[region]
    span = np.array([points["r"].min(), points["r"].max()])
    ax.scatter(points["r"], points["q"], s=14, color=plots.BLUE, alpha=0.7, lw=0)
    ax.plot(span, 100 * new.intercept + new.slope * span, color=plots.BLUE, label="2010–2022")
    ax.plot(span, 100 * old.intercept + old.slope * span, "--", c=plots.ORANGE, label="Table 1")
    ax.set_title(region)
axes[0, 1].legend(loc="upper left")
fig.supxlabel("Growth of population, r (% a year)", fontsize=9)
fig.supylabel("Growth of households, q (% a year)", fontsize=9)
plots.figure(
    fig,
    "fig-households-lines",
    "The municipalities of Amazonas from 2010 to 2022, with our line and the report's line for "
    "1991–2000. After the report's Figure 6.",
)

sides = {}
for letter, name, scale in (("α", "intercept", 100), ("β", "slope", 1)):
    sides[f"{letter}, Table 1"] = scale * table_1[name]
    sides[f"{letter}, ours"] = scale * refitted[name]
    sides[f"{letter}, margin"] = scale * (refitted[f"{name}_high"] - refitted[name])
sides = pd.DataFrame(sides | {"R², ours": refitted["r_squared"]})
plots.table(
    sides.rename(lambda name: name.split()[0]).T.rename_axis("Coefficient"),
    "tab-households-lines",
    "The report's lines, and ours for 2010–2022 with the margin either way of a 95% confidence "
    "interval. α is in percent a year.",
    ".2f",
)

# %% tags=["ledger"]
ledger.unchecked(
    "eletrobras2007_figure6_regressions",
    "The report finds a significant line in each mesoregion for 1991-2000, for which we have no "
    f"households. For 2010-2022, {(refitted['p_value'] < 0.05).sum()} of {len(refitted)} are "
    f"significant at 5%, with R² from {refitted['r_squared'].min():.2f} to "
    f"{refitted['r_squared'].max():.2f}.",
)

# %% [markdown]
# In Amazonas the relation has lasted ({numref}`fig-households-lines`). Each of the report's slopes
# lies inside our interval, though with so few points some intervals are wide
# ({numref}`tab-households-lines`). Each of our intercepts is higher than the report's, so where the
# population stood still, households seem to have shrunk faster than in the 1990s.
# <!-- check: table_1["slope"].between(refitted["slope_low"], refitted["slope_high"]).all() and (refitted["intercept"] > table_1["intercept"]).all() -->
#
# Over all {eval}`number(len(rates))` municipalities, the pooled line has an intercept of
# {eval}`percent(pooled.intercept, 2)` and a slope of {eval}`number(pooled.slope, 2)`, with an R² of
# {eval}`number(pooled.r_squared, 2)`. The package stores it, with the line of each mesoregion that has
# at least six municipalities and a slope significantly above zero. The rest take the pooled line.

# %%
lines = backtest.constants("household_lines")
regional = lines.drop("all")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.9))
for chosen, label, colour, mark in (
    (~regional.index.str.startswith("1"), "Elsewhere", plots.BLUE, "o"),
    (regional.index.str.startswith("1"), "The North", plots.ORANGE, "^"),
):
    points = regional[chosen]
    ax.plot(points["size"], 100 * points["intercept"], mark, c=colour, ms=4, label=label)
ax.axhline(100 * pooled.intercept, color=plots.INK, lw=0.8, label="Pooled line")
ax.set(xlabel="People per household, midway between the censuses", ylabel="α (% a year)")
fig.legend(loc="outside lower center", ncols=3)
plots.figure(
    fig,
    "fig-households-amazon",
    f"The intercepts of {len(regional)} mesoregions for 2010–2022, against their household size.",
)
region_names = register.groupby("mesoregion")["mesoregion_name"].first()
plots.download(
    lines.assign(name=region_names).fillna({"name": "Brazil"}),
    "households_lines.csv",
    "Every line, with its intervals and R²",
)

# %% [markdown]
# The intercepts run from {eval}`percent(regional["intercept"].min(), 1)` to
# {eval}`percent(regional["intercept"].max(), 1)`, and are lowest where households are already small
# ({numref}`fig-households-amazon`). These lines cannot be tested until the next census.
# <!-- check: regional["intercept"].corr(regional["size"], method="spearman") > 0.5 and regional["areas"].min() >= 6 -->
# <!-- check: np.allclose(lines.loc["all", ["intercept", "slope"]], [pooled.intercept, pooled.slope], atol=1e-5) -->
#
# ### A blind test
#
# The report's Table 1 was fitted long before 2022, so we can score it. We start from the households
# of 2010 and give the recursion each municipality's true growth of population. Any error then belongs
# to the household step alone.

# %%
true_path = np.array([residents_2010[amazonas], counted["residents"][amazonas]])
foreseen = pd.DataFrame(index=amazonas)
foreseen["Table 1"] = recursion(homes_2010[amazonas], true_path, alpha, beta, 12)[0]
foreseen["Constant size"] = counted["residents"] / size_2010

truth = counted["households"][amazonas]
blind = pd.DataFrame({"Median miss": (foreseen.div(truth, axis=0) - 1).abs().median()})
blind["Error of the state's total"] = foreseen.sum() / truth.sum() - 1
plots.table(blind.rename_axis("Rule"), formats=".1%")

missed_homes = (homes.loc[2010] / before["households"] - 1).abs().median()
missed_people = (people.loc[2010] / before["population"] - 1).abs().median()

# %% [markdown]
# After twelve years, and with no scaling to the state, the report's lines miss by far less than a
# constant size does. The method earns its place.
# <!-- check: blind.at["Table 1", "Median miss"] < blind.at["Constant size", "Median miss"] / 2 -->
#
# A real projection does not know the population. Appendix C's own figures for 2010 miss that year's
# census by a median of {eval}`percent(missed_homes)`, and the populations behind them, in Appendix B,
# by {eval}`percent(missed_people)`. (The census was five months earlier.) Far more of the error comes
# from {ref}`the population <which_method>` than from the line. {ref}`The test on all of Brazil
# <headship-test>` finds the same.
# <!-- check: missed_homes > 2 * blind.at["Table 1", "Median miss"] -->
#
# ## Where it breaks: a line that never ends
#
# By {eq}`eq-households-size`, households shrink by about $\alpha$ a year for ever. That is harmless
# over the report's horizon, in a state of large families. It is not harmless by 2050, in places
# where households are already small.

# %% [markdown]
# The remedy is ours. We trust the line in full while households are at least as large as those it
# was fitted on, $\bar z$. Below that, we let its effect fade as the size nears a limit $z^*$. If $L$
# is the fall in log size that the plain recursion would give,
#
# $$
# \frac{d \ln z}{dL} = -\min \left( 1, \; \frac{\ln (z / z^*)}{\ln (\bar z / z^*)} \right).
# $$ (eq-households-level)
#
# For an area that starts below $\bar z$, at the size $z(t_1)$, the solution is
#
# $$
# \ln \frac{z(t)}{z^*} = \ln \frac{z(t_1)}{z^*} \,
# \exp \left( - \frac{L(t)}{\ln (\bar z / z^*)} \right).
# $$ (eq-households-limit)
#
# The size bends towards the limit and is never cut off at it ({numref}`fig-households-level`). Where
# the line makes households larger, as it can under very fast growth, we slow the rise in the same way.

# %%
fitted_size = lines.at["all", "size"]
years = np.arange(2022, 2071)
curves = []
for size in (5.0, 3.5, 2.5):
    plain = size / (1 + pooled.intercept) ** (years - 2022)
    curves.append((plain, level_off(size, plain, fitted_size)))

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.0))
for plain, levelled in curves:
    drawn = ax.plot(years, plain, "--", c=plots.ORANGE) + ax.plot(years, levelled, c=plots.BLUE)
drawn.append(ax.axhline(fitted_size, color=plots.GREY, lw=0.8))
drawn.append(ax.axhline(LIMIT_SIZE, color=plots.INK, lw=0.8, ls=":"))
ax.legend(drawn, ["The plain recursion", "Levelled off", "Size in the fit", "Limit"])
ax.set(ylabel="People per household", ylim=(1, 5.5))
plots.figure(
    fig,
    "fig-households-level",
    "Three imaginary areas of constant population on Brazil's pooled line.",
)

# %% [markdown]
# Do the data show such a slowing? We leave out one state at a time, fit a pooled line on the rest,
# and predict its households of 2022 from those of 2010.

# %%
midway = np.sqrt(size_2010 * size_2022)
left_out = pd.DataFrame(index=rates.index, columns=["Plain", "Levelled"], dtype=float)
for one, own in rates.groupby("state"):
    others, areas = rates[rates["state"] != one], own.index
    line = fit_line(others["r"], others["q"])
    yearly = (1 + own["r"]) / (1 + line.intercept + line.slope * own["r"])
    plain = size_2010[areas] * yearly**12
    usual_size = np.exp(np.log(midway[others.index]).mean())
    levelled = level_off(size_2010[areas], plain, usual_size)
    left_out.loc[areas, "Plain"] = size_2022[areas] / plain - 1
    left_out.loc[areas, "Levelled"] = size_2022[areas] / levelled - 1

classes = ["Up to 3.0", "3.0 to 3.2", "3.2 to 3.6", "3.6 to 4.0", "Over 4.0"]
by_size = pd.cut(size_2010, [0, 3, 3.2, 3.6, 4, np.inf], labels=classes)
left_out["Yearly fall"] = 1 - (size_2022 / size_2010) ** (1 / 12)
bias = left_out.groupby(by_size, observed=True).median()
bias["Areas"] = by_size.value_counts()
plots.table(
    bias[["Areas", "Yearly fall", "Plain", "Levelled"]].rename_axis("Size in 2010"),
    "tab-households-level",
    "How fast households shrank from 2010 to 2022, and the error in their number "
    "with a line from other states, plain and levelled off. All are medians.",
    {"Yearly fall": ".2%", "Plain": "+.1%", "Levelled": "+.1%"},
)

# %% [markdown]
# They do ({numref}`tab-households-level`). The smallest households shrank most slowly. There the plain
# line gives {eval}`percent(bias["Plain"].iloc[0], 1)` too many, and the levelled one
# {eval}`percent(-bias["Levelled"].iloc[0], 1)` too few. Over all municipalities, levelling off lowers
# the median miss from {eval}`percent(left_out["Plain"].abs().median(), 1)` to
# {eval}`percent(left_out["Levelled"].abs().median(), 1)`, but it gives too few households in every
# class. This is not a blind test: we chose among two ways of doing it, and three limits, on the
# Amazon's part of these same data.
# <!-- check: bias["Yearly fall"].idxmin() == classes[0] and bias["Plain"].iloc[0] > 0 and (bias["Levelled"] < 0).all() -->
# <!-- check: left_out["Levelled"].abs().median() < left_out["Plain"].abs().median() -->
#
# Twelve years cannot tell us where the fall will end. **The limit of {eval}`number(LIMIT_SIZE)`
# people is an assumption**, and {ref}`ex-households-limit` shows how much hangs on it. Here is what it
# gives for the whole country.

# %%
with plots.messages():
    brazil = project_households(state="all", years=[2023, 2050])
brazil = brazil.astype({"area": str}).pivot(index="year", columns="area")
crowd, dwellers = brazil["population"], brazil["household_size"]

own = lines.reindex(register["mesoregion"]).fillna(lines.loc["all"])
start = crowd.loc[2023] / dwellers.loc[2023]
plain = recursion(start, crowd.to_numpy(), own["intercept"], own["slope"], 27)[0]
unbraked = crowd.loc[2050] / plain

# %% [markdown]
# From 2023 to 2050 Brazil gains {eval}`percent(crowd.sum(axis=1).pct_change()[2050])` in people and
# {eval}`percent(brazil["households"].sum(axis=1).pct_change()[2050])` in households. In 2050 the
# municipalities lie between {eval}`number(dwellers.loc[2050].min(), 2)` and
# {eval}`number(dwellers.loc[2050].max(), 2)` people per household. The plain recursion would put
# {eval}`percent((unbraked < 2).mean())` of them below two, and the lowest at
# {eval}`number(unbraked.min(), 2)`.
# <!-- check: crowd.columns.equals(register.index) and crowd.sum(axis=1).is_monotonic_increasing -->
#
# (households-own)=
# ## Your state
#
# Change `state` at the top of the notebook and run again. First come the people, by
# {ref}`the default method <which_method>`, then each municipality's counted size and its line.

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages():
    inputs = data.load(**choices)
    future = project(**choices, by="total")
future = future.pivot(index="year", columns="area", values="population")

census = data.household_counts(censuses[1]).loc[inputs.areas.index]
size = (census["residents"] / census["households"]).to_numpy()
at_home = (census["residents"] / census["population"]).to_numpy()

stored = backtest.constants("household_lines", censuses[1])
own = stored.reindex(inputs.areas["region"]).fillna(stored.loc["all"])

# %% [markdown]
# The recursion starts on census day, from the count raised to IBGE's projection. So the people
# whom the census missed are put in households of the size that it found. People in collective dwellings
# keep their share of the population.

# %%
start = inputs.adjusted_totals()[1]
path = np.vstack([start, future])
gaps = np.diff(future.index + 0.5, prepend=inputs.dates[1])  # in years

plain = recursion(start / size, path, own["intercept"], own["slope"], gaps)
levelled = level_off(size, path[1:] / plain, own["size"].to_numpy())
by_steps = future * at_home / levelled

# %% [markdown]
# `project_households` takes these steps in one call, and adds connections and dwellings.

# %%
with plots.messages() as said:
    result = project_households(**choices)
plots.prose(said.warnings)

by_package = result.pivot(index="year", columns="area", values="households")
difference = (by_steps - by_package).abs().max(axis=None)

# %% tags=["hide-input"]
ends = result[result["year"].isin(future.index[[0, -1]])].astype({"name": str})
ends = pd.concat(ends[ends["area"] == x] for x in future.iloc[0].nlargest(3).index)
ends = ends.set_index(["name", "year"])
headings = {"households": "Households", "household_size": "Size", "dwellings": "Dwellings"}
plots.table(
    ends.filter(headings).rename(columns=headings).rename_axis(["Municipality", "Year"]),
    "tab-households-result",
    f"{inputs.label}: the largest municipalities, on 1 July.",
    {"Size": ".2f"},
)
plots.download(result, "households_state.csv", "Every municipality and year")

# %% [markdown] tags=["live"]
# Our steps and the package differ by at most {eval}`number(difference, 1)` households, which is
# rounding. In all, {eval}`inputs.label` goes from {eval}`number(by_package.iloc[0].sum(), -3)`
# households in {eval}`future.index[0]` to {eval}`number(by_package.iloc[-1].sum(), -3)` in
# {eval}`future.index[-1]`.
# <!-- check: difference < 1.1 -->

# %% [markdown]
# The command is the same. `--year-end` gives 31 December, as in the report, in place of 1 July.
#
# ```console
# municipop households --state AM --year-end --interval 80 --out amazonas.csv
# ```
#
# Three optional files bring in what you know; {ref}`the table format <table_format>` has their columns.
#
# | Option | Effect |
# |---|---|
# | `--households` | Counts at both censuses give each `region` its own line. A count at the later one alone sets the start |
# | `--household-control` | The areas add up to this total, by {eq}`eq-households-closure` |
# | `--coverage` | Your own $u_i$, $t_u$ and $T_i$. With no target, coverage stays as it is |
#
# The other options are those of `municipop project`, so `--census` and `--control` run it on
# {ref}`your own areas <own_data>`, and `--group` sums it to {ref}`an isolated system <planning-system>`.
# Your own areas get connections only if you give their coverage.

# %% [markdown]
# Bear three limits in mind.
#
# - **Two ratios are held still, and neither is tested:** the share of people in collective dwellings,
#   and the number of dwellings for each household. Dwellings are known for 2022 only.
# - **A connection is an occupied household that is served.** ANEEL's original deadlines have all
#   passed, so by default connections equal households. A utility's customers may be more, or fewer where homes
#   share a meter or have none.
# - **A state's total is less sure than its division.** In {ref}`the backtest <headship-states>` the
#   line gave too few households for the people. Give `--household-control` if you have one.
#
# ## Exercises
#
# ```{exercise} When do households stop shrinking?
# :label: ex-households-pencil
#
# The report's line for Norte Amazonense has an intercept $\alpha$ of 0.01249 and a slope $\beta$ of
# 0.7245. With a calculator, find the growth of population at which household size stays constant. How
# fast must the population fall for the number of households to fall? And if the population stands
# still, how long does the plain recursion take to go from five people per household to one?
# ```
#
# ```{solution-start} ex-households-pencil
# :class: dropdown
# ```

# %%
intercept, slope = 0.01249, 0.7245
size_holds = intercept / (1 - slope)
number_holds = -intercept / slope
years_to_one = np.log(5) / np.log(1 + intercept)

# %% [markdown]
# Size is constant when $q = r$, so $r = \alpha / (1 - \beta)$, or {eval}`percent(size_holds, 2)` a
# year. Households fall when $q < 0$, so $r < -\alpha / \beta$, or {eval}`percent(number_holds, 2)`. So
# a town can lose people for decades and still need more connections every year. With $r = 0$, size
# is divided by $1 + \alpha$ each year, and goes from five to one in {eval}`number(years_to_one)` years.
#
# ```{solution-end}
# ```
#
# ```{exercise} Table 1 from the appendices
# :label: ex-households-recover
#
# Suppose that Table 1 had been lost. For each `mesoregion`, regress the growth of `homes` on the growth
# of `people`, from 2006 to 2020. Use `growth_rate` and `fit_line`. Which coefficient do you recover,
# and why not the other? Correct for it.
# ```
#
# ```{solution-start} ex-households-recover
# :class: dropdown
# ```

# %%
of_people = growth_rate(people.loc[2006], people.loc[2020], 14)
of_homes = growth_rate(homes.loc[2006], homes.loc[2020], 14)
fits = []
for region in table_1.index:
    inside = mesoregion == region
    fits.append(fit_line(of_people[inside], of_homes[inside]))
found = pd.DataFrame(fits, index=table_1.index)

scaling = (homes.loc[2020].sum() / unscaled.loc[2020].sum()) ** (1 / 14)
corrected = (1 + found["intercept"]) / scaling - 1

sides = pd.DataFrame({"β, printed": table_1["slope"], "β, found": found["slope"]})
sides["α, printed"] = 100 * table_1["intercept"]
sides["α, found"] = 100 * found["intercept"]
sides["α, corrected"] = 100 * corrected
plots.table(
    sides.rename(lambda name: name.split()[0]).T.rename_axis("Coefficient"),
    "tab-households-recover",
    "Table 1 beside the lines found in the appendices. α is in percent a year.",
    ".3f",
)

# %% [markdown]
# The slopes come back, nearly. The intercepts are all too high, because scaling to the state's total
# added {eval}`percent(scaling - 1, 2)` a year to every municipality. Dividing that out gives the
# printed values, but we needed Table 1 to measure it. Once a state total is given, only the
# differences between the intercepts affect the result much.
# <!-- check: np.allclose(corrected, table_1["intercept"], atol=1e-4) and np.allclose(found["slope"], table_1["slope"], atol=0.01) -->
#
# ```{solution-end}
# ```
#
# ```{exercise} How much hangs on the limit?
# :label: ex-households-limit
#
# Take two imaginary towns of 10,000 people that neither grow nor shrink. One has 4.5 people per
# household in 2022, as is common in Amazonas, and the other 2.7, as in much of the South. Put them on
# Brazil's line, `pooled`, whose $\bar z$ is `fitted_size`. With `level_off`, find their households in
# 2030 and 2050 under limits of 1.5, 2 and 2.3. Whose plans depend on our assumption? What would you
# use to replace it?
# ```
#
# ```{solution-start} ex-households-limit
# :class: dropdown
# ```

# %%
cases = pd.MultiIndex.from_product([[4.5, 2.7], [2030, 2050]])
towns = pd.DataFrame(index=cases, columns=[1.5, 2, 2.3], dtype=float)
for first_size, year in cases:
    plain_size = first_size / (1 + pooled.intercept) ** (year - 2022)
    for limit in towns.columns:
        last_size = level_off(first_size, plain_size, fitted_size, limit)
        towns.loc[(first_size, year), limit] = 10_000 / last_size
spread = towns[1.5] / towns[2.3] - 1

plots.table(
    towns.rename(columns="Limit {:g}".format).rename_axis(["Size in 2022", "Year"]),
    "tab-households-limit",
    "Households in two imaginary towns of 10,000 people, under three limits.",
    {"Size in 2022": ".1f"},
)

# %% [markdown]
# For the town of large households, the limit makes no difference by 2030 and
# {eval}`percent(spread[4.5, 2050], 1)` by 2050. For the other it makes {eval}`percent(spread[2.7, 2030])`
# and {eval}`percent(spread[2.7, 2050])`. So the assumption matters most far ahead, and where households
# are already small. {ref}`Headship rates <headship>` need no limit: they tie the answer to the ageing
# that the population projection already holds.
# <!-- check: spread.idxmax() == (2.7, 2050) and spread[4.5, 2030] == 0 -->
#
# ```{solution-end}
# ```
#
# ## References
#
# The regression and the recursion are in section 3 of both {cite:t}`eletrobras2007` and
# {cite:t}`pessanha2007`, who write TxPop for our $r$ and TxDom for our $q$. We know ANEEL's
# Resolution 223/2003 only as cited there. The levelling off and equation
# {eq}`eq-households-connections` are ours.
