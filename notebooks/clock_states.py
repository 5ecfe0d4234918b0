# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (clock_states)=
# # The clock for every state and revision
#
# In {ref}`the previous chapter <clock>` we built Brazil's clock from
# the populations printed in {cite:t}`ibge2019`. The note also
# fits a cubic to each state, but does not print the populations behind it. Here we take them from
# IBGE's projections. Then we ask what the choice of window does, and the choice of revision.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import population_at
from municipop.data.bundled import STATES
from municipop.data.revisions import revision_totals
from municipop.evidence import ibge2019 as note
from municipop.plots.display import download, figure, prose, table
from municipop.plots.style import BLUE, GREEN, GREY, INK, ORANGE, WIDTH
from municipop.projection.clock import fit_clock
from municipop_tables import journal

NAMES = {"BR": "Brazil", **{state: name for state, (_, name) in STATES.items()}}

# %% [markdown]
# ## The note's cubics
#
# A state's clock is the cubic of equation {eq}`eq-clock-cubic` again, with the same $A$ and $B$. Here is Rio Grande
# do Norte at the instant that we worked by hand. The command takes `--state RN`, or `--state all`.

# %%
people = population_at("2026-01-15T12:00:00", state="RN", revision=2018)
print(f"{people:,}")

# %% tags=["hide-input"]
ours = note.cubics()
theirs = note.printed("table4_cubic")
differs = (ours[theirs.columns] - theirs).abs().gt(0.50001e-10).stack()
assert note.factors().status == "exact"
assert differs[differs].index.tolist() == [("BR", "r_squared")]
heads = {"d": "γ₀", "c": "γ₁", "b": "γ₂", "a": "γ₃", "r_squared": "R²"}
table(
    ours[list(heads)].rename(index=NAMES, columns=heads).rename_axis("Place"),
    "tab-clock_states-cubics",
    "Our coefficients and R² on the 2018 revision, 2010–2030, as in the note's Table 4.",
    ".10f",
)

# %% tags=["remove-input"]
longer = note.note_clock(window=note.LONGER_WINDOW).curve.r_squared
assert abs(longer - theirs.at["BR", "r_squared"]) < 5.1e-11
prose(f"""
    Our {len(ours)} factors $C$ equal the note's. So do all but one of the {differs.size} figures in
    {{numref}}`tab-clock_states-cubics`, to the last digit. The exception is Brazil's $R^2$, printed as
    {theirs.at["BR", "r_squared"]:.10f}. A cubic fitted to 2010–2040 has exactly that $R^2$, so
    the printed figure may be left over from a trial with that window.
    """)

# %% [markdown]
# ## A state that the cubic cannot follow

# %% tags=["remove-input"]
misses = ours["worst_miss_percent"].sort_values()
assert misses.index[-1] == "RR"
with journal.keep(quiet=True) as said:
    roraima = fit_clock("RR", 2018).annual()
assert said.warnings
growth = roraima["projected_growth_percent"]
prose(f"""
    In every state but one, the cubic stays within {misses.iloc[-2]:.2f}% of the projection. In
    Roraima it misses by {misses["RR"]:.1f}%, although its $R^2$ is {ours.at["RR", "r_squared"]:.3f}.
    The projection there has a burst of growth, which reaches {growth.max():.1f}% in the year to July
    {growth.idxmax()}, and one cubic cannot bend so sharply ({{numref}}`fig-clock_states-roraima`). By
    2030 the clock has almost stopped, at {roraima.at[2030, "fitted_growth_percent"]:.2f}% a year,
    while the projection still grows by {growth[2030]:.2f}%.
    """)

# %% tags=["hide-input"]
fig, (level, rate) = plt.subplots(1, 2, figsize=(WIDTH, 3), sharex=True)
DOTS = {"marker": "o", "markersize": 4, "linestyle": "none", "color": ORANGE}
level.plot(roraima["projected"] / 1e3, **DOTS, label="Projection, 1 July")
level.plot(roraima["fitted"] / 1e3, color=BLUE, label="Cubic")
level.set(title="Population", ylabel="Thousands of people", xticks=range(2010, 2031, 5))
level.legend()
rate.plot(growth, **DOTS)
rate.plot(roraima["fitted_growth_percent"], color=BLUE)
rate.set(title="Growth", ylabel="% a year")
figure(fig, "fig-clock_states-roraima", "Roraima's clock against the 2018 revision.")

# %% [markdown]
# ## Choosing the window
#
# The note prefers twenty years to the revision's fifty, because a shorter window fits better.
# {numref}`tab-clock_states-windows` bears that out. The price is a clock that stops sooner. The
# command takes any window of five years or more, as `--window 2022-2030`, and warns when the cubic
# misses the projection by more than half of one percent.

# %% tags=["hide-input"]
windows = pd.DataFrame(
    {
        f"2010–{last}": {
            place: note.note_clock(place, (2010, last)).worst_miss_percent for place in NAMES
        }
        for last in range(2020, 2061, 10)
    }
)
summary = pd.DataFrame(
    {
        "Brazil": windows.loc["BR"],
        "The median state": windows.drop("BR").median(),
        "Roraima": windows.loc["RR"],
    }
)
assert summary["Brazil"].is_monotonic_increasing
table(
    summary.rename_axis("Window"),
    "tab-clock_states-windows",
    "The cubic's worst miss on a 1 July, in percent of the 2018 revision's figure.",
    ".3f",
)

# %% [markdown]
# ## Choosing the revision
#
# The note expected the next census to replace its figures, and it did. The same method on each of
# IBGE's three revisions gives three clocks ({numref}`fig-clock_states-revisions`).

# %%
readings = {}
for year in (2013, 2018, 2024):
    readings[year] = population_at("2026-01-15T12:00:00", revision=year)
    print(f"Revision of {year}: {readings[year]:,}")

# %% tags=["hide-input"]
clocks = {year: fit_clock("BR", year) for year in readings}
fig, ax = plt.subplots(figsize=(WIDTH, 3.2))
for (year, clock), colour in zip(clocks.items(), (ORANGE, GREEN, BLUE), strict=True):
    dates = np.linspace(clock.window[0] + 0.5, clock.window[1] + 0.5, 241)
    millions = clock.curve(dates) / 1e6
    ax.plot(dates, millions, color=colour)
    ax.text(dates[-1] + 0.3, millions[-1], f"{year} revision", color=INK, va="center")
ax.axvline(2026.04, color=GREY, ls=":", lw=1)
ax.text(2026.3, 196, "15 January 2026", color=INK)
ax.set(ylabel="Millions of people", xlim=(2009, 2048))
figure(
    fig,
    "fig-clock_states-revisions",
    "Brazil's clock on three revisions, each fitted over twenty years.",
)

# %% tags=["remove-input"]
gap = readings[2018] - readings[2024]
low, high = clocks[2018].curve.band(2026.04)
half = (high - low).item() / 2
assert gap > 0
prose(f"""
    The 2024 revision sets the clock back by {gap / 1e6:.1f} million people. That is about
    {round(gap / half, -1):.0f} times the reach of the 90% band round the note's curve. The clock's nine
    digits are arithmetic, not knowledge. Quote a reading with its revision, and round it.
    """)

# %% [markdown]
# ## Clocks that run backwards
#
# The package's default is the 2024 revision, fitted over 2022–2042. In those years many states stop
# growing. Nothing in the method needs to change: the monthly rate turns negative, and
# {eq}`eq-clock-instant` counts down.

# %% tags=["hide-input"]
latest = {place: fit_clock(place, 2024) for place in NAMES}
totals = revision_totals(2024)
monthly = pd.DataFrame({place: clock.monthly()["population"] for place, clock in latest.items()})
peaks = monthly.idxmax().loc[lambda peak: peak < monthly.index[-1]].sort_values(kind="stable")
turning = pd.DataFrame(
    {
        "Clock's peak": peaks.dt.strftime("%B %Y"),
        "Projection's peak": totals.idxmax()[peaks.index].astype(str),
        "People on the clock": monthly.max()[peaks.index],
    }
)
table(
    turning.rename(index=NAMES).rename_axis("Place"),
    "tab-clock_states-peaks",
    "The places whose clocks turn back before July 2042, on the 2024 revision.",
)
every = pd.concat([clock.table() for clock in latest.values()], ignore_index=True)
download(every, "clock_states_2024.csv", "Brazil and every state on the 1st and 15th of each month")

# %% tags=["remove-input"]
states_sum = monthly.drop(columns="BR").sum(axis=1)
assert (states_sum - monthly["BR"]).abs().max() < 1
prose(f"""
    Brazil's clock turns back, and so do those of {len(peaks.drop("BR"))} states
    ({{numref}}`tab-clock_states-peaks`). Near a
    peak the curve is nearly flat, so a small miss moves the turning point by months, and can carry it
    into another year. Take the date of a peak from the projection, not from the clock.

    Each state is fitted alone, yet on every 1st the unrounded states add up to Brazil. Least squares
    is linear in the populations, so the cubic of a sum is the sum of the cubics.
    """)
