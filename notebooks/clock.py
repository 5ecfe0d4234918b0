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
# {cite:t}`ibge2019` fills the gaps in two stages. A cubic turns years into months, and a steady rate
# of growth turns months into seconds. The result is a population clock (*relógio populacional*).
# This chapter builds Brazil's from the tables of IBGE's note, which needs no download, and then your
# state's. {ref}`The next chapter <clock_states>` compares the states, and
# {ref}`the one after <live_clock>` sets the clock running.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import SourceUnavailable, backtest, data, plots, population_at
from municipop.methods import clock
from municipop.plots import number, percent

ledger = backtest.Ledger("ibge2019")  # keeps the score of our reproduction

# %% tags=["parameters"]
state = "RN"  # these two are for the section "Your state"
revision = 2024

# %% [markdown]
# ## What it needs and assumes
#
# The clock needs one thing: a place's projected population $R(t)$ on 1 July of each year in a
# *window*. The note takes 2010 to 2030 from IBGE's 2018 revision, and prints them in its Table 2.


# %%
def printed(name):
    """One of the note's tables for Brazil, by date."""
    table = data.published(f"ibge2019_{name}")
    return table.set_index(pd.to_datetime(table["date"]))


table2 = printed("table2_annual")
t, R = table2["decimal_year"], table2["population"]

# %% [markdown]
# It assumes that:
#
# - **growth changes smoothly**, so that one curve can follow the whole window;
# - **there are no seasons**: births, deaths and moves are spread evenly through the year;
# - **the projection is right**. The clock adds detail in time, and no information.
#
# ## From years to months
#
# ### Step 1: move and rescale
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
# The note calls these three its *factors*. We keep its letters, which mean other things in other
# chapters.

# %%
B = 200_000_000
factors = clock.Factors(A=2010, B=B, C=R.iloc[0] - B)
stars = pd.DataFrame({"People": R, "X*": factors.x_star(t), "Y*": factors.y_star(R)})

every_fifth = stars.set_index(stars.index.year.rename("1 July")).iloc[::5]
plots.table(every_fifth, formats={"X*": ".1f", "Y*": ".4f"})

# %% [markdown]
# $Y^*$ falls although the population grows. Brazil had fewer than 200 million people in 2010, so $C$
# is {eval}`number(factors.C)`, and turns the picture upside down.
# <!-- check: factors.C == data.published("ibge2019_tables1_3_factors").set_index("state").at["BR", "C"] < 0 -->
#
# ### Step 2: fit the cubic
#
# Least squares fits a cubic to the yearly points:
#
# $$
# Y^* = \gamma_0 + \gamma_1 X^* + \gamma_2 X^{*2} + \gamma_3 X^{*3}.
# $$ (eq-clock-cubic)
#
# Why a cubic? Its slope is a parabola, so the yearly gain may rise and then fall. `fit_cubic` repeats
# step 1 and fits it. The note's Table 4 calls the coefficients $d$, $c$, $b$ and $a$.

# %%
curve = clock.fit_cubic(t, R, origin=B)

table4 = data.published("ibge2019_table4_cubic").set_index("state")
gammas = pd.DataFrame({"Ours": curve.gamma, "IBGE": table4.loc["BR", list("dcba")]})
plots.table(gammas.set_axis(["γ₀", "γ₁", "γ₂", "γ₃"]), formats=".10f")

# %% [markdown]
# Every digit agrees.
# <!-- check: (gammas["Ours"] - gammas["IBGE"]).abs().max() < 5.1e-11 -->
# The three factors change the coefficients, but not the curve. A cubic that is moved and stretched
# is still a cubic, and the best one is still the best.
#
# ### Step 3: the 1st of each month
#
# Undoing {eq}`eq-clock-transform` gives the population as month $k$ begins, at time $t_k$:
#
# $$
# R_k = B + C \sum_{j=0}^{3} \gamma_j \, (t_k - A)^j.
# $$ (eq-clock-month)
#
# Calling `curve` does that. {numref}`tab-clock-months` sets half a year of it beside the note's.


# %%
def decimal_year(day):
    return day.year + (day.month - 1) / 12


firsts = pd.date_range("2010-07-01", "2030-07-01", freq="MS")  # month starts
people = pd.Series(curve(decimal_year(firsts)), index=firsts)

table5 = printed("table5_monthly")
beside = pd.DataFrame({"Ours": people, "IBGE": table5["fitted"]})
beside = beside.loc["2026-01":"2026-06"].rename(index=lambda day: day.month_name())
plots.table(beside, "tab-clock-months", "Brazil on the 1st of six months of 2026.")

# %% [markdown]
# ## From months to seconds
#
# ### Step 4: the rates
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
# \begin{aligned}
# r_{\text{minute}} &= (1 + r_{\text{day}})^{1/1440} - 1, \\
# r_{\text{second}} &= (1 + r_{\text{day}})^{1/86400} - 1.
# \end{aligned}
# $$ (eq-clock-second)
#
# In the note **a rate looks back**: the one printed beside 1 February is January's. We do the same.
# Here are those of January 2026, in percent.

# %%
days = firsts.to_series().diff().dt.days  # in the month that ends on each date

rates = pd.DataFrame({"A month": people.pct_change()})
rates["A day"] = clock.equivalent_rate(rates["A month"], days)
rates["A minute"] = clock.equivalent_rate(rates["A day"], clock.MINUTES_A_DAY)
rates["A second"] = clock.equivalent_rate(rates["A day"], clock.SECONDS_A_DAY)

table6_rates = printed("table6_rates")
their_rates = table6_rates.filter(like="percent").set_axis(rates.columns, axis=1)
january = {"Ours": 100 * rates.loc["2026-02-01"], "IBGE": their_rates.loc["2026-02-01"]}
plots.table(pd.DataFrame(january), formats=".9f")

# %% [markdown]
# ### Step 5: the 15th
#
# The note also defines a figure for the 15th, on a straight line between two 1sts. It does not say
# how far along the line. We count days, of which 14 have passed as the 15th begins:
#
# $$
# R_{\text{15th}} = R_k + \frac{14}{D} \, (R_{k+1} - R_k).
# $$ (eq-clock-fifteenth)

# %%
months = pd.DataFrame({"1st": people, "Next 1st": people.shift(-1)}).dropna()
lengths = months.index.days_in_month
months["15th"] = clock.fifteenth(months["1st"], months["Next 1st"], lengths)

months = months[["1st", "15th"]].round().astype(int).rename_axis("Month")
plots.table(months.loc["2026-01":"2026-03"].rename(index=lambda day: day.month_name()))
plots.download(months, "clock_brazil_2018.csv", "Brazil on every 1st and 15th")

# %% [markdown]
# ### Step 6: any instant
#
# The note stops at the rates. To read the clock, we compound $r_{\text{second}}$ over the seconds
# since the month began. The roots and the power cancel, and leave only the fraction $f$ of the
# month that has passed:
#
# $$
# R = R_k \left( \frac{R_{k+1}}{R_k} \right)^f.
# $$ (eq-clock-instant)
#
# The note names no time zone. We use Brasília time, three hours behind UTC, for every place.
# Change `instant` to any other in the window, and run again.


# %%
def read(curve, instant):
    moment = pd.Timestamp(instant)
    start = pd.Timestamp(moment.year, moment.month, 1)
    end = start + pd.DateOffset(months=1)
    first, following = curve([decimal_year(start), decimal_year(end)])
    return clock.within_month(first, following, (moment - start) / (end - start))


instant = "2026-01-15 12:00:00"
reading = read(curve, instant)
in_a_minute = read(curve, pd.Timestamp(instant) + pd.Timedelta(minutes=1))

# %% [markdown] tags=["live"]
# The clock reads **{eval}`number(reading)`**. Brazil is then gaining a person every
# {eval}`number(60 / (in_a_minute - reading), 1)` seconds. That is how often the clock ticks.

# %% [markdown]
# ### The same in one call

# %%
packaged = population_at(instant, revision=2018)

plots.table(pd.Series({"Our steps": reading, "The package": packaged}, name="People"))

# %% [markdown]
# The command line agrees too, and can write every 1st and 15th to a file, with their rates:
# <!-- check: packaged == round(reading) -->
#
# ```bash
# municipop clock --revision 2018 --at 2026-01-15T12:00:00
# municipop clock --revision 2018 --out months.csv
# ```
#
# ## How well the cubic fits
#
# The note judges its curve on each 1 July, in people and in yearly growth.

# %%
fit = pd.DataFrame({"fitted": curve(t), "projected": R})
fit["difference_percent"] = 100 * (fit["fitted"] / R - 1)
fit["fitted_growth_percent"] = 100 * fit["fitted"].pct_change()
fit["projected_growth_percent"] = 100 * R.pct_change()
growth_ratio = fit["fitted_growth_percent"] / fit["projected_growth_percent"]
fit["growth_difference_percent"] = 100 * (growth_ratio - 1)

miss = fit["fitted"] - R
low, high = curve.band(t, level=90)

# %% [markdown]
# It shows them in five graphs. Our copy has their titles but not their images, so we draw them from
# the titles, and cannot say that ours look the same. The first sets the curve against the projection,
# with a 90% confidence band ({numref}`fig-clock-fit`). The second shows the fit as the regression
# sees it ({numref}`fig-clock-transformed`).

# %% tags=["hide-input"]
dates = np.linspace(t.min(), t.max(), 241)
line, band = curve(dates), np.array(curve.band(dates))
DOTS = {"marker": "o", "markersize": 4, "linestyle": "none", "color": plots.ORANGE}
YEARS = range(2010, 2031, 5)

fig, (whole, near) = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.2))
for ax, base, unit in ((whole, 0 * line, 1e6), (near, line, 1e3)):
    ax.fill_between(dates, *(band - base) / unit, alpha=0.2, lw=0, label="90% band")
    ax.plot(dates, (line - base) / unit, label="Cubic")
    ax.plot(t, (R - base[::12]) / unit, **DOTS, label="Projection")
    ax.set_xticks(YEARS[::2])
whole.set(title="The population", ylabel="Millions of people")
near.set(title="Less the cubic", ylabel="Thousands of people")
fig.legend(*whole.get_legend_handles_labels(), loc="outside lower center", ncols=3, reverse=True)
caption = "After the note's Graph 1: Brazil's projected and fitted populations. On the left the band is thinner than the line, so on the right we subtract the cubic."
plots.figure(fig, "fig-clock-fit", caption)

fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.5))
ax.plot(factors.x_star(dates), factors.y_star(line), label="Cubic")
ax.plot(stars["X*"], stars["Y*"], **DOTS, label="Projection")
ax.set(xlabel="X*, years since 1 January 2010", ylabel="Y*", xticks=range(0, 21, 5))
ax.text(0.02, 0.06, f"R² = {curve.r_squared:.10f}", transform=ax.transAxes)
ax.legend(reverse=True)
caption = "After the note's Graph 2: the cubic on the transformed variables."
plots.figure(fig, "fig-clock-transformed", caption)

# %% [markdown]
# Almost any smooth curve through a growing population has an $R^2$ near one. Growth rates are a
# harder test ({numref}`fig-clock-growth`). The last two graphs show the misses themselves
# ({numref}`fig-clock-differences`).

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.5))
ax.plot(fit.index.year, fit["fitted_growth_percent"], label="Cubic")
ax.plot(fit.index.year, fit["projected_growth_percent"], **DOTS, label="Projection")
ax.set(ylabel="Growth, % a year", xticks=YEARS)
ax.legend(reverse=True)
caption = "After the note's Graph 3: growth in the year that ends each 1 July."
plots.figure(fig, "fig-clock-growth", caption)

fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.6))
panels = {"difference_percent": "Population", "growth_difference_percent": "Growth rate"}
for ax, (column, title) in zip(axes, panels.items(), strict=True):
    ax.bar(fit.index.year, fit[column])
    ax.set(title=title, xticks=YEARS[::2])
axes[0].set(ylabel="Cubic above projection (%)")
caption = "After the note's Graphs 4 and 5: relative differences between the cubic and the projection, in population and in growth. The two scales differ."
plots.figure(fig, "fig-clock-differences", caption)

# %% [markdown]
# The cubic misses the population by at most {eval}`percent((miss / R).abs().max(), 3)`, or
# {eval}`number(miss.abs().max())` people. It misses the growth rate by as much as
# {eval}`percent((growth_ratio - 1).abs().max(), 1)` of that rate, in the window's last year.
# <!-- check: (growth_ratio - 1).abs().idxmax() == fit.index[-1] -->
# The clock passes *near* the official figures, not through them. On 1 July 2020 it reads
# {eval}`number(people["2020-07-01"])`, where the projection says {eval}`number(R["2020-07-01"])`.
#
# ## Ours beside the published
#
# We give our columns the note's names, and compare all that it computes for Brazil, cell by cell, at
# the number of decimals that it prints.

# %%
ours = fit.reindex(firsts)
ours["decimal_year"] = decimal_year(firsts)
ours["x_star"], ours["y_star"] = stars["X*"], stars["Y*"]
ours["fitted"] = people
ours["monthly_growth_percent"] = 100 * rates["A month"]
ours[table6_rates.filter(like="percent").columns] = 100 * rates


def pair(table, columns):
    """Our figures and the note's, for these columns of one of its tables."""
    return ours.loc[table.index, columns], table[columns]


ledger.table(
    "ibge2019_table2_annual",
    *pair(table2, ["decimal_year", "x_star", "y_star"]),
    decimals=4,
    note="The transformed variables. Its populations are the input to Brazil's fit.",
)

# %% tags=["ledger"]
columns = ["decimal_year", "fitted", "difference_percent", "monthly_growth_percent"]
note = "Brazil on the 1st of each month. A rate belongs to the month that ends on its date."
ledger.table("ibge2019_table5_monthly", *pair(table5, columns), [4, 0, 6, 6], note)
columns = ["fitted", *fit.filter(like="percent")]
note = "The cubic beside the projection on each 1 July, in people and in growth."
table6_fit = printed("table6_annual_fit")
ledger.table("ibge2019_table6_annual_fit", *pair(table6_fit, columns), [0, 6, 6, 6, 6], note)
columns = ["fitted", *table6_rates.filter(like="percent")]
note = "Rates by month, day, minute and second."
ledger.table("ibge2019_table6_rates", *pair(table6_rates, columns), [0, 9, 9, 9, 9], note)

unseen = "Our copy lacks the image. The chapter draws one from its title."
ledger.unchecked("ibge2019_graph1", f"Projected and fitted populations, with a 90% band. {unseen}")
ledger.unchecked("ibge2019_graph2", f"The cubic on the transformed variables. {unseen}")
ledger.unchecked("ibge2019_graph3", f"Yearly growth, projected and fitted. {unseen}")
ledger.unchecked("ibge2019_graph4", f"Relative difference between the populations. {unseen}")
ledger.unchecked("ibge2019_graph5", f"Relative difference between the growth rates. {unseen}")

why = "The fit that gives the printed coefficients, and every month of Table 5, has this R²."
r_squared = f"{table4.at['BR', 'r_squared']:.10f}", f"{curve.r_squared:.10f}"
ledger.erratum("Table 4, Brazil's R²", *r_squared, why)
daily, secondly = their_rates.iloc[0][["A day", "A second"]]
ledger.erratum(
    "Formula for the rate per second",
    "An exponent of 1 / (H/M × 1/S), in our copy",
    "1 / (H × M × S) = 1/86,400",
    f"This turns the first daily rate, {daily:.9f}%, into {100 * clock.equivalent_rate(daily / 100, clock.SECONDS_A_DAY):.9f}%. The table prints {secondly:.9f}%.",
)
rounded = np.polyval(gammas["IBGE"].iloc[::-1], factors.x_star(decimal_year(table5.index)))
ledger.erratum(
    "Equation of the cubic",
    "In population Y and year X",
    "In the transformed Y* and X*",
    f"Table 4's coefficients give Table 5's populations, to within {abs(factors.people(rounded) - table5['fitted']).max():.0f} people, only on the transformed variables.",
)
ledger.erratum(
    "Numbers of the tables",
    "The monthly table is headed 1, and two tables are numbered 6",
    "The monthly table is Table 5; the table of rates would be Table 7",
    "The text calls the monthly table Table 5, and Table 1 holds the factors.",
)

# %% tags=["hide-input"]
scored = ledger.rows.dropna(subset="cells")[["cells", "status"]].set_axis(
    ["Cells", "Match"], axis=1
)
scored.index = ["2: transformed", "5: months", "6, the first: fit", "6, the second: rates"]
caption = "The note's tables for Brazil, recomputed from its yearly populations."
plots.table(scored.rename_axis("The note's table"), "tab-clock-ledger", caption)

# %% [markdown]
# All {eval}`number(ledger.rows["cells"].sum())` cells agree to the last printed digit
# ({numref}`tab-clock-ledger`).
# <!-- check: ledger.rows.dropna(subset="cells")["status"].tolist() == ["exact"] * 4 -->
# The note's other tables cover the states, and {ref}`the next chapter <clock_states>` checks them.
# Anyone who repeats the work from our copy of the note should know three things.
#
# - **The cubic is printed in $X$ and $Y$**, but its coefficients belong to $X^*$ and $Y^*$.
# - **The exponent for a second** is garbled in our copy, perhaps by the scan. The printed rates
#   follow from $1/86400$, as in {eq}`eq-clock-second`.
# - **Brazil's $R^2$** is printed as {eval}`number(table4.at["BR", "r_squared"], 10)`. The fit that
#   gives the printed coefficients has {eval}`number(curve.r_squared, 10)`. Nothing else depends on it.

# %% [markdown]
# ## Your state
#
# Set `state` and `revision` in the cell of parameters at the top. This section alone needs one of
# IBGE's projections. As in the note, the window is the twenty years from the census behind it.

# %% tags=["needs-sources"]
name = data.state_name(state)
try:
    control = data.load_revision(revision, state)
except SourceUnavailable as missing:
    control = None
    plots.prose([str(missing)])

# %% tags=["needs-sources"]
if control is not None:
    since = max(year for year in data.CENSUS_DATES if year <= revision)
    yearly = control.groupby("year")["population"].sum().loc[since : since + 20]
    own_curve = clock.fit_cubic(yearly.index + 0.5, yearly, origin=B)

    own = pd.DataFrame({"Projection": yearly, "Clock": own_curve(yearly.index + 0.5)})
    own["Miss"] = own["Clock"] / own["Projection"] - 1
    plots.table(
        own.iloc[::5].rename_axis("1 July"),
        "tab-clock-state",
        f"{name}: the clock beside the revision of {revision}.",
        {"Miss": "+.3%"},
    )

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: control is not None -->
# At noon on 15 January 2026, the clock of {eval}`name` reads
# {eval}`number(read(own_curve, "2026-01-15 12:00"))`.
# <!-- check: round(read(own_curve, "2026-01-15 12:00")) == population_at("2026-01-15 12:00", state, revision=revision) -->
# Its worst miss on a 1 July is {eval}`percent(own["Miss"].abs().max(), 3)`, in
# {eval}`own["Miss"].abs().idxmax()`.

# %% [markdown]
# ## Where it breaks
#
# ### Outside the window
#
# A cubic knows no demography. Past its last point the highest power takes over
# ({numref}`fig-clock-beyond`).

# %%
far = np.arange(1970, 2110, 1 / 12)
continued = pd.Series(curve(far), index=far)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.6))
ax.axvspan(t.min(), t.max(), color=plots.GREY, alpha=0.15, lw=0)
ax.plot(continued[continued > 0] / 1e6, ls="--", label="The cubic, continued")
ax.plot(t, R / 1e6, **DOTS | {"markersize": 2.5}, label="Projection")
ax.text(t.mean(), 110, "The window", ha="center")
ax.set(ylabel="Millions of people", ylim=(0, 250))
ax.legend(loc="lower left", reverse=True)
plots.figure(fig, "fig-clock-beyond", "Brazil's cubic outside the years that it was fitted to.")

# %% [markdown]
# Run forwards, the curve peaks in {eval}`int(continued.idxmax())` and empties the country in
# {eval}`int(continued[continued < 0].index[0])`. Run backwards, it has Brazil shrinking until
# {eval}`int(continued.loc[:2010].idxmin())`. `population_at` therefore refuses any date outside the
# fit.
#
# ### The band is not the uncertainty
#
# The band of {numref}`fig-clock-fit` reaches from {eval}`number((high - low).min() / 2)` to
# {eval}`number((high - low).max() / 2)` people either side of the curve. It is tempting to read that
# as the clock's margin of error. It is not. It says how firmly the points fix the cubic, if they
# scatter round a true cubic at random.
#
# They do not: they come from a model, and the misses run in waves.
# <!-- check: miss.autocorr() > 0.3 -->
# The correlation between one year's miss and the next is {eval}`number(miss.autocorr(), 2)`. And a
# band for the curve is no band for the points, of which {eval}`(~R.between(low, high)).sum()` of
# {eval}`len(R)` lie outside it. Above all, the band knows nothing of the projection's own error.
# {ref}`The next chapter <clock_states>` shows how much larger that can be.

# %% [markdown]
# ### February runs fast
#
# The cubic gives every month a twelfth of the year's growth, and {eq}`eq-clock-daily` spreads it
# over the month's real days. A short month must hurry ({numref}`fig-clock-february`).

# %%
gain_a_day = (people.diff() / days).shift(-1)  # in the month that begins on each date

# %% tags=["hide-input"]
gains = gain_a_day.loc["2023":"2026"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.5))
ax.stairs(gains, [*decimal_year(gains.index), 2027], baseline=None, lw=1.6)
for start, gain in gains[gains.index.month == 2].items():
    ax.text(start.year + 0.2, gain, f"{start.days_in_month} days", va="center")
ax.set(ylabel="People gained a day", xticks=range(2023, 2028))
ax.yaxis.set_major_formatter(plots.THOUSANDS)
caption = "The clock's daily gain in Brazil. The peaks are the Februaries."
plots.figure(fig, "fig-clock-february", caption)

# %% [markdown]
# On 1 February 2026 the clock speeds up by
# {eval}`percent(gain_a_day["2026-02-01"] / gain_a_day["2026-01-01"] - 1)`.
# The population never jumps, but its rate does. This is the calendar, not a season of births.
# Use the clock for the population on a date, and never to compare one month's growth with
# another's.
#
# ## Exercises
#
# ```{exercise} A leap month
# :label: ex-clock-leap
#
# The note's Table 5 gives {eval}`number(table5.at["2024-02-01", "fitted"])` people on 1 February 2024
# and {eval}`number(table5.at["2024-03-01", "fitted"])` on 1 March.
# With a calculator, find the daily rate of growth, and the population as the 15th begins by
# {eq}`eq-clock-fifteenth`. How much would it matter to use {eq}`eq-clock-instant` instead, or to
# take the 15th as the middle of the month?
# ```
#
# ```{solution-start} ex-clock-leap
# :class: dropdown
# ```

# %%
february, march = table5.loc["2024-02":"2024-03", "fitted"]
daily_rate = (march / february) ** (1 / 29) - 1
straight = february + (march - february) * 14 / 29
steady = february * (march / february) ** (14 / 29)
middle = (february + march) / 2

# %% [markdown]
# That February has 29 days. The rate is {eval}`percent(daily_rate, 7)` a day, and the 15th begins
# with {eval}`number(straight)` people. Steady growth gives {eval}`number(straight - steady)` people
# fewer than the straight line. The middle of the month gives {eval}`number(middle - straight)` more.
# The choice that the note leaves open matters more than the one it makes, and neither is as large as
# the cubic's usual miss.
# <!-- check: 0 < straight - steady < middle - straight < miss.abs().median() -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Are ten decimals enough?
# :label: ex-clock-decimals
#
# The note prints each state's coefficients, which are in `table4`, and its factors, which
# `data.published` loads as `ibge2019_tables1_3_factors`. Use them to find the population of Rio Grande do
# Norte on 1 July 2030. The coefficients are rounded to ten decimals. By how many people can that move
# the answer? Why is Brazil's figure safer?
# ```
#
# ```{solution-start} ex-clock-decimals
# :class: dropdown
# ```
#
# Each coefficient may be out by half a unit in the tenth decimal. In {eq}`eq-clock-month` that error
# is multiplied by a power of $X^*$, and then by $C$.

# %%
C = data.published("ibge2019_tables1_3_factors").set_index("state")["C"]
powers = (2030.5 - 2010) ** np.arange(4)

answers = pd.DataFrame({"People": B + C * (table4[["d", "c", "b", "a"]] @ powers)})
answers["Give or take"] = C.abs() * 0.5e-10 * powers.sum()
plots.table(answers.loc[["RN", "BR"]].rename_axis("Place"), formats=",.0f")

# %% [markdown]
# The factor $B$ lies near Brazil's population, so Brazil's $C$ is small.
# <!-- check: C.abs().idxmin() == "BR" -->
# Every state keeps the same $B$, which makes its $C$ huge and leaves its $\gamma_3$ with few
# significant digits. This is why the package refits the cubic and never uses the printed coefficients.
#
# ```{solution-end}
# ```
#
# ```{exercise} A curve through the points
# :label: ex-clock-spline
#
# A cubic spline (`scipy.interpolate.CubicSpline`) passes through every yearly figure, and so do
# straight lines between them. Would either be a better clock? We have no true monthly figures, so
# hide one inner year of `t` and `R` at a time, predict it from the rest, and compare the three
# methods. What does the note's cubic offer in return?
# ```
#
# ```{solution-start} ex-clock-spline
# :class: dropdown
# ```

# %%
from scipy.interpolate import CubicSpline

errors = []
for day in t.index[1:-1]:
    x, y = t.drop(day), R.drop(day)
    guesses = {
        "One cubic": clock.fit_cubic(x, y)(t[day]),
        "Spline": CubicSpline(x, y)(t[day]),
        "Straight lines": np.interp(t[day], x, y),
    }
    errors.append({method: abs(guess - R[day]) for method, guess in guesses.items()})

errors = pd.DataFrame(errors)
scores = pd.DataFrame({"Median miss": errors.median(), "Worst miss": errors.max()})
plots.table(scores, "tab-clock-spline", "Misses on a hidden year, in people.")

# %% [markdown]
# The spline's median miss is by far the smallest.
# <!-- check: 10 * scores.at["Spline", "Median miss"] < scores["Median miss"].drop("Spline").min() -->
# It also agrees with the official figure on every 1 July. The single cubic offers other things: four
# numbers that can be printed, and a growth rate that does not copy the wobbles of
# {numref}`fig-clock-growth`.
#
# ```{solution-end}
# ```
#
# ## References
#
# The method, the tables and the titles of the graphs are from {cite:t}`ibge2019`, which writes $X$
# for our $t$ and TMCG for our $r$. Equation {eq}`eq-clock-instant`, the count of days to the 15th and
# the time zone are ours.
