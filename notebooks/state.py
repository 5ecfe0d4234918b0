# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   live: true
#   without_sources: state_from_papers
# ---

# %%
import numpy as np
import pandas as pd

from municipop import InputError, backtest, data, plots, project, project_households
from municipop.plots import listing, number, percent

# %% tags=["parameters"]
state = "RN"  # or None, for areas of your own
censuses = [2010, 2022]
revision = 2024
horizon = None  # the last year; None is 2050, or the control's last if sooner
as_of = "latest"  # the last year of births and other indicators to use, or None
census = []  # files that hold a census of your own
control = None  # a file to use instead of IBGE's revision
crosswalk = None
households = []  # files that hold counts of households
census_dates = None  # as ["2022-08-01", "2030-08-01"]
reading = None  # options of `municipop.read_table`, for the census files

# %% [markdown]
# # {eval}`data.state_name(state) if state else "A projection of your areas"`
#
# :::{container} html-only
# This page makes the projection step by step. For the results, go straight to
# {ref}`growth and decline <outlook-blend>`, {ref}`ages <outlook-ages>`,
# {ref}`households <outlook-households>` or {ref}`the full list and the files <outlook-files>`.
# :::

# %% [markdown] tags=["html-only"]
# ## Load
#
# Every method starts from two censuses and a control, which is the projection of all the areas
# together. `given` says which, so that each step below works on the same ones.

# %%
if not state and not census:  # the simulated state that comes with the package
    census, control = [data.EXAMPLE / "census.csv"], data.EXAMPLE / "control.csv"

given = {"state": state, "censuses": censuses, "revision": revision}
given |= {"census": census or None, "control": control, "crosswalk": crosswalk}
given |= {"census_dates": census_dates, "reading": reading}
if reading and households:  # keep back what describes the households' files alone
    columns = dict(reading.get("columns", {}))
    columns.pop("households", None)
    given["reading"] = reading | {"columns": columns} if census else None

with plots.messages() as loading:
    inputs = data.load(**given)
first, base = inputs.census_years
if horizon is None:
    end = int(inputs.control_years[-1])
    horizon = min(end, 2050) if base < 2050 else end
if horizon <= base:
    raise InputError(f"The horizon, {horizon}, must come after the census of {base}.")

years = list(range(base, horizon + 1))
milestones = [year for year in years if year % 5 == 0 or year in (base, horizon)]
if len(years) * max(inputs.later.size, 20 * len(inputs.areas)) > 20_000_000:
    years = milestones  # for very many areas, to spare memory

# %% [markdown]
# ## The censuses and the control

# %% [markdown] tags=["html-only"]
# A census misses people, and the control puts them back. We scale both counts to the control, or
# a change in coverage would look like growth.


# %%
def growth(before, after, span):
    """Compound growth a year; missing where there was nobody."""
    return (after / before.where(before > 0)) ** (1 / span) - 1


areas = inputs.areas[["name"]].copy()
twins = areas["name"].duplicated(keep=False)
areas.loc[twins, "name"] += " (" + areas.index[twins] + ")"
areas["earlier"], areas["later"] = inputs.adjusted_totals()
areas["past_growth"] = growth(areas["earlier"], areas["later"], inputs.gap)
several = len(areas) > 1

counted = pd.Series({first: inputs.earlier.sum(), base: inputs.later.sum()})
scaled = pd.Series({first: areas["earlier"].sum(), base: areas["later"].sum()})
missed = scaled / counted - 1
whole = pd.Series(inputs.control_totals(np.array(years) + 0.5), years)

# %% tags=["remove-input"]
unit, units = ("Municipality", "municipalities") if state else ("Area", "areas")
source = "the control" if control else f"IBGE's {revision} revision"

# %% [markdown]
# <!-- if: areas["name"].str.startswith("Simulated").all() -->
# **These areas are simulated. None is a real place.**

# %% [markdown]
# The {eval}`base` census counted {eval}`number(counted[base])` people in
# {eval}`f"{len(areas):,} {units}" if several else areas["name"].iloc[0]`. We follow
# {eval}`source`, which has {eval}`number(whole[base])` on 1 July of that year and
# {eval}`number(whole[horizon])` in {eval}`horizon`: a change of
# {eval}`percent(whole[horizon] / whole[base] - 1, 1, sign=True)`.
# {eval}`f"The peak comes in {whole.idxmax()}, at {whole.max():,.0f}." if base < whole.idxmax() < horizon else ""`
# {eval}`f"The lowest point comes in {whole.idxmin()}, at {whole.min():,.0f}." if base < whole.idxmin() < horizon else ""`

# %%
rows = pd.DataFrame({"Counted": counted, "Scaled": scaled, "Difference": missed})
caption = "The counts, and the same scaled to the control on each census's own date."
plots.table(rows.rename_axis("Census"), "tab-state-counts", caption, formats={"Difference": "+.1%"})

# %% [markdown] tags=["html-only"]
# ## Each paper's method
#
# Each method shares out that same total. {ref}`AiBi <aibi>` carries on each area's past gain or loss
# of share, here in {ref}`its stable form <flat_states>`.
# {ref}`ProjPeq <projpeq>` splits growth into natural increase and migration.
# {ref}`Duchesne <duchesne>` compares each cohort with the larger area's, and
# {ref}`Gonzaga and colleagues <bayes>` and {ref}`Cedeplar <cedeplar>` smooth those ratios.
# The table follows the largest area. Download the notebook, and change `town` to see another.

# %%
town = areas["later"].idxmax()  # or a name, in quotes


def by_year(result, column="population"):
    """One column of a result, with a row an area and a column a year."""
    return result.pivot(index="area", columns="year", values=column).loc[areas.index]


paths, refused = {}, {}
for method in ["aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar"]:
    try:
        with plots.messages():
            result = project(**given, method=method, years=milestones, by="total")
        paths[method] = by_year(result)
    except InputError as reason:
        refused[backtest.LABELS[method]] = str(reason)

# %%
code = areas.index[inputs.position(town)]
rows = {backtest.LABELS[method]: path.loc[code] for method, path in paths.items()}
shown = sorted({base, milestones[len(milestones) // 2], horizon})
rows = pd.DataFrame(rows, index=shown).T
plots.table(rows.rename_axis(areas.at[code, "name"]))

# %% [markdown]
# (outlook-blend)=
# ## Growth and decline
#
# Our own figures come from {ref}`the blend <blend>`.
# {eval}`"Its intervals include the past errors of IBGE's projections of the states." if state else "Its intervals take the control as right."`

# %%
if as_of == "latest":  # the pinned series lead on from the pinned census of 2022
    pinned = state and not census and base == 2022
    as_of = int(data.indicator("births").columns.max()) if pinned else None

blend = given | {"years": years, "as_of": as_of}
interval = {"interval": 80, "state_error": bool(state)}
with plots.messages() as said:
    totals = project(**blend, **interval, by="total")
people, low, high = by_year(totals), by_year(totals, "low"), by_year(totals, "high")
used = [note for note in said.notes if note.startswith("Indicators used")]

areas["start"], areas["end"] = people[base], people[horizon]
areas["low"], areas["high"] = low[horizon], high[horizon]
areas["growth"] = growth(areas["start"], areas["end"], horizon - base)
growing = (areas["low"] > areas["start"]).sum()
shrinking = (areas["high"] < areas["start"]).sum()
undecided = len(areas) - growing - shrinking
largest = areas.loc[areas["start"].idxmax()]
leader = areas.loc[areas["end"].idxmax()]

# %% [markdown]
# <!-- if: several and undecided == len(areas) -->
# **The 80% interval for {eval}`horizon` does not settle whether any of the
# {eval}`f"{len(areas):,} {units}"` grows or shrinks.**

# %% [markdown]
# <!-- if: several and undecided < len(areas) -->
# **Of the {eval}`f"{len(areas):,} {units}"`, the 80% interval for {eval}`horizon` shows
# {eval}`f"growth in {growing:,}" if growing else "growth in none"` and
# {eval}`f"decline in {shrinking:,}" if shrinking else "decline in none"`.
# {eval}`f"It leaves the direction open in {undecided:,}." if undecided else "It leaves the direction open in none."`**

# %% [markdown]
# <!-- if: several -->
# The largest, {eval}`largest["name"]`, goes from {eval}`number(largest["start"])` people in
# {eval}`base` to {eval}`number(largest["end"])`, with an interval of
# {eval}`number(largest["low"])` to {eval}`number(largest["high"])`. Its share of the total goes
# from {eval}`percent(largest["start"] / whole[base], 1)` to
# {eval}`percent(largest["end"] / whole[horizon], 1)`.
# {eval}`f"{leader['name']} overtakes it." if leader["end"] > largest["end"] else ""`

# %% [markdown]
# <!-- if: not several -->
# With one area there is nothing to share out, and every method returns the control.
# {eval}`f"The 80% interval for {horizon} runs from {largest['low']:,} to {largest['high']:,}." if state else "So there is no interval, which does not make it certain."`
# With counts of your own, you can {ref}`project smaller areas <own_data>`.

# %% [markdown]
# <!-- if: several -->
# {eval}`"Unlike the papers' methods, the blend draws on records made since the census." if used else "Nothing observed since the census is used."`
# {eval}`used[0] if used else ""`

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
from matplotlib.ticker import MaxNLocator

from municipop import SourceUnavailable


def years_and_people(ax, most_years=4):
    ax.xaxis.set_major_locator(MaxNLocator(most_years, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    ax.yaxis.set_major_formatter(plots.THOUSANDS)


unmapped = areas.index.difference(data.municipalities().index)
caption, fig = f"Projected growth, {base} to {horizon}.", None
if not several:
    fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.5))
    ax.fill_between(years, low.sum(), high.sum(), alpha=0.2, lw=0)
    ax.plot(whole, label="Projection")
    ax.plot(counted, "o", color=plots.INK, label="Census, as counted")
    ax.legend()
    years_and_people(ax, 6)
    caption = "People at the censuses and in the projection. Any interval is shaded."
elif state or unmapped.empty:
    try:
        breaks = (-1, -0.5, -0.25, 0, 0.25, 0.5, 1)
        names = areas["name"][[largest.name]]
        fig = plots.choropleth(100 * areas["growth"], "% a year", breaks, names=names)
        if "2605459" in areas.index:
            caption += " Fernando de Noronha is drawn larger and nearer the coast than it is."
        if len(unmapped):
            caption += f" The outlines are those of 2022, and lack {len(unmapped)} of the areas."
    except SourceUnavailable:
        plots.prose("The map is left out for want of outlines, which `municipop fetch` downloads.")
if fig is None:
    fig, ax = plt.subplots(figsize=(plots.WIDTH, 2.7))
    ax.axhline(0, color=plots.GREY, lw=0.8)
    ax.plot(areas["start"], 100 * areas["growth"], "o", ms=4, mew=0, alpha=len(areas) ** -0.2)
    ax.set(xscale="log", xlabel=f"People in {base} (logarithmic scale)", ylabel="% a year")
    ax.xaxis.set_major_formatter(plots.THOUSANDS)
    ax.xaxis.set_minor_formatter("")
    if areas["start"].max() < 100 * areas["start"].min():
        ax.set(xscale="linear", xlabel=f"People in {base}")
plots.figure(fig, "fig-state-growth", caption)

# %%
ranked = areas.dropna(subset="growth").sort_values("growth", ascending=False)
if len(ranked) > 16:
    ranked = pd.concat([ranked.head(5), ranked.tail(5)])
change = ranked[["end", "low", "high"]].div(ranked["start"], axis=0) - 1
change["before"] = growth(ranked["earlier"], ranked["later"], 1)

# %% tags=["remove-input"]
if several:
    rows = pd.concat([ranked[["name", "start"]], 100 * change], axis=1).reset_index(drop=True)
    rows.columns = [unit, base, "Change", "Low", "High", "Before"]
    caption = f"The highest and lowest growth. People in {base}; then, in percent, the change to {horizon}, its 80% interval, and the change from {first} to {base}."
    plots.table(rows, "tab-state-ranking", caption, dict.fromkeys(rows.columns[2:], "+,.0f"))

# %% [markdown]
# <!-- if: several -->
# ## The methods side by side

# %%
paths = {"blend": people[milestones]} | paths
ends = pd.DataFrame({method: path[horizon] for method, path in paths.items()})
falls, rises = ends.lt(areas["start"], axis=0), ends.gt(areas["start"], axis=0)
agreed = (falls.all(axis=1) | rises.all(axis=1)).sum()
spread = (ends.max(axis=1) - ends.min(axis=1)) / ends["blend"]

gap = (ends.div(ends["blend"], axis=0) - 1).abs().median()
inside = ends.ge(areas["low"], axis=0) & ends.le(areas["high"], axis=0)
compared = pd.DataFrame({"Shrink": falls.sum(), "Gap": gap, "Inside": inside.mean()})

# %% [markdown]
# <!-- if: several -->
# The methods agree on the direction of change in {eval}`number(agreed)` of the
# {eval}`f"{len(areas):,} {units}"`. The median gap between the highest and the lowest result is
# {eval}`percent(spread.median())` of the blend's. They all read the same two censuses, so
# agreement is no proof. {ref}`The backtest <backtest>` scores each against a later census.
# {eval}`f"These data do not allow {listing(refused)}." if refused else ""`

# %% tags=["remove-input"]
if several:
    plots.prose(list(refused.values())[:1])
    compared.loc["blend", ["Gap", "Inside"]] = np.nan
    rows = compared.rename(backtest.LABELS).rename_axis("Method")
    caption = f"Each method in {horizon}: in how many places its central figure falls, its median gap from the blend, and the share of its results inside the blend's interval."
    plots.table(rows, "tab-state-methods", caption, {"Gap": ".1%", "Inside": ".0%"})

    places = list(dict.fromkeys([code, ranked.index[0], ranked.index[-1]]))
    lines = len(places) // 2 + 1
    fig, axes = plt.subplots(lines, 2, figsize=(plots.WIDTH, 1.85 * lines))
    for ax, place in zip(axes.flat, places, strict=False):
        ax.fill_between(
            years, low.loc[place], high.loc[place], color="#E4E4E4", lw=0, label="80% interval"
        )
        for (method, path), dashes in zip(
            paths.items(), ["-", "--", ":", "-", "-.", "--"], strict=False
        ):
            ax.plot(
                path.loc[place],
                dashes,
                color=plots.COLOURS[method],
                lw=2 if method == "blend" else 1.2,
                label=backtest.LABELS[method],
            )
        ax.plot(
            [first, base],
            areas.loc[place, ["earlier", "later"]],
            "o",
            color=plots.INK,
            ms=3.5,
            label="Census, scaled",
        )
        name = areas.at[place, "name"]
        if max(name) < "\u0500":  # the font has no other scripts
            ax.set_title(name if len(name) < 26 else f"{name[:24]}…", fontsize=9, y=1)
        years_and_people(ax)
    for ax in axes.flat[len(places) :]:
        ax.set_axis_off()
    legend = ax.legend(*axes.flat[0].get_legend_handles_labels(), loc="center", labelspacing=0.3)
    legend.set_in_layout(False)
    caption = f"People by each method in {listing(areas['name'][places])}. These include the places of highest and lowest growth. Each panel has its own scale."
    plots.figure(fig, "fig-state-methods", caption)

# %% [markdown]
# (outlook-ages)=
# ## School ages and old age

# %% [markdown] tags=["html-only"]
# `ages` takes the first age of each band, and each band gets an interval of its own.

# %%
has_ages = inputs.later.shape[2] > 10  # five-year groups, to 50 and over at least
with plots.messages() as said_of_ages:
    cells = project(**blend)  # by sex and age, as far as the censuses go
    if has_ages:
        bands = project(**blend, **interval, by="total", ages=[0, 4, 6, 15, 18, 60])

if has_ages:
    figures = ["population", "low", "high"]
    by_band = bands.pivot(index=["year", "area"], columns="ages", values=figures)
    now, then = by_band["population"].loc[base], by_band["population"].loc[horizon]
    ages = pd.DataFrame({base: now.sum(), horizon: then.sum()})
    ages["Change"] = ages[horizon] / ages[base] - 1
    if several:
        ages["Fall"] = (by_band["high"].loc[horizon] < now).sum()
        ages["Rise"] = (by_band["low"].loc[horizon] > now).sum()

    in_all = by_band["population"].groupby("year").sum()
    pupils, old = in_all[["4-5", "6-14", "15-17"]].sum(axis=1), in_all["60+"]
    old_share = then["60+"] / then.sum(axis=1)

# %% [markdown]
# <!-- if: not has_ages -->
# There are no pyramids on this page, and nothing on ageing or schools. They need the {eval}`base`
# census in five-year age groups, up to 50 and over at least.

# %% [markdown]
# <!-- if: has_ages -->
# Brazil's crèches take ages 0 to 3. School is compulsory from 4 to 17: pre-school (*pré-escola*)
# to 5, primary and lower secondary (*ensino fundamental*) to 14, and upper secondary (*ensino
# médio*) to 17. People of those compulsory ages number {eval}`number(pupils[base])` in
# {eval}`base` and {eval}`number(pupils[horizon])` in {eval}`horizon`. People aged 60 and over go
# from {eval}`percent(old[base] / whole[base])` of the total to
# {eval}`percent(old[horizon] / whole[horizon])`.
# {eval}`f"They outnumber those of school age from {(old > pupils).idxmax()}." if old[base] <= pupils[base] and old[horizon] > pupils[horizon] else ""`
# {eval}`f"In {horizon} their share runs from {old_share.min():.0%} in {areas['name'][old_share.idxmin()]} to {old_share.max():.0%} in {areas['name'][old_share.idxmax()]}." if old_share.max() - old_share.min() > 0.01 else ""`

# %% tags=["remove-input"]
if has_ages:
    caption = (
        "People by band of age, and the number of places in which the whole 80% interval means a fall, or a rise."
        if several
        else "People by band of age."
    )
    plots.table(ages.rename_axis("Ages"), "tab-state-ages", caption, {"Change": "+.0%"})
    fig, axes = plt.subplots(1, 1 + ("sex" in cells), figsize=(plots.WIDTH, 2.9), squeeze=False)
    caption = "People of school age and in old age."
    if "sex" in cells:
        sums = cells.groupby(["year", "sex", "age"], observed=True)["population"].sum().unstack()
        labels = (str(horizon), str(base))
        plots.pyramid(sums.loc[horizon], sums.loc[base], labels=labels, ax=axes[0, 0])
        caption = f"The pyramid of {horizon} over that of {base}, and people of school age and in old age."
    ax = axes[0, -1]
    ax.plot(pupils, color=plots.GREEN, label="Aged 4 to 17")
    ax.plot(old, "--", color=plots.RED, label="Aged 60 and over")
    ax.set(ylim=(0, 1.3 * max(pupils.max(), old.max())), xlabel="Year")
    ax.legend(loc="upper left", borderpad=0, labelspacing=0.2)
    years_and_people(ax, 3)
    plots.figure(fig, "fig-state-ages", caption)

# %% [markdown]
# (outlook-households)=
# ## Households

# %% [markdown] tags=["html-only"]
# Households follow from the people just projected, given a count of them to start from.

# %%
files = given | {"households": households or None, "reading": reading}
with plots.messages() as said_of_homes:
    try:
        homes = project_households(**files, years=years, population=totals)
    except InputError as reason:
        homes = None
        plots.prose([str(reason)])

if homes is not None:
    count = by_year(homes, "households")
    losing = people[horizon] < people[base]
    more_homes = losing & (count[horizon] > count[base])

# %% [markdown]
# <!-- if: homes is None -->
# Households are left out, for that reason.

# %% [markdown]
# <!-- if: homes is not None -->
# By {ref}`the household method <households>`, there are {eval}`number(count[horizon].sum())`
# households in {eval}`horizon`, a change of
# {eval}`percent(count[horizon].sum() / count[base].sum() - 1, sign=True)`.
# {eval}`f"They increase in {more_homes.sum():,} of the {losing.sum():,} places whose central figure for people falls." if losing.sum() > 1 else ""`
# {eval}`"Dwellings include holiday and empty homes." if "dwellings" in homes else ""`

# %%
if homes is not None:
    titles = {"population": "People", "households": "Households"}
    titles |= {"dwellings": "Dwellings"} if "dwellings" in homes else {}
    rows = homes.groupby("year")[list(titles)].sum().rename(columns=titles)
    rows = rows.loc[[x for x in years if x % 10 == 0 or x in (base, horizon)]]
    rows["Ratio"] = rows["People"] / rows["Households"]
    caption = "People and their homes, with the ratio of people to households."
    plots.table(rows.rename_axis("Year"), "tab-state-homes", caption, {"Ratio": ".2f"})

# %% [markdown]
# ## Read with care

# %% [markdown] tags=["html-only"]
# We screen the data for abrupt change, small places and moved boundaries, and say what we find.

# %%
overall = (scaled[base] / scaled[first]) ** (1 / inputs.gap) - 1
apart = (areas["past_growth"] - overall).abs().sort_values(ascending=False)
abrupt = areas["name"][apart.index[apart > 0.03]]
small = (areas["start"] < 5000).sum()

new, redrawn = [], []
if state and not census:  # the earlier count, on its own boundaries and on the later
    as_counted = data.census_totals(first).reindex(areas.index)
    moved = (inputs.earlier.sum(axis=(1, 2)) / as_counted - 1).abs()
    new = areas["name"][as_counted.isna()]
    redrawn = areas["name"][moved[moved > 0.05].sort_values(ascending=False).index]

stem = data.municipalities(state)["state"].iloc[0] if state else "projection"
rival = pd.Series()
if state and not control:  # how far IBGE has changed its mind
    other = 2018 if revision == 2024 else 2024
    rival = (data.revision_totals(other)[stem] / whole - 1).dropna()

# %% [markdown]
# <!-- if: abs(missed[base]) >= 0.005 -->
# **Census and control.** The control differs from the count of {eval}`base` by
# {eval}`percent(missed[base], 1, sign=True)`, so this page's figures for that year are not the
# census's.
# {eval}`"We scale every count alike, although the true gap surely varies from place to place." if several else ""`

# %% [markdown]
# <!-- if: len(new) -->
# **New municipalities.** The {eval}`first` census did not count {eval}`listing(new, most=4)`
# separately. We rebuild that count from the parent municipalities.

# %% [markdown]
# <!-- if: len(redrawn) -->
# **Boundaries.** On the boundaries of {eval}`base`, the count of {eval}`first` changes by more than
# 5% in {eval}`listing(redrawn, most=4)`. Only totals are known for such moves, so the ages of the
# population transferred are inferred.

# %% [markdown]
# <!-- if: state and "5107925" in areas.index and "5101837" not in areas.index -->
# **Boa Esperança do Norte** became a municipality in 2025 and has no row here. Its people are in
# those of Nova Ubiratã and Sorriso.

# %% [markdown]
# <!-- if: len(abrupt) -->
# **Abrupt change.** Between the censuses, growth was more than 3 points a year above or below that
# of the total in {eval}`listing(abrupt, most=4)`. A mine, a dam, a new suburb or a miscount can do
# that, and no method here knows which it was or whether it will last.

# %% [markdown]
# <!-- if: several and small -->
# **Small places.** There are under 5,000 people in {eval}`number(small)` of the
# {eval}`f"{len(areas):,} {units}"`. One employer can change the future of such a place, and its
# ages are rougher than its total.

# %% [markdown]
# <!-- if: len(rival) -->
# **The control will be wrong too.** For {eval}`rival.index[-1]`, IBGE's {eval}`other` revision
# differs from the one used here by {eval}`percent(rival.iloc[-1], 1, sign=True)`. The intervals
# allow for the usual gap between past revisions, which may be smaller, and not for an error in the
# estimate of the undercount.

# %% [markdown]
# <!-- if: has_ages and horizon - base > 5 -->
# **The unborn.** The number of children rests on the births that the control assumes. Their
# intervals make no special allowance for that, and are probably too narrow.

# %% [markdown]
# <!-- if: not state -->
# **Tested on Brazil.** The blend moves each area's share of the control by its own past growth,
# its region's, its share of young women and its size, as far as the files give them. The movement
# fades with time. Cohort ratios supply the ages. The constants and the intervals come from Brazil's
# municipalities, and your areas may be steadier or far less steady. The control will be wrong too.

# %% tags=["remove-input"]
messages = [*said.warnings, *said_of_ages.warnings, *loading.notes, *said.notes]
messages += [] if homes is None else said_of_homes.warnings
# Connections are not on this page, and the text has spoken of the rest.
known = ("ANEEL's", "Indicators used", "The intervals come", "They include", "They leave")
messages = [x for x in dict.fromkeys(messages) if not x.startswith(known)]
if messages and (census or control or households):
    plots.prose("**What the run reported.** Check that your files were read as you meant them.")
elif messages:
    plots.prose("**What the run reported.**")
plots.prose(messages)

# %% [markdown] tags=["html-only"]
# (outlook-files)=
# ## The full result

# %% [markdown]
# <!-- if: len(areas) <= 6000 -->
# Low and high bound the 80% interval for {eval}`horizon`. Round the figures before you quote them.

# %%
listed = areas[["name", "start", "end", "low", "high"]].reset_index(drop=True)
listed.columns = ["Name", base, horizon, "Low", "High"]
if not state and not several:  # the whole control has no interval
    listed = listed.drop(columns=["Low", "High"])
if len(areas) <= 6000:
    plots.table(listed, searchable=True)

# %% [markdown]
# The files hold {eval}`"every year" if len(years) > horizon - base else "every fifth year"`
# from {eval}`base` to {eval}`horizon`. The notebook writes workbooks too, if you change a
# name below to end in `.xlsx`.

# %%
saved = totals if homes is None else homes.drop(columns="connections", errors="ignore")
if not state and not several:
    saved = saved.drop(columns=saved.filter(regex="(low|high)$").columns)
prefix = f"{stem}_{base}_{horizon}"
plots.download(saved, f"{prefix}_totals.csv", "Totals")
if has_ages:
    plots.download(bands, f"{prefix}_bands.parquet", "School ages and old age")
if detail := "_".join(cells.filter(["sex", "age"]).columns):
    plots.download(cells, f"{prefix}_by_{detail}.parquet", "People in full detail")

# %% [markdown]
# <!-- if: state -->
# {ref}`The look-up <lookup>` shows one municipality at a time.

# %% tags=["remove-cell"]
# The look-up's data, which book/static/lookup.js unpacks. A year is stored as its change from the
# year before, and a large state is cut into several files.
import json

if state:
    series = dict(saved.filter(regex="population|low|high|household|dwellings").items())
    if "household_size" in series:
        series["household_size"] = (1000 * saved["household_size"]).fillna(0).round()
    if has_ages:
        series |= {f"band_{x}": bands[x] for x in figures}
    if "sex" in cells and "age" in cells:
        series["cells"] = cells["population"]
    shape = (len(areas), len(years), -1)
    packed = {
        x: np.diff(y.to_numpy(int).reshape(shape), axis=1, prepend=0) for x, y in series.items()
    }
    packed["census"] = inputs.later.round().astype(int)
    about = {"years": years, "statePath": people.sum().tolist(), "alone": not several}
    about |= {"version": totals.attrs["record"]["version"], "asOf": as_of}
    about["revision"] = None if control else revision
    about["ages"] = cells["age"].unique().tolist() if "cells" in series else []
    about["bands"] = bands["age"].unique().tolist() if has_ages else []
    for part, members in areas.groupby(areas.index.str[:3]).indices.items():
        own = {
            areas.index[n]: {x: y[n].ravel().tolist() for x, y in packed.items()} for n in members
        }
        text = json.dumps(about | {"areas": own}, separators=(",", ":"))
        plots.attach(f"lookup/{part}.js", f'window.municipopLookup["{part}"] = {text};\n')
