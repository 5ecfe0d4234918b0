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
# that the last two censuses reveal.** This chapter derives the method, works one cohort by hand and
# tries it where the truth is known. We follow {cite:t}`gonzaga2014` and {cite:t}`cedeplar`, and
# know Duchesne's own paper of 1989 only as they cite it.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.evidence.gonzaga2014 import annex
from municipop.plots.display import figure, prose, table
from municipop.plots.pyramids import pyramid
from municipop.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, WIDTH
from municipop_tables import journal

# %% [markdown]
# ## Two towns in one state

# %% tags=["remove-input"]
printed = annex().groupby("area").sum()
suburb, interior, whole = printed.loc["2403251"], printed.loc["2413607"], annex(state=True).sum()
rates = bundled.published("cedeplar_annex22_net_migration")
rates = rates.pivot_table(index="age", columns="state", values="rate")
prose(f"""
{{cite:t}}`gonzaga2014` applied the method to Rio Grande do Norte, which was to grow by
{whole[2030] / whole[2010] - 1:.0%} between 2010 and 2030. They have Parnamirim, next door to the
capital, growing from {suburb[2010]:,.0f} people to {suburb[2030]:,.0f}. They have Severiano Melo, in
the interior, shrinking from {interior[2010]:,.0f} to {interior[2030]:,.0f}. Births and deaths cannot
open such a gap. It takes migration, a boundary that moved, or a faulty count.

Migrants are not a cross-section. {{numref}}`fig-duchesne-migration` shows who moved between
states in the five years to 2010. Piauí lost a net {-rates.at[20, "PI"]:.0f} in every thousand of those
aged 20 to 24, and hardly anyone over 50. A place that loses its young adults also loses the children
they would have had, and so it ages twice over. To see this coming, a method has to follow each age
separately.
""")

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 3))
for code, colour, shift in (
    ("GO", BLUE, (14, 0)),
    ("SP", GREEN, (-21, -32)),
    ("PI", RED, (-32, -3)),
):
    ax.plot(rates.index[:-2] + 2.5, rates[code][:-2], "o-", color=colour, markersize=3)
    where = {"xytext": shift, "textcoords": "offset points"}
    ax.annotate(bundled.STATES[code][1], (22.5, rates.at[20, code]), color=colour, **where)
ax.axhline(0, color=INK, linewidth=0.8)
ax.set(xlabel="Age", ylabel="Net migrants per thousand")
figure(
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
fig, ax = plt.subplots(figsize=(WIDTH, 4.4))


def band(start, end, age, **style):
    rise = end - start
    ax.fill([start, end, end, start], [age, age + rise, age + rise + 5, age + 5], lw=0, **style)


for age, colour, words in (
    (10, ORANGE, "Aged 10–14,\nthen 20–24"),
    (15, BLUE, "Aged 15–19,\nthen 25–29"),
):
    band(2012, 2022, age, color=colour, alpha=0.22)
    band(2012 + 15 - age, 2017 + 15 - age, 15, color=colour, alpha=0.6)
    ax.text(2011.6, age + 2.5, words, ha="right", va="center", color=INK)
    ax.plot([2012, 2012], [age, age + 5], color=colour, lw=5, solid_capstyle="butt")
    ax.plot([2022, 2022], [age + 10, age + 15], color=colour, lw=5, solid_capstyle="butt")
band(2022, 2027, 15, color=GREEN, alpha=0.6)
band(2027, 2032, 15, color=GREEN, alpha=0.25)
for year, words in (
    (2014.5, "Seen"),
    (2019.5, "Seen"),
    (2024.5, "Projected"),
    (2029.5, "Projected"),
):
    ax.text(year, 20, words, ha="center", va="center", rotation=45, rotation_mode="anchor")
for year, words in ((2012, "Earlier census"), (2022, "Later census")):
    ax.axvline(year, color=INK, linewidth=0.8, zorder=1.5)
    ax.text(year, 32.5, words, ha="center")
ax.set(xlim=(2006.5, 2033), ylim=(8, 32), xticks=range(2012, 2033, 5), aspect=1)
ax.set(xlabel="Year", ylabel="Age", yticks=range(10, 31, 5))
figure(
    fig,
    "fig-duchesne-lexis",
    "A Lexis diagram. Two cohorts took the step from 15–19 to 20–24 between the censuses (dark blue and dark orange). What happened to them is applied to every cohort that takes that step later (green).",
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
#
# ## Measuring K
#
# Suppose first that the censuses were five years apart. Solving {eq}`eq-duchesne-step` for $K$ gives
#
# $$
# K_{i,x} = \frac{N_{i,x+5}(t+5) \,/\, R_{x+5}(t+5)}{N_{i,x}(t) \,/\, R_x(t)}
#         = \frac{s_{i,x+5}(t+5)}{s_{i,x}(t)}.
# $$ (eq-duchesne-share)
#
# So $K$ is the change in the area's *share* of a cohort. Here $R$ is the sum of the areas at each
# census. An undercount that is the same everywhere cancels, even if it differs by age.
#
# Censuses are more often ten years apart, at $t_0$ and $t_1$. We then see each cohort take two steps
# at once, and its **relative cohort ratio** is
#
# $$
# \rho_{i,x} = \frac{N_{i,x+10}(t_1) \,/\, N_{i,x}(t_0)}{R_{x+10}(t_1) \,/\, R_x(t_0)}.
# $$ (eq-duchesne-ratio)
#
# This is the product of two factors, $K_{i,x} K_{i,x+5}$, so its square root stands for one. The
# Lexis diagram shows that two cohorts took the step from $x$ to $x + 5$. For one it was the first
# step, and for the other the second. We average them:
#
# $$
# K_{i,x} = \frac{\sqrt{\rho_{i,x-5}} + \sqrt{\rho_{i,x}}}{2}.
# $$ (eq-duchesne-factor)
#
# {ref}`A later chapter <new_census>` extends this to any gap, such as the twelve years from 2010 to 2022.
#
# ```{note}
# Both papers average the roots for the area and for the state separately, which comes to nearly the
# same. As printed in our copies, they then *multiply* the two averages. They must be divided, or an
# area that changed exactly as its state did would not have $K = 1$.
# ```
#
# ## The oldest and the youngest
#
# **The open group.** The last age group, $\omega$ and over, has no upper limit. With $\omega = 80$,
# it is formed by everyone who was 75 or over five years before:
#
# $$
# N_{i,80+}(t+5) = N_{i,75+}(t)\; S_{75+}(t)\; K_{i,75+}.
# $$ (eq-duchesne-open)
#
# Its factor comes from the one open cohort, aged 70 and over at the earlier census.
#
# **The first step.** Only one of the two cohorts that went from 0–4 to 5–9 was alive at the earlier
# census. We use it alone: $K_{i,0} = \sqrt{\rho_{i,0}}$. Both papers borrow the factor of the next
# age group instead.
#
# **Children under five** were not born when the step began. If the area's births $B_i$ in those five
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
# criança-mulher*). Project the area's women of childbearing age, $W_i$, and give them the state's
# number of children per woman, times a **fertility index** $F_i$ from the later census:
#
# $$
# N_{i,0}(t+5) = W_i(t+5)\; \frac{R_0(t+5)}{W(t+5)}\; F_i,
# \qquad F_i = \frac{N_{i,0}(t_1) \,/\, W_i(t_1)}{R_0(t_1) \,/\, W(t_1)}.
# $$ (eq-duchesne-children)
#
# $W$ is the state's women. The index counts boys and girls together, so every area gets the state's
# balance of the two.
#
# After each step the areas are closed to the control in every sex and age group, by equation
# {eq}`eq-problem-closure`. The next step starts from the result.
#
# ## One cohort by hand
#
# To check a method we need the right answer, and no real place offers one. So we use a **simulated
# state** of 40 areas. Its people age a year at a time, under factors that we know, and its two
# censuses count them with random error.

# %%
from municipop.simulate import simulate

state = simulate(censuses=(2012, 2022), truth_years=[2042])
census, control = state.census(), state.control()

# %% [markdown]
# Take the women of area SIM09 who are 15 to 19 in 2022. How many will live there in 2027? We need
# the two cohorts of the Lexis diagram, in the area and in the state.

# %%
women = census[census["sex"] == "female"]
R = women.groupby(["year", "age"])["population"].sum()
N = women[women["area"] == "SIM09"].set_index(["year", "age"])["population"]

rho = {x: (N[2022, x + 10] / N[2012, x]) / (R[2022, x + 10] / R[2012, x]) for x in (10, 15)}
K = (rho[10] ** 0.5 + rho[15] ** 0.5) / 2

# %% tags=["remove-input"]
rows = {
    f"{x}–{x + 4}": [
        N[2012, x],
        N[2022, x + 10],
        R[2012, x],
        R[2022, x + 10],
        rho[x],
        rho[x] ** 0.5,
    ]
    for x in rho
}
columns = ["Area, 2012", "Area, 2022", "State, 2012", "State, 2022", "ρ", "√ρ"]
table(
    pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("Age in 2012"),
    "tab-duchesne-cohorts",
    "Two cohorts of women in the simulated area SIM09.",
    {"ρ": ".4f", "√ρ": ".4f"},
)
prose(f"""
The mean of the two roots is $K = {K:.4f}$. Relative to the state, the area loses {1 - K:.0%} of
its young women on this step. Now equations {{eq}}`eq-duchesne-survival` and
{{eq}}`eq-duchesne-step`:
""")

# %%
future = control[control["sex"] == "female"].set_index(["year", "age"])["population"]
S = future[2027, 20] / future[2022, 15]
print(f"{N[2022, 15]:.0f} × {S:.4f} × {K:.4f} = {N[2022, 15] * S * K:.1f}")

# %% [markdown]
# The package does this for every area, sex and age. `prior="none"` asks for the factors as measured;
# the next chapter explains the alternative.

# %%
from municipop import project

result = project(census, control, method="duchesne", prior="none", years=[2027, 2042])
result.query("area == 'SIM09' and year == 2027 and sex == 'female' and age == 20")

# %% tags=["remove-input"]
from municipop.projection.cohort import Settings, growth_factors
from municipop.projection.gather import gather

(inputs,) = gather(census, control)
measured = growth_factors(inputs, Settings(prior="none", hold_surplus=False))
town = inputs.areas.index.get_loc("SIM09")
assert np.isclose(measured[town, 1, 3], K)
projected = result["population"].to_numpy().reshape(40, 2, 2, 17)  # area, year, sex, age
closure = future[2027, 20] / (inputs.later[:, 1, 3] * S * measured[:, 1, 3]).sum()
assert abs(N[2022, 15] * S * K * closure - projected[town, 0, 1, 4]) < 1
prose(f"""
The two differ only by closure. Over all 40 areas, this cohort has to be multiplied by {closure:.4f}
to meet the control, which gives {N[2022, 15] * S * K * closure:.1f} women before rounding.

## The whole state, against the truth

{{numref}}`fig-duchesne-truth` shows all the women's factors for SIM09, and where four steps take
the area. The measured factors find the true level, well below one. But they wobble around the true
curve by as much as it varies with age, because a cohort here has only a few hundred people.
""")

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.3))
ages = np.arange(0, 80, 5)
left.plot(ages, state.factors[town, 1], color=INK, label="True")
left.plot(ages, measured[town, 1], "o-", color=BLUE, markersize=3, linewidth=1, label="Measured")
left.axhline(1, color=GREY, linewidth=0.8)
left.set(title="Women's growth factors", xlabel="Age at the start of the step", ylabel="K")
left.legend(loc="upper right", bbox_to_anchor=(1, 0.93))
pyramid(
    projected[town, 1],
    state.truth[2042][town],
    labels=("Projected", "True"),
    title="People in 2042",
    percent=False,
    ax=right,
)
figure(fig, "fig-duchesne-truth", "The simulated area SIM09: the method beside the truth.")

# %% tags=["remove-input"]
from municipop.methods.closure import close

truth, size = state.truth[2042], inputs.later.sum(axis=(1, 2))
classes = pd.cut(
    size, [0, 5e3, 2e4, np.inf], labels=["Under 5,000", "5,000 to 20,000", "Over 20,000"]
)
rivals = {"constant share": close(inputs.later, truth.sum(axis=0)), "Duchesne": projected[:, 1]}
errors = pd.DataFrame(
    {
        f"Total, {name}": abs(x.sum(axis=(1, 2)) / truth.sum(axis=(1, 2)) - 1)
        for name, x in rivals.items()
    }
    | {f"By age, {name}": abs(x / truth - 1).mean(axis=(1, 2)) for name, x in rivals.items()}
)
errors = 100 * errors.groupby(classes).mean().rename_axis("People in 2022")
gain = errors["By age, constant share"] / errors["By age, Duchesne"]
assert gain.is_monotonic_increasing and (errors.iloc[:, 1] < errors.iloc[:, 0]).all()
prose("""
{numref}`tab-duchesne-errors` scores all 40 areas, beside a projection that keeps each area's share
of every age group constant. Duchesne's method finds the totals far better. By age, its advantage
grows with the size of the area.
""")
table(
    errors,
    "tab-duchesne-errors",
    "Mean absolute error in 2042, in percent, on the simulated state. “By age” averages over the groups of sex and age.",
    ".1f",
)

# %% [markdown]
# This test is kind to the method, since the simulated differences really do last for ever.
# Later we {ref}`test it on a real census <backtest>`.
#
# ## Three ways to run it
#
# The equations leave choices open, and each paper makes its own. The package offers both, and a
# default. The next two chapters run the papers' versions on the papers' data, beside the published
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
# All three take `--prior` for the smoothing, `--fertility-index` or `--no-fertility-index`, and
# `--births FILE` for equation {eq}`eq-duchesne-births`. From a terminal:
#
# ```text
# municipop project --state RN --method duchesne --years 2030,2040 --out rn.csv
# ```
#
# ## Where it breaks

# %% tags=["remove-input"]
smallest = size.argmin()
low, high = measured[smallest].min(), measured[smallest].max()
prose(f"""
**Chance is taken for a trend.** In a small area a few families make the difference between one
factor and another, and the method repeats their moves for ever. The smallest simulated area has
{size[smallest]:.0f} people. Its true factors lie between
{state.factors[smallest].min():.2f} and {state.factors[smallest].max():.2f}, and its measured ones between
{low:.2f} and {high:.2f}. The next chapter treats this.

**One event is taken for a trend.** Factors compound. If a dam doubles a town's share of the state
between two censuses ten years apart, the method doubles it again in every later decade:
eightfold in thirty years, but for closure. Smoothing cannot help, since the workers were really there.
{{ref}}`Cedeplar's version <cedeplar>` sets limits.

**Some people do not age in place.** A prison or a university is refilled with people of the same
age. The method expects them to stay and grow old, and a new institution to be built again every
decade. Our {{ref}}`guards on the sex ratio <cedeplar>` catch the cases that involve mostly
one sex.

**Peaks are flattened.** Equation {{eq}}`eq-duchesne-factor` mixes each step with the one before and
the one after. A sharp exodus at one age is spread over three steps, as
{{ref}}`ex-duchesne-peak` shows.
""")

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
# 1. Find $K$ for the step from 25–29 to 30–34.
# 2. The town now has 350 men aged 25–29, and $S = 0.98$. Project them five years.
# 3. You learn that the later census missed a tenth of the men in every town. What happens to $K$?
# ```
#
# ```{solution-start} ex-duchesne-pencil
# :class: dropdown
# ```

# %%
factor = ((324 / 400) ** 0.5 + (363 / 300) ** 0.5) / 2
print(f"K = {factor:.2f}, and {350 * 0.98 * factor:.0f} men")

# %% [markdown]
# The roots are 0.9 and 1.1, so the town moves with the state on this step. An even undercount lowers
# the town's count and the state's in the same proportion, and cancels in equation
# {eq}`eq-duchesne-ratio`. $K$ stays as it is.
#
# ```{solution-end}
# ```
#
# ```{exercise} A sharp exodus
# :label: ex-duchesne-peak
#
# A town loses 36% of each cohort on the step from 15–19 to 20–24, and otherwise moves with its
# state. Write down its true factors and its ten-year ratios $\rho$. What does
# `five_year_factors` recover? Does a cohort that lives through all the steps end at the right size?
# ```
#
# ```{solution-start} ex-duchesne-peak
# :class: dropdown
# ```

# %%
from municipop.methods.duchesne import five_year_factors

true = np.array([1, 1, 1, 0.64, 1, 1, 1])  # steps that start at 0, 5, 10, ...
found = five_year_factors(true[:-1] * true[1:], gap=10, ages=8)
print(found, f"product {found.prod():.3f}")

# %% [markdown]
# The loss is spread over three steps. Its product is nearly right, so the older groups and the total
# are little harmed. But the projection has too few people aged 15–19 and too many aged 20–24, which
# matters to someone planning a secondary school.
#
# ```{solution-end}
# ```
#
# ```{exercise} Three ways to count children
# :label: ex-duchesne-children
#
# Project the simulated state to 2042 with no fertility index, with one, and with the true births
# from `state.births()`. Which comes closest to each area's true number of children under five? Is
# the contest fair?
# ```
#
# ```{solution-start} ex-duchesne-children
# :class: dropdown
# ```

# %%
true_children = state.truth[2042][:, :, 0].sum(axis=1)
for label, choice in {
    "the state's ratio": {"fertility_index": False},
    "a fertility index": {"fertility_index": True},
    "the true births": {"births": state.births()},
}.items():
    with journal.keep(quiet=True):  # holds back the package's notes
        run = project(census, control, method="duchesne", years=[2042], **choice)
    children = run[run["age"] == 0].groupby("area")["population"].sum()
    print(f"{label}: median error {(children / true_children - 1).abs().median():.1%}")

# %% [markdown]
# The index helps, because the simulated areas do differ in fertility and always will. Real
# differences tend to narrow. Births win, but unfairly: these are the true future births, which no
# planner has. Equation {eq}`eq-duchesne-births` is only as good as the forecast that is fed to it.
#
# ```{solution-end}
# ```
#
# ## References
#
# Equations {eq}`eq-duchesne-births`, {eq}`eq-duchesne-step`, {eq}`eq-duchesne-open`,
# {eq}`eq-duchesne-share` and {eq}`eq-duchesne-factor` are (1) to (5) of {cite:t}`gonzaga2014`, the last
# with its product corrected to a ratio. The child–woman ratio and the fertility index are set out in {cite:t}`cedeplar`. Both credit the method
# to Duchesne (1989), in CELADE's *Métodos para proyecciones subnacionales de población*.
