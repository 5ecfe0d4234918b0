# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (blend)=
# # Blend: our method
#
# Most of the published methods carry a municipality's past forward almost in full.
# {ref}`The backtest <backtest>` showed that this can be worse than ignoring the past altogether. The
# truth lies between, and old censuses can tell us where. This chapter builds the package's default
# method on that idea, takes a state through it in eight steps, and then examines it.
#
# `blend` needs two censuses of totals and a control. It uses regions, sexes and ages if they are
# there. It assumes that small areas will go on behaving as Brazil's municipalities have.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, project
from municipop.backtest import EARLY, RECENT
from municipop.methods import bayes, blend, closure, duchesne, extremes, interpolation
from municipop.methods.arrays import ratio
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
state = "RN"
censuses = [2010, 2022]
revision = 2024
year = 2030
municipality = None  # a name, such as "Caicó"; None takes the fastest to grow

# %% [markdown]
# ## Half of past growth comes back
#
# We stand in 2000, look back to 1991, and ask what would have predicted 2010. Many
# municipalities were created in the 1990s, and their earlier populations are reconstructions. So we
# learn from those whose territory did not change.

# %%
sample = backtest.sample(EARLY)
trusted = sample[sample["trusted"]]

# %% tags=["hide-input"]
past = (
    np.log1p(trusted["past_growth"] / 100)
    * 10
    / (data.CENSUS_DATES[2000] - data.CENSUS_DATES[1991])
)
medians = trusted[["change"]].assign(past=past).groupby(pd.qcut(past, 20), observed=True).median()
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.6))
ax.plot(past, trusted["change"], ".", color=plots.SKY, ms=2, alpha=0.6)
ax.plot("past", "change", "o", data=medians, color=plots.INK, ms=4, label="Medians of 20 groups")
ax.axline((0, 0), slope=1, color=plots.ORANGE, label="The past repeats in full")
ax.axline((0, 0), slope=0, color=plots.GREY, label="Constant share")
ax.set(xlim=(-0.6, 0.6), ylim=(-0.5, 0.5))
ax.set(xlabel="Change in log share per decade, 1991 to 2000", ylabel="The same, 2000 to 2010")
fig.legend(loc="outside lower center", ncols=2)
plots.figure(
    fig,
    "fig-blend-persistence",
    f"Growth relative to the state in two successive periods, for {len(trusted):,} municipalities. A change of 0.1 is about 10%. A few lie outside the frame.",
)

# %% [markdown]
# The medians in {numref}`fig-blend-persistence` run about halfway between the two lines.
# <!-- check: 0.35 < np.polyfit(medians["past"], medians["change"], 1)[0] < 0.65 -->
# Some of a decade's growth has lasting causes, such as a place beside a growing city. The rest came
# from a passing event, or from an error in one of the counts, and will not come again.
#
# ## The totals
#
# We load the state that you chose, and watch one of its towns. Change `state`, `year` or
# `municipality`, at the top, and run again.

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages():
    inputs = data.load(**choices)
constants = backtest.constants("blend", censuses[1]).iloc[0]

people = inputs.later.sum(axis=(1, 2))  # the axes are area, sex and age
growth = people / inputs.earlier.sum(axis=(1, 2))
town = inputs.position(municipality) if municipality else growth.argmax()
name = inputs.areas["name"].iloc[town]

# %% [markdown]
# ### Step 1: three signals of lasting growth
#
# Each signal compares the area with the larger area, on a logarithmic scale. The first is the area's
# **own growth** per decade, in terms of its share $s_i = N_i / R$:
#
# $$
# z_{1,i} = \frac{10}{g} \ln \frac{s_i(t_1)}{s_i(t_0)} .
# $$ (eq-blend-own)
#
# The second, $z_{2,i}$, is the same figure for the area's **region**. In Brazil that is its
# microregion (*microrregião*), a group of about ten neighbours. Growth that the neighbours share is
# more likely to last. An area with no region is its own.
#
# The third is the area's part of the **young women** $Y_i$, aged 20 to 34, over its part of all people:
#
# $$
# z_{3,i} = \ln \frac{Y_i / \sum_j Y_j}{s_i(t_1)} .
# $$ (eq-blend-young)
#
# Young adults move most, so their presence records recent migration. They are also the parents of the
# next decade. We count women because a prison or a building site can swell the men. A census with no ages
# gives no $z_3$, and the package then uses the first two signals alone, with weights of their own.

# %%
raw = blend.signals(inputs.earlier, inputs.later, inputs.gap, inputs.groups())

words = ["Own growth", "Region's growth", "Young women", "Size"]
plots.table(pd.Series(raw[town], words[:3], name=name), formats="+.3f")

# %% [markdown]
# ### Step 2: soften them, and add a fourth
#
# An extreme signal is more often a freak than a trend. So we soften each one,
#
# $$
# [z] = L \tanh (z / L), \qquad L = 0.5 ,
# $$ (eq-blend-soften)
#
# which leaves an ordinary value almost alone and lets none exceed $L$. The fourth signal is **size**.
# A large city is rich in young women, but it is short of land, and its growth spills into its
# neighbours. The signal is zero up to 100,000 people, and needs no softening:
#
# $$
# z_{4,i} = \ln \max(1, \; N_i / 100\,000) .
# $$ (eq-blend-size)

# %%
signals = np.column_stack([blend.soften(raw), blend.city_size(people)])

plots.table(pd.Series(signals[town], words, name=name), formats="+.3f")

# %% [markdown]
# ### Step 3: weigh them
#
# The area's *drift* is the change in log share that we expect in the first decade:
#
# $$
# \delta_i = v_1 [z_{1,i}] + v_2 [z_{2,i}] + v_3 [z_{3,i}] + v_4 z_{4,i} .
# $$ (eq-blend-drift)
#
# Hence the name *blend*. With the first two terms we average three simple forecasts: that the area
# repeats its own past, that it follows its region, and that it keeps its share. Their errors differ,
# and partly cancel. We take the weights as given here, and {ref}`fit them below <blend-constants>`.

# %%
four = ["own", "region", "young", "size"]
weights = constants[four].to_numpy()
drift = signals @ weights

terms = pd.DataFrame({"Signal": signals[town], "Weight": weights}, index=words)
terms["Product"] = terms["Signal"] * terms["Weight"]
plots.table(terms, formats="+.3f")

# %% [markdown] tags=["live"]
# The products add up to a drift of {eval}`number(drift[town], 3, sign=True)` for {eval}`name`, whose
# log share had changed by {eval}`number(raw[town, 0], 3, sign=True)` a decade.

# %% [markdown]
# ### Step 4: let the drift fade, and close
#
# Each decade keeps a part $\varphi$ of the drift of the one before. Over $h$ years that adds up to
# $D(h)$ first decades, the sum of the series $1 + \varphi + \varphi^2 + \dots$ with a term for each:
#
# $$
# D(h) = \frac{1 - \varphi^{h/10}}{1 - \varphi} .
# $$ (eq-blend-fade)
#
# The projection applies the drift and closes to the control:
#
# $$
# N_i(t_1 + h) = R(t_1 + h) \, \frac{N_i(t_1) \, e^{\delta_i D(h)}}{\sum_j N_j(t_1) \, e^{\delta_j D(h)}} .
# $$ (eq-blend-total)
#
# No area can turn negative or grow without bound. Nothing is divided by the state's growth, so a flat
# or shrinking state needs no special care.

# %%
horizon = year + 0.5 - inputs.dates[1]  # from the census to 1 July
decades = blend.decades(horizon, constants["persistence"])
control = inputs.control_at([year + 0.5])[0]  # by sex and age
totals = closure.close(people * np.exp(drift * decades), control.sum())

# %% [markdown] tags=["live"]
# With $\varphi$ at {eval}`number(constants["persistence"], 1)`, the {eval}`number(horizon, 1)` years to
# {eval}`year` count as {eval}`number(decades, 2)` first decades. {eval}`name` goes from
# {eval}`number(people[town])` people to {eval}`number(totals[town])`. Part of that change is the
# control's, which makes up for the people whom the census missed.

# %% [markdown]
# ## The ages
#
# We now have each area's total, and the control gives the state's sexes and ages. What remains is the
# shape of each pyramid. Here the past is a better guide. A town's boom may end, but if its young leave
# at eighteen they will go on leaving. So we damp the *level* of migration and keep its *pattern* by age.
#
# ### Step 5: Duchesne's pattern, at our level
#
# We measure {ref}`Duchesne's factors <duchesne>` $K$, {ref}`smoothed over the state <bayes>`. We divide
# them by the area's own mean factor $\bar K_i$, and put in its place five years of drift:
#
# $$
# K'_{i,x} = \frac{K_{i,x}}{\bar K_i} \, e^{\delta_i / 2} .
# $$ (eq-blend-level)


# %%
def factors_at_level(earlier, later, gap, drift, guarded):
    factors = np.ones_like(later[..., 1:])  # if the earlier census has no ages
    if earlier.shape == later.shape:
        before, after = duchesne.cohorts(earlier, later, gap)
        ratios = bayes.shrink(after, duchesne.expected(before, after))
        factors = duchesne.five_year_factors(ratios, gap, ages=17)
    if guarded:
        factors = extremes.balance_sexes(factors)
    pattern = factors / extremes.overall_factor(factors, duchesne.at_risk(later))
    return pattern * np.exp(drift / 2)[:, None, None]


# %% [markdown]
# Duchesne's {ref}`guards on the sex ratio <cedeplar>` apply too. They set aside the surplus of a prison
# or a work camp, which does not age in place. Their limits were chosen with the pyramids of 2022 in
# view, so a run from 2010 does without them.

# %%
earlier, later = inputs.earlier, inputs.later
guarded = censuses[1] > 2010 and earlier.shape == later.shape
if guarded:
    lopsided = extremes.lopsided(earlier) | extremes.lopsided(later)
    earlier = earlier - lopsided[..., None] * extremes.surplus(earlier)
    later = later - lopsided[..., None] * extremes.surplus(later)
factors = factors_at_level(earlier, later, inputs.gap, drift, guarded)


def show(columns):
    """A table of the town's women, for the ages from 0 to 39."""
    table = pd.DataFrame({label: x[town, 1, :8] for label, x in columns.items()})
    table.index = [f"{age}–{age + 4}" for age in range(0, 40, 5)]
    plots.table(table.rename_axis("Women aged"))


show({"Factor K′": factors})

# %% [markdown]
# ### Step 6: carry the cohorts forward
#
# This is Duchesne's projection, five years at a time, with one change. The fertility index $F_i$ holds
# in the first step, whose mothers are mostly those that the census saw. Then it moves towards the
# state's: $h$ years on, it is $F_i$ to the power $\psi^{h/10}$.


# %%
def cohort_shares(inputs, later, factors, year, psi):
    """Each area's share of every sex and age on 1 July."""
    children = later[..., 0].sum(axis=1, keepdims=True)
    index = bayes.shrink(children, duchesne.expected(duchesne.mothers(later), children))
    dates = np.arange(inputs.dates[1], year + 11, 5)
    controls = inputs.control_at(dates)
    path = [closure.shares(later)]
    for step in range(len(dates) - 1):
        now, then = controls[step], controls[step + 1]
        survival = duchesne.survival_ratios(now, then)
        grown = np.zeros_like(later)
        grown[..., 1:] = duchesne.survivors(path[-1] * now, survival, factors)
        grown = closure.close(grown, then)
        grown[..., 0] = duchesne.mothers(grown) * index ** (psi ** (step / 2))
        path.append(closure.shares(grown))
    between = interpolation.hermite_weights(dates, np.array([year + 0.5]))[0]
    return np.tensordot(between, path, axes=1).clip(0)


shares = cohort_shares(inputs, later, factors, year, constants["fertility"])
held = ratio(inputs.later - later, inputs.later.sum(axis=0))  # those set aside
by_cohorts = closure.close(shares * (1 - held.sum(axis=0)) + held, control)

show({"At the census": inputs.later, "By cohorts": by_cohorts})

# %% [markdown]
# ### Step 7: mix with the pyramid that stands still
#
# An area's *profile* $P_{i,x}$ is the weight of a sex and age in its pyramid, over that weight in the
# state's. We have two guesses at it: the cohorts', and the last census's, unchanged. We take their
# geometric mean:
#
# $$
# P_{i,x} = (P^{\text{cohort}}_{i,x})^{1 - \eta} \, (P^{\text{still}}_{i,x})^{\eta} .
# $$ (eq-blend-mix)
#
# One rule is added for university towns, whose students do not grow old there. A large cohort passes
# through an age once, so a bulge at 20 to 29 in *both* censuses belongs to the place. The profile may
# not fall below the smaller of those two bulges.


# %%
def mixed_profile(inputs, by_cohorts, eta):
    mixed = blend.mix(blend.profile(by_cohorts), blend.profile(inputs.later), eta)
    if inputs.earlier.shape == inputs.later.shape:
        mixed = np.maximum(mixed, blend.lasting_bulge(inputs.earlier, inputs.later))
    return mixed


profile = mixed_profile(inputs, by_cohorts, constants["still"])

guesses = {"Cohorts": blend.profile(by_cohorts), "Still": blend.profile(inputs.later)}
show(guesses | {"Mixed": profile})

# %% [markdown]
# ### Step 8: fit both margins
#
# Last, we scale the table of areas by ages in turn to the areas' totals and to the control, until it
# fits both. This is *raking*, or iterative proportional fitting. Then we ask the package for the same
# projection.


# %%
def raked(profile, totals, control):
    table = (profile * control).reshape(len(totals), -1)
    return blend.rake(table, totals, control.ravel()).reshape(profile.shape)


by_steps = raked(profile, totals, control)

with plots.messages():
    result = project(years=[year], **choices)
by_package = result["population"].to_numpy().reshape(by_steps.shape)
show({"Our steps": by_steps, "The package": by_package})

# %% [markdown] tags=["live"]
# Over the state's {eval}`number(by_steps.size)` cells, the largest difference is
# {eval}`number(abs(by_steps - by_package).max(), 1)` people. The package rounds to whole people.
# <!-- check: abs(by_steps - by_package).max() < 2 -->

# %% [markdown]
# ### Two hard pyramids
#
# Viçosa, in Minas Gerais, is a university town. Uiramutã, in Roraima, is largely Indigenous and has
# far more children than its state. {numref}`fig-blend-towns` follows the telling age group of each.


# %%
def weight_of(table, place, age):
    """An age group's weight in one place over its weight in the state, by year."""
    everyone = table.groupby(["year", "age"])["population"].sum().unstack()
    own = table[table["name"] == place]
    own = own.groupby(["year", "age"])["population"].sum().unstack()
    return own[age] / own.sum(axis=1) / (everyone[age] / everyone.sum(axis=1))


cases = [("MG", "Viçosa", 20), ("RR", "Uiramutã", 0)]
followed = {}
with plots.messages():
    for code, place, age in cases:
        for method in ["blend", "duchesne"]:
            table = project(state=code, method=method, years=range(2022, 2048, 5))
            followed[place, method] = weight_of(table, place, age)
followed = pd.DataFrame(followed)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.9))
titles = ("Viçosa, aged 20 to 24", "Uiramutã, under five")
for ax, (_, place, _), title in zip(axes, cases, titles, strict=True):
    for method, marker in (("blend", "o"), ("duchesne", "^")):
        style = {"color": plots.COLOURS[method], "label": backtest.LABELS[method]}
        ax.plot(followed[place, method], marker=marker, ms=3.5, **style)
    ax.axhline(1, color=plots.GREY, lw=1)
    ax.set(title=title, xticks=[2022, 2032, 2042])
axes[0].set_ylabel("Weight, over the state's")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
plots.figure(
    fig, "fig-blend-towns", "One age group's weight in two towns, from the census of 2022."
)

# %% [markdown]
# Duchesne's factors alone lose Viçosa's bulge within ten years, and regain some of it later. The blend
# keeps it throughout. That is no test: we made the rule with Viçosa in view.
# <!-- check: 1 < followed.loc[2042, ("Viçosa", "duchesne")] < followed.loc[2022, ("Viçosa", "duchesne")] -->
# <!-- check: followed.loc[2032, ("Viçosa", "duchesne")] < 1 < 1.05 < followed["Viçosa", "blend"].min() -->
# Under Duchesne's fixed index, Uiramutã draws ever further from its state. The blend follows it for
# one step, and then turns slowly back.
# <!-- check: followed["Uiramutã", "duchesne"].is_monotonic_increasing and followed["Uiramutã", "blend"].idxmax() == 2027 -->

# %% [markdown]
# (blend-constants)=
# ## Where the constants come from
#
# The constants come in two *vintages* ({numref}`tab-blend-constants`). A projection from 2010 uses
# those learnt from no later census. One from 2022 uses weights fitted on both periods. They barely
# move, which is some comfort, but that vintage cannot be tested until the next census.

# %%
old = backtest.constants("blend", 2010).iloc[0]
new = backtest.constants("blend", 2022).iloc[0]

# %% tags=["hide-input"]
meanings = {
    "own": "Own growth, v₁",
    "region": "Region's growth, v₂",
    "young": "Young women, v₃",
    "size": "Size, v₄",
    "own_alone": "Without ages, v₁",
    "region_alone": "Without ages, v₂",
    "persistence": "Persistence, φ",
    "still": "Still pyramid, η",
    "fertility": "Fertility, ψ",
}
stored = pd.DataFrame({"Vintage 2010": old, "Vintage 2022": new})
stored = stored.loc[list(meanings)].rename(index=meanings)
plots.table(
    stored.rename_axis("Constant"),
    "tab-blend-constants",
    "The stored constants. The last two come from data up to 2010 in both vintages.",
    ".3f",
)

# %% [markdown]
# <!-- check: (old - new).abs().max() < 0.03 -->
# ### The weights
#
# `fit_weights` regresses the change of 2000 to 2010 on the signals, within each state. It is a median
# regression: it minimises absolute errors, not squared ones, so a few boom towns cannot sway it. To
# judge a set of signals, we leave out one major region, fit on the other four, and project the one left
# out. We do so for each in turn.


# %%
def with_errors(rows, change):
    """Apply a change in log share, scale to each state's count, and add the error."""
    grown = rows["base"] * np.exp(change)
    scale = rows["counted"].groupby(rows["state"]).transform("sum")
    scale = scale / grown.groupby(rows["state"]).transform("sum")
    return rows.assign(error=100 * (grown * scale / rows["counted"] - 1))


def summary(rows):
    size = rows["error"].abs()
    weighted = np.average(size, weights=rows["counted"])
    figures = [size.median(), size.mean(), weighted]
    return pd.Series(figures, ["Median", "Mean", "Weighted"])


atlas = data.atlas().query("year == 2000").set_index("area")
sample["fertility"] = np.log(atlas["total_fertility"])
forms = {
    "Own growth": four[:1],
    "and the region's": four[:2],
    "and young women": four[:3],
    "and size (the blend)": four,
    "and fertility": [*four, "fertility"],
}
left_out = {"None": summary(with_errors(sample, 0))}
for form, columns in forms.items():
    change = []
    for _, region in sample.groupby(sample.index.str[0]):  # a code's first digit
        fitted = backtest.fit_weights(sample.drop(region.index), columns)
        change.append(region[columns] @ fitted)
    left_out[form] = summary(with_errors(sample, pd.concat(change)))
left_out = pd.DataFrame(left_out).T.rename_axis("Signals")

# %% tags=["hide-input"]
plots.table(
    left_out,
    "tab-blend-forms",
    "Errors in 2010, in percent, with each major region left out of its own fit. Each row adds a signal to those above it.",
    ".2f",
)

# %% [markdown]
# Each of the first three signals lowers the mean error ({numref}`tab-blend-forms`), and a further one
# such as fertility adds next to nothing.
# <!-- check: left_out["Mean"].iloc[:4].is_monotonic_decreasing and left_out["Mean"].iloc[3] - left_out["Mean"].min() < 0.1 -->
# The table is a sample of our search. We tried about forty signals on 2010, among them other age
# groups, sex ratios, touching neighbours, and the births and deaths of 2000. **Size does not earn its
# place here**: it raises all three errors. {ref}`The examination <blend-examination>` says why we have it.
# <!-- check: (left_out.iloc[4] > left_out.iloc[3]).all() -->
#
# ### The fade
#
# One decade cannot show how a drift fades. For that we need a long series, and so we turn to the
# *areas of constant borders* (*áreas mínimas comparáveis*): groups of municipalities whose outer
# borders have not changed since 1970. We project from each census since 1980 to those that came 19 to
# 42 years later, and try several values of $\varphi$.

# %%
fades = {}
for phi in np.arange(30, 100, 5) / 100:
    long_run = backtest.compare_long_run(persistence=phi)
    long_run = long_run[long_run["target"] - long_run["launch"] >= 19]
    fades[phi] = np.log(long_run["projected"] / long_run["counted"]).abs().mean()
fades = pd.Series(fades)
best_fade = fades.idxmin()

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.4))
ax.plot(fades, "o-", color=plots.INK, ms=3.5, mfc="white")
ax.plot(best_fade, fades.min(), "o", color=plots.INK, ms=5)
ax.annotate("The best", (best_fade, fades.min()), (0, 7), textcoords="offset points", ha="center")
ax.set(xlabel="Persistence, φ", ylabel="Mean error in logarithms", ylim=(0.18, 0.2))
plots.figure(
    fig,
    "fig-blend-fade",
    f"Errors at 19 to 42 years on {long_run.index.nunique():,} areas of constant borders. The vertical axis does not start at zero.",
)

# %% [markdown]
# The best value is {eval}`number(best_fade, 1)`, though the curve is flat around it ({numref}`fig-blend-fade`).
# The censuses up to 2010 alone give the same.
# <!-- check: best_fade == new["persistence"] == old["persistence"] -->
# So about half of past growth is lost at once, but what remains fades more slowly. These old censuses give
# us no ages, and the test therefore runs on the first two signals.
#
# ### The ages
#
# The evidence up to 2010 is thin. The only five-year groups that we have for 1991 are the children under
# ten. We ask how far the teenagers of 2010 followed the cohort ratios of those children, and how far the
# pyramid stood still. That gives $\eta$, which we apply to all ages. The fertility index of 2010,
# regressed on that of 2000, gives $\psi$.
#
# So the census of 2022 is the only real test of the ages. We can at least ask whether it would have
# chosen another $\eta$. We run our steps from 2010 on every state, with several values.

# %%
recent = backtest.sample(RECENT)
cells = backtest.compare(RECENT, by="age")
etas = [0, 0.1, old["still"], 0.4, 0.55]
reach = blend.decades(RECENT.horizon, old["persistence"])


def errors_by_eta(code, rows):
    """One state's absolute errors in 2022: a row a cell, a column for each eta."""
    with plots.messages():
        then = data.load(state=code, censuses=[2000, 2010], revision=2013)
    drift = (recent.loc[then.areas.index, four] @ old[four]).to_numpy()
    control = then.control_at([2022.5])[0]
    grown = then.later.sum(axis=(1, 2)) * np.exp(drift * reach)
    totals = closure.close(grown, control.sum())
    factors = factors_at_level(then.earlier, then.later, then.gap, drift, guarded=False)
    cohorts = cohort_shares(then, then.later, factors, 2022, old["fertility"]) * control

    state_count = rows["control"].to_numpy()[:34].reshape(2, 17)
    unsplit = then.areas.index.isin(rows.index.unique())
    errors = {}
    for eta in etas:
        guess = raked(mixed_profile(then, cohorts, eta), totals, control)
        guess = closure.close(guess, state_count)[unsplit].ravel()
        errors[eta] = 100 * abs(ratio(guess, rows["counted"], empty=np.nan) - 1)
    return pd.DataFrame(errors)


misses = {}
for code, rows in cells.groupby("state", observed=True):
    misses[code] = errors_by_eta(code, rows)

# %% [markdown]
# To pick the best column and quote its score would be cheating. So we leave out each state in turn,
# and score it with the value that suits the others best.

# %%
sums = pd.DataFrame({code: table.sum() for code, table in misses.items()})
chosen, scored = {}, []
for code, table in misses.items():
    chosen[code] = sums.drop(columns=code).sum(axis=1).idxmin()
    scored.append(table[chosen[code]])

by_eta = pd.concat(misses).agg(["median", "mean"]).T.rename(index="{:.3f}".format)
by_eta.loc["Chosen on the other states"] = pd.concat(scored).agg(["median", "mean"])

# %% tags=["hide-input"]
plots.table(
    by_eta.set_axis(["Median", "Mean"], axis=1).rename_axis("Weight, η"),
    "tab-blend-still",
    "Errors by sex and age in 2022, in percent, for several weights of the still pyramid.",
    ".2f",
)

# %% [markdown]
# The other states choose {eval}`listing(number(x, 2) for x in sorted(set(chosen.values())))`, and that
# takes only {eval}`number(by_eta["median"].iloc[2] - by_eta["median"].iloc[-1], 2)` points off the median
# that our own weight gives ({numref}`tab-blend-still`). So ours stands. The still pyramid helps a little
# at best, and much more of it would do harm.
# <!-- check: np.isclose(by_eta["median"].iloc[2], cells["error"].abs().median(), atol=0.005) -->
# <!-- check: 0 < (by_eta.iloc[2] - by_eta.iloc[-1]).max() < 0.1 and (by_eta.iloc[2] < by_eta.iloc[[0, 3, 4]].min()).all() -->

# %% [markdown]
# (blend-examination)=
# ## The examination
#
# **No constant of the 2010 vintage is fitted to 2022, but this was not a blind test.** Here is what we
# had seen.
#
# - Before we began, we knew how the published methods, IBGE's estimates and a plain mean of three methods
#   had scored in 2022. That pointed us towards damping and averaging.
# - We chose the first three signals on data up to 2010, and scored a first form of the blend on 2022. It
#   was too high in every city of over a million outside Brasília, and it kept too many young adults in
#   small towns.
# - We added size because of those cities. In all we scored nearly sixty variants of that term and of the
#   regression on 2022, and kept one of the best. About forty of them had weighted errors from 5.87% to 6.42%.
# - We recast the ages because of those towns, and scored about ten variants of them.
# - A census without ages at first used the same weights, less the young women's. We gave it a fit of its
#   own after seeing that those ran high on 2022.
#
# The scores below are therefore hopeful, and the next census is the real test. The run itself reads
# nothing from after 2010 but three publications: the 2013 revision, as the control; the Human Development
# Atlas, for old counts on the boundaries of 2010; and the register of municipalities, for names and
# regions. One of the package's automated tests holds it to that.

# %%
# Beside the blend we score it without the term for size, and given totals alone.
three = backtest.fit_weights(sample, four[:3])
change = recent[four[:3]] @ three * reach

two_totals = []
for census in [2000, 2010]:
    counts = data.census_totals(census, boundaries=2010).rename("population")
    two_totals.append(counts.rename_axis("area").reset_index().assign(year=census))
with plots.messages():
    ageless = project(pd.concat(two_totals), state="all", revision=2013, years=[2022])
ageless = np.log(ageless.set_index("area")["population"] / recent["base"])

ours = backtest.compare(RECENT)
contenders = {
    "Blend": ours,
    "Without size": with_errors(recent, change).loc[ours.index],
    "Without ages": with_errors(recent, ageless).loc[ours.index],
    "AiBi": backtest.compare(RECENT, "aibi"),
    "IBGE's estimates": backtest.compare(RECENT, "ibge_estimates"),
}
brazil, sao_paulo, too_high = {}, {}, {}
for label, rows in contenders.items():
    brazil[label] = summary(rows)
    sao_paulo[label] = summary(rows[rows["state"] == "SP"])
    too_high[label] = rows.query("base > 1_000_000 and state != 'DF'")["error"]
sao_paulo["Seade"] = summary(backtest.compare(RECENT, "seade"))
brazil, sao_paulo = pd.DataFrame(brazil).T, pd.DataFrame(sao_paulo).T

# %% tags=["hide-input"]
plots.table(
    pd.concat(
        [
            brazil,
            sao_paulo.loc[["Blend", "Without size", "Seade"]].set_axis(
                ["São Paulo: blend", "São Paulo: without size", "São Paulo: Seade"]
            ),
        ]
    ).rename_axis("Method"),
    "tab-blend-examination",
    "Errors of totals in 2022, in percent, scaled to each state's count. The first five rows are for all Brazil.",
    ".2f",
)

# %% [markdown]
# The blend is a little ahead of IBGE's estimates on all three measures ({numref}`tab-blend-examination`).
# <!-- check: (brazil.loc["Blend"] < brazil.loc["IBGE's estimates"]).all() -->
# Without the term for size it would lose when errors are weighted by people.
# <!-- check: brazil.at["Without size", "Weighted"] > brazil.at["IBGE's estimates", "Weighted"] -->
# The term eases the cities' fault and does not cure it: {eval}`int((too_high["Blend"] > 0).sum())` of the
# {eval}`len(too_high["Blend"])` with over a million people are still too high, and their median error falls from
# {eval}`number(too_high["Without size"].median(), 1, sign=True)`% to
# {eval}`number(too_high["Blend"].median(), 1, sign=True)`%. It has a price too. In the state of São Paulo,
# Seade beats the blend on the median and the mean, and would not beat it without that term.
# <!-- check: ((sao_paulo.loc["Without size"] < sao_paulo.loc["Seade"]) & (sao_paulo.loc["Seade"] < sao_paulo.loc["Blend"])).iloc[:2].all() -->

# %% [markdown]
# **The lead also needs the ages.** Given totals alone, the blend cannot see which towns the young are leaving. It
# then falls a little behind IBGE on the median and when weighted, and stays ahead on the mean. It
# beats AiBi on all three, though on two of them by very little.
# <!-- check: (brazil.loc["AiBi"] - brazil.loc["Without ages"]).min() > 0 and (brazil.loc["AiBi"] - brazil.loc["Without ages"]).drop("Mean").max() < 0.15 -->
# <!-- check: (brazil.loc["Without ages"] > brazil.loc["IBGE's estimates"]).tolist() == [True, False, True] -->
#
# Could the lead over IBGE be chance? Neighbours err together, so we redraw whole states at random, 500 times.

# %%
sizes = ours["error"].abs().to_numpy()
official = contenders["IBGE's estimates"]["error"].abs().to_numpy()
heads = ours["counted"].to_numpy()
members = list(ours.groupby("state", observed=True).indices.values())
random, leads = np.random.default_rng(2022), []
for _ in range(500):
    drawn = np.concatenate([members[i] for i in random.integers(27, size=27)])
    lead = official[drawn] - sizes[drawn]
    in_median = np.median(official[drawn]) - np.median(sizes[drawn])
    leads.append([in_median, lead.mean(), np.average(lead, weights=heads[drawn])])
leads = pd.DataFrame(leads, columns=["Median", "Mean", "Weighted"])
ends = leads.quantile([0.025, 0.975]).set_axis(["From", "To"])
plots.table(ends.rename_axis("Lead in 95% of draws"), formats="+.2f")

# %% [markdown]
# Only the lead in the mean stays above zero, and this check makes no allowance for our search.
# <!-- check: (ends.loc["From"] > 0).tolist() == [False, True, False] -->
# {ref}`The backtest <backtest>` shows where the blend loses: in the median of larger municipalities, among
# the old, and when the state's own error is left in. {ref}`The next chapter <intervals>` says how wrong it
# may be.
#
# ## Where it breaks
#
# The blend is cautious by design. It will be too low for a suburb that booms for thirty years, and too
# high for a town whose mine has closed. It knows nothing of dams, roads or housing schemes; for those, use
# {ref}`ProjPeq with a scenario <projpeq>`. Nor does it know what has happened since the census, until we
# {ref}`give it births and voters <symptoms>`.
#
# Its weights describe Brazilian municipalities over about a decade. They may not suit city blocks, where
# building land sets the limit, or censuses much closer together. The term for size would hold back any
# area of over 100,000 people, be it a city or a province. And an area that is empty at the later census
# stays empty.
#
# `python -m municipop.backtest.calibration` regenerates every stored constant from the sources.

# %% [markdown]
# ## Exercises
#
# ```{exercise} The most that can happen
# :label: ex-blend-most
#
# With pencil and the 2022 column of {numref}`tab-blend-constants`, find the largest drift that any area
# can have. By what factor can its share grow, at most, against an area with no drift? How many years
# does it take to get halfway there, in logarithms?
# ```
#
# ```{solution-start} ex-blend-most
# :class: dropdown
# ```

# %%
largest = 0.5 * new[four[:3]].sum()
limit = np.exp(largest / (1 - new["persistence"]))
halfway = 10 * np.log(0.5) / np.log(new["persistence"])

# %% [markdown]
# No softened signal exceeds $L$, and size can only subtract, so the drift is under
# {eval}`number(largest, 3)`. $D(h)$ approaches $1 / (1 - \varphi)$, which gives a factor of
# {eval}`number(limit, 1)`. It is halfway when $\varphi^{h/10} = 1/2$, after {eval}`number(halfway)` years.
# <!-- check: new["size"] < 0 -->
#
# ```{solution-end}
# ```
#
# ```{exercise} A world where the past does repeat
# :label: ex-blend-simulated
#
# In the simulated state that `data.simulate(truth_years=[2050])` makes, growth factors never change.
# Project it to 2050 with `blend` and with `duchesne`, and score both against the truth. Which wins, and
# what does that say about testing methods on simulations?
# ```
#
# ```{solution-start} ex-blend-simulated
# :class: dropdown
# ```

# %%
simulated = data.simulate(truth_years=[2050])
tables = simulated.census(), simulated.control()
truth = simulated.truth[2050].sum(axis=(1, 2))
missed = {}
for method in ["blend", "duchesne"]:
    with plots.messages():
        guess = project(*tables, method=method, years=[2050], by="total")
    missed[method] = np.median(abs(guess["population"] / truth - 1))

# %% [markdown]
# Duchesne wins, with a median error of {eval}`percent(missed["duchesne"], 1)` against
# {eval}`percent(missed["blend"], 1)`, because the simulation obeys its assumption.
# <!-- check: missed["duchesne"] < missed["blend"] -->
# A simulation can show that a method is coded correctly. Only real censuses can show whether its
# assumption is true.
#
# ```{solution-end}
# ```
#
# ```{exercise} One set of weights for all Brazil?
# :label: ex-blend-regions
#
# The frame `sample` holds the signals of 2000 and the `change` that followed. Fit the weights of the first
# three signals in each of the five major regions. Where does a municipality's own past say least? How
# would you decide whether regional weights are worth having, without spoiling the next census as a test?
# ```
#
# ```{solution-start} ex-blend-regions
# :class: dropdown
# ```

# %%
regions = ["North", "Northeast", "Southeast", "South", "Centre-West"]
regional = pd.DataFrame(index=regions, columns=words[:3], dtype=float)
for digit, region in sample.groupby(sample.index.str[0]):
    regional.iloc[int(digit) - 1] = backtest.fit_weights(region, four[:3]).to_numpy()
plots.table(regional, formats=".2f")

# %% [markdown]
# In the North. But that rests on only {eval}`int((trusted.index.str[0] == "1").sum())` municipalities.
# <!-- check: regional["Own growth"].idxmin() == "North" -->
# Leave out one state at a time, and keep the regional weights only if they predict the states that they
# have not seen. Then write the method down before the census appears, and count every variant that you
# score on it.
#
# ```{solution-end}
# ```
#
# ## References
#
# The cohort ratios and their smoothing are those of {cite:t}`gonzaga2014`, and the fertility index is that
# of {cite:t}`cedeplar`. Damped trends, averaged forecasts and raking are all common tools. Only their
# combination and its constants are ours. The areas of constant borders are listed under {ref}`sources`.
