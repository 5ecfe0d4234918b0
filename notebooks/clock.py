# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (clock)=
# # IBGE's population clock
#
# How many people lived in Brazil at noon on 15 January 2026? A projection gives one figure a year,
# for 1 July. But a monthly survey needs a population for every month, and a death rate for March
# needs the population in March.
#
# {cite:t}`ibge2019` fills the gaps in two steps. A cubic turns years into months, and a steady rate
# of growth turns months into seconds. The result is a population clock (*relógio populacional*).
# This chapter builds Brazil's from the tables of IBGE's note, so it needs no download.
# {ref}`The next chapter <clock_states>` extends it to the states, and {ref}`the one after <live_clock>`
# sets it running.

# %% tags=["hide-input"]
import textwrap

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, population_at
from municipop.evidence import ibge2019 as note
from municipop.plots.display import download, figure, prose, table
from municipop.plots.style import BLUE, GREY, INK, ORANGE, THOUSANDS, WIDTH
from municipop.projection.clock import fit_clock

# %% [markdown]
# ## What it needs and assumes
#
# The clock needs one thing: a place's projected population $R(t)$ on 1 July of each year in a
# *window*. The note takes 2010 to 2030 from IBGE's 2018 revision. It assumes that:
#
# - **growth changes smoothly**, so that one curve can follow the whole window;
# - **there are no seasons**: births, deaths and moves are spread evenly through the year;
# - **the projection is right**. The clock adds detail in time, and no information.
#
# ## From years to months
#
# Time $t$ is in decimal years, and every month counts as a twelfth. So 1 January 2026 is 2026.0,
# 1 February is $2026 + 1/12$, and 1 July is 2026.5.
#
# The cube of a year is a number of ten digits, and the cubes of neighbouring years are much alike.
# A fit on such numbers loses precision. The note first moves and rescales both variables:
#
# $$
# X^* = t - A, \qquad Y^* = \frac{R(t) - B}{C}.
# $$ (eq-clock-transform)
#
# Here $A$ is the first year, $B$ is a round 200 million, and $C$ is the first population less $B$.
# The note calls these three its *factors*. We keep its letters, which mean other things in other chapters. Least squares then
# fits a cubic to the yearly points:
#
# $$
# Y^* = \gamma_0 + \gamma_1 X^* + \gamma_2 X^{*2} + \gamma_3 X^{*3}.
# $$ (eq-clock-cubic)
#
# Why a cubic? Its slope is a parabola, so the yearly gain may rise and then fall. Undoing
# {eq}`eq-clock-transform` gives the population as month $k$ begins, at time $t_k$:
#
# $$
# R_k = B + C \sum_{j=0}^{3} \gamma_j \, (t_k - A)^j.
# $$ (eq-clock-month)
#
# The three factors change the coefficients, but not the curve. A cubic that is moved and stretched
# is still a cubic, and the best one is still the best.
#
# ## From months to seconds
#
# Inside a month the calendar returns. If the month has $D$ days, from 28 to 31, its geometric
# growth rate (*taxa média geométrica de crescimento*) for one day is
#
# $$
# r_{\text{day}} = \left( \frac{R_{k+1}}{R_k} \right)^{1/D} - 1.
# $$ (eq-clock-daily)
#
# A day has 1,440 minutes and 86,400 seconds, so the same growth comes from
#
# $$
# r_{\text{minute}} = (1 + r_{\text{day}})^{1/1440} - 1, \qquad
# r_{\text{second}} = (1 + r_{\text{day}})^{1/86400} - 1.
# $$ (eq-clock-second)
#
# The note stops at the rates. To read the clock, we compound $r_{\text{second}}$ over the seconds
# since the month began. The roots and the power cancel, and leave only the fraction $f$ of the
# month that has passed:
#
# $$
# R = R_k \left( \frac{R_{k+1}}{R_k} \right)^f.
# $$ (eq-clock-instant)
#
# The note also defines a figure for the 15th, on a straight line between two 1sts. It does not say
# how far along the line. We count days, of which 14 have passed as the 15th begins:
#
# $$
# R_{\text{15th}} = R_k + \frac{14}{D} \, (R_{k+1} - R_k).
# $$ (eq-clock-fifteenth)
#
# Nor does it name a time zone. We use Brasília time, three hours behind UTC, for every place.
#
# ## One instant by hand
#
# We start from the populations in the note's Table 2, transform them and fit the cubic.

# %%
annual = note.printed("table2_annual")
t, R = annual["decimal_year"], annual["population"]

A, B = 2010, 200_000_000
C = R.iloc[0] - B
cubic = np.polynomial.Polynomial.fit(t - A, (R - B) / C, deg=3).convert()

print(f"C = {C:,}")
for j, gamma in enumerate(cubic.coef):
    print(f"gamma_{j} = {gamma:13.10f}")

# %% [markdown]
# These are the digits of the note's Tables 1 and 4. Next comes {eq}`eq-clock-month`, for the two
# 1sts on either side of our instant. At noon on the 15th, 14½ of January's 31 days have passed.

# %%
january = B + C * cubic(2026 - A)
february = B + C * cubic(2026 + 1 / 12 - A)
noon = january * (february / january) ** (14.5 / 31)

print(f"1 January    {january:,.0f}")
print(f"1 February   {february:,.0f}")
print(f"Our instant  {noon:,.0f}")

# %% [markdown]
# The rates of {eq}`eq-clock-daily` and {eq}`eq-clock-second` are roots of the same ratio.

# %%
in_january = {"month": 1, "day": 31, "minute": 31 * 1440, "second": 31 * 86400}
for unit, count in in_january.items():
    print(f"{(february / january) ** (1 / count) - 1:.9%} a {unit}")

# %% tags=["remove-input"]
printed_row = note.printed("table4_cubic").loc["BR", list("dcba")]
assert np.allclose(cubic.coef, printed_row, rtol=0, atol=5.1e-11)
assert note.printed("tables1_3_factors").at["BR", "C"] == C
prose(f"""
    Brazil gains {february - january:,.0f} people in that month, or one every
    {31 * 86_400 / (february - january):.1f} seconds. That is how often the clock ticks.
    """)

# %% [markdown]
# The package reads the same clock in one call.

# %%
assert population_at("2026-01-15T12:00:00", revision=2018) == round(noon)

# %% [markdown]
# So does the command line, which can also write the 1st and the 15th of every month to a file:
#
# ```bash
# municipop clock --revision 2018 --at 2026-01-15T12:00:00
# municipop clock --revision 2018 --out months.csv
# ```
#
# ## How well the cubic fits
#
# The note judges its curve with five graphs. Our copy has their titles but not their images, so we
# draw them from the titles. The first sets the curve against the projection, with a 90% confidence
# band ({numref}`fig-clock-fit`).

# %%
clock = fit_clock("BR", revision=2018, window=(2010, 2030))
fit = clock.annual()
low, high = clock.curve.band(t, level=90)

# %% tags=["hide-input"]
dates = np.linspace(t.min(), t.max(), 241)
curve, band = clock.curve(dates), np.array(clock.curve.band(dates))
DOTS = {"marker": "o", "markersize": 4, "linestyle": "none", "color": ORANGE}
YEARS = range(2010, 2031, 5)

fig, (whole, close) = plt.subplots(1, 2, figsize=(WIDTH, 3.2))
for ax, base, unit in ((whole, 0 * curve, 1e6), (close, curve, 1e3)):
    ax.fill_between(dates, *(band - base) / unit, color=BLUE, alpha=0.2, lw=0, label="90% band")
    ax.plot(dates, (curve - base) / unit, color=BLUE, label="Cubic")
    ax.plot(t, (R - base[::12]) / unit, **DOTS, label="Projection, 1 July")
    ax.set_xticks(YEARS)
whole.set(title="The whole population", ylabel="Millions of people")
close.set(title="The same, less the cubic", ylabel="Thousands of people")
whole.legend(loc="upper left", reverse=True)
figure(
    fig,
    "fig-clock-fit",
    "The note's Graph 1: Brazil's projected and fitted populations, with the 90% confidence band. "
    "On the left the band is thinner than the line, so on the right we subtract the cubic.",
)

# %% [markdown]
# The second graph shows the fit as the regression sees it ({numref}`fig-clock-transformed`). The
# curve falls although the population grows. Brazil had fewer than 200 million people in 2010, so
# $C$ is negative and turns the picture upside down.

# %% tags=["hide-input"]
factors = clock.curve.factors
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.plot(factors.x_star(dates), factors.y_star(curve), color=BLUE, label="Cubic")
ax.plot(factors.x_star(t), factors.y_star(R), **DOTS, label="Projection, 1 July")
ax.set(xlabel="X*, years since 1 January 2010", ylabel="Y*", xticks=range(0, 21, 5))
ax.text(0.02, 0.06, f"R² = {clock.curve.r_squared:.10f}", transform=ax.transAxes)
ax.legend(reverse=True)
figure(fig, "fig-clock-transformed", "The note's Graph 2: the cubic on the transformed variables.")

# %% [markdown]
# Almost any smooth curve through a growing population has an $R^2$ near one. Growth rates are a
# harder test ({numref}`fig-clock-growth`). The last two graphs show the misses themselves
# ({numref}`fig-clock-differences`).

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.plot(fit["fitted_growth_percent"], color=BLUE, label="Cubic")
ax.plot(fit["projected_growth_percent"], **DOTS, label="Projection")
ax.set(ylabel="Growth, % a year", xticks=YEARS)
ax.legend(reverse=True)
figure(fig, "fig-clock-growth", "The note's Graph 3: growth in the year that ends each 1 July.")

fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.8), sharex=True)
panels = {"difference_percent": "Population", "growth_difference_percent": "Growth rate"}
for ax, (column, title) in zip(axes, panels.items(), strict=True):
    ax.bar(fit.index, fit[column], color=BLUE)
    ax.axhline(0, color=INK, lw=0.8)
    ax.set(title=title, ylabel="Cubic less projection, % of projection", xticks=YEARS)
figure(
    fig,
    "fig-clock-differences",
    "The note's Graphs 4 and 5: relative differences between the cubic and the projection, in "
    "population and in growth. The two scales differ.",
)

# %% tags=["remove-input"]
miss = (fit["fitted"] - fit["projected"]).abs()
growth_miss = fit["growth_difference_percent"].abs()
assert growth_miss.idxmax() == fit.index[-1]
prose(f"""
    The cubic misses the population by at most {clock.worst_miss_percent:.3f}%, or
    {miss.max():,.0f} people. It misses the growth rate by as much as {growth_miss.max():.1f}% of that
    rate, in the window's last year. The clock passes *near* the official figures, not
    through them. On 1 July 2020 it reads {fit.at[2020, "fitted"]:,.0f}, where the projection says
    {fit.at[2020, "projected"]:,}.
    """)

# %% [markdown]
# ## Ours beside the published
#
# {numref}`tab-clock-months` sets a year of our clock beside the note's. {numref}`tab-clock-ledger`
# compares all that the note computes for Brazil's fit, cell by cell.

# %% tags=["hide-input"]
ours, theirs = clock.monthly().loc["2026"], note.printed("table6_rates").loc["2026"]
months = pd.DataFrame(
    {
        "People, ours": ours["population"],
        "People, IBGE": theirs["fitted"],
        "% a day, ours": ours["daily_percent"],
        "% a day, IBGE": theirs["daily_percent"],
    }
).set_axis(ours.index.strftime("%b").rename("1st of"))
table(
    months,
    "tab-clock-months",
    "Brazil on the 1st of each month of 2026. As in the note, a rate belongs to the month that ends "
    "on its date.",
    dict.fromkeys(months.filter(like="%"), ".9f"),
)

outcomes = {
    ("2", "The transformed variables"): note.table2(),
    ("5", "Monthly populations and growth"): note.table5(),
    ("6, the first", "The fit on each 1 July"): note.table6_fit(),
    ("6, the second", "Rates by month, day, minute and second"): note.table6_rates(),
}
assert all(outcome.status == "exact" for outcome in outcomes.values())
table(
    pd.DataFrame(
        [(*key, each.cells, each.status) for key, each in outcomes.items()],
        columns=["The note's table", "What it holds", "Cells", "Match"],
    ),
    "tab-clock-ledger",
    "The note's tables for Brazil, recomputed from its 21 yearly populations.",
)
download(clock.table(), "clock_brazil_2018.csv", "Brazil on the 1st and 15th of every month")

# %% tags=["remove-input"]
printed_r2 = note.printed("table4_cubic").at["BR", "r_squared"]
prose(f"""
    All {sum(each.cells for each in outcomes.values()):,} cells agree to the last printed digit. The note's other tables cover
    the states, and {{ref}}`the next chapter <clock_states>` checks them. Anyone who repeats the work from our copy of
    the note should know four things.

    - **The cubic is printed in $X$ and $Y$**, but its coefficients belong to $X^*$ and $Y^*$. The
      note calls them $d$, $c$, $b$ and $a$, from the constant up.
    - **A rate looks back.** The one printed beside 1 February is January's. To run the clock
      forward from a date, take the rate from the next row.
    - **The exponent for a second** is garbled in our copy, perhaps by the scan. The printed rates
      follow from $1/86400$, as in {{eq}}`eq-clock-second`.
    - **Brazil's $R^2$** is printed as {printed_r2:.10f}. The fit that gives the printed coefficients
      has {clock.curve.r_squared:.10f}. Nothing else depends on it.
    """)

# %% [markdown]
# ## Where it breaks
#
# ### Outside the window
#
# A cubic knows no demography. Past its last point the highest power takes over
# ({numref}`fig-clock-beyond`).

# %% tags=["hide-input"]
far = np.arange(1970, 2110, 1 / 12)
path = clock.curve(far)
fig, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.axvspan(t.min(), t.max(), color=GREY, alpha=0.15, lw=0)
ax.plot(far[path > 0], path[path > 0] / 1e6, color=BLUE, ls="--", label="The cubic, continued")
ax.plot(t, R / 1e6, **DOTS | {"markersize": 2.5}, label="Projection, 1 July")
ax.text(t.mean(), 12, "The window", ha="center")
ax.set(ylabel="Millions of people", ylim=(0, 250))
ax.legend(loc="lower left", reverse=True)
figure(fig, "fig-clock-beyond", "Brazil's cubic outside the years that it was fitted to.")

# %% tags=["remove-input"]
assert path[-1] < 0
prose(f"""
    Run forwards, the curve peaks in {int(far[path.argmax()])} and empties the country in
    {int(far[path < 0][0])}. Run backwards, it has Brazil shrinking until
    {int(far[path[far < 2010].argmin()])}. The package therefore refuses any date outside the fit.
    """)

# %%
try:
    population_at("2031-01-01", revision=2018)
except InputError as refusal:
    print(textwrap.fill(str(refusal), 76))

# %% [markdown]
# ### The band is not the uncertainty

# %% tags=["remove-input"]
half = (high - low) / 2
outside = int(((low > R) | (high < R)).sum())
residuals = fit["projected"] - fit["fitted"]
assert residuals.autocorr() > 0.3
prose(f"""
    The band of {{numref}}`fig-clock-fit` reaches from {half.min():,.0f} to {half.max():,.0f} people
    either side of the curve. It is tempting to read that as the clock's margin of error. It is not.
    It says how firmly the points fix the cubic, if they scatter round a true cubic at random.

    They do not: they come from a model, and the misses run in waves. The correlation between one
    year's miss and the next is {residuals.autocorr():.2f}. And a band for the curve is no band for
    the points, of which {outside} of {len(R)} lie outside it. Above all, the band knows nothing of
    the projection's own error. {{ref}}`The next chapter <clock_states>` shows how much larger that can be.
    """)

# %% [markdown]
# ### February runs fast
#
# The cubic gives every month a twelfth of the year's growth, and {eq}`eq-clock-daily` spreads it
# over the month's real days. A short month must hurry ({numref}`fig-clock-february`).

# %% tags=["hide-input"]
firsts = clock.monthly().loc["2023":"2027-01", "population"]
daily = (firsts.diff().shift(-1) / firsts.index.days_in_month).dropna()
fig, ax = plt.subplots(figsize=(WIDTH, 2.6))
edges = firsts.index.year + (firsts.index.day_of_year - 1) / (365 + firsts.index.is_leap_year)
ax.stairs(daily, edges, baseline=None, color=BLUE, lw=1.6)
for start, gain in daily[daily.index.month == 2].items():
    ax.text(start.year + 0.18, gain, f"{start.days_in_month} days", va="center")
ax.set(ylabel="People gained a day", xticks=range(2023, 2028))
ax.yaxis.set_major_formatter(THOUSANDS)
figure(fig, "fig-clock-february", "The clock's daily gain in Brazil. The peaks are the Februaries.")

# %% tags=["remove-input"]
prose(f"""
    On 1 February 2026 the clock speeds up by {daily["2026-02-01"] / daily["2026-01-01"] - 1:.0%}.
    The population never jumps, but its rate does. This is the calendar, not a season of births.
    Use the clock for the population on a date, and never to compare one month's growth with
    another's.
    """)

# %% [markdown]
# ## Exercises
#
# ```{exercise} A leap month
# :label: ex-clock-leap
#
# The note's Table 5 gives 217,103,301 people on 1 February 2024 and 217,220,869 on 1 March.
# With a calculator, find the daily rate of growth, and the population as the 15th begins by
# {eq}`eq-clock-fifteenth`. How much would it matter to use {eq}`eq-clock-instant` instead, or to
# take the 15th as the middle of the month?
# ```
#
# ```{solution-start} ex-clock-leap
# :class: dropdown
# ```
#
# That February has 29 days.

# %%
first, following = 217_103_301, 217_220_869
straight = first + (following - first) * 14 / 29
steady = first * (following / first) ** (14 / 29)
middle = (first + following) / 2
print(f"Daily rate {(following / first) ** (1 / 29) - 1:.7%}")
print(f"The 15th   {straight:,.0f}")

# %% tags=["remove-input"]
assert [first, following] == note.printed("table5_monthly").loc[
    "2024-02":"2024-03", "fitted"
].tolist()
prose(f"""
    Steady growth gives {straight - steady:.0f} people fewer than the straight line. The middle of
    the month gives {middle - straight:,.0f} more. The choice that the note leaves open matters more
    than the one it makes, and neither is as large as the cubic's own miss.
    """)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Are ten decimals enough?
# :label: ex-clock-decimals
#
# The note prints each state's factors and coefficients: see `note.printed("tables1_3_factors")` and
# `note.printed("table4_cubic")`. Use them to find the population of Rio Grande do Norte on
# 1 July 2030. The coefficients are rounded to ten decimals. By how many people can that move the
# answer? Why is Brazil's figure safer?
# ```
#
# ```{solution-start} ex-clock-decimals
# :class: dropdown
# ```
#
# Each coefficient may be out by half a unit in the tenth decimal. In {eq}`eq-clock-month` that error
# is multiplied by a power of $X^*$, and then by $C$.

# %%
powers = (2030.5 - 2010) ** np.arange(4)
for place in ("RN", "BR"):
    scale = note.printed("tables1_3_factors").at[place, "C"]
    gammas = note.printed("table4_cubic").loc[place, ["d", "c", "b", "a"]]
    people = B + scale * (gammas @ powers)
    doubt = abs(scale) * 0.5e-10 * powers.sum()
    print(f"{place}: {people:,.0f} people, give or take {doubt:.0f}")

# %% [markdown]
# The factor $B$ lies near Brazil's population, so Brazil's $C$ is small. Every state keeps the
# same $B$, which makes its $C$ huge and leaves its $\gamma_3$ with few significant digits. This is why
# the package refits the cubic and never uses the printed coefficients.
#
# ```{solution-end}
# ```
#
# ```{exercise} A curve through the points
# :label: ex-clock-spline
#
# A cubic spline (`scipy.interpolate.CubicSpline`) passes through every yearly figure, and so do
# straight lines between them. Would either be a better clock? We have no true monthly figures, so
# hide one inner year at a time, predict it from the rest, and compare the three methods. What does
# the note's cubic offer in return?
# ```
#
# ```{solution-start} ex-clock-spline
# :class: dropdown
# ```

# %%
from scipy.interpolate import CubicSpline

methods = {
    "One cubic": lambda x, y, at: np.polynomial.Polynomial.fit(x, y, 3)(at),
    "Spline": lambda x, y, at: CubicSpline(x, y)(at),
    "Straight lines": lambda x, y, at: np.interp(at, x, y),
}
errors = pd.DataFrame(index=t.index[1:-1], columns=list(methods), dtype=float)
for name, predict in methods.items():
    for day in errors.index:
        guess = predict(t.drop(day), R.drop(day), t[day])
        errors.loc[day, name] = abs(guess - R[day])

# %% tags=["remove-input"]
scores = errors.agg(["median", "max"]).T.set_axis(["Median miss", "Worst miss"], axis=1)
table(scores.rename_axis("Method"), "tab-clock-spline", "Misses on a hidden year, in people.")
assert scores["Median miss"].idxmin() == "Spline"
prose(f"""
    The spline's median miss is the smallest, {scores.at["Spline", "Median miss"]:,.0f} people against
    {scores.at["One cubic", "Median miss"]:,.0f}. It also agrees with the official figure on every
    1 July. The single cubic offers other things: four numbers that can be printed, and a growth rate
    that does not copy the wobbles of {{numref}}`fig-clock-growth`.
    """)

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The method, the tables and the titles of the graphs are from {cite:t}`ibge2019`, which writes $X$
# for our $t$ and TMCG for our $r$. Equation {eq}`eq-clock-instant`, the count of days to the 15th and
# the time zone are ours.
