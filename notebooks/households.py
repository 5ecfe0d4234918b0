# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (households)=
# # Households and electricity connections

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import project_households
from municipop.data import bundled
from municipop.data.censuses import CENSUS_DATES, census_totals
from municipop.data.indicators import household_counts
from municipop.evidence import households as report
from municipop.evidence.amazonas import MANAUS, appendix_b
from municipop.methods.closure import close
from municipop.methods.connections import BANDS, coverage_path, target_year
from municipop.methods.households import LIMIT_SIZE, fit_line, level_off, recursion
from municipop.plots.display import download, figure, prose, table
from municipop.plots.style import BLUE, GREY, INK, ORANGE, THOUSANDS, WIDTH
from municipop.projection import household_lines
from municipop.projection.electricity import atlas_coverage
from municipop_tables import journal

register = bundled.register()
names = register["name"]
ALVARAES = "1300029"

# %% tags=["remove-input"]
people, homes, lines = appendix_b(), report.appendix_c(), report.printed_lines()
prose(f"""
    The last two chapters projected the people of Amazonas for the planners of its isolated
    electricity systems. Those planners must order generators years ahead, and what they connect is
    a home, not a person. How many homes will there be?

    People and homes do not grow in step. {{cite:t}}`eletrobras2007` expected the population of
    Alvarães, on the Solimões river, to grow by
    {people.at[ALVARAES, 2020] / people.at[ALVARAES, 2006] - 1:.0%} from 2006 to 2020, and its
    households by {homes.at[ALVARAES, 2020] / homes.at[ALVARAES, 2006] - 1:.0%}. Families were getting
    smaller. This chapter follows that report, and its conference version {{cite:p}}`pessanha2007`,
    from people to households. Then it refits the method on the latest censuses, keeps it sensible
    out to 2050, and goes on to connections.
    """)

# %% [markdown]
# ## What it needs and assumes
#
# The method counts occupied households (*domicílios ocupados*), so empty and holiday homes are left
# out. It needs:
#
# - each area's people and households at two censuses;
# - a projection of each area's people, by any method. The report uses {ref}`ProjPeq <projpeq>`;
# - if there is one, a projection of the state's households.
#
# It assumes that the growth of households is a straight-line function of the growth of population,
# that one line serves a whole region, and that the line will last.
#
# A richer method applies headship rates (*taxas de chefia*) to the population by age. The report
# sets it aside, because it asks for much more data and many more assumptions about each
# municipality. We have not tried it either.
#
# ## A line through two growth rates
#
# Area $i$ has $N_i$ people in $H_i$ households. Between two censuses, $g$ years apart, they grow at
# the yearly rates
#
# $$
# r_i = \left( \frac{N_i(t_1)}{N_i(t_0)} \right)^{1/g} - 1, \qquad
# q_i = \left( \frac{H_i(t_1)}{H_i(t_0)} \right)^{1/g} - 1.
# $$ (eq-households-rates)
#
# Plot one against the other, with a point for each municipality of a mesoregion, and
# the points lie near a line. Least squares finds it:
#
# $$
# q_i = \alpha + \beta r_i + \varepsilon_i.
# $$ (eq-households-line)
#
# To project, we feed the line each year's projected growth of population,
# $r_i(t) = N_i(t+1) / N_i(t) - 1$. This is the report's equation (13):
#
# $$
# H_i(t+1) = H_i(t) \, [1 + \alpha + \beta r_i(t)].
# $$ (eq-households-recursion)
#
# Nothing in it makes the municipalities add up. If the state's households $H(t)$ are given, we
# scale them all by one factor:
#
# $$
# H_i'(t) = H_i(t) \, \frac{H(t)}{\sum_j H_j(t)}.
# $$ (eq-households-closure)
#
# What do the coefficients mean? Call $z_i = N_i / H_i$ the household size (*densidade domiciliar*).
# Each year it is multiplied by
#
# $$
# \frac{z_i(t+1)}{z_i(t)} = \frac{1 + r_i}{1 + \alpha + \beta r_i}
# \approx 1 - \alpha + (1 - \beta) \, r_i.
# $$ (eq-households-size)
#
# In this chapter households *shrink* when their size falls, whatever happens to their number. So
# $\alpha$ is the pace at which they shrink where the population stands still. With $\beta$ below 1, they shrink more slowly where it grows, as they would if part of the growth were children
# born into existing homes. With $\alpha = 0$ and $\beta = 1$, size never changes.
#
# ## One year by hand
#
# Alvarães lies in Centro Amazonense, whose line in the report's Table 1 has $\alpha = 0.0155$ and
# $\beta = 0.8496$. Its people come from Appendix B, and its households in 2006 from Appendix C. Both
# refer to 31 December.

# %%
r = 15_010 / 14_652 - 1  # people in 2007 and in 2006
q = 0.0155 + 0.8496 * r
by_hand = 2_551 * (1 + q)  # from the households of 2006
print(f"People {r:+.2%}, households {q:+.2%}: {by_hand:,.0f} households in 2007")

# %% [markdown]
# The package does the same for every municipality and year at once. It takes the population with a
# row for each year.

# %%
people, homes, lines = appendix_b(), report.appendix_c(), report.printed_lines()

path = recursion(homes[2006], people.T.to_numpy(), lines["intercept"], lines["slope"])
unscaled = pd.DataFrame(path.T, index=homes.index, columns=homes.columns[1:])
assert np.isclose(unscaled.at[ALVARAES, 2007], by_hand)

# %% tags=["remove-input"]
shortfall = homes[2007].sum() / unscaled[2007].sum()
assert round(by_hand * shortfall) == homes.at[ALVARAES, 2007]
prose(f"""
    But Appendix C prints {homes.at[ALVARAES, 2007]:,}. The other municipalities fall short too: ours
    add up to {unscaled[2007].sum():,.0f} and the report's to {homes[2007].sum():,}. The ratio is
    {shortfall:.4f}, and {by_hand:,.0f} times that ratio is the printed figure.
    """)

# %% [markdown]
# ## Ours beside Appendix C
#
# The report says that it shares out a projection of the state's households. It prints neither that
# projection nor {eq}`eq-households-closure`. We take the state's totals from Appendix C's own
# sums, so **those sums and the column for 2006 are inputs**. What is put to the test is how each
# later year is divided among the municipalities. Where our copy cuts a population short, we take
# the middle of what its remaining digits allow.

# %%
printed = homes.drop(columns=2006)
ours = close(unscaled.to_numpy(), printed.sum())
error = 100 * (ours / printed - 1)

# %% tags=["hide-input"]
before = report.errors(closed=False)
drawing, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
for ax, values, title in zip(
    axes, (before, error), ("The recursion alone", "Scaled to the state's total"), strict=True
):
    ax.plot(values.T, color=BLUE, lw=0.6, alpha=0.5)
    ax.axhline(0, color=INK, lw=0.8)
    ax.set(title=title, xticks=range(2008, 2021, 4))
axes[0].set_ylabel("Ours less Appendix C (%)")
axes[1].set_ylim(-0.2, 0.2)
axes[1].annotate("Barcelos", (2008.2, error.at[report.BARCELOS, 2008]), va="top")
figure(
    drawing,
    "fig-households-errors",
    "Our households against Appendix C, with a line for each municipality of Amazonas. "
    "Note the two scales. On the left the lines coincide: one factor a year is missing.",
)

# %% tags=["remove-input"]
misses = error.abs().stack()
assert misses.idxmax() == (report.BARCELOS, 2008) and misses.max() < 0.2
gains = ", ".join(f"{x:.0f}" for x in homes.loc[report.BARCELOS].diff().loc[2007:2010])
ours = pd.DataFrame(ours, printed.index, printed.columns)
prose(f"""
    Without the scaling, the median miss is {before.abs().stack().median():.1f}%. With it, the median
    over {len(misses)} cells is {misses.median():.3f}% and the worst is {misses.max():.2f}%
    ({{numref}}`fig-households-errors`). We start from rounded households and rounded coefficients, so
    some difference must remain.

    The worst cell looks like a misprint. As printed in our copy, Barcelos gains {gains} households in
    successive years. Reading {ours.at[report.BARCELOS, 2008]:,.0f} for the
    {homes.at[report.BARCELOS, 2008]:,} of 2008 makes that run smooth. No other cell is more than
    {misses.nlargest(2).iloc[1]:.3f}% out.
    """)
shown = [ALVARAES, *homes[2020].groupby(lines["mesoregion"]).idxmax()]
table(
    pd.DataFrame(
        {
            "Municipality": names[shown],
            "2010, printed": homes[2010],
            "2010, ours": ours[2010],
            "2020, printed": homes[2020],
            "2020, ours": ours[2020],
        }
    )
    .loc[shown]
    .reset_index(drop=True),
    "tab-households-appendix",
    "Households in Alvarães and in each mesoregion's largest municipality, on 31 December.",
)
cells = pd.DataFrame({"printed": printed.stack(), "ours": ours.stack().round().astype(int)})
download(
    cells.join(names, on="area").reset_index()[["area", "name", "year", "printed", "ours"]],
    "households_appendix_c.csv",
    "Every cell of Appendix C beside ours",
)

# %% [markdown]
# ### The report's figures
#
# The report judges its result by eye, in its Figures 7 to 11. Our copy lacks the pictures, so we
# draw them from the appendices.

# %% tags=["hide-input"]
state_homes = homes.sum()
drawing, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
left.plot(homes.T, color=BLUE, lw=0.6, alpha=0.5)
left.plot(state_homes, color=INK)
left.set(yscale="log", title="Households (log scale)")
left.yaxis.set_major_formatter(THOUSANDS)
left.annotate("Amazonas", (2006, state_homes[2006] * 1.35))
left.annotate("Manaus", (2006, homes.at[MANAUS, 2006] * 0.62), color=BLUE)
left.set_ylim(top=2.2e6)
growth, state_growth = 100 * homes.T.pct_change(), 100 * state_homes.pct_change()
right.plot(growth, color=BLUE, lw=0.6, alpha=0.5)
right.plot(state_growth, color=INK, label="Amazonas")
right.set_title("Growth (% a year)")
right.legend()
for ax in (left, right):
    ax.set_xticks(range(2008, 2021, 4))
figure(
    drawing,
    "fig-households-growth",
    "Households and their growth in Appendix C, by municipality. After the report's Figure 7.",
)

# %% tags=["hide-input"]
sizes, state_size = report.printed_sizes(), people.sum() / state_homes
drawing, axes = plt.subplots(1, 4, figsize=(WIDTH, 2.9), sharey=True)
for ax, (region, members) in zip(axes, sizes.groupby(lines["mesoregion"]), strict=True):
    ax.plot(members.T, color=BLUE, lw=0.6, alpha=0.6)
    ax.plot(state_size, color=INK)
    ax.set(title=region.split()[0], xticks=[2008, 2013, 2018])
axes[0].set_ylabel("People per household")
axes[1].annotate("Amazonas", (2006.3, state_size.iloc[-1]), va="center")
figure(
    drawing,
    "fig-households-sizes",
    "Household size by municipality in the four mesoregions, as Appendix B over Appendix C. "
    "The black line is the state. After the report's Figures 8 to 11.",
)

# %% tags=["remove-input"]
apart = growth.sub(state_growth, axis=0).abs().median(axis=1)
size_apart = (sizes - state_size).abs().median()
assert apart[2020] < apart[2007] and size_apart[2020] < size_apart[2006]
assert (sizes.T.diff().iloc[1:] < 0).all(axis=None)
prose(f"""
    The report's readings hold. Growth rates approach the state's ({{numref}}`fig-households-growth`):
    their median distance from it falls from {apart[2007]:.2f} to {apart[2020]:.2f} points. Household
    size falls every year in every municipality ({{numref}}`fig-households-sizes`). It also approaches
    the state's, though slowly: the median distance goes from {size_apart[2006]:.2f} to
    {size_apart[2020]:.2f} people.
    """)

# %% [markdown]
# ## The line, twenty years later
#
# We cannot refit the report's Table 1: our sources have no households for 1991 or 2000. They have 2010
# and 2022 for the Legal Amazon (*Amazônia Legal*), which is the North, Mato Grosso and most of
# Maranhão. It takes in the states where the report wanted to go next. So we fit {eq}`eq-households-line` again, with statsmodels.

# %%
rates = household_lines.amazon_rates()  # r and q, by municipality
refitted = household_lines.fit_lines(rates)  # by mesoregion, and pooled

# %% tags=["hide-input"]
table_1 = bundled.published(report.TABLE_1).set_index("mesoregion")
region_names = register.groupby("mesoregion")["mesoregion_name"].first()
by_name = refitted.rename(region_names)
drawing, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.8), sharex=True, sharey=True)
for ax, (region, old) in zip(axes.flat, table_1.iterrows(), strict=True):
    points = 100 * rates.loc[lines.index[lines["mesoregion"] == region], ["people", "households"]]
    new, span = by_name.loc[region], np.array([points["people"].min(), points["people"].max()])
    ax.scatter(points["people"], points["households"], s=14, color=BLUE, alpha=0.7, lw=0)
    ax.plot(span, 100 * new["intercept"] + new["slope"] * span, color=BLUE, label="2010–2022")
    ax.plot(span, 100 * old["intercept"] + old["slope"] * span, "--", color=ORANGE, label="Table 1")
    ax.set_title(f"{region}: R² = {new['r_squared']:.2f}")
axes[0, 0].legend()
drawing.supxlabel("Growth of population, r (% a year)", fontsize=9)
drawing.supylabel("Growth of households, q (% a year)", fontsize=9)
figure(
    drawing,
    "fig-households-lines",
    "The municipalities of Amazonas from 2010 to 2022, with our line and the report's line for "
    "1991–2000. After the report's Figure 6.",
)


# %% tags=["remove-input"]
def with_interval(name, scale=1):
    columns = by_name.loc[table_1.index, [name, f"{name}_low", f"{name}_high"]] * scale
    return [f"{x:.2f} ± {(high - low) / 2:.2f}" for x, low, high in columns.to_numpy()]


now, pooled = by_name.loc[table_1.index], refitted.loc["all"]
table(
    pd.DataFrame(
        {
            "Areas": now["areas"].astype(str),
            "α, Table 1": (100 * table_1["intercept"]).map("{:.2f}".format),
            "α, 2010–2022": with_interval("intercept", 100),
            "β, Table 1": table_1["slope"].map("{:.2f}".format),
            "β, 2010–2022": with_interval("slope"),
            "R²": now["r_squared"],
        }
    )
    .rename(lambda name: name.split()[0])
    .rename_axis("Mesoregion"),
    "tab-households-lines",
    "The report's lines and ours, with 95% confidence intervals. α is in percent a year.",
    {"R²": ".2f"},
)
assert table_1["slope"].between(now["slope_low"], now["slope_high"]).all()
assert (now["intercept"] > table_1["intercept"]).all()
regional = refitted.drop("all")
prose(f"""
    The relation has lasted ({{numref}}`fig-households-lines`). Each of the report's slopes lies inside
    our interval, though with so few points some intervals are wide
    ({{numref}}`tab-households-lines`). Each of our intercepts is higher than the report's, so where the
    population stood still, households seem to have shrunk faster than in the 1990s.

    Over all {pooled["areas"]:.0f} municipalities of the Legal Amazon, the pooled line has
    $\\alpha = {100 * pooled["intercept"]:.2f}\\%$ and $\\beta = {pooled["slope"]:.2f}$, with an R² of
    {pooled["r_squared"]:.2f}. The intercepts of the mesoregions run from
    {regional["intercept"].min():.1%} to {regional["intercept"].max():.1%}
    ({{numref}}`fig-households-amazon`). A mesoregion keeps its own line if it has at least
    {household_lines.FEWEST_AREAS} municipalities and a slope significantly above zero, as
    {len(regional)} of the {rates["region"].nunique()} do. Any other takes the pooled line.
    """)

# %% tags=["hide-input"]
ordered = regional.sort_values("intercept")
states = ordered.index.str[:2].map(bundled.STATE_OF_CODE)
labels = region_names[ordered.index].to_numpy() + " (" + states + ")"
drawing, axes = plt.subplots(1, 2, figsize=(WIDTH, 5.2), sharey=True)
panels = (("intercept", 100, "α (% a year)"), ("slope", 1, "β"))
for ax, (name, scale, title) in zip(axes, panels, strict=True):
    ax.axvline(scale * pooled[name], color=INK, lw=0.8)
    ax.hlines(labels, scale * ordered[f"{name}_low"], scale * ordered[f"{name}_high"], color=BLUE)
    ax.plot(scale * ordered[name], labels, "o", color=BLUE, ms=4)
    ax.set_title(title)
    ax.margins(y=0.02)
axes[0].tick_params(axis="y", labelsize=8, length=0)
axes[1].tick_params(axis="y", length=0)
figure(
    drawing,
    "fig-households-amazon",
    "The line of each mesoregion of the Legal Amazon for 2010–2022, with 95% confidence "
    "intervals. The vertical rule marks the pooled line.",
)
download(
    refitted.round(6).assign(name=region_names).fillna({"name": "Legal Amazon"}),
    "households_lines.csv",
    "Every line, with its intervals and R²",
)

# %% [markdown]
# Two cautions go with these fits. The count for 2010 has permanent households only, while that for
# 2022 adds improvised ones, which raises $\alpha$ a little. And where a boundary moved, we keep the
# household size of 2010 and apply it to the people on the new boundaries.
#
# ### A blind test
#
# The report's Table 1 was fitted long before 2022, so we can score it. We start from the households of 2010 and
# give the recursion each municipality's true growth of population. Any error then belongs to the
# household step alone.

# %%
foreseen = report.twelve_years_on()
counted = foreseen.pop("counted")
blind = 100 * (foreseen.div(counted, axis=0) - 1)

# %% tags=["remove-input"]
typical, in_total = blind.abs().median(), 100 * (foreseen.sum() / counted.sum() - 1)
assert typical["Table 1"] < typical["constant size"] and (in_total < 0).all()
counted_2010 = household_counts(2010).set_index("area")["households"][homes.index]
in_2010 = (homes[2010] / counted_2010 - 1).abs().median()
assert in_2010 > 2 * typical["Table 1"] / 100
prose(f"""
    After twelve years, the report's lines miss the median municipality by {typical["Table 1"]:.1f}%,
    and fall {-in_total["Table 1"]:.1f}% short of the state's count. Holding household size constant
    misses by {typical["constant size"]:.1f}%. The method earns its place.

    A real projection does not know the population. Appendix C's own figures for 2010 miss that year's
    census by a median of {in_2010:.0%}, and the populations behind them, in Appendix B, by
    {(people[2010] / census_totals(2010) - 1).abs().median():.0%}.
    (The census was five months earlier.) Far more of the error comes from
    {{ref}}`the population <which_method>` than from the line.
    """)

# %% [markdown]
# ## Where it breaks: a line that never ends
#
# By {eq}`eq-households-size`, households shrink by about $\alpha$ a year for ever. That is harmless
# over the report's horizon, in a state of large families. It is not harmless by 2050, in places
# where households are already small.
#
# The remedy is ours. We trust the line in full while households are at least as large as those it
# was fitted on, $\bar z$. Below that, we let its effect fade as the size nears a limit $z^*$. If $L$
# is the fall in log size that the plain recursion would give,
#
# $$
# \frac{d \ln z}{dL} = -\min \left( 1, \; \frac{\ln (z / z^*)}{\ln (\bar z / z^*)} \right).
# $$ (eq-households-level)
#
# For an area that starts below $\bar z$, at the size $z(t_1)$, the solution is
#
# $$
# \ln \frac{z(t)}{z^*} = \ln \frac{z(t_1)}{z^*} \,
# \exp \left( - \frac{L(t)}{\ln (\bar z / z^*)} \right).
# $$ (eq-households-limit)
#
# Households are then $N_i(t) / z_i(t)$. The size bends towards the limit and is never cut off at
# it. Where the line makes households larger, as it can under very fast growth, we slow the rise in
# the same way.

# %% tags=["hide-input"]
drawing, ax = plt.subplots(figsize=(WIDTH, 3.2))
years = np.arange(2022, 2071)
for start in (5.0, 3.5, 2.5):
    plain = start / (1 + pooled["intercept"]) ** (years - years[0])
    ax.plot(years, plain, "--", color=ORANGE, label="The plain recursion")
    ax.plot(years, level_off(start, plain, pooled["size"]), color=BLUE, label="Levelled off")
for level, label in ((pooled["size"], "Size in the fit"), (LIMIT_SIZE, "Limit")):
    ax.axhline(level, color=GREY, lw=0.8)
    ax.annotate(label, (years[-1] + 0.6, level + 0.05))
ax.legend(*(entries[:2] for entries in ax.get_legend_handles_labels()))
ax.set(ylabel="People per household", xlim=(2021, 2078), ylim=(1, 5.2), xticks=years[8::10])
figure(
    drawing,
    "fig-households-level",
    "Three imaginary areas of constant population on the Legal Amazon's pooled line.",
)

# %% [markdown]
# Do the data show such a slowing? We leave out one state of the Legal Amazon at a time, fit a pooled
# line on the rest, and predict the households of 2022 from those of 2010. This mimics a state that
# must borrow its line.

# %% tags=["hide-input"]
GAP = 12
change = ((1 + rates["people"]) / (1 + rates["households"])) ** GAP
size_2010, size_2022 = rates["size"] / change**0.5, rates["size"] * change**0.5
state_of = register.loc[rates.index, "state"]
from_others = {}
for state in state_of.unique():
    others = rates[state_of != state].assign(region=household_lines.POOLED)
    from_others[state] = household_lines.fit_lines(others).iloc[0]
borrowed = pd.DataFrame(from_others).T.loc[state_of].set_axis(rates.index)
yearly = (1 + rates["people"]) / (1 + borrowed["intercept"] + borrowed["slope"] * rates["people"])
plain = size_2010 * yearly**GAP
levelled = level_off(*(x.to_numpy() for x in (size_2010, plain, borrowed["size"])))
left_out = 100 * pd.DataFrame({"plain": size_2022 / plain - 1, "level": size_2022 / levelled - 1})

classes = ["Up to 3.2", "3.2 to 3.6", "3.6 to 4.0", "4.0 to 4.5", "Over 4.5"]
by_size = pd.cut(size_2010, [0, 3.2, 3.6, 4, 4.5, np.inf], labels=classes)
bias = left_out.groupby(by_size).median()
pace = (100 * (1 - change ** (1 / GAP))).groupby(by_size).median()
table(
    pd.DataFrame(
        {
            "Municipalities": by_size.value_counts()[classes],
            "Fall in size, % a year": pace,
            "Error, plain": bias["plain"],
            "Error, levelled off": bias["level"],
        }
    ).rename_axis("Size in 2010"),
    "tab-households-level",
    "How fast households shrank from 2010 to 2022, and the percentage error in their number with "
    "a line borrowed from other states. All are medians.",
    {"Fall in size, % a year": ".2f", "Error, plain": "+.1f", "Error, levelled off": "+.1f"},
)

# %% tags=["remove-input"]
smallest, overall = bias.iloc[0], left_out.abs().median()
assert pace.idxmin() == classes[0] and smallest["plain"] > -smallest["level"] > 0
assert abs(overall["plain"] - overall["level"]) < 0.3 and (bias["level"] < 0).all()
prose(f"""
    They do ({{numref}}`tab-households-level`). The smallest households shrank most slowly. There the
    plain line gives {smallest["plain"]:.1f}% too many, and the levelled one {-smallest["level"]:.1f}%
    too few. Over all municipalities the two do about as well, with median absolute errors of
    {overall["plain"]:.1f}% and {overall["level"]:.1f}%. So levelling off costs little in twelve years,
    though it gives slightly too few households in every class.
    This is not a blind test: we compared two ways of doing it, and three limits, on these same data.

    Twelve years cannot tell us where the fall will end. **The limit of {LIMIT_SIZE:g} people is an
    assumption**, and {{ref}}`ex-households-limit` shows how much hangs on it. Here is what it gives for
    the whole country.
    """)

# %%
with journal.keep(quiet=True):  # holds back the warnings discussed below
    brazil = project_households(state="all", years=[2023, 2050])

# %% tags=["remove-input"]
wide = brazil.astype({"area": str}).pivot(index="area", columns="year")
size, totals = wide["household_size"], brazil.groupby("year")[["population", "households"]].sum()
stored = household_lines.stored_lines()
own = stored.reindex(register.loc[size.index, "mesoregion"]).fillna(stored.loc["all"])
crowd = wide["population"].to_numpy(float).T
unbraked = crowd[1] / recursion(wide["households"][2023], crowd, own["intercept"], own["slope"], 27)
assert size[2050].min() > LIMIT_SIZE
rise = totals.loc[2050] / totals.loc[2023] - 1
national = totals["population"] / totals["households"]
prose(f"""
    From 2023 to 2050 Brazil gains {rise["population"]:.0%} in people and {rise["households"]:.0%} in
    households, as the mean size goes from {national[2023]:.2f} to {national[2050]:.2f}. In 2050 the
    municipalities lie between {size[2050].min():.2f} and {size[2050].max():.2f} people per household.
    The plain recursion would put {(unbraked < 2).mean():.0%} of them below two, and the lowest at
    {unbraked.min():.2f}.
    """)

# %% [markdown]
# ## From households to connections
#
# The electricity regulator, ANEEL, gave each municipality a year by which every home had to be
# served (*universalização*). Under its Resolution 223/2003, that year depended on the coverage
# (*taxa de atendimento*) in the 2000 census. The papers say that households and targets together
# give the residential connections, but they print no formula.
#
# We use the simplest. Coverage $u_i$, the share of households served, is known at a date $t_u$. It
# climbs in a straight line to 100% at $T_i$, the end of the target year, and stays there. Each household served has one connection:
#
# $$
# u_i(t) = u_i(t_u) + [1 - u_i(t_u)] \, \min \left( 1, \; \frac{t - t_u}{T_i - t_u} \right), \qquad
# C_i(t) = u_i(t) \, H_i(t).
# $$ (eq-households-connections)
#
# {cite:t}`pessanha2007` count the municipalities of Amazonas by target year, but name only Manaus.
# We assign the years by the bands of {numref}`tab-households-aneel`. **The bands are an assumption:
# we have not checked them against the resolution.** For coverage we use the share of people
# with electricity, where the rule used the share of households. It comes from the Human Development
# Atlas, a collection of census indicators by municipality.

# %%
served_2000 = atlas_coverage(homes.index, 2000)
target = target_year(served_2000)

year_ends = homes.columns.to_numpy() + 1.0
served = coverage_path(served_2000, CENSUS_DATES[2000], target + 1, year_ends)
connections = homes * served.T

# %% tags=["remove-input"]
counts = report.universal_service()
bands = [f"Over {BANDS[x]:.0%}" if BANDS[x] else "The rest" for x in counts.index]
table(
    counts.set_axis(["Printed", "Ours"], axis=1)
    .assign(**{"Coverage in 2000 (assumed)": bands})
    .iloc[:, [2, 0, 1]]
    .rename(str)
    .rename_axis("Target year"),
    "tab-households-aneel",
    "Municipalities of Amazonas by year of universal service: Table 1 of Pessanha et al., and "
    "our count. The paper has no column for 2006, which we read as none.",
)
assert homes.index[target == 2004].tolist() == [MANAUS]
served_2010 = atlas_coverage(homes.index, 2010)
planned = coverage_path(served_2000, CENSUS_DATES[2000], target + 1, np.array([CENSUS_DATES[2010]]))
behind = 100 * (planned[0] - served_2010)
interior = homes.drop(MANAUS).sum(), connections.drop(MANAUS).sum()
prose(f"""
    Our counts equal the printed ones in {(counts["printed"] == counts["ours"]).sum()} of the
    {len(counts)} years, and Manaus comes first in both. The others differ by up to
    {(counts["printed"] - counts["ours"]).abs().max()} municipalities, so we do not call this a
    reproduction.

    Outside Manaus, the report's households grow by {interior[0][2015] / interior[0][2006] - 1:.0%}
    from 2006 to 2015, and connections by {interior[1][2015] / interior[1][2006] - 1:.0%}. But a target
    is not a forecast. At the 2010 census, {(behind > 0).sum()} of the {len(behind)} municipalities
    were behind our path, and the median one was {behind.median():.0f} points behind
    ({{numref}}`fig-households-connections`).
    """)

# %% tags=["hide-input"]
drawing, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
left.plot(interior[0], color=INK, label="Households")
left.plot(interior[1], "--", color=BLUE, label="Connections")
left.set(title="Amazonas without Manaus", ylim=0, xticks=range(2008, 2021, 4))
left.yaxis.set_major_formatter(THOUSANDS)
left.legend(loc="lower right")
right.plot([50, 100], [50, 100], color=GREY, lw=0.8)
right.scatter(100 * planned[0], 100 * served_2010, s=14, color=BLUE, alpha=0.7, lw=0)
right.set(title="Coverage in 2010 (%)", xlabel="On the path to the target", ylabel="At the census")
figure(
    drawing,
    "fig-households-connections",
    "Left: Appendix C's households, and the connections that meet the targets. Right: each "
    "municipality's coverage in 2010; those below the diagonal were behind.",
)

# %% [markdown]
# (households-own)=
# ## Running it yourself
#
# One command projects the population, then its households and connections. `--year-end` gives
# 31 December, as in the report, in place of 1 July.
#
# ```bash
# municipop households --state AM --year-end --out amazonas.csv
# ```
#
# In Python:

# %%
with journal.keep(quiet=True):
    amazonas = project_households(state="AM", year_end=True)

# %% tags=["remove-input"]
one = amazonas[(amazonas["area"] == ALVARAES) & amazonas["year"].isin([2023, 2030, 2040, 2050])]
table(
    one.drop(columns=["area", "name"]).rename(columns=lambda x: x.replace("_", " ").capitalize()),
    "tab-households-result",
    "Alvarães on 31 December, from the censuses of 2010 and 2022.",
    {"Household size": ".2f"},
)
download(amazonas, "households_amazonas.csv", "Every municipality of Amazonas to 2050")

# %% [markdown]
# All of ANEEL's years have passed, so by default connections equal households, and the command warns
# that this is an upper bound. A utility will know better. Three optional files bring in what you
# know; {ref}`the table format <table_format>` has their details.
#
# | Option | Columns | Effect |
# |---|---|---|
# | `--households` | `area`, `year`, `households` | Counts at both censuses give each `region` its own line. A count at the later one alone sets the start |
# | `--household-control` | `year`, `households`, `state` | The areas add up to this total, by {eq}`eq-households-closure` |
# | `--coverage` | `area`, `coverage`, `year`, `target_year` | Your own $u_i$ (in percent), $t_u$ and $T_i$. With no target, coverage stays as it is |
#
# The other options are those of `municipop project`, so `--census` and `--control` run it on
# {ref}`your own areas <own_data>`. These get connections only if you give their coverage.
#
# Bear five limits in mind.
#
# - **Outside the Legal Amazon the line is borrowed**, under a warning, because we have no count for
#   2010 there. We could not test how well it travels. Give your state's count with
#   `--households`: `municipop download --households --year 2010` asks IBGE for it.
# - **Households start above the census count.** The population is raised to IBGE's projection, and we
#   give the people whom the census missed households of the size that it found.
# - **Size is all residents over private households.** A town with a large prison seems to have large
#   families, and the line shrinks them.
# - **`--interval` bounds the population alone.** Households are at least as uncertain.
# - **Connections are occupied households served.** A utility's customers also include empty and
#   holiday homes, and two households may share a meter.
#
# ## Exercises
#
# ```{exercise} When do households stop shrinking?
# :label: ex-households-pencil
#
# The report's line for Norte Amazonense has $\alpha = 0.01249$ and $\beta = 0.7245$. With a
# calculator, find the growth of population at which household size stays constant. How fast must the
# population fall for the number of households to fall? And if the population stands still, how long
# does the plain recursion take to go from five people per household to one?
# ```
#
# ```{solution-start} ex-households-pencil
# :class: dropdown
# ```
#
# Size is constant when $q = r$, so $r = \alpha / (1 - \beta)$. Households fall when $q < 0$, so
# $r < -\alpha / \beta$. With $r = 0$, size is divided by $1 + \alpha$ each year.

# %%
alpha, beta = 0.01249, 0.7245
print(f"Size is constant at r = {alpha / (1 - beta):+.2%} a year")
print(f"Households fall below r = {-alpha / beta:+.2%} a year")
print(f"From five to one takes {np.log(5) / np.log(1 + alpha):.0f} years")

# %% [markdown]
# So a town can lose people for decades and still need more connections every year.
#
# ```{solution-end}
# ```
#
# ```{exercise} Table 1 from the appendices
# :label: ex-households-recover
#
# Suppose that Table 1 had been lost. For each mesoregion, regress the growth of households in
# Appendix C on the growth of population in Appendix B, from 2006 to 2020. Use `fit_line`. Which
# coefficient do you recover, and why not the other? Correct for it.
# ```
#
# ```{solution-start} ex-households-recover
# :class: dropdown
# ```

# %%
r = (people[2020] / people[2006]) ** (1 / 14) - 1
q = (homes[2020] / homes[2006]) ** (1 / 14) - 1
found = pd.DataFrame(
    {
        region: fit_line(r[members.index], q[members.index])._asdict()
        for region, members in lines.groupby("mesoregion")
    }
).T
scaling = (homes[2020].sum() / unscaled[2020].sum()) ** (1 / 14)
corrected = (1 + found["intercept"]) / scaling - 1

# %% tags=["remove-input"]
table(
    pd.DataFrame(
        {
            "β, printed": table_1["slope"],
            "β, found": found["slope"],
            "α, printed": 100 * table_1["intercept"],
            "α, found": 100 * found["intercept"],
            "α, corrected": 100 * corrected,
        }
    ).rename_axis("Mesoregion"),
    "tab-households-recover",
    "Table 1 beside the lines found in the appendices. α is in percent a year.",
    ".3f",
)
assert np.allclose(corrected, table_1["intercept"], atol=1e-4)
prose(f"""
    The slopes come back, nearly. The intercepts are all too high, because scaling to the state's total
    added {scaling - 1:.2%} a year to every municipality. Dividing that out gives the printed values,
    but we needed Table 1 to measure it. Once a state total is given, only the differences between the
    intercepts affect the result much.
    """)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} How much hangs on the limit?
# :label: ex-households-limit
#
# Take two imaginary towns of 10,000 people that neither grow nor shrink. One has 4.5 people per
# household in 2022, as is common in Amazonas, and the other 2.7, as in much of the South. Put them on
# the pooled line, `household_lines.stored_lines().loc["all"]`. With `level_off`, find their households
# in 2030 and 2050 under limits of 1.5, 2 and 2.3. Whose plans depend on our assumption? What data
# would you collect to replace it?
# ```
#
# ```{solution-start} ex-households-limit
# :class: dropdown
# ```

# %%
line = household_lines.stored_lines().loc["all"]


def town(size, year, limit):
    plain = size / (1 + line["intercept"]) ** (year - 2022)
    return 10_000 / level_off(size, plain, line["size"], limit)


towns = pd.DataFrame(
    {"size": size, "year": year, **{limit: town(size, year, limit) for limit in (1.5, 2, 2.3)}}
    for size in (4.5, 2.7)
    for year in (2030, 2050)
).set_index(["size", "year"])

# %% tags=["remove-input"]
table(
    towns.rename(columns="Limit {:g}".format).rename_axis(["Size in 2022", "Year"]),
    "tab-households-limit",
    "Households in two imaginary towns of 10,000 people, under three limits.",
    {"Size in 2022": ".1f"},
)
spread = towns[1.5] / towns[2.3] - 1
assert spread.idxmax() == (2.7, 2050) and spread[4.5, 2030] == 0
prose(f"""
    For the town of large households, the limit makes no difference by 2030 and {spread[4.5, 2050]:.0%}
    by 2050. For the other it makes {spread[2.7, 2030]:.0%} and {spread[2.7, 2050]:.0%}. So the
    assumption matters most far ahead, and outside the region that the line was fitted on. Households
    for 2010 in the South would show how fast small households still shrink. Headship rates by age would
    tie the answer to the ageing that the population projection already holds.
    """)

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The regression and the recursion are in section 3 of both {cite:t}`eletrobras2007` and
# {cite:t}`pessanha2007`, who write TxPop for our $r$ and TxDom for our $q$. We know ANEEL's
# Resolution 223/2003 only as cited there. The levelling off and equation
# {eq}`eq-households-connections` are ours.
