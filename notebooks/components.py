# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (components)=
# # Where the control comes from
#
# Every method in this book shares out a state's projection, and takes it as given. This chapter
# builds one, so that you know what you are taking. We project Rio Grande do Norte by the
# **cohort-component method** (*método das componentes demográficas*), compare the result with
# IBGE's, and then change an assumption and follow it down to one town.
#
# The method rests on an identity. A population changes only by births, deaths and net migration:
#
# $$
# R(t + 5) = R(t) + B - D + M.
# $$ (eq-components-balance)
#
# We apply it to each **cohort** (*coorte*), the people born in the same five years, and move five
# years at a time. The arithmetic is certain. The rates are the forecast.
#
# ## What it needs
#
# It needs people by sex and age at the start, and death and fertility rates for every year ahead.
# We take all three from IBGE's revision of 2024. Our sources have its death rates for Rio Grande do
# Norte alone, so this chapter cannot be run for another state. They do not have its migration.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import data, load_census, load_revision, plots, project
from municipop.methods import components
from municipop.plots import number, percent

# %%
revision = load_revision(2024, "RN")
mortality = data.revision_rates("mortality", "RN")  # a row a year
fertility = data.revision_rates("fertility", "RN")

SEXES, AGES = ["male", "female"], np.arange(0, 95, 5)
MEN, WOMEN = 0, 1


def people_in(table, year):
    """One year of a tidy table, as an array with a row a sex and a column an age."""
    rows = table[table["year"] == year]
    people = rows.groupby(["sex", "age"], observed=True)["population"].sum()
    return people.unstack().loc[SEXES].to_numpy(dtype=float)


start = people_in(revision, 2022)

# %% [markdown]
# We start from {eval}`number(start.sum())` people on 1 July 2022. {numref}`fig-components-rates`
# shows what IBGE expects of them. Death rates fall, and births come later in life. The **total
# fertility rate** (*taxa de fecundidade total*), the children that a woman would have at one year's
# rates, goes from {eval}`number(5 * fertility.loc[2000].sum(), 2)` in 2000 to
# {eval}`number(5 * fertility.loc[2022].sum(), 2)` in 2022 and
# {eval}`number(5 * fertility.loc[2050].sum(), 2)` in 2050.
# <!-- check: (mortality.loc[2050] < mortality.loc[2022]).mean() > 0.9 -->
# <!-- check: np.average(AGES, weights=fertility.loc[2050]) > np.average(AGES, weights=fertility.loc[2022]) -->

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.8))
for year, colour in ((2000, plots.GREY), (2022, plots.BLUE), (2050, plots.ORANGE)):
    left.semilogy(1000 * mortality.loc[year, "female"], color=colour, label=str(year))
    right.plot(AGES[2:11] + 2.5, 1000 * fertility.loc[year, 10:50], color=colour)
left.set(title="Deaths", xlabel="Age", ylabel="Per thousand women (log scale)")
left.yaxis.set_major_formatter("{x:g}")
right.set(title="Births", xlabel="Mother's age", ylabel="Per thousand women")
fig.legend(loc="outside lower center", ncols=3)
plots.figure(
    fig,
    "fig-components-rates",
    "Women's yearly death and fertility rates in Rio Grande do Norte, in IBGE's revision of 2024.",
)

# %% [markdown]
# ## Five years, step by step
#
# ### Step 1: the life table
#
# A **life table** (*tábua de mortalidade*) follows a newborn through one set of death rates $m_x$.
# Suppose that those who die in an age group $n$ years wide live $a_x$ years of it. The chance of
# dying in the group, the chance of reaching the next, and the years lived in it are
#
# $$
# \begin{aligned}
# q_x &= \frac{n\, m_x}{1 + (n - a_x)\, m_x}, \\
# l_{x+n} &= l_x\, (1 - q_x), \\
# L_x &= n\, l_{x+n} + a_x\, l_x\, q_x.
# \end{aligned}
# $$ (eq-components-life-table)
#
# We take $a_x = n/2$, except for the youngest, whose deaths come early: 0.1 for infants and 1.5 at
# ages 1 to 4. In the open group, 90 and over, everyone dies, and $L_x = l_x / m_x$. A step runs
# through six calendar years, so we use the mean of their rates.


# %%
def death_rates(year):
    """The mean rates of the step that starts in a year, with a row a sex."""
    rates = mortality.loc[year : year + 5].mean()
    return np.array([rates["male"], rates["female"]])


rates = death_rates(2022)
dying, alive, years_lived = components.life_table(rates)

life_table = pd.DataFrame({"Age": mortality["female"].columns})
life_table["m"] = rates[WOMEN]
life_table["q"] = dying[WOMEN]
life_table["l"] = alive[WOMEN]
life_table["L"] = years_lived[WOMEN]
plots.table(
    life_table,
    "tab-components-life-table",
    "The life table of women in Rio Grande do Norte, 2022 to 2027.",
    formats={"m": ".4f", "q": ".4f", "l": ".4f"},
)

# %% [markdown]
# The last column of {numref}`tab-components-life-table` adds up to **life expectancy at birth**
# (*esperança de vida ao nascer*): {eval}`number(years_lived[WOMEN].sum(), 1)` years for women, and
# by the same steps {eval}`number(years_lived[MEN].sum(), 1)` for men. IBGE prints its own for every
# year, which gives us a test.

# %%
life_expectancy = data.revision_rates("life_expectancy", "RN")
misses = {}
for sex in SEXES:
    _, _, lived = components.life_table(mortality[sex])
    misses[sex] = lived.sum(axis=1) - life_expectancy[sex]
largest_miss = pd.DataFrame(misses).abs().max(axis=None)

# %% [markdown]
# Over both sexes and {eval}`len(life_expectancy)` years, we are never more than
# {eval}`number(largest_miss, 2)` of a year from IBGE.
# <!-- check: largest_miss < 0.1 -->
#
# ### Step 2: the survivors
#
# $L_x$ is also the number of people aged $x$ to $x + 4$ in a population with one birth a year. So
# the part of a group that lives five more years, and the people that it leaves, are
#
# $$
# P_x = L_{x+5} / L_x, \qquad R_{x+5}(t+5) = R_x(t)\, P_x.
# $$ (eq-components-survivors)
#
# The two oldest groups move together into the open one. Of the babies born during the step,
# $P_b = L_0 / 5$ live to its end, where $L_0$ covers ages 0 to 4.

# %%
survival = components.survival(years_lived)  # by the group entered, so P_b comes first
aged = components.survivors(start, survival)

women = pd.DataFrame({"Age": AGES})
women["Women, 2022"] = start[WOMEN]
women["Survival into the group"] = survival[WOMEN]
women["Survivors, 2027"] = aged[WOMEN]
plots.table(women)

# %% [markdown]
# Read the table diagonally. The {eval}`number(start[WOMEN, 12])` women aged 60 to 64, times
# {eval}`number(survival[WOMEN, 13], 4)`, become {eval}`number(aged[WOMEN, 13])` aged 65 to 69. The
# first group is still empty.
#
# ### Step 3: the births
#
# The women of each group, $W_x$, bear children at a yearly rate $f_x$. Their number changes during
# the step, so we take its mean:
#
# $$
# B = \sum_x 5 f_x\, \frac{W_x(t) + W_x(t+5)}{2}.
# $$ (eq-components-births)

# %%
birth_rates = fertility.loc[2022:2027].mean()
births = components.births(start[WOMEN], aged[WOMEN], birth_rates)

mothers = pd.DataFrame({"Yearly rate": birth_rates, "Births": births})
plots.table(mothers.loc[10:50].rename_axis("Mother's age"))

# %% [markdown]
# There are 105 boys for every 100 girls. The babies who survive fill the first group.

# %%
SEX_AT_BIRTH = np.array([105, 100]) / 205

natural = aged.copy()
natural[:, 0] = births.sum() * SEX_AT_BIRTH * survival[:, 0]
deaths = start.sum() + births.sum() - natural.sum()

# %% [markdown]
# With {eval}`number(births.sum())` births and {eval}`number(deaths)` deaths, the state would have
# {eval}`number(natural.sum())` people in 2027 if nobody moved.
#
# ### Step 4: what is left over
#
# IBGE has {eval}`number(people_in(revision, 2027).sum())`. By equation
# {eq}`eq-components-balance`, the difference is **net migration** (*saldo migratório*). We write it
# as a rate on each group, as if everyone moved on the last day of the step:
#
# $$
# u_x = \frac{R^{\mathrm{IBGE}}_x(t+5)}{R^{\mathrm{natural}}_x(t+5)} - 1.
# $$ (eq-components-migration)

# %%
left_over = people_in(revision, 2027) - natural
migration = left_over / natural

# IBGE's own balance. The step has half of its first and last calendar years.
events = data.vital_path(2024).query("state == 'RN'").set_index("year")
part_of_year = np.array([0.5, 1, 1, 1, 1, 0.5])
ibge_births = (part_of_year * events.loc[2022:2027, "births"]).sum()
ibge_deaths = (part_of_year * events.loc[2022:2027, "deaths"]).sum()
growth = people_in(revision, 2027).sum() - start.sum()

balance = pd.DataFrame(index=["Births", "Deaths", "Net migration"])
balance["Ours"] = [births.sum(), deaths, left_over.sum()]
balance["IBGE's"] = [ibge_births, ibge_deaths, growth - ibge_births + ibge_deaths]
plots.table(balance, "tab-components-balance", "Components of change, 2022 to 2027.")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.7))
ax.axhline(0, color=plots.INK, linewidth=0.8)
ax.plot(AGES + 2.5, 1000 * migration[MEN], "o-", markersize=3, label="Men")
ax.plot(AGES + 2.5, 1000 * migration[WOMEN], "s-", markersize=3, label="Women")
ax.set(xlabel="Age in 2027", ylabel="Per thousand, in five years")
ax.legend(loc="upper left")
plots.figure(
    fig,
    "fig-components-migration",
    "What births and deaths leave unexplained in IBGE's projection, 2022 to 2027.",
)

# %% [markdown]
# Our births and deaths are each within 2% of IBGE's ({numref}`tab-components-balance`), and what is
# left over looks like migration ({numref}`fig-components-migration`). People in their twenties
# leave, and small children go with them. A few men arrive at about 60.
# <!-- check: (balance["Ours"] / balance["IBGE's"] - 1).abs().max() < 0.02 -->
# <!-- check: set(AGES[migration.argmin(axis=1)]) <= {20, 25} and (migration[:, 0] < 0).all() and (migration[MEN, 11:14] > 0).all() -->
#
# The jump at 90 and over should not be read as migration. A remainder collects every error, and
# ours is largest there: equation {eq}`eq-components-survivors` spreads people within a group as the
# life table does, which is a poor guess for a group with no upper end.
# <!-- check: (AGES[migration.argmax(axis=1)] == 90).all() -->
#
# ## The whole projection
#
# One function repeats steps 1 to 3. Another chains them, and adds the migrants.


# %%
def five_years_on(people, year, fertility_times=1):
    """The survivors and their children, with no migration."""
    _, _, years_lived = components.life_table(death_rates(year))
    survival = components.survival(years_lived)
    aged = components.survivors(people, survival)
    birth_rates = fertility_times * fertility.loc[year : year + 5].mean()
    births = components.births(people[WOMEN], aged[WOMEN], birth_rates)
    aged[:, 0] = births.sum() * SEX_AT_BIRTH * survival[:, 0]
    return aged


def project_state(people, migration_by_step, fertility_times=1, migration_times=1):
    """People by year. `migration_by_step` has the rates of each step, by first year."""
    path = {min(migration_by_step): people}
    for year, rates in migration_by_step.items():
        natural = five_years_on(path[year], year, fertility_times)
        path[year + 5] = natural * (1 + migration_times * rates)
    return path


def totals(path):
    return pd.Series({year: people.sum() for year, people in path.items()})


# %% [markdown]
# We try three assumptions: that nobody moves, that the rates of the first step last, and that each
# step has its own remainder.

# %%
remainders, first_step = {}, {}
for year in range(2022, 2067, 5):
    unmoved = five_years_on(people_in(revision, year), year)
    remainders[year] = people_in(revision, year + 5) / unmoved - 1
    first_step[year] = migration

runs = pd.DataFrame()
runs["No migration"] = totals(project_state(start, remainders, migration_times=0))
runs["First step's rates"] = totals(project_state(start, first_step))
runs["Each step's remainder"] = totals(project_state(start, remainders))

ibge = revision.groupby("year")["population"].sum()
above_ibge = runs.div(ibge[runs.index], axis=0) - 1
plots.table(
    above_ibge.loc[[2032, 2042, 2052, 2062]].rename_axis("Year"),
    "tab-components-runs",
    "How far our totals lie above IBGE's, under three assumptions about migration.",
    formats="+.1%",
)

# %% [markdown]
# ```{warning}
# The perfect last column of {numref}`tab-components-runs` proves nothing. We defined migration as
# whatever brings us to IBGE's figures, so we would reach them with any death rates at all. The
# agreement is circular, and the middle column borrows from it.
# ```
# <!-- check: above_ibge["Each step's remainder"].abs().max() < 1e-9 -->
#
# The first column uses no remainder, only IBGE's starting point and rates. Births and deaths alone
# bring us within {eval}`percent(above_ibge.at[2052, "No migration"], 1)` of IBGE after thirty years.
# The middle one falls short because IBGE lets the outflow fade: the remainder goes from
# {eval}`number(1000 * migration[:, 5].mean())` per thousand at ages 25 to 29 in the first step to
# {eval}`number(1000 * remainders[2047][:, 5].mean())` in the step that ends in 2052.
# <!-- check: above_ibge.at[2052, "First step's rates"] < 0 and migration[:, 5].mean() < remainders[2047][:, 5].mean() < 0 -->
#
# ## A test that can fail
#
# So far we have compared one projection with another. Now we go from one count to the next. We
# start from the census of 2010, and take migration from a source that owes nothing to the revision:
# the rates for 2005 to 2010 that {cite:t}`cedeplar` drew from that census. We hold them for twelve
# years, and compare with the census of 2022.

# %%
annex = data.published("cedeplar_annex22_net_migration").query("state == 'RN'")
per_thousand = annex.pivot(index="sex", columns="age", values="rate").loc[SEXES]
per_thousand[90] = per_thousand[85]
measured = per_thousand.to_numpy() / 1000

# The census stops at 80 and over. We divide that group as the revision does.
counted = people_in(load_census(2010, "RN"), 2010)
oldest = people_in(revision, 2010)[:, 16:]
oldest = oldest / oldest.sum(axis=1, keepdims=True) * counted[:, 16:]
counted = np.hstack([counted[:, :16], oldest])

path = totals(project_state(counted, {2010: measured, 2015: measured, 2020: measured}))
ours = np.interp(2022, path.index, path)
count = load_census(2022, "RN")["population"].sum()

test = pd.DataFrame(index=["Ours", "Revision of 2013", "Revision of 2024"])
test["People"] = [ours, data.revision_totals(2013).at[2022, "RN"], ibge[2022]]
test["Above the count"] = test["People"] / count - 1
plots.table(
    test,
    "tab-components-test",
    f"Rio Grande do Norte in 2022, when the census counted {count:,.0f} people.",
    formats={"Above the count": "+.1%"},
)

# %%
# For the text: the change in coverage, and five years of migration by each source.
coverage = (ibge[2022] / count) / (ibge[2010] / counted.sum()) - 1
gained = (measured * five_years_on(counted, 2010)).sum()
lost = five_years_on(people_in(revision, 2015), 2015).sum() - ibge[2020]

# %% [markdown]
# We miss by {eval}`percent(ours / count - 1, 1)` ({numref}`tab-components-test`), although we had
# an advantage that no forecaster has: birth and death rates estimated after the event. IBGE's
# forecast of 2013 had no such help, and missed by more. Its revision of 2024 is no forecast of 2022:
# it was made after the count, and corrects it.
# <!-- check: 0.02 < ours / count - 1 < test.at["Revision of 2013", "Above the count"] -->
#
# If the revision of 2024 is right, our miss has two causes. The census of 2022 overlooked more
# people than that of 2010, which accounts for {eval}`number(100 * coverage, 1)` points. And
# migration changed sign. Cedeplar's rates bring in {eval}`number(gained, -3)` people in five years,
# where the remainder for 2015 to 2020 is a loss of {eval}`number(lost, -3)`. Even for a whole state,
# migration is the component that we know least.
# <!-- check: 0 < coverage < ours / count - 1 and gained > 0 and lost > 0 -->
#
# ## Your own control
#
# Change the three values below and run the rest again. Each number multiplies IBGE's rates from 2022
# on: 1 leaves them as they are, and `migration_times = 0` closes the border.

# %% tags=["parameters"]
fertility_times = 1.25
migration_times = 1.0
town = "Caicó"

# %%
scenario = project_state(start, remainders, fertility_times, migration_times)

# A control is a tidy table. It keeps IBGE's past, which spans the two censuses.
tables = [revision[revision["year"] < 2022]]
for year, people in scenario.items():
    for sex, row in zip(SEXES, people, strict=True):
        columns = {"year": year, "sex": sex, "age": AGES, "population": row.round()}
        tables.append(pd.DataFrame(columns))
control = pd.concat(tables, ignore_index=True)

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 3))
left.plot(ibge.loc[2010:2067] / 1e6, color=plots.INK, linewidth=1, label="IBGE's")
left.plot(totals(scenario) / 1e6, "o-", color=plots.GREEN, markersize=3, label="Yours")
left.set(title="The total", xlabel="Year", ylabel="People (millions)")
left.legend()
pyramids = scenario[2052] / 1000, people_in(revision, 2052) / 1000
plots.pyramid(*pyramids, labels=("Yours", "IBGE's"), title="In 2052", percent=False, ax=right)
right.set(xlabel="← men   thousands   women →")
plots.figure(fig, "fig-components-scenario", "Your control for Rio Grande do Norte, and IBGE's.")

# %% [markdown]
# `project` takes this table in place of IBGE's, and divides it among the municipalities by
# {ref}`Duchesne's method <duchesne>`, the subject of the next chapter. We ask for three bands of age.

# %%
options = {"method": "duchesne", "years": [2052], "by": "total", "ages": [0, 15, 65]}
usual = project(state="RN", **options)
yours = project(state="RN", control=control, **options)

rn = data.load(state="RN")
code = rn.areas.index[rn.position(town)]
name = rn.areas.at[code, "name"]

effect = pd.DataFrame()
effect["IBGE's control"] = usual[usual["area"] == code].set_index("ages")["population"]
effect["Yours"] = yours[yours["area"] == code].set_index("ages")["population"]
effect.loc["All"] = effect.sum()
effect["Change"] = effect["Yours"] / effect["IBGE's control"] - 1
plots.table(
    effect.rename_axis("Ages"),
    "tab-components-town",
    f"{name} in 2052, under two controls.",
    formats={"Change": "+.1%"},
)

# %%
by_town = yours.groupby("area", observed=True)["population"].sum()
changes = by_town / usual.groupby("area", observed=True)["population"].sum() - 1

# %% [markdown] tags=["live"]
# Your assumptions change the state's total for 2052 by
# {eval}`percent(scenario[2052].sum() / ibge[2052] - 1, 1, sign=True)`
# ({numref}`fig-components-scenario`), and that of {eval}`name` by
# {eval}`percent(effect.at["All", "Change"], 1, sign=True)` ({numref}`tab-components-town`). Among
# the {eval}`len(changes)` municipalities, the change runs from
# {eval}`percent(changes.min(), 1, sign=True)` to {eval}`percent(changes.max(), 1, sign=True)`.

# %% [markdown]
# In a cohort method a town feels the control through its own ages, so births matter most where the
# young are many. {ref}`Our default method <blend>` shares out the total first, and would change every
# town by the same percentage. No way of sharing can undo an assumption made here.
# <!-- check: fertility_times == 1 or abs(changes.corr(usual.query("age == 0").groupby("area")["population"].sum() / by_town)) > 0.5 -->
# <!-- check: (project(state="RN", years=[2052], by="total", control=control)["population"] / project(state="RN", years=[2052], by="total")["population"]).std() < 0.001 -->
#
# ## Where it breaks
#
# **Our model is coarser than IBGE's,** which gives every year and every single age. Our shortcuts
# move the births and the deaths by a percent or so, and the very old by more.
#
# **Net migration is nobody's behaviour.** It is arrivals less departures, and arrivals depend on the
# population of other states. Changing it for one state ignores that the states must balance.
#
# **A scenario has no probability.** It says what follows from an assumption, and nothing of how
# likely that is.
#
# ## Exercises
#
# ```{exercise} A step with a pencil
# :label: ex-components-pencil
#
# An invented state has 1,000 women aged 20 to 24 and 800 aged 25 to 29. Its life table has
# $L_{20} = 4.90$ and $L_{25} = 4.85$, and women aged 25 to 29 have 0.08 children a year. Nobody
# moves. How many women are aged 25 to 29 five years later? How many children are born to that age
# group in the meantime?
# ```
#
# ```{solution-start} ex-components-pencil
# :class: dropdown
# ```

# %%
women_then = 1000 * 4.85 / 4.90
born = components.births(800, women_then, 0.08)

# %% [markdown]
# There are {eval}`number(women_then)` women, and {eval}`number(born)` births. The mean in equation
# {eq}`eq-components-births` is over two different cohorts: the one that leaves the age group and
# the one that enters it.
#
# ```{solution-end}
# ```
#
# ```{exercise} Can fertility stop the decline?
# :label: ex-components-fertility
#
# IBGE's total for the state peaks in {eval}`ibge.idxmax()`. Use `project_state` to find the
# `fertility_times`, to two decimals, that leaves as many people in 2067 as in 2022. What total
# fertility rate does it imply for 2050? What does it do to the number aged 65 and over in 2067?
# ```
#
# ```{solution-start} ex-components-fertility
# :class: dropdown
# ```

# %%
times = 1.0
while project_state(start, remainders, times)[2067].sum() < start.sum():
    times += 0.01
needed = times * 5 * fertility.loc[2050].sum()
old = project_state(start, remainders, times)[2067][:, 13:].sum()

# %% [markdown]
# It takes {eval}`number(times, 2)` times IBGE's rates, or {eval}`number(needed, 2)` children a woman.
# That is below the 2.1 or so that replaces a generation, because the state starts with many young
# adults, and lives grow longer. The total is falling again by 2067. The number aged 65 and over
# stays at {eval}`number(old, -3)`: all of them were born before 2022.
# <!-- check: needed < 2.05 and np.isclose(old, people_in(revision, 2067)[:, 13:].sum()) -->
# <!-- check: totals(project_state(start, remainders, times)).diff()[2067] < 0 -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Hide a mistake in the remainder
# :label: ex-components-circular
#
# Suppose that we had doubled the death rates by mistake. Redo steps 1 and 2 with `2 * rates`, and
# find the remainder at ages 5 and over. Would a projection that used it still agree with IBGE's? What
# would give the mistake away?
# ```
#
# ```{solution-start} ex-components-circular
# :class: dropdown
# ```

# %%
_, _, too_few_years = components.life_table(2 * rates)
too_few = components.survivors(start, components.survival(too_few_years))
false_migrants = people_in(revision, 2027) - too_few

# %% [markdown]
# It would agree exactly. At ages 5 and over the remainder turns from
# {eval}`number(left_over[:, 1:].sum(), -3, sign=True)` to
# {eval}`number(false_migrants[:, 1:].sum(), -3, sign=True)`, and puts back everyone whom we wrongly
# buried. The ages give it away: {eval}`number(false_migrants[:, 14:].sum(), -3)` of these migrants
# are 70 or over. So does life expectancy, which for women falls to
# {eval}`number(too_few_years[WOMEN].sum(), 1)`.
# <!-- check: false_migrants[:, 14:].sum() > false_migrants[:, 1:].sum() / 2 > 0 -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Births that IBGE had not seen
# :label: ex-components-births
#
# `data.indicator("births")` has registered births, with a row a municipality and a column a year.
# Add up those of `rn.areas.index`, and compare them with `events["births"]` from 2021 to 2025. Which
# years test the revision of 2024?
# ```
#
# ```{solution-start} ex-components-births
# :class: dropdown
# ```

# %%
compared = pd.DataFrame()
compared["Registered"] = data.indicator("births").loc[rn.areas.index, 2021:2025].sum()
compared["Revision"] = events["births"]
compared["Above"] = compared["Revision"] / compared["Registered"] - 1
plots.table(compared.rename_axis("Year"), formats={"Above": "+.1%"})

# %% [markdown]
# Only 2024 and 2025 had not ended when it was made. Before them it runs just above the register, as
# it should if a few births go unregistered. It is {eval}`percent(compared.at[2024, "Above"], 1)` too
# high for 2024, and close to the preliminary figure for 2025. One year is too little to judge a trend
# by.
# <!-- check: compared.loc[:2023, "Above"].between(0, 0.01).all() and compared.at[2024, "Above"] > 0.03 and abs(compared.at[2025, "Above"]) < 0.01 -->
#
# ```{solution-end}
# ```
#
# ## References
#
# The rates and the projection are IBGE's revision of 2024; {ref}`the list of sources <sources>` says
# where our copies come from. They give death rates for men and for both sexes, from which we derive
# women's. The migration rates are Annex 2.2 of {cite:t}`cedeplar`, and
# {numref}`fig-cedeplar-cohorts` draws one step of the method.
