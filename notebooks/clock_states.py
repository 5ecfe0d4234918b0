# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (clock_states)=
# # The clock for every state and revision
#
# In {ref}`the previous chapter <clock>` we built Brazil's clock from the populations printed in
# {cite:t}`ibge2019`. The note also fits a cubic to each state, but does not print the populations
# behind it. Here we take them from IBGE's projections. Then we ask what the choice of window does,
# and the choice of revision.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import backtest, data, plots, population_at
from municipop.methods import clock
from municipop.plots import number, percent

ledger = backtest.Ledger("ibge2019")  # keeps the score of our reproduction

# %% [markdown]
# ## The note's cubics
#
# A state's clock is the cubic of equation {eq}`eq-clock-cubic` again, with the same $A$ and $B$. We
# fit one to each column of the 2018 revision: Brazil and the 27 states.


# %%
def fit(yearly):
    """The cubic through a series of populations on 1 July."""
    return clock.fit_cubic(yearly.index + 0.5, yearly, origin=200_000_000)


revision_2018 = data.revision_totals(2018)  # a row a year, a column a place
window = revision_2018.loc[2010:2030]

ours = pd.DataFrame(columns=["C", "d", "c", "b", "a", "r_squared"], dtype=float)
for code in window:
    curve = fit(window[code])
    ours.loc[code] = [curve.factors.C, *curve.gamma, curve.r_squared]

# %% [markdown]
# The note prints the factors in its Tables 1 and 3, and the cubics in its Table 4.
# {numref}`tab-clock_states-cubics` compares one state. Change `place` to see another.

# %%
printed = data.published("ibge2019_table4_cubic").set_index("state")
printed["C"] = data.published("ibge2019_tables1_3_factors").set_index("state")["C"]
printed = printed.loc[ours.index, ours.columns]
differs = (ours - printed).abs() > 0.50001e-10  # half of the last printed digit

names = pd.Series({code: data.state_name(code) for code in data.STATES})
names["BR"] = "Brazil"

place = "Rio Grande do Norte"
chosen = names.index[names == data.state_name(place)][0]
beside = pd.DataFrame({"Ours": ours.loc[chosen], "IBGE": printed.loc[chosen]})

# %% tags=["hide-input"]
shown = beside.drop("C").set_axis(["γ₀", "γ₁", "γ₂", "γ₃", "R²"])
caption = f"{names[chosen]}: the cubic on the 2018 revision, 2010–2030."
plots.table(shown, "tab-clock_states-cubics", caption, ".10f")
both = ours.round(10).join(printed.add_suffix("_printed")).rename_axis("state")
plots.download(both, "clock_cubics.csv", "Every place's cubic, ours beside the printed")

# %% [markdown]
# Our {eval}`len(ours)` factors $C$ equal the note's.
# <!-- check: not differs["C"].any() -->
# So do all but one of the {eval}`differs.drop(columns="C").size` figures of its Table 4, to the last
# digit. The exception is Brazil's $R^2$, printed as {eval}`number(printed.at["BR", "r_squared"], 10)`.
# <!-- check: differs.sum().sum() == 1 and differs.at["BR", "r_squared"] -->
# Try a longer window:

# %%
longer = fit(revision_2018.loc[2010:2040, "BR"])

# %% [markdown]
# A cubic fitted to 2010–2040 has an $R^2$ of {eval}`number(longer.r_squared, 10)`, so the printed
# figure may be left over from a trial with that window.
# <!-- check: abs(longer.r_squared - printed.at["BR", "r_squared"]) < 5.1e-11 -->
#
# ## A state that the cubic cannot follow


# %%
def worst_miss(yearly):
    """The cubic's largest error on a 1 July, as a fraction."""
    fitted = fit(yearly)(yearly.index + 0.5)
    return abs(fitted / yearly - 1).max()


misses = window.apply(worst_miss).sort_values()

roraima = pd.DataFrame({"Projection": window["RR"]})
roraima["Cubic"] = fit(window["RR"])(window.index + 0.5)
growth = roraima.pct_change()

# %% [markdown]
# In every state but one, the cubic stays within {eval}`percent(misses.iloc[-2], 2)` of the projection.
# In Roraima it misses by {eval}`percent(misses["RR"], 1)`, although its $R^2$ is
# {eval}`number(ours.at["RR", "r_squared"], 3)`.
# <!-- check: misses.index[-1] == "RR" -->
# The projection there has a burst of growth, which reaches
# {eval}`percent(growth["Projection"].max(), 1)` in the year to July
# {eval}`growth["Projection"].idxmax()`, and one cubic cannot bend so sharply
# ({numref}`fig-clock_states-roraima`). By 2030 the clock has almost stopped, at
# {eval}`percent(growth.at[2030, "Cubic"], 2)` a year, while the projection still grows by
# {eval}`percent(growth.at[2030, "Projection"], 2)`.
# <!-- check: abs(growth.at[2030, "Cubic"]) < 0.001 -->

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3))
for ax, values in zip(axes, (roraima / 1e3, 100 * growth), strict=True):
    ax.plot(values["Projection"], "o", markersize=4, color=plots.ORANGE, label="Projection")
    ax.plot(values["Cubic"], label="Cubic")
    ax.set_xticks([2010, 2020, 2030])
axes[0].set(title="Population", ylabel="Thousands of people")
axes[1].set(title="Growth", ylabel="% a year")
axes[0].legend()
plots.figure(fig, "fig-clock_states-roraima", "Roraima's clock against the 2018 revision.")

# %% [markdown]
# ## Choosing the window
#
# The note prefers twenty years to the revision's fifty, because a shorter window fits better.

# %%
windows = pd.DataFrame(columns=["Brazil", "Median state", "Roraima"], dtype=float)
for last in [2020, 2030, 2040, 2050, 2060]:
    worst = revision_2018.loc[2010:last].apply(worst_miss)
    windows.loc[f"2010–{last}"] = [worst["BR"], worst.drop("BR").median(), worst["RR"]]

plots.table(
    windows.rename_axis("Window"),
    "tab-clock_states-windows",
    "The cubic's worst miss of the 2018 revision on a 1 July.",
    ".3%",
)

# %% [markdown]
# {numref}`tab-clock_states-windows` bears that out.
# <!-- check: windows["Brazil"].is_monotonic_increasing and (windows.iloc[1] < windows.iloc[-1]).all() -->
# The price is a clock that stops sooner. `population_at` takes any window of five years or more, as
# `window=(2022, 2030)`, and warns when the cubic misses the projection by more than half of one
# percent.

# %% tags=["ledger"]
note = "Factor C for Brazil and the 27 states. A and B are the note's choices."
ledger.table("ibge2019_tables1_3_factors", ours["C"], printed["C"], 0, note)
cubics = ["a", "b", "c", "d", "r_squared"]
r_squared = [f"{table.at['BR', 'r_squared']:.10f}" for table in (printed, ours)]
note = f"{(~differs[cubics]).sum().sum()} of {differs[cubics].size} cells are equal to ten decimals. Brazil's R² is printed as {r_squared[0]}; we get {r_squared[1]}."
ledger.table("ibge2019_table4_cubic", ours[cubics], printed[cubics], 10, note)
why = f"The fit that gives the printed coefficients, and every month of Table 5, has this R². A fit to 2010-2040 has {longer.r_squared:.10f}, so the figure may be left from such a trial."
ledger.erratum("Table 4, Brazil's R²", *r_squared, why)

table2 = data.published("ibge2019_table2_annual")["population"]
note = "Table 2's populations against the workbook of the 2018 revision."
ledger.table("ibge2019_claim_revision_2018", window["BR"], table2, 0, note)
twenty, fifty = windows.loc[["2010–2030", "2010–2060"], "Brazil"]
note = f"The note prefers twenty years to fifty. Brazil's worst miss is {twenty:.3%} on 2010-2030 and {fifty:.3%} on 2010-2060."
ledger.claim("ibge2019_claim_shorter_window", twenty < fifty, note)

# %% [markdown]
# ## Choosing the revision
#
# The note expected the next census to replace its figures, and it did. The same method on each of
# IBGE's three revisions gives three clocks ({numref}`fig-clock_states-revisions`). Here they are at
# noon on 15 January 2026.

# %%
readings, curves = {}, {}
for year, since in [(2013, 2010), (2018, 2010), (2024, 2022)]:
    readings[year] = population_at("2026-01-15 12:00", revision=year)
    curves[year] = fit(data.revision_totals(year).loc[since : since + 20, "BR"])

set_back = readings[2018] - readings[2024]
low, high = curves[2018].band(2026.04)
plots.table(pd.Series(readings, name="People").rename_axis("Revision"))

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3))
for (year, curve), colour in zip(
    curves.items(), (plots.ORANGE, plots.GREEN, plots.BLUE), strict=True
):
    dates = curve.factors.A + np.linspace(0.5, 20.5, 241)
    ax.plot(dates, curve(dates) / 1e6, color=colour)
    ax.text(dates[-1] + 0.3, curve(dates[-1]) / 1e6, f"{year} revision", va="center")
ax.axvline(2026.04, color=plots.GREY, ls=":", lw=1)
ax.text(2026.3, 196, "15 January 2026")
ax.set(ylabel="Millions of people", xlim=(2009, 2053))
caption = "Brazil's clock on three revisions, each fitted over twenty years."
plots.figure(fig, "fig-clock_states-revisions", caption)

# %% [markdown]
# The 2024 revision sets the clock back by {eval}`number(set_back / 1e6, 1)` million people.
# <!-- check: set_back > 0 -->
# That is about {eval}`number(2 * set_back / (high - low).item(), -1)` times the reach of the 90% band
# round the note's curve. The clock's nine digits are arithmetic, not knowledge. Quote a reading with
# its revision, and round it.
#
# ## Clocks that run backwards
#
# The package's default is the 2024 revision, fitted over 2022–2042. In those years many states stop
# growing. Nothing in the method needs to change: the monthly rate turns negative, and
# {eq}`eq-clock-instant` counts down.

# %%
revision_2024 = data.revision_totals(2024)
firsts = pd.date_range("2022-07-01", "2042-07-01", freq="MS")

monthly = pd.DataFrame(index=firsts)
for code in revision_2024:
    curve = fit(revision_2024.loc[2022:2042, code])
    monthly[code] = curve(firsts.year + (firsts.month - 1) / 12)

peaks = pd.DataFrame({"Clock's peak": monthly.idxmax(), "People": monthly.max()})
peaks["Projection's peak"] = revision_2024.idxmax()
peaks = peaks[peaks["Clock's peak"] < firsts[-1]]

# %% tags=["hide-input"]
shown = peaks.sort_values("Clock's peak", kind="stable").rename(names).rename_axis("Place")
shown["Clock's peak"] = shown["Clock's peak"].dt.strftime("%m/%Y")
caption = "The places whose clocks turn back before July 2042, on the 2024 revision."
plots.table(shown, "tab-clock_states-peaks", caption, {"Projection's peak": ".0f"})

days = firsts.days_in_month.to_numpy()[:, None]
middles = clock.fifteenth(monthly, monthly.shift(-1), days).dropna().shift(14, freq="D")
every = pd.concat([monthly, middles]).sort_index().round().astype(int)
every = every.rename_axis(index="date", columns="state").unstack().to_frame("population")
plots.download(every, "clock_states_2024.csv", "Brazil and every state on each 1st and 15th")

# %% [markdown]
# Brazil's clock turns back, and so do those of {eval}`len(peaks.drop("BR"))` states
# ({numref}`tab-clock_states-peaks`). Near a peak the curve is nearly flat, so a small miss moves the
# turning point by months, and can carry it into another year.
# <!-- check: (peaks["Clock's peak"].dt.year != peaks["Projection's peak"]).any() -->
# Take the date of a peak from the projection, not from the clock.
#
# Each state is fitted alone, yet on every 1st the unrounded states add up to Brazil.
# <!-- check: (monthly.drop(columns="BR").sum(axis=1) - monthly["BR"]).abs().max() < 1 -->
# Least squares is linear in the populations, so the cubic of a sum is the sum of the cubics.
