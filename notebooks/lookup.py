# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
#   scripts: [lookup_search.js, lookup_charts.js, lookup_csv.js, lookup.js]
#   styles: [live.css]
# ---

# %% [markdown]
# (lookup)=
# # Look up a municipality

# %% [markdown] tags=["html-only"]
# Type a name to see its people, ages and households, with their intervals.

# %% [markdown] tags=["html-only"]
# ```{raw} html
# <div class="live">
#   <noscript><p>The look-up needs JavaScript. Each state's page has the same figures as a download.</p></noscript>
#   <div id="lookup-finder" hidden>
#     <label for="lookup-input" id="lookup-label">Name, with or without accents, or IBGE code</label>
#     <div class="lookup-search">
#       <input id="lookup-input" type="text" role="combobox" aria-autocomplete="list"
#              aria-expanded="false" aria-controls="lookup-options" aria-describedby="lookup-coverage"
#              autocomplete="off" autocorrect="off" spellcheck="false" enterkeyhint="search"
#              placeholder="Type a municipality">
#       <ul id="lookup-options" role="listbox" aria-labelledby="lookup-label" tabindex="-1" hidden></ul>
#     </div>
#     <div id="lookup-start">
#       <div class="live-row"><span class="live-quiet">Try</span><button id="lookup-surprise">Any municipality</button></div>
#       <p class="live-quiet" id="lookup-coverage"></p>
#     </div>
#   </div>
#   <p class="live-message" id="lookup-message" role="status"></p>
#   <div id="lookup-result" hidden>
#     <p class="lookup-name" id="lookup-name" role="heading" aria-level="2" tabindex="-1"></p>
#     <p class="live-quiet"><a id="lookup-state"></a> · <span id="lookup-code"></span></p>
#     <p id="lookup-summary" aria-live="polite"></p>
#     <div class="live-row lookup-year">
#       <b id="lookup-year" aria-hidden="true"></b>
#       <input id="lookup-slider" type="range" aria-label="Year">
#       <button id="lookup-play"></button>
#     </div>
#     <div class="live-facts lookup-facts">
#       <div><span>People</span><b id="lookup-population"></b><small id="lookup-interval"></small></div>
#       <div><span>Households</span><b id="lookup-households"></b><small id="lookup-size"></small></div>
#       <div><span>Dwellings</span><b id="lookup-dwellings"></b><small id="lookup-dwellings-note"></small></div>
#       <div data-needs-age="15"><span>Under 15</span><b id="lookup-young"></b><small id="lookup-young-share"></small></div>
#       <div data-needs-age="65"><span>65 and over</span><b id="lookup-old"></b><small id="lookup-old-share"></small></div>
#     </div>
#     <div class="lookup-charts">
#       <div>
#         <p class="lookup-title" id="lookup-trend-title">People in each year</p>
#         <p class="lookup-key" id="lookup-trend-key"></p>
#         <svg id="lookup-trend" role="img" aria-labelledby="lookup-trend-title"></svg>
#       </div>
#       <div data-needs-age="5">
#         <p class="lookup-title" id="lookup-pyramid-title"></p>
#         <p class="lookup-key" id="lookup-pyramid-key"></p>
#         <svg id="lookup-pyramid" role="img" aria-labelledby="lookup-pyramid-title"></svg>
#       </div>
#     </div>
#     <div id="lookup-ages">
#       <p class="lookup-title" id="lookup-bands-title"></p>
#       <table id="lookup-bands" aria-labelledby="lookup-bands-title"><thead></thead><tbody></tbody></table>
#     </div>
#     <div class="live-row">
#       <button id="lookup-csv">Totals as CSV</button>
#       <button id="lookup-csv-ages" data-needs-age="5">Sex and age as CSV</button>
#       <button id="lookup-csv-bands">Bands of age as CSV</button>
#       <button id="lookup-share">Copy link</button>
#       <span class="live-quiet" id="lookup-shared" role="status"></span>
#     </div>
#     <details>
#       <summary>Every year as a table</summary>
#       <div class="lookup-scroll" tabindex="0"><table id="lookup-table"><thead></thead><tbody></tbody></table></div>
#     </details>
#     <p class="live-quiet" id="lookup-record"></p>
#   </div>
# </div>
# ```

# %% tags=["parameters", "remove-cell"]
states = ["RN"]  # those that have a page
censuses = [2010, 2022]
revision = 2024
horizon = 2050
census = []  # files that hold a census of your own
control = None
crosswalk = None
census_dates = None
reading = None

# %% tags=["remove-cell"]
# Each state's page hands the site its own figures. This one adds the index of names.
import json

from municipop import data, plots, project

base = censuses[1]
as_of = int(data.indicator("births").columns.max()) if base == 2022 and not census else None
columns = {x: y for x, y in (reading or {}).get("columns", {}).items() if x != "households"}
with plots.messages():
    result = project(
        census or None,
        control,
        state=",".join(states),
        censuses=censuses,
        revision=revision,
        crosswalk=crosswalk,
        census_dates=census_dates,
        reading=reading | {"columns": columns} if census and reading else None,
        years=[base, horizon],
        as_of=as_of,
        by="total",
        interval=80,
        state_error=True,
    )
towns = result[result["year"] == horizon].astype({"area": str, "name": str}).set_index("area")
towns["start"] = result["population"][result["year"] == base].to_numpy()
towns["state"] = towns.index.str[:2].map({code: x for x, (code, _) in data.STATES.items()})
towns["other"] = data.municipalities()["other_name"].reindex(towns.index, fill_value="")

index = [
    {"state": x, "name": data.state_name(x), "areas": list(rows.itertuples())}
    for x, rows in towns.groupby("state")[["name", "start", "other"]]
]
text = json.dumps(index, separators=(",", ":"))
plots.attach("lookup/index.js", f"window.municipopLookup.index = {text};\n")

# %% [markdown] tags=["pdf-only"]
# In the web edition you type a municipality's name, and see its people, ages and households, with
# their intervals. On paper we give a sample.

# %% tags=["remove-input", "pdf-only"]
largest = towns.loc[towns.groupby("state")["start"].idxmax()]
rows = largest.set_index(["state", "name"])[["start", "population", "low", "high"]]
rows = rows.set_axis([base, horizon, "Low", "High"], axis=1).rename_axis(["State", "Municipality"])
caption = f"Each state's largest municipality, with the 80% interval for {horizon}."
plots.table(rows, "tab-lookup-largest", caption)

# %% [markdown]
# ## Reading the result
#
# **These are our projections, not official figures.** They are those of {ref}`the states' pages <states>`,
# which say how they were made and carry any warnings about a state's data.
#
# **The projection does not start at the census count.** A census misses people, and IBGE's projection
# allows for that. We {ref}`adjust the count <new_census>` to it first, and measure the rise or fall from
# there.
#
# **The interval comes from past errors,** both of the sharing out and of the states' own projections.
# Each band of age has its own, so the bands' limits do not add up to the total's. The last digits of
# every figure are there so that the sums hold: round them before you quote.
#
# **Households** follow from the population by {ref}`a regression <households>`. Dwellings keep their
# ratio to households, which is untested. A municipality created since the census has no entry of its own.
#
# The idea of this page is that of the query application (*aplicativo de consulta*) to which
# {cite:t}`cedeplar` sends its readers. It needs no server, and nothing you type leaves your device.
# For a whole state at once, on the pinned censuses:
#
# ```bash
# municipop project --state RN --as-of 2025 --by total \
#   --interval 80 --state-error --out rn.csv
# ```
