# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (aibi)=
# # AiBi: sharing out growth
#
# Many towns of the Amazon lie beyond the national grid, and each makes its own electricity. In 2007
# the planners of these isolated systems (*sistemas isolados*) needed the future population of every
# municipality in Amazonas. They had two censuses and IBGE's projection of the state.
#
# Their work appeared as a report, {cite:t}`eletrobras2007`, and as a conference paper,
# {cite:t}`pessanha2007`. They first tried a method that asks for nothing more.
# It is called AiBi, after its two coefficients, and they credit it to Madeira and Simões
# (1972). IBGE was using it for its yearly municipal estimates. In this chapter we derive it, redo
# the papers' calculations, and see why the authors set it aside. Their tables come with the package.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import InputError, SourceUnavailable, backtest, data, plots, project
from municipop.methods import aibi
from municipop.plots import listing, number, percent

ledger = backtest.Ledger("eletrobras2007")  # collects our comparisons with the report

# %% [markdown]
# ## The question
#
# The report's Appendix A gives the censuses of 1991 and 2000.

# %%
names = data.municipalities("AM")["name"].rename("Municipality")
appendix_a = data.published("eletrobras2007_appendix_a_census")
appendix_a["Municipality"] = appendix_a["area"].map(names)

counts = appendix_a.pivot(index="Municipality", columns="year", values="population")
gained = counts[2000] - counts[1991]
plots.table(counts.assign(Gained=gained).sort_values("Gained", ascending=False))

# %% [markdown]
# Amazonas had {eval}`number(counts[1991].sum())` people in 1991 and
# {eval}`number(counts[2000].sum())` in 2000. The decade treated its {eval}`len(counts)`
# municipalities very differently. Manaus, the capital, took
# {eval}`percent(gained["Manaus"] / gained.sum())` of the state's growth. Yet
# {eval}`(gained < 0).sum()` municipalities lost people, among them Santa Isabel do Rio Negro, far up
# the river. <!-- check: gained["Santa Isabel do Rio Negro"] < 0 -->
#
# The state will go on growing. Where will the newcomers live? AiBi's answer is that each
# municipality goes on taking the part of the growth that it took before.
#
# ## What it needs and assumes
#
# AiBi needs each area's total at two censuses, on the same boundaries, and the population of the
# larger area at the dates wanted, which is the control. It gives totals, with no sexes or ages.
#
# It assumes three things.
#
# 1. Each area keeps its part of the larger area's growth, however long the horizon.
# 2. The larger area changed markedly between the censuses, and goes on in the same direction.
# 3. Both censuses counted each area equally well. Any change in coverage is read as growth.

# %% [markdown]
# ## A straight line through two censuses
#
# Let $N_i(t)$ be the population of area $i$ and $R(t)$ that of the larger area. AiBi makes the one
# a straight-line function of the other:
#
# $$
# N_i(t) = a_i R(t) + b_i .
# $$ (eq-aibi-line)
#
# The line must pass through both censuses, at $t_0$ and $t_1$. Write {eq}`eq-aibi-line` for each,
# and subtract one from the other to remove $b_i$. This gives
#
# $$
# a_i = \frac{N_i(t_1) - N_i(t_0)}{R(t_1) - R(t_0)}, \qquad b_i = N_i(t_1) - a_i R(t_1) .
# $$ (eq-aibi-coefficients)
#
# So $a_i$ is the area's part of the growth between the censuses. It is negative for an area that
# shrank while the larger area grew. The constant $b_i$ is not a population; it only puts the line
# in place.

# %% [markdown]
# Substituting it into {eq}`eq-aibi-line` shows the idea more plainly:
#
# $$
# N_i(t) = N_i(t_1) + a_i \, [R(t) - R(t_1)] .
# $$ (eq-aibi-growth)
#
# Each area starts from its last count and receives its part of all later growth. The parts $a_i$
# add up to one, and so the $b_i$ add up to zero. The areas therefore add up to $R(t)$ at every date,
# with no adjustment.
#
# Time appears nowhere in these equations except through $R(t)$. AiBi has no calendar: if the state
# stops growing, every municipality stops too.

# %% [markdown]
# ## The method, step by step
#
# ### Step 1: the control
#
# The report does not print its projection of the state. We recover it by adding up the
# municipalities of Appendix B, the projection that the report adopts. So those totals are an input
# here, and not a result. They refer to 31 December.
#
# The print cuts some numbers short: Manaus in 2020 reads "2.182.". For these we take the middle of
# the range that the remaining digits allow.


# %%
def mend(digits):
    lost = 3 - len(digits.split(".")[-1])  # full stops separate the thousands
    return int(digits.replace(".", "")) * 10**lost + (10**lost - 1) / 2


appendix_b = data.published("eletrobras2007_appendix_b_population")
appendix_b["Municipality"] = appendix_b["area"].map(names)
appendix_b["mended"] = appendix_b["printed"].map(mend)
adopted = appendix_b.pivot(index="Municipality", columns="year", values="mended")

control = adopted.sum().rename("Amazonas").rename_axis("Year")
plots.table(control[[2006, 2010, 2015, 2020]])

# %% [markdown]
# ### Step 2: one town by hand
#
# Here are {eq}`eq-aibi-coefficients` and {eq}`eq-aibi-line` for one municipality. Change `town` and
# run the cell again. Try Coari, which boomed, and Tapauá, which shrank.
# <!-- check: gained["Coari"] > counts.at["Coari", 1991] / 2 and gained["Tapauá"] < 0 -->

# %%
town = "Manaus"
if town not in counts.index:
    raise InputError(f"No {town!r} in Amazonas. Choose from {listing(counts.index)}.")

a = gained[town] / gained.sum()
b = counts.at[town, 2000] - a * counts[2000].sum()
by_hand = a * control[2020] + b
plots.table(pd.Series({"a": a, "b": b, "People in 2020": by_hand}, name=town))

# %% [markdown]
# ### Step 3: every town's line
#
# The package finds the coefficients of all the municipalities at once.

# %%
earlier, later = counts[1991].to_numpy(), counts[2000].to_numpy()
slopes, constants = aibi.coefficients(earlier, later)
lines = pd.DataFrame({"a": slopes, "b": constants}, index=counts.index)

# %% [markdown]
# As promised, the $a_i$ add up to {eval}`number(slopes.sum())` and the $b_i$ to
# {eval}`number(constants.sum())`. <!-- check: np.allclose(lines.sum(), [1, 0], atol=1e-6) -->
# The report prints two of these lines, in its Box 1 (*Quadro 1*).

# %%
box = data.published("eletrobras2007_box1_aibi").set_index("name")[["a", "b"]]
ours = lines.loc[box.index]
beside = pd.concat({"printed": box, "ours": ours}, names=["From", "Municipality"])
plots.table(
    beside.swaplevel().sort_index(),
    "tab-aibi-box",
    "Box 1 of the report, as printed in our copy and as computed from its counts.",
    formats={"a": ".5g", "b": ",.1f"},
)

# %% [markdown]
# The printed coefficients are within {eval}`percent((ours / box - 1).abs().max(axis=None), 1)` of
# ours ({numref}`tab-aibi-box`), but rounding alone does not explain the gap.
# <!-- check: ((ours["b"] - box["b"]).abs() > 1).all() -->
# Put the state's count for 2000 into the printed line, and Manaus comes out
# {eval}`number(counts.at["Manaus", 2000] - box.at["Manaus", "a"] * later.sum() - box.at["Manaus", "b"])`
# short of its own census. The box may have been computed from slightly different figures. Nothing in
# the report's argument depends on it.
#
# ### Step 4: follow the lines
#
# Now we put each year of the control into each line.

# %%
paths = pd.DataFrame(
    aibi.project(earlier, later, control).T,  # turned, so that a row is a town
    index=counts.index,
    columns=control.index,
)
plots.table(paths[[2006, 2010, 2015, 2020]].sort_values(2020, ascending=False))

# %% [markdown]
# The same line *interpolates*. Give it the state's size at a date between the censuses, and each
# area moves from one count to the other in step with the state. This is AiBi's safest use, since
# the result cannot leave the range of the two counts while the state stays within its own.
#
# ### Step 5: the same in one call
#
# The function `project` takes the censuses and the control as tidy tables. `form="paper"` asks for
# {eq}`eq-aibi-line` exactly as it stands.
#
# Normally `project` first scales each census to the control, to allow for people missed. The papers
# take the counts as they are. To do likewise, we put the state's two counts in the control and date
# the censuses 1 July, like a control, so that the scaling changes nothing. The dates do no other
# work, since AiBi has no calendar.

# %%
totals = pd.concat([counts.sum(), control])
result = project(
    census=appendix_a[["area", "year", "population"]],
    control=pd.DataFrame({"year": totals.index, "population": totals.to_numpy()}),
    census_dates=["1991-07-01", "2000-07-01"],
    method="aibi",
    form="paper",
    years=control.index,
)
in_one_call = result.pivot(index="name", columns="year", values="population")
plots.download(result, "amazonas_aibi.csv", "AiBi for all of Amazonas, 2006–2020")

# %% [markdown]
# It gives whole people, and so differs from our steps by
# {eval}`number((in_one_call - paths).abs().max(axis=None), 1)` of a person at most.
# <!-- check: np.allclose(in_one_call.loc[paths.index], paths, rtol=0, atol=1) -->
# <!-- check: np.isclose(paths.at[town, 2020], by_hand) -->
#
# ## The emptying of Santa Isabel do Rio Negro
#
# A line with a negative slope reaches zero, when the state has $-b_i / a_i$ people.

# %%
isabel = "Santa Isabel do Rio Negro"
slope, constant = lines.loc[isabel]
empty_at = -constant / slope

# %% [markdown]
# For Santa Isabel, $a_i$ is {eval}`number(slope, 4)`. Whenever the state gains
# {eval}`number(-1 / slope)` people, the municipality loses one. The faster Amazonas grows, the sooner
# Santa Isabel empties. By 2020 it is down to {eval}`number(paths.at[isabel, 2020])` people
# ({numref}`fig-aibi-emptying`). The line reaches zero when the state has {eval}`number(empty_at)`
# people, less than a year later, and then carries on into negative numbers.
# <!-- check: 0 < empty_at - control[2020] < control[2020] - control[2019] -->

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.9), sharey=True)
sizes = np.array([earlier.sum(), 4.7e6])
left.plot(sizes / 1e6, slope * sizes + constant, color=plots.ORANGE, label="AiBi")
left.plot(counts.sum() / 1e6, counts.loc[isabel], "o", color=plots.INK, label="Censuses")
left.set(title="Against the state", xlabel="Amazonas (millions)", ylabel="People")
left.yaxis.set_major_formatter(plots.THOUSANDS)
right.plot(pd.concat([counts.loc[isabel], paths.loc[isabel]]), color=plots.ORANGE)
right.plot(counts.loc[isabel], "o", color=plots.INK)
right.plot(adopted.loc[isabel], color=plots.GREEN, label="Appendix B")
right.set(title="Against time", xlabel="Year")
for ax in (left, right):
    ax.axhline(0, color=plots.INK, linewidth=0.7)
fig.legend(loc="outside lower center", ncols=3)
caption = "Santa Isabel do Rio Negro under AiBi, the subject of the report's Figure 3. Appendix B is the projection that the report adopts instead."
plots.figure(fig, "fig-aibi-emptying", caption)

# %% [markdown]
# Real towns seldom vanish like this. A town that shrinks has fewer people left to lose, and the
# fall between two censuses may be a passing event or a fault of one count. AiBi allows for neither.
# Nor does the harm stay local: the state's total is fixed, so everyone wrongly taken from Santa
# Isabel is given to some other municipality.
#
# ## Beside Appendix B
#
# The papers compare AiBi with Appendix B in two figures. Our copies have their captions but not the
# drawings, so we can check only what the text says of them. It finds the two projections close, but
# for three municipalities.

# %%
exceptions = ["Novo Airão", "Santa Isabel do Rio Negro", "Urucurituba"]

apart = (paths[2020] / adopted[2020] - 1).abs()
others = apart.drop(exceptions)
comparison = pd.DataFrame({"AiBi": paths[2020], "Appendix B": adopted[2020]})
comparison["Apart"] = apart
plots.table(comparison.nlargest(6, "Apart"), formats={"AiBi": ",.0f", "Apart": ".0%"})

# %% [markdown]
# In 2020 we find the same three furthest apart.
# <!-- check: set(apart.nlargest(3).index) == set(exceptions) -->
# Among the other {eval}`len(others)`, the median difference is {eval}`percent(others.median(), 1)`.
# On a logarithmic scale, where a steady rate of growth is a straight line, they look alike
# ({numref}`fig-aibi-log`). That scale hides some large differences, however: for
# {eval}`(others > 0.2).sum()` of them it is over 20%.


# %% tags=["hide-input"]
def panels(by_aibi, by_report, ylabel):
    fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.6), sharey=True)
    for ax, values, title in zip(axes, (by_aibi, by_report), ("AiBi", "Appendix B"), strict=True):
        ax.plot(values.drop(exceptions).T, color=plots.GREY, linewidth=0.5, alpha=0.7)
        for name, colour in zip(exceptions, (plots.BLUE, plots.RED, plots.PURPLE), strict=True):
            ax.plot(values.loc[name], color=colour, label=name if title == "AiBi" else None)
        ax.set(title=title, xticks=[2008, 2014, 2020])
    axes[0].set_ylabel(ylabel)
    return fig, axes


fig, axes = panels(paths, adopted, "People (log scale)")
axes[0].set_yscale("log")
axes[0].yaxis.set_major_formatter(plots.THOUSANDS)
fig.legend(loc="outside lower center", ncols=3, columnspacing=1)
caption = "The municipalities of Amazonas, one line each, with Manaus at the top. The report's Figure 4 has the same subject."
plots.figure(fig, "fig-aibi-log", caption)

# %% [markdown]
# The text also says that growth rates draw towards the state's. We measure each municipality's
# distance from the state's rate, in the first year and the last.


# %%
def yearly_growth(people):
    """In percent, over the year that ends at each column."""
    return 100 * people.pct_change(axis="columns").drop(columns=2006)


state_rate = 100 * control.pct_change().drop(2006)
distance = (yearly_growth(paths.drop(exceptions)) - state_rate).abs()
nearer = distance[2020] < distance[2007]

# %% tags=["hide-input"]
fig, axes = panels(yearly_growth(paths), yearly_growth(adopted), "Growth (% a year)")
for ax, label in zip(axes, ("Amazonas", None), strict=True):
    ax.plot(state_rate, color=plots.INK, linestyle="--", label=label)
    ax.set_ylim(-16, 9)
fig.legend(loc="outside lower center", ncols=2)
caption = "Yearly growth rates, the subject of the report's Figure 5. Under AiBi the three that empty leave the scale."
plots.figure(fig, "fig-aibi-rates", caption)

# %% [markdown]
# Under AiBi, the three exceptions aside, all end nearer than they began ({numref}`fig-aibi-rates`).
# <!-- check: nearer.all() --> The algebra says why.
# Differentiate {eq}`eq-aibi-line` and divide by $N_i$. If $r$ is the state's growth rate, the
# area's is
#
# $$
# r_i(t) = \frac{a_i R(t)}{a_i R(t) + b_i} \, r(t) = \frac{a_i}{s_i(t)} \, r(t) ,
# $$ (eq-aibi-rate)
#
# where $s_i = N_i / R$ is its share of the people. As the state grows, $b_i$ counts for less and
# less, and the share of the people approaches the share of the growth, $a_i$. If $a_i$ is positive,
# $r_i$ approaches $r$. If it is negative, the share must pass through zero on the way, and the rate
# of decline grows without limit. Convergence and emptying are the same mechanism. A town that shrinks
# slowly comes nearer only for a while, because the state's own rate is falling.
# <!-- check: state_rate[2020] < state_rate[2007] -->
#
# The {ref}`ledger <ledger>` records these comparisons.

# %% tags=["ledger"]
faults = (appendix_a["urban"] + appendix_a["rural"] != appendix_a["population"]).sum()
note = f"Census counts. They add up to {earlier.sum():,} in 1991 and {later.sum():,} in 2000; urban and rural miss the total in {faults} of {len(appendix_a)} rows."
ledger.given("eletrobras2007_appendix_a_census", 3 * len(appendix_a), note)
try:
    official = pd.DataFrame({year: data.census_totals(year) for year in counts})
    official = official.loc[names.index].rename(index=names).loc[counts.index]
    excess = (counts - official).round().stack()
    over, under = excess.idxmax(), excess.idxmin()
    note = f"Appendix A's totals equal IBGE's own table in {(excess == 0).sum()} cells. It has {excess[over]:,.0f} more in {over[0]} in {over[1]}, and {-excess[under]:,.0f} fewer in {under[0]} in {under[1]}."
    ledger.table("eletrobras2007_appendix_a_against_ibge", official, counts, 0, note)
except SourceUnavailable:
    pass  # the ledger lists the row as not run

note = "The printed coefficients do not quite follow from the counts printed beside them."
ledger.table("eletrobras2007_box1_aibi", ours, box, [[4, 0], [4, 1]], note)
caveat = "Our copy lacks the drawing, so we check the report's words. The state's totals are an input: Appendix B's own column sums."
path, start = paths.loc[isabel], counts.at[isabel, 2000]
note = f"The report says that AiBi empties Santa Isabel do Rio Negro. Ours takes it from {start:,} people in 2000 to {path[2020]:,.0f} in 2020. {caveat}"
holds = path.is_monotonic_decreasing and path[2020] < start / 10
ledger.claim("eletrobras2007_figure3_emptying", holds, note)
note = f"The report says that AiBi and ProjPeq are close but for three municipalities. In 2020 those differ by {apart[exceptions].min():.0%} or more, and the rest by a median of {others.median():.1%} and at most {others.max():.0%}. {caveat}"
ledger.claim("eletrobras2007_figure4_methods_agree", apart[exceptions].min() > others.max(), note)
first, last = distance[[2007, 2020]].median()
note = f"The report says that growth rates under AiBi approach the state's. From 2007 to 2020, {nearer.sum()} of {len(nearer)} do (the report's three exceptions aside); the median distance falls from {first:.2f} to {last:.2f} points. {caveat}"
ledger.claim("eletrobras2007_figure5_aibi_converges", nearer.mean() > 0.5 and last < first, note)

for name in box.index:
    printed = f"a = {box.at[name, 'a']:g}, b = {box.at[name, 'b']:,g}".replace("-", "−")
    corrected = f"a = {number(ours.at[name, 'a'], 6)}, b = {number(ours.at[name, 'b'], 1)}"
    evidence = "Equations (4) and (5) on the counts in the box, which agree with Appendix A."
    ledger.erratum(f"Box 1, {name}", printed, corrected, evidence)
ledger.erratum(
    "Appendix B",
    f"{appendix_b['population'].isna().sum()} numbers lack their last digits",
    "The middle of the range that the remaining digits allow",
    "Manaus in 2020 reads 2.182., for example. We leave these cells out of comparisons.",
)
ledger.erratum(
    "Section 2.3 and Appendices A and B",
    "Uricurituba; Itanduba",
    "Urucurituba; Iranduba",
    "IBGE's register of municipalities. The second may be a fault of our scan.",
)

# %% [markdown]
# (aibi-screen)=
# ## Which towns need a visit?
#
# The report calls itself desk work, and opens with a warning. Comparing the two censuses, its authors
# found 13 municipalities whose change should be checked on the spot, by questionnaires and
# interviews. They give no rule. They marked the 13 in red in Appendix A, and our copy has no colour.
#
# So the screen below is ours. It lists the municipalities whose yearly growth between the censuses
# was more than `limit` percentage points from the state's. Change `limit` and run the cell again.


# %%
def lead_over_state(earlier, later, gap):
    """Each area's growth rate less the state's, in percentage points a year."""
    return 100 * (np.log(later / earlier) - np.log(later.sum() / earlier.sum())) / gap


limit = 3
gap = data.CENSUS_DATES[2000] - data.CENSUS_DATES[1991]
lead = lead_over_state(counts[1991], counts[2000], gap).sort_values()
slow, fast = lead[lead < -limit], lead[lead > limit]

# %% [markdown] tags=["live"]
# Municipalities more than {eval}`str(limit)` points from the state: {eval}`len(slow) + len(fast)`.
#
# - **Slower** ({eval}`len(slow)`): {eval}`listing(slow.index)`.
# - **Faster** ({eval}`len(fast)`): {eval}`listing(fast.index[::-1])`.

# %% [markdown]
# At 3 points the slow ones number exactly 13: those that shrank, and two that all but stood still.
# <!-- check: (lead < -3).sum() == 13 == (gained < 0).sum() + 2 -->
# <!-- check: (gained / counts[1991])[lead < -3].max() < 0.01 -->
# That would fit the report, whose worry is emptying. But we set the limit with these rates in view,
# and a limit of 4.1 on both sides also gives 13, with {eval}`(lead > 4.1).sum()` boom towns among them.
# <!-- check: (lead.abs() > 4.1).sum() == 13 -->
# A count cannot tell us which list was the authors'.
#
# We can ask instead whether the screen finds the places where AiBi goes wrong. We give AiBi the
# state's true total for 2010, and compare with that census. This needs one of the
# {ref}`sources <sources>`.

# %% tags=["needs-sources"]
try:
    counted = data.census_totals(2010)[names.index].rename(names)
except SourceUnavailable as missing:
    counted = None
    plots.prose([str(missing)])
else:
    expected = lines["a"] * counted.sum() + lines["b"]
    error = expected / counted - 1
    groups = {"Slower": slow, "Faster": fast, "Not listed": lead[lead.abs() <= limit]}
    misses = pd.DataFrame(columns=["Towns", "Too high", "Median miss"])
    for label, group in groups.items():
        own = error[group.index]
        misses.loc[label] = [len(own), (own > 0).sum(), own.abs().median()]
    plots.table(
        misses.rename_axis("In the screen"),
        "tab-aibi-screen",
        "AiBi from 1991 and 2000 against the census of 2010, in Amazonas.",
        formats={"Median miss": ".0%"},
    )

# %% [markdown] tags=["needs-sources"]
# <!-- if: counted is not None -->
# At 3 points the screen does find them, above all on the slow side ({numref}`tab-aibi-screen`).
# <!-- check: misses["Median miss"].is_monotonic_decreasing -->
# AiBi is too low for nearly all the slow ones and too high for nearly all the fast: their trends did
# not last. <!-- check: misses.at["Slower", "Too high"] <= 1 and misses.at["Faster", "Too high"] >= len(fast) - 1 -->
# But a town that passes the screen is not safe. Several of those were missed by 40% or more.
# <!-- check: (error[groups["Not listed"].index].abs() > 0.4).sum() >= 3 -->

# %% [markdown]
# ## From country to state to municipality
#
# The papers say that IBGE applied AiBi twice: from Brazil to the states, and from each state to
# its municipalities. Let us do so for mid-2020, with Brazil's total from {cite:t}`ibge2019`.

# %%
brazil = pd.Series({1991: 146_825_475, 2000: 169_799_170})  # the two censuses
future = data.published("ibge2019_table2_annual").set_index("date")["population"]
growth_to_come = future["2020-07-01"] - brazil[2000]
brazil_gained = brazil[2000] - brazil[1991]

amazonas = later.sum() + gained.sum() / brazil_gained * growth_to_come
in_two_steps = lines["a"] * amazonas + lines["b"]  # through the state ...
in_one_step = counts[2000] + gained / brazil_gained * growth_to_come  # ... or past it

routes = pd.DataFrame({"In two steps": in_two_steps, "In one": in_one_step})
plots.table(routes.nlargest(3, "In one"))

# %% [markdown]
# The two routes agree to the last digit. <!-- check: np.allclose(in_two_steps, in_one_step) -->
# Manaus takes {eval}`percent(lines.at["Manaus", "a"], 1)` of the growth of Amazonas, which takes
# {eval}`percent(gained.sum() / brazil_gained, 2)` of Brazil's. That is the same as taking
# {eval}`percent(gained["Manaus"] / brazil_gained, 2)` of Brazil's directly: the state's growth
# cancels out.
#
# A middle level matters only if it brings new information. The nested run gives Amazonas
# {eval}`number(amazonas / 1e6, 2)` million people in mid-2020, where the report's control has about
# {eval}`number(control[[2019, 2020]].mean() / 1e6, 2)` million, and that choice changes every
# municipality. So use a projection of the state whenever there is one. {ref}`ProjPeq <projpeq>` takes
# the idea further, with a middle level that has its own births and deaths.
#
# ## Your state
#
# Choose a state, by name or abbreviation, and run the cells below. For an earlier start,
# set `censuses = [2000, 2010]` and `revision = 2013`.

# %% tags=["parameters"]
state = "MT"
censuses = [2010, 2022]
revision = 2024  # of IBGE's projection of the states

# %% [markdown]
# `data.load` gives the censuses on the same boundaries, and the control. This time we do scale the
# censuses to the control.

# %% tags=["needs-sources"]
choices = {"state": state, "censuses": censuses, "revision": revision}
try:
    with plots.messages() as said:
        inputs = data.load(method="aibi", **choices)
    plots.prose(said.warnings)
except SourceUnavailable as missing:
    inputs = None
    plots.prose([str(missing)])

# %% [markdown]
# The steps are the same. Beside their result we put the *stable* form of
# {ref}`a later chapter <flat_states>`, which `project` runs unless told otherwise.

# %% tags=["needs-sources"]
if inputs is not None:
    before, after = inputs.adjusted_totals()
    horizon = min(inputs.control_years[-1], 2050)
    at_horizon = inputs.control_totals([horizon + 0.5])  # 1 July

    yours = pd.DataFrame(index=inputs.areas["name"].rename("Municipality"))
    yours[inputs.census_years[1]] = after
    yours["a"] = aibi.coefficients(before, after)[0]
    yours["Papers' form"] = aibi.project(before, after, at_horizon)[0]
    with plots.messages():
        stable = project(method="aibi", years=[horizon], **choices)
    yours["Stable form"] = stable.set_index("name")["population"]

    ranked = yours.sort_values("a", ascending=False)
    plots.table(
        pd.concat([ranked.head(4), ranked.iloc[4:].tail(4)]),
        "tab-aibi-state",
        f"{inputs.label} at the census, and in {horizon} by both forms of AiBi: the "
        "municipalities with the largest and the smallest parts of the growth.",
        formats={"a": ".3f"},
    )
    plots.download(yours.round(4), "aibi_state.csv", "Every municipality")

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: inputs is not None and len(yours) > 1 -->
# {eval}`inputs.label` changed by {eval}`percent(after.sum() / before.sum() - 1, 1, sign=True)` between
# the censuses, and the control has it change by
# {eval}`percent(at_horizon[0] / after.sum() - 1, 1, sign=True)` more by {eval}`horizon`
# ({numref}`tab-aibi-state`). Municipalities that the papers' form takes below zero:
# {eval}`listing(yours.index[yours["Papers' form"] < 0], most=8)`.

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: inputs is not None and len(yours) == 1 -->
# {eval}`inputs.label` has one municipality, so $a_i = 1$ and it simply follows the control
# ({numref}`tab-aibi-state`).

# %% [markdown]
# And which would need a visit? This is the screen again, with the same `limit`.

# %% tags=["needs-sources"]
if inputs is not None:
    your_lead = pd.Series(lead_over_state(before, after, inputs.gap), yours.index)
    to_visit = your_lead[your_lead.abs() > limit].sort_values()
    if len(to_visit):
        plots.table(to_visit.rename("Points a year from the state"), formats="+.1f")

# %% [markdown] tags=["live", "needs-sources"]
# <!-- if: inputs is not None -->
# In {eval}`inputs.label` the screen lists {eval}`len(to_visit)` of {eval}`len(yours)`. Before you trust
# the projection of a listed place, ask what happened there: a mine, a dam, a boundary that moved, or a
# poor count.

# %% [markdown]
# ## Where it breaks
#
# **Areas that shrank, over long horizons.** We have seen this one. Borges and colleagues (2006), as
# cited in {cite:t}`eletrobras2007`, advise going no more than five years ahead.
#
# **A larger area that barely changed.** The denominator of {eq}`eq-aibi-coefficients` is then
# near zero, and the coefficients are huge.
#
# **A larger area that turns round.** If it grew and now shrinks, {eq}`eq-aibi-growth` runs
# backwards, and the areas that gained most lose most.
#
# The last two did not trouble Amazonas in 2007. They trouble much of Brazil now, and the
# {ref}`stable form <flat_states>` survives all three. With `form="paper"`, `project` refuses a result
# that is negative or has blown up, and warns of one that runs backwards.

# %% [markdown]
# On the command line, the first of these projects and the second interpolates:
#
# ```bash
# municipop project --state AM --method aibi --out amazonas.csv
# municipop project --state AM --method aibi --form paper --years 2011-2021 --out between.csv
# ```
#
# `--nested` goes through a middle level: IBGE's microregions, or the `region` column of your own
# census. To go from country to state to municipality, put the states in that column and give the
# country as the control. In the stable form the middle level does not cancel out.

# %% [markdown]
# ## Exercises
#
# ```{exercise} Three towns
# :label: ex-aibi-towns
#
# With a pencil. Three towns counted 500, 300 and 200 people at one census, and 650, 400 and 150 at
# the next. Find $a_i$ and $b_i$. Project the towns when the state has 1,300 people. How large is
# the state when the third town empties?
# ```
#
# ```{solution-start} ex-aibi-towns
# :class: dropdown
# ```
#
# The state gained 200 people, so the parts are $150/200 = 0.75$, $100/200 = 0.5$ and
# $-50/200 = -0.25$. A further 100 people are split as 75, 50 and $-25$. The third town loses one
# person for every four that the state gains, so its 150 are gone after another 600, at 1,800.

# %%
first_count, second_count = np.array([500, 300, 200]), np.array([650, 400, 150])
towns = pd.DataFrame(index=pd.Index([1, 2, 3], name="Town"))
towns["a"], towns["b"] = aibi.coefficients(first_count, second_count)
for size in (1300, 1800):
    towns[f"R = {size:,}"] = aibi.project(first_count, second_count, [size])[0]
plots.table(towns, formats={"a": ".2f"})

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Who empties next?
# :label: ex-aibi-next
#
# Suppose that after 2020 Amazonas adds as many people each year as it did in 2020. In what year
# does AiBi empty each municipality that shrank in the 1990s? Use the frame `lines`, which holds
# $a_i$ and $b_i$, and the series `control`.
# ```
#
# ```{solution-start} ex-aibi-next
# :class: dropdown
# ```
#
# By {eq}`eq-aibi-line`, an area is empty when $R = -b_i / a_i$.

# %%
losers = lines[lines["a"] < 0]
still_to_grow = -losers["b"] / losers["a"] - control[2020]
empty_in = np.ceil(2020 + still_to_grow / (control[2020] - control[2019]))
plots.table(empty_in.sort_values().rename("Year"))

# %% [markdown]
# Every one of them empties sooner or later, {eval}`(empty_in <= 2050).sum()` of them by 2050. The
# three that the report names are merely the first.
# <!-- check: set(empty_in.nsmallest(3).index) == set(exceptions) -->
#
# ```{solution-end}
# ```
#
# ```{exercise} Town and country
# :label: ex-aibi-urban
#
# The frame `appendix_a` also divides each municipality into its `urban` and `rural` people. Treat
# these as separate areas and project them to 2020. Do the two parts add up to the municipality's own
# projection, in `paths`? What happens to the urban share of the state? Would you use the result to
# plan rural electrification?
# ```
#
# ```{solution-start} ex-aibi-urban
# :class: dropdown
# ```

# %%
parts = appendix_a.melt(["Municipality", "year"], ["urban", "rural"], "Part")
parts = parts.pivot(index=["Part", "Municipality"], columns="year", values="value")
two_counts = parts[1991].to_numpy(), parts[2000].to_numpy()
parts[2020] = aibi.project(*two_counts, [control[2020]])[0]

added_up = parts.loc["urban", 2020] + parts.loc["rural", 2020]
urban_share = parts.loc["urban"].sum() / parts.sum()
negative = parts[parts[2020] < 0]
plots.table(negative)

# %% [markdown]
# The parts add up exactly, because {eq}`eq-aibi-coefficients` is linear in the area's counts.
# <!-- check: np.allclose(added_up, paths[2020]) -->
# The urban share goes from {eval}`percent(urban_share[1991])` in 1991 and
# {eval}`percent(urban_share[2000])` in 2000 to {eval}`percent(urban_share[2020])` in 2020, which looks
# reasonable. But {eval}`len(negative)` municipalities end with a negative rural population.
# <!-- check: set(negative.index.get_level_values("Part")) == {"rural"} -->
# A sensible total can hide senseless parts, and the finer the areas, the more of them shrink. The
# result is no basis for a rural plan.
#
# ```{solution-end}
# ```
#
# ## References
#
# The method and the data are those of {cite:t}`eletrobras2007`, sections 2.1 and 2.3, and
# {cite:t}`pessanha2007`. Our equations {eq}`eq-aibi-line` and {eq}`eq-aibi-coefficients` are the
# report's (1), (4) and (5), where $N_i(t)$ is $p(i,t)$ and $R(t)$ is $P(t)$. The 13 municipalities are
# in its opening note. We know Madeira and Simões (1972) and Borges and colleagues (2006) only as cited
# there.
