# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (brazil)=
# # Brazil's municipalities
#
# A country's total says little about any one of its towns. Which places will grow, which will
# shrink, and where will old people outnumber pupils? This chapter runs {ref}`the blend <blend>` on
# every municipality and reads the result. It then asks how much of that reading we can trust.

# %% tags=["parameters"]
censuses = [2010, 2022]
revision = 2024
horizon = 2050
census = []
control = None
crosswalk = None
households = []  # files that hold counts of households
census_dates = None  # as ["2022-08-01", "2030-08-01"]
reading = None  # options of `municipop.read_table`, for the census files

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import municipop
from municipop.data import bundled
from municipop.data.revisions import REVISIONS, revision_totals
from municipop.outlook import words
from municipop.outlook.phrases import about, compared, named, part_of, percent
from municipop.outlook.results import INTERVAL, outlooks
from municipop.outlook.sections import GROWTH_AHEAD
from municipop.plots.display import download, figure, prose, table
from municipop.plots.maps import choropleth
from municipop.plots.style import BLUE, METHOD_NAMES, RED, WIDTH
from municipop.projection.constants import vintage_for
from municipop.projection.intervals import HORIZONS
from municipop_tables import journal

states = outlooks(
    "all",
    censuses,
    revision,
    horizon,
    census,
    control,
    crosswalk,
    households,
    census_dates,
    reading,
)
years, base = states[0].years, states[0].base
source = words.terms(states[0]).control


def everywhere(name):
    """One figure of every municipality: a row a year, a column a municipality."""
    return pd.DataFrame(np.hstack([getattr(x, name) for x in states]), years, towns.index)


towns = pd.concat([x.areas.assign(state=x.inputs.state) for x in states])
towns["name"] += " (" + towns["state"] + ")"
towns["shrinks"] = towns["end"] < towns["start"]
people = everywhere("totals")
nation = people.sum(axis=1)
by_state = people.T.groupby(towns["state"]).sum().T

# %% tags=["remove-input"]
falling_states = (by_state.iloc[-1] < by_state.iloc[-2]).sum()
prose(f"""
    ## The totals we are given

    Each state follows {source}. Added up, the states hold {nation[base]:,} people on 1 July
    {base}. That population {words.course(years, nation.to_numpy())}. In the last of those years it
    is falling in {part_of(falling_states, len(states), "states")}, the Federal District counted
    as one.

    None of this is our finding. Our part is to share each state's total among its municipalities,
    {len(towns):,} in all. We measure every change from {base} with the census scaled to the same
    projection, so that people whom the census missed do not look like growth.
""")

# %% tags=["hide-input"]
regions = towns.index.str[0].map(bundled.MAJOR_REGIONS)
by_region = people.T.groupby(regions, sort=False).sum().T.assign(Brazil=nation)
shrinking = pd.concat(
    [towns["shrinks"].groupby(regions).mean(), pd.Series({"Brazil": towns["shrinks"].mean()})]
)
rows = {
    str(base): by_region.loc[base],
    str(horizon): by_region.loc[horizon],
    "Change, %": 100 * (by_region.loc[horizon] / by_region.loc[base] - 1),
    "Largest in": by_region.idxmax(),
    "Municipalities that shrink, %": 100 * shrinking[by_region.columns],
}
table(
    pd.DataFrame(rows).rename_axis("Region"),
    "tab-brazil-regions",
    f"People by major region. Only the last column is ours; the rest follows from {source}. "
    f"A region that is largest in {horizon} has not yet peaked.",
    {"Change, %": "+.1f", "Largest in": ".0f"},
)

# %% tags=["remove-input"]
shrinks = towns[towns["shrinks"]]
gained = (towns["end"] - towns["start"]).clip(lower=0).sort_values(ascending=False, kind="stable")
in_state = towns.groupby("state")["shrinks"].mean().drop("DF")
half_of_gain = int((gained.cumsum() < gained.sum() / 2).sum()) + 1
prose(f"""
    ## Where people will live

    **By {horizon}, {part_of(len(shrinks), len(towns), "municipalities")} have fewer people than in
    {base}.** They are {percent(len(shrinks) / len(towns))} of the municipalities and start with
    {percent(shrinks["start"].sum() / nation[base])} of the people. Between them they lose about
    {about(shrinks["start"].sum() - shrinks["end"].sum())}. The others gain about
    {about(gained.sum())}, and half of that gain goes to just {half_of_gain:,} municipalities, led by
    {named(list(towns["name"][gained.index[:3]]))}.

    The share that shrinks is highest in {bundled.STATES[in_state.idxmax()][1]}, at
    {percent(in_state.max())}. It is under a half in {part_of((in_state < 0.5).sum(), len(in_state), "states")}
    that have more than one municipality.

    Read {{numref}}`fig-brazil-growth` with two things in mind. Colour follows land, not people, so
    the vast municipalities of the Amazon draw the eye. And a state's border can show as a step in
    colour, because each side is held to its own state's total.
""")

# %% tags=["hide-input"]
drawing = choropleth(
    towns["growth"], f"Growth, % a year\n{base} to {horizon}", GROWTH_AHEAD, legend="inside"
)
figure(
    drawing,
    "fig-brazil-growth",
    f"Projected growth by municipality, {base} to {horizon}. Dark lines are state borders.",
)

# %% tags=["remove-input"]
edges = [0, 5_000, 10_000, 20_000, 50_000, 100_000, 500_000, np.inf]
sizes = ["Under 5,000", "5,000 to 10,000", "10,000 to 20,000", "20,000 to 50,000"]
sizes += ["50,000 to 100,000", "100,000 to 500,000", "500,000 or more"]
towns["size"] = pd.cut(towns["start"], edges, right=False, labels=sizes)
towns["reach"] = (towns["high"] - towns["low"]) / 2 / towns["end"]
classes = towns.groupby("size", observed=True)
change = classes["end"].sum() / classes["start"].sum() - 1


def sized(label):
    return label.replace("Under", "under") + " people"


def grows(share):
    return f"{'gain' if share > 0 else 'lose'} {percent(share)}"


prose(f"""
    ### Large and small

    {{numref}}`tab-brazil-sizes` sorts municipalities by their size in {base}. Those of
    {sized(change.idxmax())} fare best: together they {grows(change.max())}. Those of
    {sized(change.idxmin())} fare worst, and {grows(change.min())}. The share that shrinks runs
    from {percent(classes["shrinks"].mean().min())} in one class to
    {percent(classes["shrinks"].mean().max())} in another.
""")

# %% tags=["hide-input"]
rows = {
    "Number": classes.size(),
    "Share of people, %": 100 * classes["start"].sum() / nation[base],
    "Change, %": 100 * change,
    "Shrink, %": 100 * classes["shrinks"].mean(),
    "Interval, ± %": 100 * classes["reach"].median(),
}
table(
    pd.DataFrame(rows).rename_axis(f"People in {base}"),
    "tab-brazil-sizes",
    f"Municipalities by size: their change to {horizon}, the share that shrinks, and half the "
    f"width of the median {INTERVAL}% interval.",
    {"Share of people, %": ".1f", "Change, %": "+.1f"},
)

# %% tags=["remove-input"]
falls = (people.diff() < 0).iloc[1:]
of_places = falls.mean(axis=1)
of_people = (people.iloc[1:] * falls).sum(axis=1) / nation.iloc[1:]
prose(f"""
    ### When decline arrives

    A town that ends larger than it began may already be past its peak. So we also count, year by
    year, the municipalities that are smaller than the year before ({{numref}}`fig-brazil-decline`).
    They are {percent(of_places.iloc[0])} of the total in {years[1]} and
    {percent(of_places.iloc[-1])} in {horizon}. The timing comes mostly from the states' paths: a
    municipality with a steady share turns when its state does.
""")

# %% tags=["hide-input"]
drawing, ax = plt.subplots(figsize=(WIDTH, 2.8))
ax.plot(100 * of_places, "o-", color=RED, ms=3, label="Share of municipalities")
ax.plot(100 * of_people, "s--", color=BLUE, ms=3, label="Share of people who live in them")
ax.set(ylim=(0, 100), ylabel="%")
ax.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])
ax.xaxis.set_major_formatter("{x:.0f}")
ax.legend(loc="upper left")
figure(drawing, "fig-brazil-decline", "Municipalities with fewer people than a year earlier.")

# %% tags=["remove-input"]
if old_age := min(x.old_age or 0 for x in states):
    old, school = everywhere("old"), everywhere("school")
    aged = old / people
    outnumber = (old > school).sum(axis=1)
    pupils = school.sum(axis=1)
    fewer_pupils = (school.loc[horizon] < school.loc[base]).sum()
    prose(f"""
        ## Fewer pupils, more old people

        People aged {old_age} and over are {percent(old.loc[base].sum() / nation[base])} of Brazil in
        {base} and {percent(old.loc[horizon].sum() / nation[horizon])} in {horizon}. People of school
        age, taken here as 5 to 19, number about {about(pupils[horizon])} in {horizon},
        {compared(pupils[horizon], pupils[base])} {base}.

        **The school-age population falls in {part_of(fewer_pupils, len(towns), "municipalities")}.**
        The older group outnumbers it in {outnumber[base]:,} municipalities in {base}, and in
        {outnumber[horizon]:,} in {horizon}. The share of old people rises in
        {part_of((aged.loc[horizon] > aged.loc[base]).sum(), len(towns))} ({{numref}}`fig-brazil-ageing`).
        Ageing is firmer ground than growth. Nearly everyone who will be old in {horizon} has already
        been counted, and the change comes with the states' own pyramids, whatever the method. The
        number of pupils is less sure, since it rests on the births that the states' projections assume.
    """)
    drawing, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.7))
    for ax, year, legend in zip(axes, (base, horizon), ("inside", None), strict=True):
        label = f"Aged {old_age}+, %"
        choropleth(
            100 * aged.loc[year], label, (10, 15, 20, 25, 30), centre=None, ax=ax, legend=legend
        )
        ax.set_title(str(year))
    caption = f"The share of people aged {old_age} and over, in {base} and in {horizon}."
    figure(drawing, "fig-brazil-ageing", caption)
else:
    prose(f"The census of {base} was given without ages, so this edition says nothing of ageing.")

# %% tags=["remove-input"]
if all(x.households is not None for x in states):
    homes = everywhere("households")
    all_homes = homes.sum(axis=1)
    more_homes = (homes.loc[horizon] > homes.loc[base])[towns["shrinks"]]
    prose(f"""
        ## Households

        Water, electricity and refuse collection are planned by the household. Brazil has about
        {about(all_homes[horizon])} of them in {horizon}, {compared(all_homes[horizon], all_homes[base])}
        {base}. The average one goes from {nation[base] / all_homes[base]:.1f} people to
        {nation[horizon] / all_homes[horizon]:.1f}. Households increase in
        {part_of(more_homes.sum(), len(more_homes), "municipalities")} that lose people.

        These figures are the weakest in the chapter. {{ref}}`The household method <households>` is
        fitted on the Legal Amazon, the one region for which we have two counts, and it has no interval.
    """)

# %% tags=["remove-input"]
surely_more, surely_fewer = towns["low"] > towns["start"], towns["high"] < towns["start"]
undecided = ~(surely_more | surely_fewer)
prose(f"""
    ## How sure can we be?

    ### Of one municipality

    For the median municipality, the {INTERVAL}% interval for {horizon} reaches about
    {percent(towns["reach"].median())} to each side. The median projected change, up or down, is
    {percent((towns["end"] / towns["start"] - 1).abs().median())}. The whole interval lies above the
    population of {base} in {surely_more.sum():,} municipalities and below it in {surely_fewer.sum():,}.
    **For the other {undecided.sum():,}, or {percent(undecided.mean())}, it does not settle whether
    they grow or shrink.** {{numref}}`fig-brazil-certainty` is the first map again, with only those
    firmer cases in strong colour. Our count of shrinking places is therefore mostly a count of
    leanings; {{ref}}`an exercise <ex-brazil-chance>` weighs each by its chance.
""")

# %% tags=["hide-input"]
verdict = np.select([surely_fewer, surely_more, towns["shrinks"]], [-2, 2, -0.5], 0.5)
drawing = choropleth(
    pd.Series(verdict, towns.index),
    f"From {base} to {horizon}",
    (-1, 0, 1),
    legend="inside",
    words=[
        "Shrinks, over the whole interval",
        "Leans to shrinking",
        "Leans to growing",
        "Grows, over the whole interval",
    ],
)
caption = f"Where the {INTERVAL}% interval settles the direction of change, and where it does not."
figure(drawing, "fig-brazil-certainty", caption)

# %% tags=["remove-input"]
methods = [method for method in states[0].methods if all(method in x.methods for x in states)]
ends = pd.DataFrame(
    {
        METHOD_NAMES[method]: np.hstack([x.methods[method][-1] for x in states])
        for method in methods
    },
    towns.index,
).round()
relative = ends.div(towns["start"], axis=0)
counts = (relative < 1).sum()
gap = base - states[0].inputs.census_years[0]
past = (1 + towns["past_growth"] / 100) ** states[0].inputs.gap
prose(f"""
    ### Of the pattern

    Would another method tell another story? {{numref}}`tab-brazil-methods` gives each the same
    state totals. The number of municipalities that shrink runs from {counts.min():,}
    ({counts.idxmin()}) to {counts.max():,} ({counts.idxmax()}). All the methods agree on decline in
    {(relative < 1).all(axis=1).sum():,} and on growth in {(relative > 1).all(axis=1).sum():,}.

    The blend keeps only the part of past growth that tends to last. That lowers its typical
    error, but makes its map smoother than the future will be. In the {gap} years between the censuses,
    {(past < 0.75).sum():,} municipalities lost over a quarter of their people and {(past > 1.5).sum():,} gained
    over a half. From {base} to {horizon} the blend has {(relative["Blend"] < 0.75).sum():,} of the first
    kind and {(relative["Blend"] > 1.5).sum():,} of the second. Other towns will boom or empty too, for reasons
    that no census yet shows. The projection cannot say which.
""")

# %% tags=["hide-input"]
rows = {
    "Shrink": counts,
    "Lose over a quarter": (relative < 0.75).sum(),
    "Gain over a half": (relative > 1.5).sum(),
    "Lowest ratio": relative.min(),
    "Highest ratio": relative.max(),
}
table(
    pd.DataFrame(rows).rename_axis("Method"),
    "tab-brazil-methods",
    f"Numbers of municipalities by their change from {base} to {horizon}, and the extreme ratios of "
    "the later population to the earlier, which is the scaled census and not the count.",
    {"Lowest ratio": ".2f", "Highest ratio": ".2f"},
)

# %% tags=["remove-input"]
text = "### Of the totals\n\nThe intervals take each state's total as right. It will not be."
other = max(x for x in REVISIONS if control or x != revision)
theirs = revision_totals(other)
if (year := min(horizon, theirs.index[-1])) >= base:
    gaps = theirs.loc[year, by_state.columns] / by_state.loc[year] - 1
    lowest, highest = (
        f"{percent(gaps[state])} {'more' if gaps[state] > 0 else 'fewer'} in {bundled.STATES[state][1]}"
        for state in (gaps.idxmin(), gaps.idxmax())
    )
    text += f"""
For {year}, IBGE's {other} revision has {about(theirs.at[year, "BR"])} people in Brazil, against the
{about(nation[year])} used here. By state it runs from {lowest} to {highest}.
An error of that kind moves all the municipalities of a state together, and comes on top of the intervals."""
tested = HORIZONS[vintage_for(base)][1]
if horizon - base > tested:
    text += f"""\n
Nor has anyone seen this method run for {horizon - base} years. Its errors were measured up to {tested}
years after a census, so the intervals after {base + tested} are extrapolated."""
prose(text)

# %% [markdown]
# ## The full result
#
# {ref}`Each state has a page <states>`, with every year by sex and age to download.
# {ref}`The look-up <lookup>` shows one municipality at a time. One call gives the totals behind
# this chapter; `inputs` holds this edition's censuses and revision.

# %% tags=["hide-input"]
inputs = {"censuses": censuses, "revision": revision}
inputs |= {"census": census or None, "control": control, "crosswalk": crosswalk}

# %%
with journal.keep(quiet=True):
    result = municipop.project(state="all", years=years, by="total", interval=80, **inputs)

# %% tags=["remove-input"]
assert (result["population"].to_numpy() == people.T.to_numpy().ravel()).all()
chosen = result[result["year"].isin(years[states[0].marks])]
download(
    chosen, f"brazil_{base}_{horizon}.csv", "Every municipality, every fifth year, with intervals"
)

# %% [markdown]
# ## Exercises
#
# ```{exercise} Half the people
# :label: ex-brazil-half
#
# Rank the municipalities in `result` by size. How many does it take to hold half of Brazil's
# people in the first year, and how many in the last? Guess before you compute: many small places
# shrink, but what do the largest cities do?
# ```
#
# ```{solution-start} ex-brazil-half
# :class: dropdown
# ```

# %%
wide = result.pivot(index="area", columns="year")
ranked = -np.sort(-wide["population"][[base, horizon]].to_numpy(), axis=0)
needed = (ranked.cumsum(axis=0) < ranked.sum(axis=0) / 2).sum(axis=0) + 1
top_ten = ranked[:10].sum(axis=0) / ranked.sum(axis=0)

# %% tags=["remove-input"]
prose(f"""
    It takes {needed[0]:,} municipalities in {base} and {needed[1]:,} in {horizon}. The ten largest go
    from {top_ten[0]:.1%} of the people to {top_ten[1]:.1%}. Remember that a municipality is not a
    city: when a capital loses people to its suburbs, this measure shows dispersal even though the
    metropolis grows.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} How many will really shrink?
# :label: ex-brazil-chance
#
# Counting the projections that point down treats a 51% chance as a certainty. Assume that the
# logarithm of each municipality's final population is normal, centred on the projection, with 80%
# of it between `low` and `high`. Find each municipality's chance of shrinking, and add the chances
# up. Why does the sum differ from the count? Why can it give no honest interval for that number?
# ```
#
# ```{solution-start} ex-brazil-chance
# :class: dropdown
# ```

# %%
from statistics import NormalDist

normal = NormalDist()
start, end = wide["population"][base], wide["population"][horizon]
spread = np.log(wide["high"][horizon] / wide["low"][horizon]) / (2 * normal.inv_cdf(0.9))
# Brasília is its own control and has no interval: its chance comes out as 0 or 1.
chance = (np.log(start / end) / spread.clip(lower=1e-9)).map(normal.cdf)

# %% tags=["remove-input"]
prose(f"""
    The chances add up to about {about(round(chance.sum(), -1))}, against a count of {(end < start).sum():,}.
    For {percent(chance.between(0.3, 0.7).mean())} of municipalities the chance lies between 30% and
    70%. Each of these adds a whole unit or nothing to the count, but only about a half to the sum.

    The sum is an expected value, which holds however the errors are related. An interval would
    need that relation. Neighbours err together, each state's errors must cancel, and an error in a
    state's total moves all its municipalities at once.
""")

# %% [markdown]
# ```{solution-end}
# ```
