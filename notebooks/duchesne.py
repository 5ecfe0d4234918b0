# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (duchesne)=
# # Duchesne's cohort ratios
#
# A town that must choose between a nursery and a care home needs more than a total. It needs ages.
# Duchesne's method of cohort ratios (*relação de coortes*) projects every sex and age group of a
# small area from two censuses and the state's projection. It asks for no local record of births,
# deaths or moves.
#
# The idea fits in a sentence. **Each cohort of a town changes as the state's does, times a factor
# that the last two censuses reveal.** This chapter derives the method, carries a whole state through
# it in ten steps, and tries it where the truth is known. We follow {cite:t}`gonzaga2014` and
# {cite:t}`cedeplar`, and know Duchesne's own paper of 1989 only as they cite it.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import SourceUnavailable, data, plots, project
from municipop.methods import closure, duchesne, extremes, interpolation
from municipop.methods.arrays import ratio
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
state = "RN"  # these four are for the section "Your state"
censuses = [2010, 2022]
revision = 2024
municipality = None  # a name, such as "Caicó"; None takes the slowest to grow

# %% [markdown]
# ## Two towns in one state
#
# We begin with two of the papers' tables: a projection, and rates of migration.

# %%
annex = data.published("gonzaga2014_annex_population")
printed = annex.groupby(["name", "year"])["population"].sum().unstack()
printed = printed.loc[["Rio Grande do Norte", "Parnamirim", "Severiano Melo"]]

migration = data.published("cedeplar_annex22_net_migration")
migration = migration.pivot_table(index="age", columns="state", values="rate")

plots.table(printed[[2010, 2020, 2030]].rename_axis("People"))

# %% [markdown]
# {cite:t}`gonzaga2014` applied the method to Rio Grande do Norte, which was to grow by
# {eval}`percent(printed[2030].iloc[0] / printed[2010].iloc[0] - 1)` in twenty years. They have
# Parnamirim, next door to the capital, more than doubling. They have Severiano Melo, in the
# interior, losing over half its people.
# <!-- check: (printed[2030] / printed[2010]).iloc[1] > 2 and (printed[2030] / printed[2010]).iloc[2] < 0.5 -->
# Births and deaths cannot open such a gap. It takes migration, a boundary that moved, or a faulty
# count.
#
# Migrants are not a cross-section. {numref}`fig-duchesne-migration` shows who moved between states
# in the five years to 2010. Piauí lost a net {eval}`number(-migration.at[20, "PI"])` in every
# thousand of those aged 20 to 24, and hardly anyone over 50.
# <!-- check: migration.loc[50:, "PI"].min() > migration.at[20, "PI"] / 10 -->
# A place that loses its young adults also loses the children they would have had, and so it ages
# twice over. To see this coming, a method has to follow each age separately.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.7))
for code, colour, marker in (
    ("GO", plots.BLUE, "o"),
    ("SP", plots.GREEN, "s"),
    ("PI", plots.RED, "^"),
):
    rates = migration[code].iloc[:-2]
    ax.plot(
        rates.index + 2.5, rates, color=colour, marker=marker, ms=3.5, label=data.state_name(code)
    )
ax.axhline(0, color=plots.INK, linewidth=0.8)
ax.set(xlabel="Age", ylabel="Net migrants per thousand")
ax.legend(loc="lower right")
plots.figure(
    fig,
    "fig-duchesne-migration",
    "Net migration of three states by age, 2005 to 2010: the mean of the men's and women's rates in Cedeplar's Annex 2.2.",
)

# %% [markdown]
# ## What it needs and assumes
#
# It needs two censuses of the small areas, by sex and five-year age and on the same boundaries. It
# also needs a control by sex and age: the projection of the larger area. It assumes that:
#
# 1. **The control is right.** All future change in mortality and fertility comes from it.
# 2. **Differences last.** A town that lost a tenth of its school-leavers, relative to the state,
#    will lose a tenth of every later class too.
# 3. **The censuses are alike.** People missed by one census and found by the other look like
#    migrants, unless the whole state was missed in the same proportion.
#
# Men and women are projected separately, so the equations leave sex out.
#
# ## Following a cohort
#
# A **cohort** (*coorte*) is the people born in the same five years. Those aged 15 to 19 at one
# census are 25 to 29 at the next, ten years on, wherever they then live. On a *Lexis diagram*, with
# time across and age upward, a cohort is a diagonal band ({numref}`fig-duchesne-lexis`).

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 4.2))


def band(start, end, age, **style):
    rise = end - start
    ax.fill([start, end, end, start], [age, age + rise, age + rise + 5, age + 5], lw=0, **style)


for age, colour, words in (
    (10, plots.ORANGE, "Aged 10–14,\nthen 20–24"),
    (15, plots.BLUE, "Aged 15–19,\nthen 25–29"),
):
    band(2012, 2022, age, color=colour, alpha=0.22)
    band(2012 + 15 - age, 2017 + 15 - age, 15, color=colour, alpha=0.6)
    ax.text(2011.5, age + 2.5, words, ha="right", va="center")
    for x, y in ((2012, age), (2022, age + 10)):
        ax.plot([x, x], [y, y + 5], color=colour, lw=5, solid_capstyle="butt")
band(2022, 2027, 15, color=plots.GREEN, alpha=0.6)
band(2027, 2032, 15, color=plots.GREEN, alpha=0.25)
for x, words in ((2014.5, "Seen"), (2019.5, "Seen"), (2024.5, "Projected"), (2029.5, "Projected")):
    ax.text(x, 20, words, ha="center", va="center", rotation=45, rotation_mode="anchor")
for x, words in ((2012, "Earlier census"), (2022, "Later census")):
    ax.axvline(x, color=plots.INK, linewidth=0.8, zorder=1.5)
    ax.text(x, 32.5, words, ha="center")
ax.set(xlim=(2004.5, 2033), ylim=(8, 32), xticks=range(2012, 2033, 5), aspect=1)
ax.set(xlabel="Year", ylabel="Age", yticks=range(10, 31, 5))
plots.figure(
    fig,
    "fig-duchesne-lexis",
    "A Lexis diagram. Two cohorts went from 15–19 to 20–24 between the censuses (dark blue and dark orange). What happened to them is applied to every cohort that does so later (green).",
)

# %% [markdown]
# Write $R_x(t)$ for the control's people aged $x$ to $x + 4$ at time $t$. Over five years, a cohort
# of the state is multiplied by
#
# $$
# S_x(t) = \frac{R_{x+5}(t+5)}{R_x(t)}.
# $$ (eq-duchesne-survival)
#
# The papers call this a survival ratio (*relação de sobrevivência*), but it holds the state's
# migration as well as its deaths, and can exceed one.
#
# If area $i$ were a small copy of the state, its cohort $N_{i,x}$ would change by $S_x$ too. It is
# not, and the **differential growth factor** $K_{i,x}$ (*fator diferencial de crescimento*) makes up
# the difference:
#
# $$
# N_{i,x+5}(t+5) = N_{i,x}(t)\; S_x(t)\; K_{i,x}.
# $$ (eq-duchesne-step)
#
# That is the whole projection. $S$ changes with time, as the control says. $K$ never changes. It is
# above one where the area gains on the state, and below one where it loses.

# %% [markdown]
# If the censuses were five years apart, we could solve {eq}`eq-duchesne-step` for $K$:
#
# $$
# \begin{aligned}
# K_{i,x} &= \frac{N_{i,x+5}(t+5) \,/\, R_{x+5}(t+5)}{N_{i,x}(t) \,/\, R_x(t)} \\
#         &= \frac{s_{i,x+5}(t+5)}{s_{i,x}(t)}.
# \end{aligned}
# $$ (eq-duchesne-share)
#
# So $K$ is the change in the area's *share* of a cohort. Here $R$ is the sum of the areas at each
# census. An undercount that is the same everywhere cancels, even if it differs by age. Censuses are
# more often ten years apart, at $t_0$ and $t_1$, and then $K$ takes a little more work.
#
# ## A state to work on
#
# To check a method we need the right answer, and no real place offers one. So we use a **simulated
# state** of 40 areas. Its people age a year at a time, under factors that we know, and its censuses
# of 2012 and 2022 count them with random error.

# %%
simulated = data.simulate(areas=40, censuses=(2012, 2022), truth_years=[2042])
census, control = simulated.census(), simulated.control()
inputs = data.load(census, control)

# %% [markdown]
# `inputs.earlier` and `inputs.later` hold the two censuses as arrays with three axes: area, sex (men
# first) and age group. Each formula below treats every area, sex and age at once. To see what it
# does, we watch the women of one town, in the six youngest groups and the oldest. Change `town` to any
# from `"Simulated 01"` to `"Simulated 40"`, and run the steps again.

# %%
town = "Simulated 09"
row = inputs.position(town)
women = (row, 1)  # the town, and the second sex


def show(columns, first_age=0):
    """A table by age: the six youngest groups, and the open one."""
    table = pd.DataFrame(columns)
    ages = first_age + 5 * table.index
    table.index = [f"{x}–{x + 4}" for x in ages[:-1]] + [f"{ages[-1]}+"]
    plots.table(table.iloc[[0, 1, 2, 3, 4, 5, -1]].rename_axis("Age"))


show({"Women, 2012": inputs.earlier[women], "Women, 2022": inputs.later[women]})

# %% [markdown]
# ## Measuring K
#
# ### Step 1: line up the cohorts
#
# Slide the later census back by two age groups, so that each row holds one cohort. Everyone of 70
# and over in 2012 forms one open cohort, since the later census stops at 80 and over. In steps 1 to
# 3, a row's age is that of 2012.

# %%
before, after = duchesne.cohorts(inputs.earlier, inputs.later, inputs.gap)

show({"In 2012": before[women], "In 2022": after[women]})

# %% [markdown]
# ### Step 2: what the state would lead us to expect
#
# Had a cohort changed as the state's did, it would number
#
# $$
# E_{i,x} = N_{i,x}(t_0)\, \frac{R_{x+10}(t_1)}{R_x(t_0)}.
# $$ (eq-duchesne-expected)

# %%
expected = duchesne.expected(before, after)

change = after.sum(axis=0) / before.sum(axis=0)  # axis 0 runs over the areas
show({"In 2012": before[women], "× State's": change[1], "Expected": expected[women]})

# %% [markdown]
# ### Step 3: observed over expected
#
# The **relative cohort ratio** sets what the census found against that:
#
# $$
# \rho_{i,x} = \frac{N_{i,x+10}(t_1)}{E_{i,x}}.
# $$ (eq-duchesne-ratio)

# %%
ratios = ratio(after, expected, empty=1)  # a division that gives 1 for an empty cohort

show({"In 2022": after[women], "Expected": expected[women], "ρ": ratios[women]})

# %% [markdown] tags=["live"]
# Of the women aged 15 to 19 in 2012, {eval}`town` should have had
# {eval}`number(expected[women][3])` ten years later. It had {eval}`number(after[women][3])`, or
# {eval}`percent(ratios[women][3])` as many.

# %% [markdown]
# ### Step 4: from ten years to five
#
# In ten years a cohort moves up two age groups. So $\rho$ is the product of two factors,
# $K_{i,x} K_{i,x+5}$, and its square root stands for one. The Lexis diagram shows that two cohorts
# went from $x$ to $x + 5$: one in the first five years, and one in the second. We average them:
#
# $$
# K_{i,x} = \frac{\sqrt{\rho_{i,x-5}} + \sqrt{\rho_{i,x}}}{2}.
# $$ (eq-duchesne-factor)
#
# The two ends have one cohort each. The factor of 75 and over comes from the open cohort. And of
# the two that went from 0–4 to 5–9, only one was alive at the earlier census. We use it alone, where
# both papers borrow the factor of the next age group.

# %%
measured = duchesne.five_year_factors(ratios, inputs.gap, ages=17)
factors = extremes.balance_sexes(measured)

show({"K, measured": measured[women], "K, guarded": factors[women]})

# %% [markdown] tags=["live"]
# Check the row 15–19 by hand. The roots of {eval}`number(ratios[women][2], 3)` and
# {eval}`number(ratios[women][3], 3)` are {eval}`number(ratios[women][2] ** 0.5, 3)` and
# {eval}`number(ratios[women][3] ** 0.5, 3)`, and their mean is {eval}`number(measured[women][3], 3)`.
# <!-- check: np.isclose(np.sqrt(ratios[women][2:4]).mean(), measured[women][3]) -->
#
# `balance_sexes` is a guard of our own. It stops the men's and the women's factors from
# building a town with far more of one sex, and changes
# {eval}`percent(1 - np.isclose(factors, measured).mean())` of the factors in this state.

# %% [markdown]
# ```{note}
# Both papers average the roots for the area and for the state separately, which comes to nearly the
# same. As printed in our copies, they then *multiply* the two averages. They must be divided, or an
# area that changed exactly as its state did would not have $K = 1$.
# ```
#
# {ref}`A later chapter <new_census>` extends these steps to any gap, such as the twelve years from
# 2010 to 2022.
#
# ## Five years on
#
# ### Step 5: the state's survival ratios
#
# The past has given us $K$. The future comes from the control, by {eq}`eq-duchesne-survival`. Dates
# are in decimal years, so 1 July 2022 is 2022.5. `at_risk` adds the two oldest groups together,
# because both will be 80 or over. Here and in step 6, a row's age is that of 2022.

# %%
now, then = inputs.control_at([2022.5, 2027.5])
survival = duchesne.survival_ratios(now, then)

starting = duchesne.at_risk(now)
show({"State, 2022": starting[1], "Five years on": then[1, 1:], "S": survival[1]})

# %% [markdown]
# ### Step 6: the survivors
#
# A census and a control seldom agree, so we first scale the areas to add up to the control of 2022.
# That is *closure*, equation {eq}`eq-problem-closure`. Then we apply {eq}`eq-duchesne-step`, which
# for the open group reads
#
# $$
# N_{i,80+}(t+5) = N_{i,75+}(t)\; S_{75+}(t)\; K_{i,75+}.
# $$ (eq-duchesne-open)

# %%
people = closure.close(inputs.later, now)
survivors = duchesne.survivors(people, survival, factors)

show(
    {
        "In 2022": duchesne.at_risk(people)[women],
        "× S": survival[1],
        "× K": factors[women],
        "In 2027": survivors[women],
    }
)

# %% [markdown]
# ### Step 7: close them to the control
#
# Each area has its own factors, so nothing makes the survivors add up to the state. We close them,
# in every sex and age group. The rows now have the ages of 2027.

# %%
closed = closure.close(survivors, then[:, 1:])  # every age but the first

scale = then[:, 1:] / survivors.sum(axis=0)
show({"Survivors": survivors[women], "× Scale": scale[1], "Closed": closed[women]}, 5)

# %% [markdown]
# No group of the state needs more than {eval}`percent(abs(scale - 1).max(), 1)` of adjustment.
#
# ### Step 8: the children
#
# Children under five were not born when the five years began. If the area's births $B_i$ in those
# years have been forecast, then
#
# $$
# N_{i,0}(t+5) = B_i \; S_b(t) \; K_{i,b}.
# $$ (eq-duchesne-births)
#
# $S_b$ is the state's ratio of children to births. $K_{i,b}$ is the area's own ratio over the
# state's, in the five years before the later census; without those births we set it to one.
#
# Such forecasts are rare. The usual way is through the **child–woman ratio** (*razão
# criança-mulher*). Take the area's projected women aged 15 to 49, $W_i$, and give them the state's
# number of children per woman, times a **fertility index** $F_i$ from the later census:
#
# $$
# \begin{aligned}
# N_{i,0}(t+5) &= W_i(t+5)\; \frac{R_0(t+5)}{W(t+5)}\; F_i, \\
# F_i &= \frac{N_{i,0}(t_1) \,/\, W_i(t_1)}{R_0(t_1) \,/\, W(t_1)}.
# \end{aligned}
# $$ (eq-duchesne-children)
#
# $W$ is the state's women. The index counts boys and girls together, so every area gets the state's
# balance of the two. The children are then closed like everyone else.


# %%
def fertility_index(counted):
    children = counted[:, :, 0].sum(axis=1, keepdims=True)
    mothers = duchesne.mothers(counted)
    return (children / mothers) / (children.sum() / mothers.sum())


index = fertility_index(inputs.later)

# %%
grown = np.zeros_like(people)
grown[:, :, 1:] = closed

mothers = duchesne.mothers(grown)
per_woman = then[:, 0] / mothers.sum()  # the state's boys and girls
children = duchesne.children_from_women(mothers, per_woman, index)
grown[:, :, 0] = closure.close(children, then[:, 0])

show({"Women, 2022": people[women], "Women, 2027": grown[women]})

# %% [markdown] tags=["live"]
# In 2027 {eval}`town` has {eval}`number(mothers[row, 0])` women of childbearing age. At the
# state's {eval}`number(per_woman[1], 3)` girls a woman, and an index of
# {eval}`number(index[row, 0], 2)`, they have {eval}`number(children[women], 1)` daughters under
# five, or {eval}`number(grown[women][0], 1)` after closure. The pyramid of 2027 is complete.

# %% [markdown]
# ## To the horizon
#
# ### Step 9: repeat
#
# The result of one round is the start of the next. Here are steps 5 to 8 in a loop. Only the control
# changes from round to round: `factors` and `index` stay as they were measured.


# %%
def carry(inputs, factors, index, dates):
    """Every area's people at each date, as (date, area, sex, age)."""
    controls = inputs.control_at(dates)
    path = [closure.close(inputs.later, controls[0])]
    for now, then in zip(controls[:-1], controls[1:], strict=True):
        survival = duchesne.survival_ratios(now, then)
        survivors = duchesne.survivors(path[-1], survival, factors)
        grown = np.zeros_like(path[-1])
        grown[:, :, 1:] = closure.close(survivors, then[:, 1:])
        mothers = duchesne.mothers(grown)
        per_woman = then[:, 0] / mothers.sum()
        children = duchesne.children_from_women(mothers, per_woman, index)
        grown[:, :, 0] = closure.close(children, then[:, 0])
        path.append(grown)
    return np.array(path)


dates = np.arange(2022.5, 2048, 5)
path = carry(inputs, factors, index, dates)

show({int(dates[step]): path[step][women] for step in range(5)})

# %% [markdown]
# Read down a diagonal to follow a cohort, and along a row to follow an age.
#
# ### Step 10: the years between
#
# The loop gives every fifth year, and the control every year. So we draw a smooth curve through each
# area's *share* of a group, and multiply by the control of the year that we want. A point on that
# curve is a weighted sum of the four nearest shares. Change `year` to any from 2022 to 2042.


# %%
def on_1_july(year, inputs, dates, path):
    weights = interpolation.hermite_weights(dates, np.array([year + 0.5]))[0]
    shares = np.zeros_like(path[0])
    for weight, people in zip(weights, path, strict=True):
        shares += weight * closure.shares(people)
    shares = np.maximum(shares, 0)  # beside an empty group the curve can dip
    return closure.close(shares, inputs.control_at([year + 0.5])[0])


year = 2030
ours = on_1_july(year, inputs, dates, path)

show({"Women": ours[women], "Share of the state's": closure.shares(ours)[women]})

# %% [markdown]
# ### The same in one call
#
# `project` takes the same ten steps, and rounds to whole people. `prior="none"` asks for the factors
# as measured; the next chapter explains the alternative.

# %%
result = project(census, control, method="duchesne", prior="none", years=[year])
theirs = result["population"].to_numpy().reshape(ours.shape)

show({"Our steps": ours[women], "The package": theirs[women]})

# %% [markdown] tags=["live"]
# Over all {eval}`number(ours.size)` groups of area, sex and age in {eval}`year`, the largest
# difference is {eval}`number(abs(ours - theirs).max(), 2)` of a person. That is the rounding.
# <!-- check: abs(ours - theirs).max() < 1 -->

# %% [markdown]
# ## Against the truth
#
# {numref}`fig-duchesne-truth` shows all the factors of our town's women, and where twenty years take
# it. The measured factors find the true level. But they wobble around the true curve, because a
# cohort in most of these areas has a few hundred people at most.
# <!-- check: abs(measured[women].mean() - simulated.factors[women].mean()) < 0.02 and np.median(inputs.later) < 400 -->

# %%
projected = on_1_july(2042, inputs, dates, path)
truth = simulated.truth[2042]

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.3))
left.plot(range(0, 80, 5), simulated.factors[women], color=plots.INK, label="True")
left.plot(range(0, 80, 5), measured[women], "o-", ms=3, linewidth=1, label="Measured")
left.axhline(1, color=plots.GREY, linewidth=0.8)
left.set(title="Women's growth factors", xlabel="Age at the start", ylabel="K")
left.margins(y=0.2)
left.legend(loc="upper center", ncols=2, borderpad=0, handlelength=1.2, columnspacing=1)
pyramids = projected[row], truth[row]
plots.pyramid(
    *pyramids, labels=("Projected", "True"), title="People in 2042", percent=False, ax=right
)
right.set_xlabel("← men    women →")
plots.figure(fig, "fig-duchesne-truth", f"{town}: the method beside the truth.")

# %% [markdown]
# Now we score every area, beside a rival that keeps each area's share of every age group constant.

# %%
rival = closure.close(inputs.later, truth.sum(axis=0))
size = inputs.later.sum(axis=(1, 2))
labels = ["Under 5,000", "5,000 to 20,000", "Over 20,000"]
classes = pd.cut(size, [0, 5000, 20000, np.inf], labels=labels)


def errors(people):
    """Mean absolute errors by class of size: of the totals, and by sex and age."""
    total = abs(people.sum(axis=(1, 2)) / truth.sum(axis=(1, 2)) - 1)
    by_age = abs(people / truth - 1).mean(axis=(1, 2))
    each = pd.DataFrame({"Total": total, "By age": by_age})
    return each.groupby(classes, observed=True).mean()


scores = {"Duchesne": errors(projected), "Rival": errors(rival)}
plots.table(
    pd.concat(scores, axis=1).rename_axis("People in 2022"),
    "tab-duchesne-errors",
    "Mean absolute error in 2042 on the simulated state, by size of area.",
    ".1%",
)

# %% [markdown]
# Duchesne's method finds the totals far better ({numref}`tab-duchesne-errors`).
# <!-- check: (2 * scores["Duchesne"]["Total"] < scores["Rival"]["Total"]).all() -->
# By age, its relative advantage grows with the size of the area.
# <!-- check: (scores["Rival"] / scores["Duchesne"])["By age"].is_monotonic_increasing -->
# This test is kind to the method, since the simulated differences really do last for ever.
# Later we {ref}`test it on a real census <backtest>`.
#
# ## Your state
#
# Set `state` in the cell of parameters at the top, and `municipality` if you have one in mind. This
# section alone needs the real censuses. It projects twenty years, or to the end of the control.

# %% tags=["needs-sources"]
choices = {"state": state, "censuses": censuses, "revision": revision}
try:
    with plots.messages() as said:
        real = data.load(**choices, method="duchesne")
        last = min(censuses[1] + 20, real.control_years[-1])
        run = project(**choices, method="duchesne", prior="none", years=[last])
    plots.prose(said.warnings)
except SourceUnavailable as missing:
    real = None
    plots.prose([str(missing)])

# %% tags=["needs-sources"]
if real is not None:
    future = run["population"].to_numpy().reshape(real.later.shape)
    start, end = real.adjusted_totals()[1], future.sum(axis=(1, 2))
    growth = pd.DataFrame({censuses[1]: start, last: end, "Change": end / start - 1})
    growth = growth.set_index(real.areas["name"]).sort_values("Change")
    place = real.position(municipality or growth.index[0])

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: real is not None -->
# {numref}`tab-duchesne-state` shows how far the factors can take a place, and
# {numref}`fig-duchesne-state` what they do to the ages of {eval}`real.areas["name"].iloc[place]`.

# %% tags=["hide-input", "needs-sources"]
if real is not None:
    ends = growth if len(growth) <= 6 else growth.iloc[[0, 1, 2, -3, -2, -1]]
    plots.table(
        ends.rename_axis("Municipality"),
        "tab-duchesne-state",
        f"{real.label}: the slowest and the fastest to grow, with raw factors. The census is scaled to the control.",
        {censuses[1]: ",.0f", "Change": "+.0%"},
    )
    fig, ax = plt.subplots(figsize=(4.2, 3))
    plots.pyramid(
        future[place], real.later[place], labels=(str(last), str(censuses[1])), percent=False, ax=ax
    )
    name = real.areas["name"].iloc[place]
    plots.figure(
        fig, "fig-duchesne-state", f"{name}: the census, and the projection with raw factors."
    )

# %% [markdown]
# Our own steps run on a real state as they stand, provided that both censuses have ages.

# %% tags=["needs-sources"]
has_ages = real is not None and real.earlier.shape[2] > 1
if has_ages:
    first, second = duchesne.cohorts(real.earlier, real.later, real.gap)
    rho = ratio(second, duchesne.expected(first, second), empty=1)
    k = duchesne.five_year_factors(rho, real.gap, ages=real.later.shape[2])
    k = extremes.balance_sexes(k)

    rounds = real.dates[1] + np.arange(0, 30, 5)
    carried = carry(real, k, fertility_index(real.later), rounds)
    by_hand = on_1_july(last, real, rounds, carried).sum(axis=(1, 2))
    apart = abs(by_hand / end - 1)
    lopsided = extremes.lopsided(real.earlier) | extremes.lopsided(real.later)

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: has_ages -->
# Their totals for {eval}`last` differ from those of `project` by a median of
# {eval}`percent(np.median(apart), 2)`, and by at most {eval}`percent(apart.max(), 1)`.

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: has_ages and lopsided.any() -->
# The cause is a second guard, which the simulated state never needed.
# <!-- check: not (extremes.lopsided(inputs.earlier) | extremes.lopsided(inputs.later)).any() and lopsided[apart.argmax()].any() -->
# One sex far outnumbers the other in
# {eval}`listing(real.areas["name"][lopsided.any(axis=1)], most=3)`, and `project` does not let that
# surplus grow old in place.

# %% [markdown]
# ## Three ways to run it
#
# The equations leave choices open, and each paper makes its own. The package offers both, and a
# version of our own. The next two chapters run the papers' versions on the papers' data, beside the published
# results. They also explain the smoothing, the limits and the guards of this table. Note that
# `gonzaga2014` follows the paper's annex where that departs from its text, and that the thresholds
# and the guards in `cedeplar` are ours.
#
# | Method | `gonzaga2014` | `cedeplar` | `duchesne` |
# |---|---|---|---|
# | Factors | Smoothed | Limited when extreme | Smoothed |
# | A cohort takes the $K$ of | The group it enters | The group it leaves | The group it leaves |
# | Mothers' ages | 15–49 | 15–44 | 15–49 |
# | Fertility index | No | Yes | Yes, smoothed |
# | Guards on the sex ratio | No | Yes | Yes |
#
# All three take `prior` for the smoothing, `fertility_index`, and `births` for equation
# {eq}`eq-duchesne-births`. From a terminal:
#
# ```text
# municipop project --state RN --method duchesne --years 2030,2040 --out rn.csv
# ```

# %% [markdown]
# ## Where it breaks
#
# **Chance is taken for a trend.** In a small area a few families make the difference between one
# factor and another, and the method repeats their moves for ever. The smallest simulated area has
# {eval}`number(size.min())` people. Its true factors lie between
# {eval}`number(simulated.factors[size.argmin()].min(), 2)` and
# {eval}`number(simulated.factors[size.argmin()].max(), 2)`, and its measured ones between
# {eval}`number(measured[size.argmin()].min(), 2)` and
# {eval}`number(measured[size.argmin()].max(), 2)`. The next chapter treats this.
#
# **One event is taken for a trend.** Factors compound. If a dam doubles a town's share of the state
# between two censuses ten years apart, the method doubles it again in every later decade:
# eightfold in thirty years, but for closure. Smoothing cannot help, since the workers were really
# there. {ref}`Cedeplar's version <cedeplar>` sets limits.
#
# **Some people do not age in place.** A prison or a university is refilled with people of the same
# age. The method expects them to stay and grow old, and a new institution to be built again every
# decade. Our {ref}`guards on the sex ratio <cedeplar>` catch the cases that involve mostly one sex.
#
# **Peaks are flattened.** Equation {eq}`eq-duchesne-factor` mixes each age with the one before and
# the one after. A sharp exodus at one age is spread over three, as {ref}`ex-duchesne-peak` shows.

# %% [markdown]
# ## Exercises
#
# ```{exercise} A cohort with a pencil
# :label: ex-duchesne-pencil
#
# In an invented town, the men aged 20–24 at one census number 400, and ten years later those aged
# 30–34 number 324. The next cohort up goes from 300 to 363. In the state, both cohorts keep their
# size.
#
# 1. Find $K$ for those who go from 25–29 to 30–34.
# 2. The town now has 350 men aged 25–29, and $S = 0.98$. Project them five years.
# 3. You learn that the later census missed a tenth of the men in every town. What happens to $K$?
# ```
#
# ```{solution-start} ex-duchesne-pencil
# :class: dropdown
# ```

# %%
roots = np.sqrt([324 / 400, 363 / 300])
factor = roots.mean()
men = 350 * 0.98 * factor

# %% [markdown]
# The roots are {eval}`number(roots[0], 1)` and {eval}`number(roots[1], 1)`, so $K$ is
# {eval}`number(factor)`: at this age the town moves with the state. It will have
# {eval}`number(men)` men aged 30–34. An even undercount lowers the town's count and the state's in
# the same proportion, and cancels in equation {eq}`eq-duchesne-ratio`. $K$ stays as it is.
#
# ```{solution-end}
# ```
#
# ```{exercise} A sharp exodus
# :label: ex-duchesne-peak
#
# A town loses 36% of each cohort as it goes from 15–19 to 20–24, and otherwise moves with its
# state. Write down its true factors for the seven groups from 0–4 to 30 and over, and the six ten-year
# ratios $\rho$ that they give. What does `duchesne.five_year_factors(rho, gap=10, ages=8)` recover?
# Does a cohort that lives through all these ages end at the right size?
# ```
#
# ```{solution-start} ex-duchesne-peak
# :class: dropdown
# ```

# %%
true = np.array([1, 1, 1, 0.64, 1, 1, 1])
rho = true[:-1] * true[1:]
found = duchesne.five_year_factors(rho, gap=10, ages=8)

show({"True K": true, "Recovered": found})

# %% [markdown]
# The loss is spread over three age groups. The product of the factors is
# {eval}`number(found.prod(), 3)`, nearly right, so the older groups and the total are little harmed.
# <!-- check: abs(found.prod() - 0.64) < 0.01 and (found < 0.999).sum() == 3 -->
# But the projection has too few people aged 15–19 and too many aged 20–24, which matters to someone
# planning a secondary school.
# <!-- check: found[:3].prod() < 1 and found[:4].prod() > 0.64 -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Three ways to count children
# :label: ex-duchesne-children
#
# Project the simulated state to 2042 three times: with `fertility_index=False`, with
# `fertility_index=True`, and with `births=simulated.births()`, the true births. Which comes closest
# to each area's children under five in `truth`? Is the contest fair?
# ```
#
# ```{solution-start} ex-duchesne-children
# :class: dropdown
# ```

# %%
ways = {
    "The state's ratio": {"fertility_index": False},
    "A fertility index": {"fertility_index": True},
    "The true births": {"births": simulated.births()},
}
true_children = truth[:, :, 0].sum(axis=1)
misses = pd.Series(name="Median error", dtype=float)
for way, option in ways.items():
    trial = project(census, control, method="duchesne", years=[2042], **option)
    young = trial[trial["age"] == 0].groupby("area", observed=True)["population"].sum()
    misses[way] = (young / true_children - 1).abs().median()

plots.table(misses, formats=".1%")

# %% [markdown]
# The index helps, because the simulated areas do differ in fertility and always will. Real
# differences tend to narrow. Births win, but unfairly: these are the true future births, which no
# planner has.
# <!-- check: misses.is_monotonic_decreasing -->
# Equation {eq}`eq-duchesne-births` is only as good as the forecast that is fed to it.
#
# ```{solution-end}
# ```
#
# ## References
#
# Equations {eq}`eq-duchesne-births`, {eq}`eq-duchesne-step`, {eq}`eq-duchesne-open`,
# {eq}`eq-duchesne-share` and {eq}`eq-duchesne-factor` are (1) to (5) of {cite:t}`gonzaga2014`, the last
# with its product corrected to a ratio. The child–woman ratio and the fertility index are set out in
# {cite:t}`cedeplar`. Both credit the method to Duchesne (1989), in CELADE's *Métodos para
# proyecciones subnacionales de población*. The guards and the curve of step 10 are ours.
