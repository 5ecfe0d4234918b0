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

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, data, plots, project
from municipop.methods import aibi, projpeq
from municipop.methods.arrays import group_sums
from municipop.plots import number, percent

# %% [markdown]
# ## The end of growth
#
# We take the last two censuses, on the same boundaries, and IBGE's projection of each state.

# %%
register = data.municipalities()
counts = pd.DataFrame({year: data.census_totals(year, 2022) for year in (2010, 2022)})
by_state = counts.groupby(register["state"]).sum()
growth = by_state[2022] / by_state[2010] - 1

controls = data.revision_totals(2024).drop(columns="BR")
peak = controls.idxmax()

# %% [markdown]
# Between the censuses of 2010 and 2022, Alagoas grew by {eval}`percent(growth["AL"], 1)` and Rio de
# Janeiro by {eval}`percent(growth["RJ"], 1)`. Those figures are for the whole twelve years. In IBGE's
# revision of 2024, Alagoas and Rio Grande do Sul reach their peak in {eval}`peak["AL"]` and Rio de
# Janeiro in {eval}`peak["RJ"]`. <!-- check: peak["AL"] == peak["RS"] --> By 2050,
# {eval}`(peak < 2050).sum()` of the {eval}`len(peak)` states are shrinking
# ({numref}`fig-flat_states-peaks`).

# %% tags=["hide-input"]
index = 100 * (controls / controls.loc[2022]).loc[2010:2050]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.5))
ax.plot(index, color=plots.GREY, linewidth=0.5, alpha=0.7)
colours = {"AM": plots.GREEN, "BA": plots.BLUE, "AL": plots.RED, "RS": plots.ORANGE}
for code, colour in colours.items():
    ax.plot(index[code], color=colour, linewidth=2, label=data.state_name(code))
turning = peak[peak < 2050]
heights = [index.at[year, code] for code, year in turning.items()]
ax.plot(turning, heights, "o", color=plots.INK, markersize=2.5)
ax.set(ylim=(82, 124), xlim=(2010, 2050), ylabel="Population (2022 = 100)")
fig.legend(loc="outside lower center", ncols=4, columnspacing=1)
caption = "The states in IBGE's revision of 2024. A dot marks each peak before 2050. The fastest growers leave the scale."
plots.figure(fig, "fig-flat_states-peaks", caption)

# %% [markdown]
# ## Three failures
#
# ### Dividing by almost nothing
#
# AiBi's coefficient $a_i$ is an area's change divided by the state's. A state can stand still while
# its municipalities change a great deal, and then the coefficients are huge. Here is Alagoas, on the
# counts themselves, with no correction for the people that they missed.


# %%
def in_2024(code):
    """The papers' AiBi on a state's unscaled counts."""
    towns = counts[register["state"] == code].rename(index=register["name"])
    first, second = towns[2010].to_numpy(), towns[2022].to_numpy()
    towns["a"] = aibi.coefficients(first, second)[0]
    towns[2024] = aibi.project(first, second, [controls.at[2024, code]])[0]
    return towns.rename_axis("Municipality").sort_values("a", ascending=False)


raw = in_2024("AL")
below_zero = sum((in_2024(code)[2024] < 0).sum() for code in controls)
plots.table(raw.iloc[[0, 1, 2, -3, -2, -1]], formats={2010: ",.0f"})

# %% [markdown]
# The state gained {eval}`number(raw[2022].sum() - raw[2010].sum())` people, so its capital, Maceió,
# receives {eval}`number(raw.at["Maceió", "a"], 1)` people for each one that the state adds. IBGE's
# figure for 2024 is {eval}`number(raw[2024].sum() - raw[2022].sum())` above the count, and that is
# enough to leave {eval}`(raw[2024] < 0).sum()` of the {eval}`len(raw)` municipalities with a negative
# population, two years after the census. In all of Brazil there are {eval}`below_zero`.
#
# Most of that excess is not growth but people whom the census missed.
# <!-- check: controls.at[2022, "AL"] - raw[2022].sum() > controls.at[2024, "AL"] - controls.at[2022, "AL"] -->
# The package first scales both censuses to IBGE's revision, as {ref}`the previous chapter <new_census>`
# explains. Our other examples from 2022 are scaled in that way.

# %%
alagoas = data.load(state="AL", method="aibi")
earlier, later = alagoas.adjusted_totals()

# %% [markdown]
# Alagoas then grows by {eval}`percent(later.sum() / earlier.sum() - 1, 1)`. Scaling helps, but by
# luck: some state, or some microregion, will always be close to zero.
#
# ### Running backwards
#
# AiBi ties each municipality to the state's size. When the state shrinks, every municipality retraces
# its steps. A booming suburb starts to lose people, and a town that was emptying fills up again, for
# no reason but the sign of the state's growth. We run Alagoas to 2070, and look at the fastest
# grower and the fastest shrinker among its municipalities of over 30,000 people.

# %%
dates = np.arange(2023, 2071) + 0.5  # each 1 July
control = alagoas.control_totals(dates)
elapsed = (dates - alagoas.dates[1]) / alagoas.gap  # in census gaps
names = alagoas.areas["name"]
papers = pd.DataFrame(aibi.project(earlier, later, control), dates, names)
stable = pd.DataFrame(aibi.stable(earlier, later, control, elapsed), dates, names)

change = pd.Series(later / earlier - 1, names)[later > 30_000]
winner, loser = change.idxmax(), change.idxmin()

# %% tags=["hide-input"]
counted = pd.DataFrame([earlier, later], alagoas.dates, names)
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.9))
for ax, name in zip(axes, (winner, loser), strict=True):
    ax.plot(counted[name], "o:", color=plots.INK, label="Censuses")
    ax.plot(papers[name], color=plots.RED, label="The papers' form")
    ax.plot(stable[name], color=plots.BLUE, label="Stable form")
    ax.set(title=name, ylim=(0, None))
    ax.yaxis.set_major_formatter(plots.THOUSANDS)
axes[0].set_ylabel("People")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
caption = "AiBi for two municipalities of Alagoas. The stable form is derived below."
plots.figure(fig, "fig-flat_states-backwards", caption)

# %% [markdown]
# {eval}`winner` grew by {eval}`percent(change[winner])` between the scaled censuses, and for that very reason
# the papers' form empties it by {eval}`int(dates[papers[winner] < 0][0])`
# ({numref}`fig-flat_states-backwards`). Until then its numbers are positive, so a reader might well
# believe them.
#
# ### A stretch without limit
#
# ProjPeq's yearly step, {eq}`eq-projpeq-step`, multiplies each region's own change by the *stretch*:
# the state's change over the sum of the regions' own changes. As growth ends, both pass through zero,
# but not in the same year. While the regions' changes nearly cancel, the stretch is large and
# erratic, and between the two crossings it is negative. Here is Bahia. For simplicity, every microregion has the natural increase that IBGE
# expects of the state.

# %%
bahia = data.load(state="BA", method="projpeq")
before, after = [group_sums(x, bahia.groups()) for x in bahia.adjusted_totals()]
vital = data.vital_path(2024).query("state == 'BA'").set_index("year")
vital["c"] = projpeq.natural_increase(
    vital["births"] / vital["population"],
    vital["deaths"] / vital["population"],
)

years = np.arange(2023, 2051)
c = vital.loc[years, ["c"]].to_numpy()
d = projpeq.crowding(before, after, vital.loc[2011:2022, "c"].mean(), bahia.gap)
totals = bahia.control_totals(years + 0.5)
steps = np.diff(years + 0.5, prepend=bahia.dates[1])
stretched, stretch = projpeq.recursion(after, c, d, totals, steps)
scaled = projpeq.stable(before, after, c, d, totals, steps)

# %% tags=["hide-input"]
fig, axes = plt.subplot_mosaic("AA;BC", figsize=(plots.WIDTH, 4.4), height_ratios=(2, 3))
axes["A"].bar(years, stretch, color=plots.RED)
axes["A"].axhline(1, color=plots.INK, linewidth=0.8, linestyle="--")
axes["A"].set(title="The stretch (dashes at one)", ylabel="Multiplier")
axes["B"].plot(years, 100 * stretched / after, color=plots.RED, linewidth=0.7, alpha=0.7)
axes["B"].set(title="The papers' form", ylabel="Population (2022 = 100)")
axes["C"].plot(years, 100 * scaled / after, color=plots.BLUE, linewidth=0.7, alpha=0.7)
axes["C"].set(title="Stable form")
axes["C"].sharey(axes["B"])
caption = "ProjPeq in Bahia: the yearly stretch, and the microregions under both forms."
plots.figure(fig, "fig-flat_states-stretch", caption)

# %% [markdown]
# The stretch reaches {eval}`number(stretch.max())` in {eval}`years[stretch.argmax()]` and
# {eval}`number(stretch.min())` in {eval}`years[stretch.argmin()]`, so the regions lurch by that many
# years' change in one ({numref}`fig-flat_states-stretch`).
# <!-- check: stretch.max() > 3 and stretch.min() < -3 -->
# ProjPeq also inherits AiBi's faults in its last stage, where the larger area is a microregion and is
# flat more often than a state.
#
# With `form="paper"`, `project` refuses a negative population, or changes multiplied more than 5
# times. It warns when an area's past growth turns into decline. We try every state, from 2022 to 2050.


# %%
def verdict(method, **choices):
    with plots.messages() as said:
        try:
            project(method=method, form="paper", **choices)
        except InputError:
            return "Refused"
    backwards = any("into decline" in warning for warning in said.warnings)
    return "Warned of" if backwards else "Let through"


methods = {"AiBi": "aibi", "ProjPeq": "projpeq"}
verdicts = pd.DataFrame(index=["Let through", "Warned of", "Refused"])
for label, method in methods.items():
    found = pd.Series([verdict(method, state=code) for code in controls])
    verdicts[label] = found.value_counts()
plots.table(verdicts.fillna(0).rename_axis("States"))

# %% [markdown]
# To be let through is not to be sound: AiBi retraces its steps in any state that passes its peak, and
# the warning comes only once it is back behind the census.
#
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

# %% [markdown]
# ### A tally that only goes forward
#
# We take a weighted mean of two tallies. The first, $\tilde\theta$, is the papers' own, with each
# year's step kept between zero and $1/g$, where $g$ is the years between the censuses: it never runs
# backwards, and never repeats a year's shift in less than a year. The second needs no growth at all. It follows the calendar, $h$ years after the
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


# %%
def tallies(inputs, years):
    """The weight λ, and both tallies on 1 July of some years."""
    first, second = inputs.adjusted_totals()
    start, end = first.sum(), second.sum()
    moved = np.maximum(second - first * end / start, 0).sum()
    path = inputs.control_totals(years + 0.5)[:, None]
    gaps = (years + 0.5 - inputs.dates[1]) / inputs.gap

    both = pd.DataFrame(index=pd.Index(years, name="Year"))
    both["The papers' tally"] = aibi.repeats(start, end, path)
    both["Stable tally"] = aibi.stable_repeats(start, end, moved, path, gaps)
    return float(aibi.growth_weight(start, end, moved)), both


mato_grosso = data.load(state="MT", method="aibi")
shown = {x.label: tallies(x, years) for x in (mato_grosso, bahia, alagoas)}

# %% tags=["hide-input"]
fig, axes = plt.subplots(3, figsize=(plots.WIDTH, 4.6), sharex=True)
for ax, (name, (weight, both)) in zip(axes, shown.items(), strict=True):
    ax.plot(both["Stable tally"], color=plots.BLUE, label="Stable tally")
    ax.plot(both["The papers' tally"], "--", color=plots.RED, label="The papers' tally")
    ax.axhline(0, color=plots.INK, linewidth=0.7)
    ax.set(title=f"{name}, λ = {weight:.2f}")
axes[1].set_ylabel("Repeats of the shift in shares")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
caption = "How many times AiBi repeats the shift of 2010–2022, in a growing state and in two that turn. Below zero, the shift is reversed."
plots.figure(fig, "fig-flat_states-tally", caption)

# %% [markdown]
# {numref}`fig-flat_states-tally` shows the papers' tally and the stable one. In Mato Grosso, which
# keeps growing, they are almost the same. In Bahia and Alagoas the papers' tally stalls and turns back, while the stable one
# goes on.
# <!-- check: np.ptp(shown["Mato Grosso"][1].to_numpy(), axis=1).max() < 0.1 -->
# <!-- check: all(shown[x][1].diff().iloc[-1].tolist()[0] < 0 < shown[x][1].diff().iloc[-1].tolist()[1] for x in ("Bahia", "Alagoas")) -->

# %% [markdown]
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

two = pd.DataFrame(index=pd.Index(["Gainer", "Loser"], name="Town"))
two["By hand"] = [900 * (1 - share), 900 * share]
two_counts = np.array([500, 500]), np.array([700, 300])
two["By the package"] = aibi.stable(*two_counts, control=[900], elapsed=[2])[0]
plots.table(two)

# %% [markdown]
# A straight line would have taken {eval}`percent(z)` of the loser's share. It loses
# {eval}`percent(1 - share / 0.3)`. <!-- check: np.allclose(two["By hand"], two["By the package"]) -->
#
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
# stage, from regions to municipalities, is the stable AiBi. The last panel of
# {numref}`fig-flat_states-stretch` shows the result.

# %% [markdown]
# ## Does the cure work?
#
# ### It changes little where nothing was wrong
#
# We return to the papers' own case, Amazonas from 2000 to 2020, with the control of
# {ref}`the chapter on AiBi <aibi>`.


# %%
def mend(digits):
    lost = 3 - len(digits.split(".")[-1])
    return int(digits.replace(".", "")) * 10**lost + (10**lost - 1) / 2


appendix_a = data.published("eletrobras2007_appendix_a_census")
appendix_b = data.published("eletrobras2007_appendix_b_population")
amazonas = appendix_a.pivot(index="name", columns="year", values="population")
bases = amazonas[1991].to_numpy(), amazonas[2000].to_numpy()
known = appendix_b["printed"].map(mend).groupby(appendix_b["year"] + 1).sum()

census_day = data.CENSUS_DATES[2000]
gap = census_day - data.CENSUS_DATES[1991]
ends = np.arange(2001, 2022)  # of the years 2000 to 2020
path = np.interp(ends, [census_day, *known.index], [bases[1].sum(), *known])
amazonas["papers"] = aibi.project(*bases, path)[-1]
amazonas["stable"] = aibi.stable(*bases, path, (ends - census_day) / gap)[-1]
apart = (amazonas["stable"] / amazonas["papers"] - 1).abs()

# %% [markdown]
# The two forms of AiBi differ by a median of {eval}`percent(apart.median(), 1)`.
# <!-- check: apart.median() < 0.01 --> Santa Isabel do Rio Negro ends with
# {eval}`number(amazonas.at["Santa Isabel do Rio Negro", "stable"])` people instead of
# {eval}`number(amazonas.at["Santa Isabel do Rio Negro", "papers"])`.
#
# ### Where something was wrong, it is closer to the census
#
# No state was flat in the 1990s, but many microregions were. So we treat each microregion of Brazil
# as a larger area. We project its municipalities from 1991 and 2000 to 2010, with its own count for
# 2010 as the control, and compare with the census. As a yardstick we add the simplest method of all,
# which keeps every share as it was in 2000.

# %%
past = pd.DataFrame({x: data.census_totals(x, 2010) for x in (1991, 2000, 2010)})
region = pd.factorize(register.loc[past.index, "microregion"])[0]
in_1991, in_2000, in_2010 = group_sums(past.to_numpy(), region).T
ahead = np.arange(1, 11)
route = in_2000 * (in_2010 / in_2000) ** (ahead[:, None] / 10)  # (year, region)

bases = past[1991].to_numpy(), past[2000].to_numpy()
forecasts = pd.DataFrame(index=past.index)
forecasts["Papers' form"] = aibi.project(*bases, route, region)[-1]
forecasts["Stable form"] = aibi.stable(*bases, route, ahead / gap, region)[-1]
forecasts["Constant share"] = past[2000] * (in_2010 / in_2000)[region]
errors = 100 * (forecasts.div(past[2010], axis="index") - 1).abs()

kinds = ["Shrank over 2%", "Flat, within 2%", "Grew 2 to 10%", "Grew over 10%"]
limits = [-1, -0.02, 0.02, 0.1, np.inf]
kind = pd.cut((in_2000 / in_1991 - 1)[region], limits, labels=kinds)
medians = errors.groupby(kind, observed=True).median()
means = errors.groupby(kind, observed=True).mean()

# %% tags=["hide-input"]
scores = medians.map("{:.1f}".format) + means.map("\N{NO-BREAK SPACE}({:.1f})".format)
scores.insert(0, "Towns", kind.value_counts())
caption = "AiBi within microregions against the census of 2010: median absolute error in percent, with the mean in brackets."
plots.table(scores.rename_axis("Microregion, 1991–2000"), "tab-flat_states-test", caption)

# %% [markdown]
# In flat microregions the papers' form misses by a median of
# {eval}`number(medians.at[kinds[1], "Papers' form"])`%, and the stable form by
# {eval}`number(medians.at[kinds[1], "Stable form"], 1)`% ({numref}`tab-flat_states-test`).
# <!-- check: (past.groupby(register["state"]).sum().pct_change(axis=1)[2000] > 0.02).all() -->
# Where growth was brisk there is nothing to choose between them.
# <!-- check: abs(medians.iloc[3, 0] - medians.iloc[3, 1]) < 0.3 -->
# The papers' form gives {eval}`(forecasts["Papers' form"] < 0).sum()` negative populations in all, and
# the stable form none. <!-- check: forecasts["Stable form"].min() > 0 -->
#
# The yardstick is a caution. The stable form beats constant shares on the median in every row, but
# not on the mean, except where growth was brisk.
# <!-- check: (medians["Stable form"] < medians["Constant share"]).all() -->
# <!-- check: (means["Stable form"] < means["Constant share"]).tolist() == [False, False, False, True] -->
# A large shift in one decade often does not recur in the next. Stability removes absurd answers; it
# does not make past trends last. The stable forms have no constant fitted to data, but we chose their
# shape, and this census was not sealed away while we did.

# %% [markdown]
# ### It runs in every state
#
# Last, we run both stable forms on all of Brazil, from the censuses of 2010 and 2022.

# %%
place = register["name"] + " (" + register["state"] + ")"
brazil, extremes = {}, []
for label, method in methods.items():
    result = project(state="all", method=method, years=[2050])
    brazil[label] = result.set_index("area")["population"]
    multiple = brazil[label] / counts[2022]
    for area in (multiple.idxmin(), multiple.idxmax()):
        extremes.append([label, place[area], multiple[area]])
plots.table(
    pd.DataFrame(extremes, columns=["Method", "Municipality", "Multiple"]),
    "tab-flat_states-range",
    "The stable forms in all of Brazil: the lowest and the highest population in "
    "2050, as a multiple of the count of 2022.",
    formats=".2f",
)

# %% [markdown]
# Every state adds up to IBGE's figure to the person.
# <!-- check: all((x.groupby(register["state"]).sum()[controls.columns] == controls.loc[2050]).all() for x in brazil.values()) -->
# {numref}`tab-flat_states-range` gives the
# extremes, which come from the equations above: no result is clipped. The multiples include the
# correction for people whom the census missed. Stable does not mean likely: the lowest carry forward
# steep falls between the censuses, which {ref}`may be partly faults of counting <backtest>`.
#
# ## Your state
#
# Is its growth enough for the papers' forms? Choose a state, by name or abbreviation, and run again.

# %% tags=["parameters"]
state = "RS"
censuses = [2010, 2022]
revision = 2024  # of IBGE's projection of the states

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages():
    inputs = data.load(method="aibi", **choices)
horizon = min(inputs.control_years[-1], 2050)
your_years = np.arange(inputs.census_years[1] + 1, horizon + 1)
your_weight, your_tallies = tallies(inputs, your_years)
plots.table(your_tallies[your_years % 5 == 0], formats=".2f")

outcomes = {label: verdict(method, **choices) for label, method in methods.items()}
plots.table(pd.Series(outcomes, name="The papers' form").rename_axis("Method"))

# %% [markdown] tags=["live"]
# <!-- if: len(inputs.areas) > 1 -->
# In {eval}`inputs.label`, $\lambda$ is {eval}`number(your_weight, 2)`. Where the two tallies stay
# together, the two forms of AiBi differ only for the heavy losers.

# %% [markdown] tags=["live"]
# <!-- if: len(inputs.areas) == 1 -->
# {eval}`inputs.label` has one municipality, so there is no shift in shares for a tally to repeat.

# %% [markdown]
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

# %% [markdown]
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
pair, increase = np.array([100.0, 100.0]), np.log([1.03, 0.99])
swaps = pd.DataFrame(index=pd.Index([1, 2], name="Region"))
for total in (204, 198):
    by_changes, _ = projpeq.recursion(pair, increase, 0, [total], [1])
    by_sizes = projpeq.stable(pair, pair, increase, 0, [total], [1])
    swaps[f"Papers', {total}"], swaps[f"Stable, {total}"] = by_changes[0], by_sizes[0]
plots.table(swaps, formats=".1f")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} How much can a thousand people matter?
# :label: ex-flat_states-nudge
#
# A good method should not depend on small errors in a census. Take the unscaled counts of Alagoas,
# in the frame `raw`. Scale those of 2010 so that the state had 1,000 more people, and then 1,000
# fewer. Under each form of AiBi, how far does the capital move, twelve years after 2022, if the state
# has grown by 10,000?
# ```
#
# ```{solution-start} ex-flat_states-nudge
# :class: dropdown
# ```

# %%
first, second = raw[2010].to_numpy(), raw[2022].to_numpy()
time = np.arange(1, 13) / 12
rising = second.sum() + 10_000 * time
capital = raw.index.get_loc("Maceió")

by_papers, by_stable = [], []
for error in (1000, -1000):
    nudged = first * (1 + error / first.sum())
    by_papers.append(aibi.project(nudged, second, rising)[-1, capital])
    by_stable.append(aibi.stable(nudged, second, rising, time)[-1, capital])

# %% [markdown]
# An error of {eval}`percent(1000 / raw[2010].sum(), 2)` either way moves the capital across a range of
# {eval}`number(np.ptp(by_papers))` people in the papers' form, and of
# {eval}`number(np.ptp(by_stable))` in the stable one. No census is as accurate as the papers' form
# needs it to be. <!-- check: np.ptp(by_papers) > 100 * np.ptp(by_stable) -->
#
# ```{solution-end}
# ```
#
# ```{exercise} The plus-minus adjustment
# :label: ex-flat_states-plus-minus
#
# Here is another cure. Let each area repeat its change between the censuses, in people, once for each
# gap that passes. If the changes add up to less than the control's, raise the gains and reduce the
# losses by one common percentage until they match; if to more, do the reverse. Apply this for 2050 to
# Alagoas, whose scaled censuses are `earlier` and `later`. Which of AiBi's failures does it cure?
# ```
#
# ```{solution-start} ex-flat_states-plus-minus
# :class: dropdown
# ```

# %%
changes = (later - earlier) * (2050.5 - alagoas.dates[1]) / alagoas.gap
shortfall = controls.at[2050, "AL"] - later.sum() - changes.sum()
percentage = shortfall / np.abs(changes).sum()
plus_minus = pd.Series(later + changes + percentage * np.abs(changes), names)

# %% [markdown]
# Gains are cut by {eval}`percent(-percentage)` and losses deepened by as much.
# <!-- check: -1 < percentage < 0 and np.isclose(plus_minus.sum(), controls.at[2050, "AL"]) -->
# The divisor is the sum of the *absolute* changes, which is not small in a flat state, so nothing
# blows up. No change is reversed, as long as the percentage stays under 100. But losses still run in
# straight lines, and the smallest result is {eval}`number(plus_minus.min())`, in
# {eval}`plus_minus.idxmin()`. The adjustment cures the division and the reversal, and not the
# emptying. <!-- check: plus_minus.min() < 0 -->
#
# ```{solution-end}
# ```
#
# ## References
#
# The papers' forms are those of {cite:t}`eletrobras2007` and {cite:t}`pessanha2007`, who applied them
# to a fast-growing state and made no claim for any other kind. The counts and projections are IBGE's;
# see {ref}`sources`.
