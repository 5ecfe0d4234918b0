# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (flat_states)=
# # When a state stops growing
#
# {ref}`AiBi <aibi>` and {ref}`ProjPeq <projpeq>` both share out a state's *growth*. That was natural
# for Amazonas in 2007. But what is a municipality's part of the growth, when there is none?
#
# This chapter shows how the two methods fail in a flat or shrinking state, and why. It then derives
# the *stable* forms that the package uses by default, and tests them against a census. The stable
# forms are ours. The chapters that reproduce the papers keep the papers' own.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, project
from municipop.data import bundled
from municipop.data.censuses import CENSUS_DATES, census_totals
from municipop.data.revisions import revision_totals
from municipop.evidence import amazonas
from municipop.evidence.rows import error_percent
from municipop.methods import aibi, projpeq
from municipop.methods.arrays import group_sums
from municipop.plots.display import figure, prose, table
from municipop.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, THOUSANDS, WIDTH
from municipop.projection.aibi import MOST_STRETCH, elapsed
from municipop.projection.gather import gather
from municipop.projection.options import Options
from municipop.projection.population import run
from municipop.projection.projpeq import coefficients, regions_of
from municipop_tables import journal

register = bundled.register()
names = register["name"]
state_names = pd.Series({state: name for state, (_, name) in bundled.STATES.items()})
counts = pd.DataFrame({year: census_totals(year, 2022) for year in (2010, 2022)})
by_state = counts.groupby(register["state"]).sum()
controls = revision_totals(2024).drop(columns="BR")
inputs = {each.state: each for each in gather(state="all")}
years = np.arange(2023, 2051)

# %% tags=["remove-input"]
growth, peak = by_state[2022] / by_state[2010] - 1, controls.idxmax()
assert peak["AL"] == peak["RS"]
prose(f"""
## The end of growth

Between the censuses of 2010 and 2022, Alagoas grew by {growth["AL"]:.1%} and Rio de Janeiro by
{growth["RJ"]:.1%}. Those figures are for the whole twelve years. In IBGE's revision of 2024, Alagoas
and Rio Grande do Sul reach their peak in {peak["AL"]} and Rio de Janeiro in {peak["RJ"]}. By 2050,
{(peak < 2050).sum()} of the {len(peak)} states are shrinking ({{numref}}`fig-flat_states-peaks`).
""")

# %% tags=["hide-input"]
index = 100 * (controls / controls.loc[2022]).loc[2010:2050]
fig, ax = plt.subplots(figsize=(WIDTH, 3.4))
ax.plot(index, color=GREY, linewidth=0.5, alpha=0.7)
for state, colour, shift in (("AM", GREEN, 0), ("BA", BLUE, 2), ("AL", RED, 1), ("RS", ORANGE, -4)):
    ax.plot(index[state], color=colour, linewidth=2)
    end = (2050, index.at[2050, state])
    ax.annotate(
        state_names[state], end, (5, shift), textcoords="offset points", color=colour, va="center"
    )
turning = peak[peak < 2050]
ax.plot(turning, [index.at[year, x] for x, year in turning.items()], "o", color=INK, markersize=2.5)
ax.set(ylim=(82, 124), xlim=(2010, 2050), ylabel="Population (2022 = 100)")
figure(
    fig,
    "fig-flat_states-peaks",
    "The states in IBGE's revision of 2024. A dot marks each peak before 2050. The fastest growers leave the scale.",
)

# %% [markdown]
# ## Three failures
#
# ### Dividing by almost nothing
#
# AiBi's coefficient $a_i$ is an area's change divided by the state's. A state can stand still while
# its municipalities change a great deal, and then the coefficients are huge. Here is Alagoas, on the
# counts themselves, with no correction for the people that they missed.

# %%
alagoas = counts[register["state"] == "AL"]
earlier, later = alagoas[2010].to_numpy(), alagoas[2022].to_numpy()

a, b = aibi.coefficients(earlier, later)
in_2024 = aibi.project(earlier, later, [controls.at[2024, "AL"]])[0]

# %% tags=["remove-input"]
numbers, states = pd.factorize(register.loc[counts.index, "state"])
everywhere = aibi.project(*counts.to_numpy().T, controls.loc[[2024], states], numbers)[0]
adjusted = {state: each.adjusted_totals() for state, each in inputs.items()}
prose(f"""
The state gained {later.sum() - earlier.sum():,.0f} people, and its capital,
{names[alagoas.index[a.argmax()]]}, gained {(later - earlier).max():,.0f}. So the capital receives
{a.max():.1f} people for each one that the state adds. IBGE's figure for 2024 is
{controls.at[2024, "AL"] - later.sum():,.0f} above the count, and that is enough to leave
{(in_2024 < 0).sum()} of the {len(later)} municipalities with a negative population, two years after
the census. In all of Brazil there are {(everywhere < 0).sum()}.

Most of that excess is not growth but people whom the census missed. The package first scales both
censuses to IBGE's revision, as {{ref}}`the last chapter <new_census>` explains, and Alagoas then grows by
{adjusted["AL"][1].sum() / adjusted["AL"][0].sum() - 1:.1%}. Our other examples from 2022 use
scaled censuses. Scaling helps, but by luck: some state, or some microregion, will always be close to zero.
""")

# %% [markdown]
# ### Running backwards
#
# AiBi ties each municipality to the state's size. When the state shrinks, every municipality retraces
# its steps. A booming suburb starts to lose people, and a town that was emptying fills up again, for
# no reason but the sign of the state's growth.

# %% tags=["hide-input"]
al = inputs["AL"]
span = np.arange(2023, 2071)
first, second = adjusted["AL"]
papers = aibi.project(first, second, al.control_totals(span + 0.5))
stable = run(al, "aibi", span)[:, :, 0, 0]
large = np.flatnonzero(second > 30_000)
winner, loser = large[np.argsort((second / first)[large])[[-1, 0]]]

fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
for ax, area in zip(axes, (winner, loser), strict=True):
    ax.plot(al.dates, [first[area], second[area]], "o:", color=INK, label="Censuses")
    ax.plot(span + 0.5, papers[:, area], color=RED, label="The papers' form")
    ax.plot(span + 0.5, stable[:, area], color=BLUE, label="Stable form")
    ax.set(title=al.areas["name"].iloc[area], ylim=(0, None))
    ax.yaxis.set_major_formatter(THOUSANDS)
axes[0].set_ylabel("People")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
figure(
    fig,
    "fig-flat_states-backwards",
    "AiBi in Alagoas, for the fastest grower and the fastest shrinker among municipalities of over 30,000 people. The stable form is derived below.",
)

# %% tags=["remove-input"]
gone = span[papers[:, winner] < 0][0]
prose(f"""
{al.areas["name"].iloc[winner]} grew by {second[winner] / first[winner] - 1:.0%} between the censuses,
and for that very reason the papers' form empties it by {gone}
({{numref}}`fig-flat_states-backwards`). Until then the numbers are positive and add up, so a reader
might well believe them.
""")

# %% [markdown]
# ### A stretch without limit
#
# ProjPeq's yearly step, {eq}`eq-projpeq-step`, multiplies each region's own change by the *stretch*:
# the state's change over the sum of the regions' own changes. As growth ends, both pass through zero,
# but not in the same year. Near one crossing the stretch is enormous, and between the two it is
# negative.

# %% tags=["hide-input"]
ba, dates = inputs["BA"], years + 0.5
first, second = (group_sums(count, regions_of(ba)[0]) for count in adjusted["BA"])
c, d, _ = coefficients(ba, dates, Options())
course = ba.control_totals(dates), np.diff(dates, prepend=ba.dates[1])
papers, stretch = projpeq.recursion(second, c, d, *course)
stable = projpeq.stable(first, second, c, d, *course)

fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 3), sharex=True)
axes[0].bar(years, stretch, color=RED)
axes[0].axhline(1, color=INK, linewidth=0.8, linestyle="--")
axes[0].set(title="The stretch", ylabel="Multiplier (dashes at one)")
axes[2].sharey(axes[1])
for ax, people, colour, title in zip(
    axes[1:], (papers, stable), (RED, BLUE), ("The papers' form", "Stable form"), strict=True
):
    ax.plot(years, 100 * people / second, color=colour, linewidth=0.7, alpha=0.7)
    ax.set(title=title)
axes[1].set_ylabel("Population (2022 = 100)")
figure(
    fig,
    "fig-flat_states-stretch",
    "ProjPeq in Bahia: the yearly stretch, and the microregions under both forms.",
)


# %% tags=["remove-input"]
def verdict(each, method):
    with journal.keep(quiet=True) as said:
        try:
            run(each, method, years, Options(form="paper"))
        except InputError:
            return "refused"
    return "backwards" if any("into decline" in x for x in said.warnings) else "sound"


verdicts = pd.DataFrame(
    {method: [verdict(x, method) for x in inputs.values()] for method in ("aibi", "projpeq")}
)
failed = (verdicts != "sound").sum()
prose(f"""
In Bahia the stretch reaches {stretch.max():.0f} in {years[stretch.argmax()]} and
−{-stretch.min():.0f} in {years[stretch.argmin()]}, so the regions lurch by that many years' change in
one ({{numref}}`fig-flat_states-stretch`). ProjPeq also inherits AiBi's faults in its last stage, where
the larger area is a microregion and is flat more often than a state.

With `--form paper`, the package refuses a negative population, or changes multiplied more than
{MOST_STRETCH:.0f} times, and it warns when a projection runs backwards. From 2022 to 2050, one of these
happens to AiBi in {failed["aibi"]} of the {len(verdicts)} states, and to ProjPeq in {failed["projpeq"]}.
""")

# %% [markdown]
# Setting negative results to zero would hide the first failure and leave the other two. The cure has
# to change what the methods share out.
#
# ## A stable AiBi
#
# ### Shares instead of growth
#
# Divide AiBi's line by $R(t)$, and it becomes a statement about the shares: $s_i = a_i + b_i / R$.
# Every share therefore moves in step with $1 / R$. Let $\theta$ be the change in $1 / R$ since
# the later census, over its change between the censuses. Then
#
# $$
# s_i(t) = s_i(t_1) + \theta(t) \, [s_i(t_1) - s_i(t_0)], \qquad
# \theta(t) = \frac{R(t_0)}{R(t)} \, \frac{R(t) - R(t_1)}{R(t_1) - R(t_0)} .
# $$ (eq-flat_states-shares)
#
# So AiBi repeats the shift in shares seen between the censuses, $\theta$ times. The shift is well
# defined in any state. All the trouble lies in $\theta$, one number for the whole state, which measures
# the passing of time by the state's growth. We call it the *tally*. We keep the shift and mend the tally.
#
# ### A tally that only goes forward
#
# We take a weighted mean of two tallies. The first, $\tilde\theta$, is the papers' own, with each
# year's step kept between zero and $1/g$: it never runs backwards, and never repeats a year's shift in
# less than a year. The second needs no growth at all. It follows the calendar, $h$ years after the
# census, and slows as the papers' tally does in a growing state:
#
# $$
# \theta^*(t) = \lambda \, \tilde\theta(t) + (1 - \lambda) \ln\left(1 + \frac{h}{g}\right) .
# $$ (eq-flat_states-tally)
#
# The weight $\lambda$ asks whether growth is what moved the shares. Let $M$ be the number of people
# who would have to move, at the later census, to restore the earlier shares. Then
#
# $$
# \lambda = \frac{[R(t_1) - R(t_0)]^2}{[R(t_1) - R(t_0)]^2 + M^2} .
# $$ (eq-flat_states-weight)
#
# Where growth dwarfs the reshuffling, $\lambda$ is near one and we have the papers' method. Where the
# state stood still, it is zero. Nothing jumps in between, so no threshold divides flat states from
# growing ones.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.9), sharey=True)
for ax, state in zip(axes, ("MT", "BA", "AL"), strict=True):
    first, second = adjusted[state]
    before, after = first.sum(keepdims=True), second.sum(keepdims=True)
    moved = np.maximum(second - first * after / before, 0).sum(keepdims=True)
    weight = aibi.growth_weight(before, after, moved).item()
    control, time = inputs[state].control_totals(dates)[:, None], elapsed(inputs[state], dates)
    mended = aibi.stable_repeats(before, after, moved, control, time)
    ax.plot(years, mended, color=BLUE, label="Stable tally")
    ax.plot(years, aibi.repeats(before, after, control), "--", color=RED, label="The papers' tally")
    ax.axhline(0, color=INK, linewidth=0.7)
    ax.set(title=f"{state_names[state]}, λ = {weight:.2f}")
axes[0].set_ylabel("Repeats of the shift in shares")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
figure(
    fig,
    "fig-flat_states-tally",
    "How many times AiBi repeats the shift of 2010–2022, in a growing state and in two that turn. Below zero, the shift is reversed.",
)

# %% [markdown]
# {numref}`fig-flat_states-tally` shows both tallies. In Mato Grosso, which keeps growing, they are
# almost the same. In Bahia and Alagoas the papers' tally stalls and turns back, while the stable one
# goes on.
#
# ### Losers slow down
#
# One fault remains, the one that {ref}`emptied Santa Isabel do Rio Negro <aibi>`: a share that falls in a straight
# line reaches zero. Suppose that {eq}`eq-flat_states-shares` would take away the fraction $z$ of an
# area's share. We let the area keep the fraction
#
# $$
# k(z) = \begin{cases} 1 - z & \text{if } z \le 1/2, \\ 1 / (4z) & \text{if } z > 1/2 . \end{cases}
# $$ (eq-flat_states-keep)
#
# The two pieces meet with the same value and the same slope. An area follows the straight line until
# it has lost half its share, and then declines ever more slowly. The gainers divide what the losers
# give up, in proportion to their own past gains. As in the demographer's *plus-minus* adjustment,
# gains and losses are scaled separately, so that neither changes sign.
#
# ### Two towns by hand
#
# A state had 1,000 people at both censuses, so the papers' form has no answer. One town went from
# 500 to 700 and the other from 500 to 300. We look two census gaps ahead, when the state has 900.

# %%
repeats = np.log(1 + 2)  # the state stood still, so only the calendar counts
z = repeats * (0.5 - 0.3) / 0.3  # more than a half, so the loser slows down
share = 0.3 / (4 * z)
by_hand = 900 * np.array([1 - share, share])
print(f"z = {z:.3f}; the towns have {by_hand[0]:.0f} and {by_hand[1]:.0f} people")

by_package = aibi.stable(np.array([500, 500]), np.array([700, 300]), control=[900], elapsed=[2])
assert np.allclose(by_package, by_hand)

# %% [markdown]
# ## A stable ProjPeq
#
# ProjPeq's equations are sound in a flat state. Only the step that closes them to the control fails,
# because it scales the regions' *changes*. We scale their *sizes* instead:
#
# $$
# N_i(t+1) = R(t+1) \, \frac{(1 + f_i) \, N_i(t)}{\sum_j (1 + f_j) \, N_j(t)} .
# $$ (eq-flat_states-step)
#
# The denominator is now about the size of the state, and never near zero. The step multiplies every
# region by the same factor, so the faster of two regions stays the faster.
#
# We make one more change, for long horizons. In the papers' form a region that attracts migrants
# attracts more for having grown, without end. But migrants come from the rest of the state. So where
# $d_i$ is negative we multiply it by $\bar s_i / s_i(t)$, the region's mean share between the censuses
# over its present share. Its inflow then depends on the size of the state, and not on its own. The last
# stage, from regions to municipalities, is the stable AiBi. The third panel of
# {numref}`fig-flat_states-stretch` shows the result.
#
# ## Does the cure work?
#
# ### It changes little where nothing was wrong

# %% tags=["remove-input"]
old = amazonas.censuses().to_numpy().T
ends = np.arange(2001, 2022)
known = np.append(CENSUS_DATES[2000], amazonas.control().index + 1)
path = np.interp(ends, known, np.append(old[1].sum(), amazonas.control()))
cured = aibi.stable(*old, path, (ends - CENSUS_DATES[2000]) / amazonas.GAP)[-1]
cured = pd.Series(cured, index=amazonas.censuses().index)
change = (cured / amazonas.by_aibi()[2020] - 1).abs()
prose(f"""
On the papers' own case, Amazonas from 2000 to 2020, the two forms of AiBi differ by a median of
{change.median():.1%}. Santa Isabel do Rio Negro ends with {cured[amazonas.SANTA_ISABEL]:,.0f} people
instead of {amazonas.by_aibi().at[amazonas.SANTA_ISABEL, 2020]:,.0f}.
""")

# %% [markdown]
# ### It is closer to a census where something was
#
# No state was flat in the 1990s, but many microregions were. So we treat each microregion of Brazil
# as a larger area. We project its municipalities from 1991 and 2000 to 2010, with its own count for
# 2010 as the control, and compare with the census. As a yardstick we add the simplest method of all,
# which keeps every share as it was in 2000.

# %% tags=["hide-input"]
past = pd.DataFrame({year: census_totals(year, 2010) for year in (1991, 2000, 2010)})
past_states = past.groupby(register["state"]).sum()
assert (past_states[2000] > 1.02 * past_states[1991]).all()
groups = pd.factorize(register.loc[past.index, "microregion"])[0]
totals = group_sums(past.to_numpy(), groups).T
steps = np.arange(1, 11)
route = totals[1] * (totals[2] / totals[1]) ** (steps[:, None] / 10)
bases = past[1991].to_numpy(), past[2000].to_numpy()
forecasts = pd.DataFrame(
    {
        "Papers' form": aibi.project(*bases, route, groups)[-1],
        "Stable form": aibi.stable(*bases, route, steps / amazonas.GAP, groups)[-1],
        "Constant share": bases[1] * (totals[2] / totals[1])[groups],
    }
)
errors = forecasts.apply(error_percent, printed=past[2010])
kinds = ["Shrank by over 2%", "Flat, within 2%", "Grew by 2 to 10%", "Grew by over 10%"]
kind = pd.cut((totals[1] / totals[0] - 1)[groups], [-1, -0.02, 0.02, 0.1, np.inf], labels=kinds)
medians, means = errors.groupby(kind).median(), errors.groupby(kind).mean()
scores = medians.map("{:.1f}".format) + means.map(" ({:.1f})".format)
scores.insert(0, "Municipalities", kind.value_counts())
table(
    scores.rename_axis("Microregion, 1991–2000"),
    "tab-flat_states-test",
    "AiBi within microregions against the census of 2010: median absolute error in percent, with the mean in brackets.",
)

# %% tags=["remove-input"]
flat, slow = kinds[1], kinds[:3]
assert abs(medians.at[kinds[3], "Papers' form"] - medians.at[kinds[3], "Stable form"]) < 0.3
assert (medians["Stable form"] < medians["Constant share"]).all()
assert (means.loc[slow, "Stable form"] > means.loc[slow, "Constant share"]).all()
negative = (forecasts < 0).sum()
papers_median, stable_median = medians.loc[flat].iloc[:2]
assert negative["Stable form"] == 0
prose(f"""
In flat microregions the papers' form misses by a median of {papers_median:.0f}%, and the stable form by
{stable_median:.1f}% ({{numref}}`tab-flat_states-test`). Where growth was brisk there is nothing to
choose between them. The papers' form gives {negative.iloc[0]} negative populations in all, and the
stable form none.

The yardstick is a caution. The stable form beats constant shares on the median in every row, but
not on the mean, except where growth was brisk. A large shift in one decade often does not recur in
the next. Stability removes absurd answers; it does not make past trends last. The stable forms have no
constant fitted to data, but we chose their shape, and this census was not sealed away while we did.
""")

# %% [markdown]
# ### It runs in every state
#
# Last, we run both stable forms on all of Brazil, from the censuses of 2010 and 2022.

# %%
results = {
    method: project(state="all", method=method, years=[2025, 2050])
    for method in ("aibi", "projpeq")
}

# %% tags=["hide-input"]
rows = []
for method, label in (("aibi", "AiBi"), ("projpeq", "ProjPeq")):
    people = results[method].astype({"area": str})
    people = people.pivot(index="area", columns="year", values="population")
    sums = people.groupby(register["state"]).sum()
    assert (sums == controls.loc[sums.columns, sums.index].T).all(axis=None)
    for year, ratio in people.div(counts[2022], axis=0).items():
        low, high = (
            f"{names[x]} ({register.at[x, 'state']})" for x in (ratio.idxmin(), ratio.idxmax())
        )
        rows.append([label, year, ratio.min(), low, ratio.max(), high])
table(
    pd.DataFrame(rows, columns=["Method", "Year", "Lowest", "Lowest in", "Highest", "Highest in"]),
    "tab-flat_states-range",
    f"The stable forms on all {len(people):,} municipalities: projected population as a multiple of the count of 2022.",
    ".2f",
)

# %% [markdown]
# Every state adds up to IBGE's figure to the person. {numref}`tab-flat_states-range` gives the
# extremes, which come from the equations above: no result is clipped. The multiples include the
# correction for people whom the census missed. Stable does not mean likely: the lowest carry forward
# steep falls between the censuses, which {ref}`may be partly faults of counting <backtest>`.
#
# ## Where it still breaks
#
# **A share never changes direction** in the stable AiBi. A town that lost share between the censuses
# loses it for ever, even if the loss was a closed mine or a fault of one count. {ref}`The blend <blend>` lets the
# past persist only in part.
#
# **The shapes are choices.** The logarithm in {eq}`eq-flat_states-tally`, the squares in
# {eq}`eq-flat_states-weight` and the half in {eq}`eq-flat_states-keep` are simple and smooth. Others
# would serve, and would give other figures for 2050.
#
# **A long decline is untested.** Our test covers AiBi in microregions, over ten years, and
# {ref}`the backtest <backtest>` scores both methods in whole states, over 22 years at most. The states
# grew in those years, so nothing here can show how their municipalities will share decades of decline.
#
# ## Exercises
#
# ```{exercise} Swapping fates
# :label: ex-flat_states-swap
#
# With a pencil. Two regions have 100 people each. Left alone, one would gain 3 people this year and the
# other would lose 1. Apply the papers' step and the stable one when the control is 204, and when it
# is 198. What goes wrong if the second region would lose 3?
# ```
#
# ```{solution-start} ex-flat_states-swap
# :class: dropdown
# ```
#
# The regions' own changes add up to 2. A control of 204 makes the stretch 2, which gives 106 and 98:
# good news for the state deepens the second region's loss. A control of 198 makes it $-1$, which gives
# 97 and 101, and the regions have swapped fates. The stable step multiplies 103 and 99 by $204/202$ or
# by $198/202$. If the second region would lose 3, the changes add up to zero, and the papers' step
# divides by it.

# %%
start, increase, no_migration = np.array([100.0, 100.0]), np.log([1.03, 0.99]), np.zeros(2)
for total in (204, 198):
    stretched, _ = projpeq.recursion(start, increase, no_migration, [total], [1])
    scaled = projpeq.stable(start, start, increase, no_migration, [total], [1])
    print(total, stretched[0].round(1), scaled[0].round(1))

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} How much can a thousand people matter?
# :label: ex-flat_states-nudge
#
# A good method should not depend on small errors in a census. Take the unscaled counts of Alagoas,
# `earlier` and `later`. Scale those of 2010 so that the state had 1,000 more people, and then 1,000
# fewer. Under each form of AiBi, how far does the capital move, twelve years after 2022, if the state
# has grown by 10,000?
# ```
#
# ```{solution-start} ex-flat_states-nudge
# :class: dropdown
# ```

# %%
time = np.arange(1, 13) / 12
control = later.sum() + 10_000 * time
nudged = [earlier * (1 + error / earlier.sum()) for error in (1000, -1000)]

capital = later.argmax()
by_papers = [aibi.project(count, later, control)[-1, capital] for count in nudged]
by_stable = [aibi.stable(count, later, control, time)[-1, capital] for count in nudged]

# %% tags=["remove-input"]
prose(f"""
An error of {1000 / earlier.sum():.2%} either way moves the capital across a range of
{np.ptp(by_papers):,.0f} people in the papers' form, and of {np.ptp(by_stable):,.0f} in the stable one.
No census is as accurate as the papers' form needs it to be.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} The plus-minus adjustment
# :label: ex-flat_states-plus-minus
#
# Here is another cure. Let each area repeat its change between the censuses, in people, once for each
# gap that passes. If the changes add up to less than the control's, raise the gains and reduce the
# losses by one common percentage until they match; if to more, do the reverse. Apply this to Alagoas
# for 2050. Which of AiBi's failures does it cure?
# ```
#
# ```{solution-start} ex-flat_states-plus-minus
# :class: dropdown
# ```

# %%
first, second = inputs["AL"].adjusted_totals()
changes = (second - first) * (2050.5 - CENSUS_DATES[2022]) / inputs["AL"].gap
shortfall = controls.at[2050, "AL"] - second.sum() - changes.sum()
percentage = shortfall / np.abs(changes).sum()
plus_minus = second + changes + percentage * np.abs(changes)

assert np.isclose(plus_minus.sum(), controls.at[2050, "AL"])

# %% tags=["remove-input"]
assert -1 < percentage < 0 and (plus_minus < 0).any()
prose(f"""
Gains are cut by {-percentage:.0%} and losses deepened by as much. The divisor is the sum of the
*absolute* changes, which is not small in a flat state, so nothing blows up. No change is reversed, as
long as the percentage stays under 100. But losses still run in straight lines, and the smallest result
is −{-plus_minus.min():,.0f}, in {inputs["AL"].areas["name"].iloc[plus_minus.argmin()]}. The adjustment
cures the division and the reversal, and not the emptying.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The papers' forms are those of {cite:t}`eletrobras2007` and {cite:t}`pessanha2007`, who applied them
# to a fast-growing state and made no claim for any other kind. The counts and projections are IBGE's;
# see {ref}`sources`.
