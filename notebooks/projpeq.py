# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (projpeq)=
# # ProjPeq: regions as competing species
#
# Suppose that a dam is to be built in the south of Amazonas. How many people should the towns near
# it expect? {ref}`AiBi <aibi>` cannot say. It knows two censuses, and there is no way to tell it
# anything else.
#
# ProjPeq, a model for small areas (*pequenas áreas*), can be told. It splits each region's growth
# into natural increase and migration, and lets the analyst set either. {cite:t}`eletrobras2007` and
# {cite:t}`pessanha2007` take it from Jannuzzi (2006), and the report adopts its results for
# Amazonas. In this chapter we derive the model, compare it with the report's table, and then build
# the dam.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import project
from municipop.data import bundled
from municipop.data.censuses import census_totals
from municipop.data.revisions import vital_path
from municipop.evidence import amazonas
from municipop.evidence.amazonas import GAP, OUTLIERS, SANTA_ISABEL
from municipop.evidence.rows import error_percent
from municipop.methods import projpeq
from municipop.plots.display import download, figure, prose, table
from municipop.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, THOUSANDS, WIDTH
from municipop.projection.gather import gather
from municipop.projection.projpeq import regions_of
from municipop.projection.vital_rates import DEFAULT_DEATH_RATE, registered_rates, vital_rates
from municipop_tables import journal

register = bundled.register()
names, microregion = register["name"], register["microregion_name"]
counts = amazonas.censuses()  # Appendix A: a row a municipality, a column a census
regions = counts.groupby(microregion).sum()
printed = amazonas.appendix_b(mended=False)

# %% [markdown]
# ## What it needs and assumes
#
# ProjPeq works on three levels. The state's projection is given. The model divides it among
# microregions, IBGE's groups of neighbouring municipalities, which are large enough to have steady
# birth and death rates. AiBi then divides each microregion among its
# municipalities.
#
# So it needs what AiBi needs, and also a region for each area and a path of birth and death rates
# for each region. It gives totals, with no sexes or ages. It assumes three things.
#
# 1. Whatever natural increase does not explain between the censuses was migration.
# 2. A region's rate of net migration is proportional to the size of the state.
# 3. That proportion lasts, unless a scenario changes it.
#
# ## The system
#
# The model comes from ecology, where several species live on one limited resource. Each breeds at
# its own rate, and each is held back by the size of all of them together. Here the species are the
# regions:
#
# $$
# \frac{1}{N_i} \frac{dN_i}{dt} = c_i - d_i R(t), \qquad \sum_i N_i(t) = R(t) .
# $$ (eq-projpeq-system)
#
# The left side is region $i$'s growth rate. The first term on the right is its natural increase
# (*crescimento vegetativo*), from its crude rates per person:
#
# $$
# c_i = \ln(1 + \text{birth rate}_i - \text{death rate}_i) .
# $$ (eq-projpeq-c)
#
# The logarithm turns a year's growth into a continuous rate.
# The second term, $-d_i R$, is the region's rate of net migration. The papers call $d_i$ the coefficient of
# migratory attractiveness (*atratividade migratória*). Mind the sign: a region with a *positive*
# $d_i$ loses migrants. So the package calls it **crowding**, and keeps the word *attractiveness* for
# what draws people in.
#
# ### Solving it
#
# The state's path $R(t)$ is known, so each equation can be integrated alone. Over $h$ years,
#
# $$
# \ln \frac{N_i(t+h)}{N_i(t)} = c_i h - d_i \int_t^{t+h} R(\tau) \, d\tau .
# $$ (eq-projpeq-integral)
#
# Like the papers, we let the state grow geometrically over the interval, at a rate
# $r = \ln[R(t+h)/R(t)] / h$. The integral of $R(t) \, e^{r(\tau - t)}$ is then
# $[R(t+h) - R(t)] / r$. We write it as $h \bar R$, where
#
# $$
# \bar R = \frac{R(t+h) - R(t)}{\ln R(t+h) - \ln R(t)}
# $$ (eq-projpeq-mean)
#
# is the state's mean population over the interval, known as the logarithmic mean of its two ends.
# The solution is
#
# $$
# N_i(t+h) = N_i(t) \, \exp[(c_i - d_i \bar R) \, h] .
# $$ (eq-projpeq-solution)
#
# ### Finding the migration
#
# Between the censuses we know everything in {eq}`eq-projpeq-solution` but $d_i$. Put $h = g$, the
# gap between them, and solve:
#
# $$
# d_i = \frac{c_i - r_i}{\bar R}, \qquad r_i = \frac{1}{g} \ln \frac{N_i(t_1)}{N_i(t_0)} .
# $$ (eq-projpeq-d)
#
# This is the demographer's residual method: growth less natural increase is net migration.
#
# ### Stepping forward
#
# Left to {eq}`eq-projpeq-solution`, the regions would not add up to the state. So the papers advance
# one year at a time, with an algorithm that they credit to Szwarcwald and Castilho (1989). Let
# $f_i = \exp(c_i - d_i \bar R) - 1$ be the region's own relative change over the year. The state's
# change is shared out in proportion to these changes:
#
# $$
# N_i(t+1) = N_i(t) + [R(t+1) - R(t)] \, \frac{f_i N_i(t)}{\sum_j f_j N_j(t)} .
# $$ (eq-projpeq-step)
#
# ## One region by hand

# %% tags=["remove-input"]
prose(f"""
Take the microregion of Rio Negro, where Santa Isabel lies. It had
{regions.at["Rio Negro", 1991]:,.0f} people on 1 September 1991 and
{regions.at["Rio Negro", 2000]:,.0f} on 1 August 2000. The papers print no birth or death rates, so
for this example we suppose a natural increase of 2.5% a year everywhere.
""")

# %%
c, gap = 0.025, 8 + 11 / 12
r = np.log(74_356 / 63_620) / gap
mean_state = (2_812_557 - 2_103_243) / np.log(2_812_557 / 2_103_243)
d = (c - r) / mean_state
print(f"Growth {r:.2%} a year, net migration {-d * mean_state:.2%}, d = {d:.3e}")

# %% [markdown]
# Now let the state grow to 2,900,000 in one year, and find the region's own change $f_i$.

# %%
next_mean = (2_900_000 - 2_812_557) / np.log(2_900_000 / 2_812_557)
f = np.exp(c - d * next_mean) - 1
print(f"f = {f:.2%}, or {f * 74_356:,.0f} people")

# %% [markdown]
# The package does this for all the microregions, whose censuses are in the frame `regions`,
# and then applies {eq}`eq-projpeq-step`.

# %%
earlier, later = regions[1991].to_numpy(), regions[2000].to_numpy()
every_d = projpeq.crowding(earlier, later, c, gap)
people, stretch = projpeq.recursion(later, c, every_d, control=[2_900_000], steps=[1])

rio_negro = regions.index.get_loc("Rio Negro")
assert np.isclose(every_d[rio_negro], d, atol=0)
assert np.isclose(people[0, rio_negro], 74_356 * (1 + stretch[0] * f))

# %% tags=["remove-input"]
assert stretch[0] < 1 and d > 0
prose(f"""
Rio Negro grew more slowly than its natural increase, so it lost migrants, and it loses them faster
as the state grows. The regions' own changes add up to {(2_900_000 - later.sum()) / stretch[0]:,.0f}
people, but the state gains only {2_900_000 - later.sum():,.0f}. Every change is therefore
multiplied by {stretch[0]:.3f}, and Rio Negro ends the year with {people[0, rio_negro]:,.0f}. We call
this multiplier the *stretch*. All is well while it stays near one.
""")

# %% [markdown]
# ## The equations as printed
#
# Our equations are not quite those in our copies of the papers. In our notation, the report's
# equations (8) and (10) read
#
# $$
# N_i(t) = N_i(t_0) \exp\left\{ c_i (t - t_0) - d_i \, [R(t) - R(t_0)] \ln \frac{R(t)}{R(t_0)} \right\},
# $$ (eq-projpeq-printed)
#
# $$
# d_i = \frac{c_i + \ln[N_i(t_1) / N_i(t_0)]}{g^{-1} \, [R(t_1) - R(t_0)] \, \ln[R(t_1) / R(t_0)]} .
# $$ (eq-projpeq-printed-d)
#
# The logarithm of the state's growth multiplies where it should divide. The region's growth is added
# to $c_i$ where it should be subtracted, and the gap is misplaced. The report's equation (11), for
# $f_i$, has the same logarithm, and a plus sign before $d_i$.
#
# A computer can settle which version is right, with no algebra. Fit $d_i$ on the two censuses, start
# from 1991, and solve {eq}`eq-projpeq-system` numerically. A true solution must arrive at the census
# of 2000.

# %%
from scipy.integrate import solve_ivp


def slope(t, people):
    state = earlier.sum() * (later.sum() / earlier.sum()) ** (t / gap)
    return (c - every_d * state) * people


numerical = solve_ivp(slope, (0, gap), earlier, rtol=1e-10).y[:, -1]
assert np.allclose(numerical, later)

# %% tags=["hide-input"]
trip = amazonas.round_trip(c)
assert np.allclose(trip["derived"], numerical)
table(
    trip.nlargest(6, "census")
    .rename_axis("Microregion")
    .set_axis(["Census of 2000", "Numerical solution", "Our equations", "As printed"], axis=1),
    "tab-projpeq-trip",
    "The six largest microregions of Amazonas in 2000, reached from 1991 in three ways.",
)

# %% [markdown]
# Our equations pass the test and the printed ones do not ({numref}`tab-projpeq-trip`). The report's
# own results show nothing like the last column, so the slips are very likely in the typesetting, and
# not in the authors' program.
#
# ## Beside Appendix B
#
# The report's projection for 2006 to 2020 is its Appendix B. To set ours beside it we need natural
# increase by microregion, which was not published. We try two plain readings. In the first, every
# region keeps the state's growth rate of the 1990s as its $c_i$. In the second, $c_i$ falls with the
# state's later growth. Neither is fitted to the appendix, but the state's totals are its column sums.

# %% tags=["hide-input"]
readings = {
    "ProjPeq, constant c": amazonas.by_projpeq(),
    "ProjPeq, falling c": amazonas.by_projpeq(falling=True),
    "AiBi": amazonas.by_aibi(),
    "AiBi within the printed microregions": amazonas.within_printed_microregions(),
}
errors = {
    label: pd.DataFrame(error_percent(ours, printed), printed.index, printed.columns)
    for label, ours in readings.items()
}
summary = pd.DataFrame(
    {
        label: {
            **{f"Median, {year}": error[year].median() for year in (2006, 2010, 2020)},
            "Worst, 2020": error[2020].max(),
        }
        for label, error in errors.items()
    }
).T
table(
    summary.rename_axis("Calculation"),
    "tab-projpeq-appendix",
    "Absolute differences from Appendix B over the municipalities of Amazonas, in percent. The last row takes the appendix's own sums for the microregions as inputs.",
    ".1f",
)

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.4), sharex=True, sharey=True)
report = amazonas.appendix_b()[2020]
for ax, label, colour in zip(axes, ("AiBi", "ProjPeq, constant c"), (ORANGE, GREEN), strict=True):
    ours = readings[label][2020]
    ax.plot([3e3, 4e6], [3e3, 4e6], color=GREY, linewidth=0.8)
    ax.scatter(report, ours, s=12, color=colour, zorder=2)
    ax.scatter(report[OUTLIERS], ours[OUTLIERS], s=48, facecolors="none", edgecolors=INK, lw=0.7)
    ax.set(xscale="log", yscale="log", title=label, xlabel="Appendix B (people)")
    ax.xaxis.set_major_formatter(THOUSANDS)
    ax.yaxis.set_major_formatter(THOUSANDS)
axes[0].set_ylabel("Ours (people)")
figure(
    fig,
    "fig-projpeq-appendix",
    "The municipalities of Amazonas at the end of 2020. Rings mark the three that AiBi empties.",
)
beside = {
    "appendix_b": printed,
    "projpeq": readings["ProjPeq, constant c"],
    "aibi": readings["AiBi"],
}
beside = pd.DataFrame({label: values.stack().round() for label, values in beside.items()})
download(
    beside.astype("Int64"), "amazonas_projpeq.csv", "Appendix B, ProjPeq and AiBi, for every year"
)

# %% tags=["remove-input"]
best = summary.loc["ProjPeq, constant c"]
assert best["Median, 2020"] < summary.at["ProjPeq, falling c", "Median, 2020"]
assert abs(best["Median, 2020"] - summary.at["AiBi", "Median, 2020"]) < 1
prose(f"""
The closer reading differs from the appendix by a median of {best["Median, 2006"]:.1f}% in 2006 and
{best["Median, 2020"]:.1f}% in 2020 ({{numref}}`tab-projpeq-appendix`). That is no closer than AiBi,
though no municipality falls below {readings["ProjPeq, constant c"].min(axis=None):,.0f} people
({{numref}}`fig-projpeq-appendix`). No exact match is possible, for three reasons.

1. **The scenarios are unpublished.** The appendix comes from a planning study of 2002, whose birth
   rates, death rates and attractiveness by microregion neither paper gives.
2. **It was adjusted afterwards** to IBGE's projection of 2004, by a step that is not described.
3. **The print is incomplete.** In our copy {printed.isna().sum(axis=None)} of its {printed.size}
   numbers lack their last digits. We leave them out of {{numref}}`tab-projpeq-appendix`.

The {{ref}}`ledger <ledger>` records the table as one that *differs*.
""")

# %% [markdown]
# ### What saved Santa Isabel?
#
# The papers prefer ProjPeq because it does not empty any municipality. Yet its last stage is AiBi.
# How can that be? We can test the last stage alone, by adding up the appendix by microregion and
# dividing those sums again.

# %% tags=["hide-input"]
last_stage = readings["AiBi within the printed microregions"]
members = counts.index[microregion[counts.index] == "Rio Negro"]
shown = pd.DataFrame(
    {
        "1991": counts[1991],
        "2000": counts[2000],
        "2020, by AiBi": last_stage[2020],
        "2020, printed": printed[2020],
        "Printed ÷ 2000": printed[2020] / counts[2000],
    }
).loc[members]
table(
    shown.rename(index=names).rename_axis("Municipality"),
    "tab-projpeq-rio-negro",
    "The microregion of Rio Negro: two censuses, AiBi on the appendix's total for it, and the appendix itself.",
    {"Printed ÷ 2000": ".3f"},
)

# %% tags=["remove-input"]
first_year = errors["AiBi within the printed microregions"][2006]
assert amazonas.spread_within_microregions(2020)["Rio Negro"] < 0.001
assert last_stage.at[SANTA_ISABEL, 2020] < 0
counted = census_totals(2010)[counts.index].round()
assert (counted[OUTLIERS] > amazonas.appendix_b().loc[OUTLIERS, 2010]).all()
misses = {}
for label, values in (("report", amazonas.appendix_b()), ("aibi", readings["AiBi"])):
    on_census_day = values[2009] * 5 / 12 + values[2010] * 7 / 12
    misses[label] = error_percent(on_census_day * counted.sum() / on_census_day.sum(), counted)
prose(f"""
For {(first_year < 1).sum()} of the {len(counts)} municipalities this comes within 1% of the
appendix in 2006, so AiBi does seem to be the rule. Rio Negro is an exception
({{numref}}`tab-projpeq-rio-negro`). AiBi would take Santa Isabel below zero. In the appendix, all
four municipalities grow by the same factor, {shown["Printed ÷ 2000"].mean():.2f}, whatever their past.
They have kept their shares of 2000. What saved Santa Isabel was evidently a different rule for its
microregion, and not the system of equations. Both papers do also call the last stage
a proportional apportionment (*repartição proporcional*).

For Santa Isabel it was a good decision. The census of 2010 counted {counted[SANTA_ISABEL]:,.0f} people there, where
AiBi expected {readings["AiBi"].at[SANTA_ISABEL, 2010]:,.0f}. All three of the emptying
municipalities had grown, by even more than the appendix allowed. Over the whole state, with both
scaled to the count, the appendix missed that census by a mean of {misses["report"].mean():.0f}% and
AiBi by {misses["aibi"].mean():.0f}%; the medians were {np.median(misses["report"]):.0f}% and
{np.median(misses["aibi"]):.0f}%. So neither was clearly better. Later we
{{ref}}`repeat the contest for all of Brazil <backtest>`.
""")

# %% [markdown]
# ## Natural increase today
#
# For the recent censuses we need not guess $c_i$. Births and deaths are registered by municipality
# of residence, and IBGE's projection states the births and deaths that it expects in each state. The
# package takes each region's *level* from the first and the *path* from the second:
#
# $$
# \text{rate}_i(t) = \frac{\text{registered rate of region } i}{\text{registered rate of the state}}
# \times \text{projected rate of the state}(t) .
# $$ (eq-projpeq-rates)
#
# It does this for births and for deaths. Registered rates are pooled over the full years between the
# censuses, leaving out the pandemic years 2020 to 2022. Under-registration that is the same
# throughout the state cancels in the ratio.

# %% tags=["hide-input"]
(inputs,) = gather(state="AM")
numbers, codes = regions_of(inputs)
labels = microregion.groupby(register["microregion"]).first()[codes]
years = np.arange(2011, 2051)
births, deaths = vital_rates(inputs, numbers, years + 0.5, np.zeros(len(years)))
own_path = vital_path(inputs.revision).query("state == 'AM'").set_index("year").loc[years]

fig, ax = plt.subplots(figsize=(WIDTH, 3.3))
for rates, event, colour, height in ((births, "births", BLUE, 22), (deaths, "deaths", RED, 7.6)):
    ax.plot(years, 1000 * rates, color=colour, linewidth=0.6, alpha=0.5)
    ax.plot(1000 * own_path[event] / own_path["population"], color=colour, linewidth=2.4)
    ax.text(2030, height, event.capitalize(), color=colour)
ax.set(ylabel="Per 1,000 people a year", ylim=(0, None))
figure(
    fig,
    "fig-projpeq-rates",
    "Birth and death rates of Amazonas in IBGE's revision of 2024 (thick), and those given to its microregions (thin). The spike in deaths is the pandemic.",
)

# %% tags=["remove-input"]
regional, overall = registered_rates(inputs, numbers)
level = pd.Series(regional[0] / overall[0], index=labels)
prose(f"""
{level.idxmax()} registered {level.max():.2f} times the state's birth rate and {level.idxmin()}
{level.min():.2f} times, and each keeps that ratio as the state's rate falls
({{numref}}`fig-projpeq-rates`). The lowest death rate, {1000 * regional[1].min():.1f} per 1,000 in
{labels.iloc[regional[1].argmin()]}, is too low to believe: deaths there must often go unregistered.
{{ref}}`ex-projpeq-guess` shows why such a fault matters less than it seems to.

Where the data are missing, the package says so and falls back on defaults.

- **No projected births and deaths**, as with the revision of 2013 or a control of your own: natural
  increase starts from its level between the censuses, and rises and falls with the control's growth rate.
- **No registered events**, as with areas of your own: every region gets the same natural increase,
  the larger area's growth rate, with a death rate of {1000 * DEFAULT_DEATH_RATE:.0f} per 1,000. All
  differences between regions are then read as migration. A scenario can supply the true rates.
- **No regions**: each area is a region of its own.
""")

# %% [markdown]
# (projpeq-scenarios)=
# ## A scenario: building a dam
#
# A scenario is a small table with a `region`, a `year`, and any of `birth_rate`, `death_rate` and
# `attractiveness`, all per 1,000 inhabitants a year. Attractiveness is net migration *on top of the
# trend*, so zero changes nothing and a positive number draws people in. Each rate runs in a straight
# line between the years given, and then stays at the last value. Where the table is silent, the
# method's own rates stand.
#
# Our dam is imaginary, and so are its numbers. We put it in the microregion of Madeira, whose code is
# 13013 (`data/published/municipalities.csv` lists them all). Workers arrive from 2027, and some of them leave when the works end.

# %%
dam = pd.DataFrame(
    {
        "region": "13013",
        "year": [2027, 2029, 2031, 2034, 2036, 2038],
        "attractiveness": [0, 40, 40, -20, -20, 0],
    }
)
trend = project(state="AM", method="projpeq")
with_dam = project(state="AM", method="projpeq", scenario=dam)

# %% tags=["hide-input"]
before, after = (
    result.astype({"area": str}).pivot(index="area", columns="year", values="population")
    for result in (trend, with_dam)
)
inside = register.loc[before.index, "microregion"] == "13013"
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3), sharex=True, width_ratios=(2, 3))
knots = [2023, *dam["year"], 2050], [0, *dam["attractiveness"], 0]
left.fill_between(*knots, color=GREEN, alpha=0.15, linewidth=0)
left.plot(*knots, color=GREEN)
left.plot(dam["year"], dam["attractiveness"], "o", color=GREEN, markersize=4)
left.set(title="What we suppose", ylabel="Further net migrants per 1,000 a year")
right.plot(after[inside].sum(), color=GREEN, label="With the dam")
right.plot(before[inside].sum(), color=INK, linestyle="--", label="Trend")
right.set(title="What follows", ylabel="People in the microregion")
right.yaxis.set_major_formatter(THOUSANDS)
right.legend(loc="lower right")
figure(fig, "fig-projpeq-dam", "An imaginary dam in the microregion of Madeira, Amazonas.")

# %% tags=["hide-input"]
place = names[before.index].where(inside, "Rest of the state")
outcome = pd.DataFrame({"Trend": before[2050], "With the dam": after[2050]}).groupby(place).sum()
outcome = outcome.loc[[*names[before.index[inside]], "Rest of the state"]]
outcome["Difference"] = outcome["With the dam"] - outcome["Trend"]
outcome["Difference (%)"] = 100 * outcome["Difference"] / outcome["Trend"]
assert outcome["Difference"].sum() == 0
table(
    outcome.rename_axis("Municipality"),
    "tab-projpeq-dam",
    "Population in 2050, with and without the imaginary dam.",
    {"Difference": "+,.0f", "Difference (%)": "+.1f"},
)

# %% tags=["remove-input"]
extra = (after - before)[inside].sum()
prose(f"""
At its height, in {extra.idxmax()}, the dam adds {extra.max():,.0f} people to the microregion
({{numref}}`fig-projpeq-dam`). Those who stay have children, and in 2050 it still has
{extra[2050]:,.0f} more than the trend gives it.

{{numref}}`tab-projpeq-dam` shows two things to remember. The state's total is fixed, so the rest of
the state loses exactly what the microregion gains; if the dam draws workers from other states, raise
the control too. And the gain is spread over all {inside.sum()} municipalities, because the model does
not know where the dam stands. To place it in one, give that municipality a `region` of its own in a
census file.
""")

# %% [markdown]
# On the command line the scenario is a file, laid out like `data/example/scenario.csv`:
#
# ```bash
# municipop project --state AM --method projpeq --scenario dam.csv --out amazonas.csv
# ```
#
# A scenario may also describe the past. Migration that it places between the censuses is taken out
# of $d_i$, so a boom that has ended is not carried forward. Remember to end it with a zero.
#
# ## Where it breaks
#
# **Growth compounds.** AiBi extends a straight line, but ProjPeq extends a rate. A region that
# attracted migrants has a negative $d_i$, so in the papers' form its rate even rises as the state
# grows.
#
# **The stretch can be anything.** Equation {eq}`eq-projpeq-step` divides by the sum of the regions'
# changes, which passes through zero as a state stops growing. The runs from 2022 above use the
# *stable* form of {ref}`a later chapter <flat_states>`, which tames both faults. `--form paper` gives the
# papers' form.
#
# **Crude rates know no ages.** A region keeps its ratio to the state's rates for ever, though one
# that loses its young will age faster. {ref}`Cohort methods <duchesne>` see this.
#
# **Errors turn into migration.** Births that went unregistered, or people whom one census missed,
# end up in $d_i$.
#
# ## Exercises
#
# ```{exercise} When does a region stop growing?
# :label: ex-projpeq-stop
#
# With a pencil. A region has a natural increase of $c_i = 0.02$, and grew at a rate of $0.005$ a year
# between the censuses, while the state's mean population was 3 million. Find $d_i$. Before any
# stretch, how large is the state when the region stops growing? What if $c_i$ falls to $0.015$?
# ```
#
# ```{solution-start} ex-projpeq-stop
# :class: dropdown
# ```
#
# By {eq}`eq-projpeq-d`, $d_i = 0.015 / 3{,}000{,}000 = 5 \times 10^{-9}$. Growth stops when
# $R = c_i / d_i$, at 4 million. With the lower natural increase it stops at 3 million, which a
# growing state has already passed.

# %%
for increase, size in ((0.02, 4e6), (0.015, 3e6)):
    factor = projpeq.growth_factor(increase, 5e-9, start=size, end=size, years=1)
    print(f"c = {increase}, R = {size:,.0f}: a year multiplies the region by {factor:.4f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Does the guess at natural increase matter?
# :label: ex-projpeq-guess
#
# We supposed that $c_i = 0.025$. Refit $d_i$ with $0.015$ and with $0.035$, and project the
# microregions from 2000 for twenty years, with the state growing by 2% a year. Then keep the $d_i$
# fitted with $0.025$, and lower the future $c_i$ of Rio Negro alone by $0.01$. Which matters more to
# Rio Negro, and why?
# ```
#
# ```{solution-start} ex-projpeq-guess
# :class: dropdown
# ```


# %%
def rio_negro_in_2020(past_c, future_c):
    fitted = projpeq.crowding(earlier, later, past_c, GAP)
    control = later.sum() * 1.02 ** np.arange(1, 21)
    return projpeq.recursion(later, future_c, fitted, control, np.ones(20))[0][-1, rio_negro]


low, middle, high = (rio_negro_in_2020(guess, guess) for guess in (0.015, 0.025, 0.035))
falling = rio_negro_in_2020(0.025, 0.025 - 0.01 * (regions.index == "Rio Negro"))

# %% tags=["remove-input"]
assert middle - falling > 2 * max(abs(low - middle), abs(high - middle))
prose(f"""
The three guesses give {low:,.0f}, {middle:,.0f} and {high:,.0f}. The fall in Rio Negro alone gives
{falling:,.0f}, a far larger change. A wrong *level* is mostly absorbed by $d_i$, which is fitted so
that the region's past growth comes out right. What moves a projection is a *change* in one region's
rates that the others do not share. This is why faulty registers do less harm than one might fear.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} How good must a road be?
# :label: ex-projpeq-road
#
# Use the simulated state in `bundled.EXAMPLE`. Find the region whose share of the state falls most
# from 2022 to 2050 under ProjPeq. A new road opens there in 2030, and raises its attractiveness for
# good. How many further migrants per 1,000 a year must it bring for the region to have its share of
# 2022 again in 2050?
# ```
#
# ```{solution-start} ex-projpeq-road
# :class: dropdown
# ```

# %%
from scipy.optimize import brentq

census = pd.read_csv(bundled.EXAMPLE / "census.csv")
control = pd.read_csv(bundled.EXAMPLE / "control.csv")
region_of = census.groupby("area")["region"].first()


def share_kept(scenario=None):
    with journal.keep(quiet=True):
        result = project(census, control, method="projpeq", years=[2022, 2050], scenario=scenario)
    people = result.pivot(index="area", columns="year", values="population")
    shares = people.groupby(region_of).sum() / people.sum()
    return shares[2050] / shares[2022]


def road(rate):
    return pd.DataFrame({"region": [loser], "year": [2030], "attractiveness": [rate]})


kept = share_kept()
loser = kept.idxmin()
needed = brentq(lambda rate: share_kept(road(rate))[loser] - 1, 1, 100, xtol=0.01)

# %% tags=["remove-input"]
rough = -1000 * np.log(kept[loser]) / 20
assert needed > rough
prose(f"""
{loser} keeps {kept[loser]:.0%} of its share. The road must bring {needed:.1f} further migrants per
1,000, every year for twenty years. Dividing the logarithm of the loss by twenty suggests only
{rough:.1f}. More is needed because the state's total is fixed: every region is scaled down to make
room for the newcomers, this one included.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The model is set out in section 2.2 of both {cite:t}`eletrobras2007` and {cite:t}`pessanha2007`.
# Our {eq}`eq-projpeq-system`, {eq}`eq-projpeq-c` and {eq}`eq-projpeq-step` are the report's (7), (9)
# and (12), where $f_i$ is $F_i$. We know Jannuzzi (2006), Szwarcwald and Castilho (1989) and the
# planning study of 2002 only as cited there. Equation {eq}`eq-projpeq-rates` and the form of the
# scenario are ours.
