# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (next_census)=
# # Run it again on the next census
#
# When the next census comes out, you will not need a new release of the package. A census is a file
# and its year is a parameter. This guide gives the steps, and then rehearses them on the simulated
# state. We call the new census "2030"; any year works.
#
# ## The steps
#
# **1. Get the counts.** Export the municipalities by sex and age from IBGE's SIDRA site, or ask its
# API. The number of the new table will be on SIDRA's page for that census; replace `NUMBER` with it.
#
# ```console
# municipop download --year 2030 --table NUMBER --state RN --out census2030.csv
# ```
#
# `download` has not been tried on IBGE's live service. {ref}`An export <own_data>` serves just
# as well. Totals alone are enough to start with, since IBGE tends to publish them first.
#
# **2. Check what is read.** `convert` reports the areas, years and people that it found. Compare the
# total with IBGE's announcement. If a municipality is missing from the file, step 5 stops and names it,
# since its people would otherwise go to the others.
#
# ```console
# municipop convert census2030.csv --out tidy2030.csv
# ```

# %% [markdown]
# **3. Say how the boundaries changed.** The package holds the census of 2022 on the boundaries of
# 2022, and knows where Boa Esperança do Norte came from. If the new census has any other new
# municipality, it stops and names it. Give a
# {ref}`crosswalk <new_census>`: a file, here `changes.csv`, with the columns `from`, `to` and `share`, and
# a row for each piece of a divided municipality, including the piece that it keeps. Do the same
# for large changes between existing municipalities: nothing can detect those, and they would be read
# as growth.
#
# **4. Choose the control.** Until IBGE revises its projection, the revision of 2024 serves, up to
# 2070. When a new revision appears, give its workbook as `--control`, as it comes.
#
# **5. Project.** With `--state`, whatever you do not supply comes from the pinned sources. Here that
# is the census of 2022 and the control.
#
# ```console
# municipop project --state RN --census census2030.csv --censuses 2022,2030 \
#     --census-dates 2022-08-01,2030-08-01 --crosswalk changes.csv \
#     --years 2031-2060 --interval 80 --out rn.xlsx
# ```
#
# For households, run `municipop households` with the same options, and give the new count as
# `--households`. In the years that follow, add each new year of births or turnout with `--indicator`
# and `--as-of` ({ref}`own_data-indicators`).

# %% [markdown]
# **6. Build the book.** The state pages and the look-up are made again from the new census, and so is
# the national chapter if your file covers all 27 states. The chapters that reproduce the papers keep
# the papers' data.
#
# ```console
# municipop build --states RN --census census2030.csv --censuses 2022,2030 \
#     --census-dates 2022-08-01,2030-08-01 --crosswalk changes.csv \
#     --horizon 2060 --out edition-2030
# ```
#
# You can then {ref}`publish the new edition <building>` beside the old one.
#
# **7. Score the old projection.** A new census is the only real test of a projection, so keep the
# files that you published. The blend's form was chosen with the 2022 census in view, so this will be
# its first blind test. Its constants were fitted to censuses up to 2022, and the new one does not
# change them.
#
# ## A rehearsal
#
# The simulated state has censuses in 2010 and 2022. We hold a third, in 2030, by adding chance to the
# true population.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, data, plots, project
from municipop.plots import percent

simulated = data.simulate(horizon=2060, truth_years=[2030, 2050])
as_text = {"area": str, "name": str}
old_censuses = simulated.census().astype(as_text).drop(columns="region")
control = simulated.control()
true = simulated.true_population().astype(as_text)

counted = true[true["year"] == 2030].copy()
counted["population"] = np.random.default_rng(2030).poisson(counted["population"])
count_2030 = counted.groupby("area")["population"].sum()

# %% [markdown]
# Then we make it awkward: the largest area is split in two. Change `part` to cut it differently.

# %%
part = 0.3
largest = count_2030.idxmax()
new_town = counted[counted["area"] == largest].assign(area="SIM41", name="Simulated 41")
new_town["population"] = (part * new_town["population"]).round().astype(int)

rest = counted.copy()
rest.loc[new_town.index, "population"] -= new_town["population"]
census_2030 = pd.concat([rest, new_town], ignore_index=True)

# %% [markdown]
# With three censuses at hand, the package takes the latest two. The first attempt is refused:
# <!-- check: census_2030["population"].sum() == count_2030.sum() -->

# %%
refusals = []
try:
    project([old_censuses, census_2030], control, years=[2050])
except InputError as refusal:
    refusals.append(str(refusal))
plots.prose(refusals)

# %% [markdown]
# The new area was cut out of an old one. We do not know how many people lived there in 2022, so we
# leave out the shares, and the old area is divided as the new census divides it.
# <!-- check: len(refusals) == 1 and "SIM41" in refusals[0] -->

# %%
changes = pd.DataFrame({"from": [largest, largest], "to": [largest, "SIM41"]})
new = project(
    [old_censuses, census_2030],
    control,
    crosswalk=changes,
    years=range(2030, 2061),
    by="total",
)
plots.table(new[new["area"].isin(changes["to"]) & (new["year"] == 2060)])

record = new.attrs["record"]["parameters"]

# %% [markdown]
# The result's record, which is saved with the file, says that it rests on the censuses of
# {eval}`record["censuses"][0]` and {eval}`record["censuses"][1]`.
#
# Now the last step. We score the projection made from 2010 and 2022 against the census of 2030, on
# the old boundaries.

# %%
old = project(old_censuses, control, years=range(2022, 2061), by="total", interval=80)
for_2030 = old[old["year"] == 2030].astype(as_text).set_index("area")

error = for_2030["population"] / count_2030 - 1
covered = count_2030.between(for_2030["low"], for_2030["high"])
worst = error.drop(largest).abs().idxmax()

# %% [markdown]
# The median error is {eval}`percent(error.abs().median(), 1)`, and the 80% intervals hold
# {eval}`covered.sum()` of the {eval}`len(covered)` counts. This shows the procedure, and is no test of
# the method: simulated areas never change their ways, whereas the blend expects trends to fade, as
# those of real municipalities do. {numref}`fig-next-census-update` shows how the new census corrects
# the worst miss among the areas that were not split.

# %% tags=["hide-input"]
before, after = (x[x["area"] == worst].set_index("year") for x in (old, new))
counts = pd.concat([old_censuses, counted]).query("area == @worst")
fig, ax = plt.subplots(figsize=(plots.WIDTH, 3.3))
dots = counts.groupby("year")["population"].sum()
ax.plot(dots, "o", color=plots.INK, label="Simulated census", zorder=3)
ax.plot(after["population"], color=plots.BLUE, label="From 2022 and 2030")
ax.plot(before["population"], "--", color=plots.ORANGE, label="From 2010 and 2022")
band = before.index, before["low"], before["high"]
ax.fill_between(*band, color=plots.ORANGE, alpha=0.15, lw=0, label="The older 80% interval")
ax.yaxis.set_major_formatter(plots.THOUSANDS)
ax.set(ylabel="People")
fig.legend(loc="outside lower center", ncols=2)
plots.figure(
    fig,
    "fig-next-census-update",
    f"Simulated area {worst}, projected before and after a third census.",
)

# %% [markdown]
# ## Exercise
#
# ```{exercise} The latest two, or the longest span?
# :label: ex-next-census-span
#
# With three censuses you could learn the trend from 2022 to 2030, or from 2010 to 2030. Project 2050
# both ways with `method="duchesne"`, on the old boundaries (`counted`), and compare each with the
# simulated truth, in the frame `true`. Would the winner also win in a real state?
# ```
#
# ```{solution-start} ex-next-census-span
# :class: dropdown
# ```

# %%
in_2050 = true[true["year"] == 2050].groupby("area")["population"].sum()
misses = {}
for earlier in (2022, 2010):
    result = project(
        [old_censuses, counted],
        control,
        censuses=[earlier, 2030],
        method="duchesne",
        years=[2050],
        by="total",
    )
    projected = result.astype(as_text).set_index("area")["population"]
    misses[earlier] = (projected / in_2050 - 1).abs().median()

# %% [markdown]
# The median error is {eval}`percent(misses[2022], 1)` from the latest two, and
# {eval}`percent(misses[2010], 1)` from the longest span.
# <!-- check: misses[2010] < misses[2022] -->
# Over a longer span, the same counting noise is spread over more years, so it disturbs the trend
# less. That is all that matters here, where the true trends never change. In a real state they do
# change, and a long span remembers a boom that has ended. The simulation cannot settle that trade;
# only {ref}`a test on real censuses <backtest>` can.
#
# ```{solution-end}
# ```
