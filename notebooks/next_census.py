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
# total with IBGE's announcement.
#
# ```console
# municipop convert census2030.csv --out tidy2030.csv
# ```
#
# **3. Say how the boundaries changed.** The package holds the census of 2022 on the boundaries of
# 2022. If the new census has a municipality that it does not know, it stops and names it. Give a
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
# files that you published. The constants of the blend and of its intervals were fitted to censuses up
# to 2022, and the new one does not change them.
#
# ## A rehearsal
#
# The simulated state has censuses in 2010 and 2022. We hold a third, in 2030, and make it awkward:
# the largest area is split in two. In the code, `old_censuses` holds the first two, `census_2030` the
# third, and `counted` the third on the old boundaries.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, project
from municipop.plots.display import figure, prose
from municipop.plots.style import BLUE, GREY, INK, ORANGE, THOUSANDS
from municipop.simulate import simulate

state = simulate(horizon=2060, truth_years=[2030, 2050])
old_censuses = state.census().astype({"area": str, "name": str}).drop(columns="region")
control = state.control()
true = state.true_population().astype({"area": str, "name": str})
counted = true.query("year == 2030")
counted = counted.assign(population=np.random.default_rng(2030).poisson(counted["population"]))

largest = counted.groupby("area")["population"].sum().idxmax()
in_largest = counted["area"] == largest
new_town = counted[in_largest].assign(area="SIM41", name="Simulated 41")
new_town["population"] = (0.3 * new_town["population"]).round()
census_2030 = pd.concat(
    [
        counted.assign(population=counted["population"].sub(new_town["population"], fill_value=0)),
        new_town,
    ],
    ignore_index=True,
)

# %% [markdown]
# With three censuses at hand, the package takes the latest two. The first attempt is refused:

# %%
try:
    project([old_censuses, census_2030], control, years=[2050])
except InputError as refusal:
    print(refusal)

# %% [markdown]
# The new area was cut out of an old one. We do not know how many people lived there in 2022, so we
# leave out the shares, and the old area is divided as the new census divides it.

# %%
changes = pd.DataFrame({"from": [largest, largest], "to": [largest, "SIM41"]})
new = project(
    [old_censuses, census_2030], control, crosswalk=changes, years=range(2030, 2061), by="total"
)
new.query("year == 2060").tail(3)

# %% [markdown]
# The result records what it was made from, and the record is saved with the file:

# %%
new.attrs["record"]["parameters"]["censuses"]

# %% [markdown]
# Now the last step. We score the projection made from 2010 and 2022 against the census of 2030, on
# the old boundaries.

# %%
old = project(old_censuses, control, years=range(2022, 2061), by="total", interval=80)
for_2030 = old.query("year == 2030").set_index("area")
truth = counted.groupby("area")["population"].sum()

error = 100 * (for_2030["population"] / truth - 1)
covered = truth.between(for_2030["low"].to_numpy(), for_2030["high"].to_numpy())

# %% tags=["remove-input"]
worst = error.drop(largest).abs().idxmax()
prose(f"""
The median error is {error.abs().median():.1f}%, and the 80% intervals hold {covered.sum()} of the
{len(covered)} counts. This shows the procedure, and is no test of the method: simulated areas never
change their ways, whereas the blend expects trends to fade, as those of real municipalities do.
{{numref}}`fig-next-census-update` shows how the new census corrects the worst miss.
""")

# %% tags=["hide-input"]
before, after = (x[x["area"] == worst].set_index("year") for x in (old, new))
counts = (
    pd.concat([old_censuses, counted]).query("area == @worst").groupby("year")["population"].sum()
)
fig, ax = plt.subplots(figsize=(6, 3.2))
ax.fill_between(
    before.index,
    before["low"],
    before["high"],
    color=GREY,
    alpha=0.2,
    linewidth=0,
    label="Its 80% interval",
)
ax.plot(before["population"], color=ORANGE, label="From 2010 and 2022")
ax.plot(after["population"], color=BLUE, label="From 2022 and 2030")
ax.plot(counts, "o", color=INK, label="Simulated census")
ax.yaxis.set_major_formatter(THOUSANDS)
ax.set(ylabel="People")
handles, labels = ax.get_legend_handles_labels()
ax.legend([handles[n] for n in (3, 1, 0, 2)], [labels[n] for n in (3, 1, 0, 2)])
figure(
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
# simulated truth, in the frame `true`. Would the winner also win in a
# real state?
# ```
#
# ```{solution-start} ex-next-census-span
# :class: dropdown
# ```

# %%
in_2050 = true.query("year == 2050").groupby("area")["population"].sum()
for span in ((2022, 2030), (2010, 2030)):
    result = project(
        [old_censuses, counted], control, censuses=span, method="duchesne", years=[2050], by="total"
    )
    miss = 100 * (result.set_index("area")["population"] / in_2050 - 1).abs()
    print(f"{span[0]} and {span[1]}: median error {miss.median():.1f}%")

# %% [markdown]
# Over a longer span, the same counting noise is spread over more years, so it disturbs the trend
# less. That is all that matters here, where the true trends never change. In a real state they do
# change, and a long span remembers a boom that has ended. The simulation cannot settle that trade;
# only {ref}`a test on real censuses <backtest>` can.
#
# ```{solution-end}
# ```
