# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   without_sources: live_clock
#   scripts: [live_clock_data.js, live_clock.js]
#   styles: [live.css]
# ---

# %% [markdown]
# (live_clock)=
# # The clock, live
#
# How many people live in Brazil at this moment? Nobody knows, but a projection implies an answer for
# every second. This page gives it, by {ref}`the method <clock>` of {cite:t}`ibge2019`.

# %% [markdown] tags=["html-only"]
# ```{raw} html
# <div class="live">
#   <noscript><p>The clock needs JavaScript. The command below gives the same figure.</p></noscript>
#   <div id="clock-body" hidden>
#     <div class="clock-face" id="clock-face">
#       <p class="clock-place" id="clock-place"></p>
#       <p class="clock-count" id="clock-count" role="timer"></p>
#       <p class="live-quiet" id="clock-time"></p>
#       <div class="clock-track" id="clock-track" aria-hidden="true"><div></div></div>
#     </div>
#     <div class="live-facts" id="clock-facts">
#       <div><span id="clock-direction"></span><b id="clock-pace"></b></div>
#       <div><span>Since midnight</span><b id="clock-today"></b></div>
#       <div><span>Since 1 January</span><b id="clock-year"></b></div>
#     </div>
#     <div class="live-row clock-controls">
#       <div class="live-field">
#         <label for="clock-state">Place</label>
#         <select id="clock-state"></select>
#       </div>
#       <div class="live-field">
#         <label for="clock-instant">Another instant, in Brasília time</label>
#         <input id="clock-instant" type="datetime-local" step="1">
#       </div>
#       <button id="clock-toggle"></button>
#     </div>
#   </div>
#   <p class="live-message" id="clock-message" role="status"></p>
#   <p class="live-quiet" id="clock-source"></p>
#   <div class="clock-places" id="clock-places" role="group" aria-label="Every place's clock"></div>
# </div>
# ```

# %% [markdown]
# ## What the figure means
#
# It is a projection, not a count. Each tick is the net result of births, deaths and migration, spread
# evenly through the month. The last digits are arithmetic: {ref}`one revision of the
# projection <clock_states>` moved Brazil's clock by millions.
#
# Every place is shown in Brasília time (UTC−3), wherever you are. The page takes the present moment
# from your device. Outside the years of its fit the clock stops and says so.
#
# ## How it is wound
#
# Python fits each place's cubic, and hands the page the population on the 1st of each month. The page
# fills in the seconds with {eq}`eq-clock-instant`.

# %%
import json

import pandas as pd

from municipop import SourceUnavailable, data, plots
from municipop.methods import clock
from municipop.plots import percent

try:
    revision, first, last = 2024, 2022, 2042
    yearly = data.revision_totals(revision).loc[first:last]
except SourceUnavailable:  # the note prints Brazil's figures
    revision, first, last = 2018, 2010, 2030
    printed = data.published("ibge2019_table2_annual")
    yearly = pd.DataFrame({"BR": list(printed["population"])}, range(first, last + 1))

firsts = pd.date_range(f"{first}-07-01", f"{last}-07-01", freq="MS")
monthly = pd.DataFrame(index=firsts)
for place in yearly:
    curve = clock.fit_cubic(yearly.index + 0.5, yearly[place], origin=200_000_000)
    monthly[place] = curve(firsts.year + (firsts.month - 1) / 12)

names = {code: "Brazil" if code == "BR" else data.state_name(code) for code in yearly}
misses = (monthly.iloc[::12].to_numpy() / yearly - 1).abs().max()

# %% tags=["hide-input"]
places = [{"state": code, "name": names[code], "months": list(monthly[code])} for code in yearly]
wound = {"revision": revision, "window": [first, last], "places": places}
plots.attach("live_clock_data.js", f"window.municipopClock = {json.dumps(wound)};\n")

# %% [markdown] tags=["live"]
# The clock follows IBGE's {eval}`revision` revision, fitted over {eval}`first`–{eval}`last`. On 1 July
# it is within {eval}`percent(misses["BR"], 3)` of IBGE's figure for Brazil.

# %% [markdown] tags=["live"]
# <!-- if: revision == 2024 -->
# The worst fit is in {eval}`names[misses.idxmax()]`, at {eval}`percent(misses.max(), 2)`.

# %% [markdown] tags=["live"]
# <!-- if: revision != 2024 -->
# The 2024 revision, which replaces it and covers every state, was not at hand. Run `municipop fetch`
# and build the book again.

# %% [markdown]
# For the same revision and instant, the command agrees with the page to the person, and so does
# {py:func}`municipop.population_at`:
#
# ```bash
# municipop clock
# municipop clock --state RN --at 2026-01-15T12:00:00
# ```

# %% [markdown] tags=["pdf-only"]
# In the web edition the clock ticks. On paper we stop it at a few midnights.

# %% tags=["hide-input", "pdf-only"]
stops = monthly[(firsts.month == 1) & (firsts.year % 5 == 0)]
stops = stops.set_axis(stops.index.year).T.rename(names).rename_axis("Place")
plots.table(stops, "tab-live_clock", "What the clock shows as 1 January begins, in people.", ",.0f")
