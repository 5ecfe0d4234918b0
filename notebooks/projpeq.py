# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (projpeq)=
# # ProjPeq: regions as competing species
#
# Suppose that a dam is to be built in the south of Amazonas. How many people should the towns near
# it expect? {ref}`AiBi <aibi>` cannot say. It knows two censuses, and there is no way to tell it
# anything else.
#
# ProjPeq, a model for small areas (*pequenas áreas*), can be told. It splits each region's growth
# into natural increase and migration, and lets the analyst set either. {cite:t}`eletrobras2007` and
# {cite:t}`pessanha2007` take it from Jannuzzi (2006), and the report adopts its results for
# Amazonas. In this chapter we derive the model, compare it with the report's table, and then build
# the dam.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

from municipop import InputError, backtest, data, plots, project
from municipop.methods import aibi, projpeq
from municipop.plots import listing, number, percent

ledger = backtest.Ledger("eletrobras2007")  # collects our comparisons with the report
conference = backtest.Ledger("pessanha2007")  # and with the conference paper

# %% [markdown]
# ## What it needs and assumes
#
# ProjPeq works on three levels. The state's projection is given. The model divides it among
# microregions, IBGE's groups of neighbouring municipalities, which are large enough to have steady
# birth and death rates. AiBi then divides each microregion among its municipalities.
#
# So it needs what AiBi needs, and also a region for each area and a path of birth and death rates
# for each region. It gives totals, with no sexes or ages. It assumes three things.
#
# 1. Whatever natural increase does not explain between the censuses was migration.
# 2. A region's rate of net migration is proportional to the size of the state.
# 3. That proportion lasts, unless a scenario changes it.

# %% [markdown]
# ## The system
#
# The model comes from ecology, where several species live on one limited resource. Each breeds at
# its own rate, and each is held back by the size of all of them together. Here the species are the
# regions:
#
# $$
# \frac{1}{N_i} \frac{dN_i}{dt} = c_i - d_i R(t), \qquad \sum_i N_i(t) = R(t) .
# $$ (eq-projpeq-system)
#
# The left side is region $i$'s growth rate. The first term on the right is its natural increase
# (*crescimento vegetativo*), from its crude rates per person:
#
# $$
# c_i = \ln(1 + \text{birth rate}_i - \text{death rate}_i) .
# $$ (eq-projpeq-c)
#
# The logarithm turns a year's growth into a continuous rate.
# The second term, $-d_i R$, is the region's rate of net migration. The papers call $d_i$ the coefficient of
# migratory attractiveness (*atratividade migratória*). Mind the sign: a region with a *positive*
# $d_i$ loses migrants. So the package calls it **crowding**, and keeps the word *attractiveness* for
# what draws people in.

# %% [markdown]
# The state's path $R(t)$ is known, so each equation can be integrated alone. Over $h$ years,
#
# $$
# \ln \frac{N_i(t+h)}{N_i(t)} = c_i h - d_i \int_t^{t+h} R(\tau) \, d\tau .
# $$ (eq-projpeq-integral)
#
# Like the papers, we let the state grow geometrically over the interval, at a rate
# $r = \ln[R(t+h)/R(t)] / h$. The integral of $R(t) \, e^{r(\tau - t)}$ is then
# $[R(t+h) - R(t)] / r$. We write it as $h \bar R$, where
#
# $$
# \bar R = \frac{R(t+h) - R(t)}{\ln R(t+h) - \ln R(t)}
# $$ (eq-projpeq-mean)
#
# is the state's mean population over the interval, known as the logarithmic mean of its two ends.
# The solution is
#
# $$
# N_i(t+h) = N_i(t) \, \exp[(c_i - d_i \bar R) \, h] .
# $$ (eq-projpeq-solution)

# %% [markdown]
# ## The method, step by step
#
# ### Step 1: the regions
#
# We add up the censuses of the report's Appendix A by microregion. They were taken on 1 September
# 1991 and 1 August 2000.

# %%
register = data.municipalities("AM")
microregion = register["microregion_name"].rename("Microregion")
appendix_a = data.published("eletrobras2007_appendix_a_census")
counts = appendix_a.pivot(index="area", columns="year", values="population")

regions = counts.groupby(microregion).sum()
earlier, later = regions[1991].to_numpy(), regions[2000].to_numpy()
census_day = data.CENSUS_DATES[2000]
gap = census_day - data.CENSUS_DATES[1991]
plots.table(regions)

# %% [markdown]
# ### Step 2: the control
#
# As in {ref}`the previous chapter <aibi>`, the state's totals are an input: we add up Appendix B, after
# mending the numbers that the print cuts short. It gives each 31 December from 2006. ProjPeq needs
# every year since the census, so until then we let the state grow geometrically.


# %%
def mend(digits):
    lost = 3 - len(digits.split(".")[-1])
    return int(digits.replace(".", "")) * 10**lost + (10**lost - 1) / 2


appendix_b = data.published("eletrobras2007_appendix_b_population")
printed = appendix_b.pivot(index="area", columns="year", values="population")
appendix_b["mended"] = appendix_b["printed"].map(mend)
adopted = appendix_b.pivot(index="area", columns="year", values="mended")

years = np.arange(2000, 2021)  # each ends at the date years + 1
known_dates = [census_day, *(adopted.columns + 1)]
known_logs = np.log([later.sum(), *adopted.sum()])
control = np.exp(np.interp(years + 1, known_dates, known_logs))
steps = np.diff(years + 1, prepend=census_day)  # five months, then whole years
plan = pd.DataFrame({"Year": years, "Step": steps, "Amazonas": control})
plots.table(plan.iloc[[0, 1, 6, -1]], formats={"Step": ".2f"})

# %% [markdown]
# ### Step 3: natural increase and migration
#
# The papers print no birth or death rates. So we give every region the same $c_i$: the state's
# growth rate in the 1990s. Between the censuses we then know everything in
# {eq}`eq-projpeq-solution` but $d_i$. Put $h = g$, the gap between them, and solve:
#
# $$
# d_i = \frac{c_i - r_i}{\bar R}, \qquad r_i = \frac{1}{g} \ln \frac{N_i(t_1)}{N_i(t_0)} .
# $$ (eq-projpeq-d)
#
# This is the demographer's residual method: growth less natural increase is net migration.

# %%
c = np.log(later.sum() / earlier.sum()) / gap
d = projpeq.crowding(earlier, later, c, gap)

past = pd.DataFrame(index=regions.index)
past["Growth"] = np.log(later / earlier) / gap
past["Migration"] = -d * projpeq.logarithmic_mean(earlier.sum(), later.sum())
past["d × 10⁹"] = d * 1e9
plots.table(past, formats={"Growth": ".2%", "Migration": "+.2%"})

# %% [markdown]
# Take Rio Negro, where Santa Isabel lies. It grew by
# {eval}`percent(past.at["Rio Negro", "Growth"], 2)` a year, against an assumed natural increase of
# {eval}`percent(c, 2)`. So it lost migrants, and it will lose them faster as the state grows.
# <!-- check: past.at["Rio Negro", "d × 10⁹"] > 0 and np.allclose(past["Growth"] - c, past["Migration"]) -->
#
# ### Step 4: one step forward
#
# Left to {eq}`eq-projpeq-solution`, the regions would not add up to the state. So the papers advance
# one year at a time, with an algorithm that they credit to Szwarcwald and Castilho (1989). Let
# $f_i = \exp(c_i - d_i \bar R) - 1$ be the region's own relative change over the year. The state's
# change is shared out in proportion to these changes:
#
# $$
# N_i(t+1) = N_i(t) + [R(t+1) - R(t)] \, \frac{f_i N_i(t)}{\sum_j f_j N_j(t)} .
# $$ (eq-projpeq-step)
#
# Our first step is a short one, from the census to the end of 2000.

# %%
f = projpeq.growth_factor(c, d, later.sum(), control[0], steps[0]) - 1
own_change = f * later
first_stretch = (control[0] - later.sum()) / own_change.sum()

step = pd.DataFrame({"Census": later, "Own change": own_change}, index=regions.index)
step["Stretched"] = first_stretch * own_change
step["End of 2000"] = later + step["Stretched"]
plots.table(step, formats=",.0f")

# %% [markdown]
# The regions' own changes add up to {eval}`number(own_change.sum())` people, but the state gains
# only {eval}`number(control[0] - later.sum())`. <!-- check: first_stretch < 1 --> Every change is
# therefore multiplied by {eval}`number(first_stretch, 3)`. We call this multiplier the *stretch*.
#
# ### Step 5: every year
#
# `recursion` repeats that step to the end of the control.

# %%
by_region, stretch = projpeq.recursion(later, c, d, control, steps)
regional = pd.DataFrame(by_region.T, index=regions.index, columns=years)
plots.table(regional[[2000, 2010, 2020]], formats=",.0f")

# %% [markdown]
# The first column is the one that we found by hand.
# <!-- check: np.allclose(regional[2000], step["End of 2000"]) -->
# The stretch should stay near one. Here it falls to {eval}`number(stretch[-1], 2)` by 2020, because
# the state's growth slows while our $c_i$ does not. <!-- check: stretch[-1] < stretch[0] / 2 -->
#
# ### Step 6: from regions to municipalities
#
# AiBi divides each microregion, which now serves as the larger area.

# %%
region_number = regions.index.get_indexer(microregion)  # one for each municipality
first_count, second_count = counts[1991].to_numpy(), counts[2000].to_numpy()


def divide(totals):
    """From (year, region) to a row a municipality, for the years of Appendix B."""
    totals = np.asarray(totals)[-len(adopted.columns) :]
    people = aibi.project(first_count, second_count, totals, region_number)
    return pd.DataFrame(people.T, index=counts.index, columns=adopted.columns)


ours = divide(by_region)
named = ours.rename(index=register["name"]).rename_axis("Municipality")
plots.table(named[[2006, 2010, 2020]].nlargest(5, 2020), formats=",.0f")

# %% [markdown]
# ### Step 7: the same in one call
#
# `project` takes the regions from the census, and our natural increase as a *scenario* of birth and
# death rates, of which only the difference matters. It counts from one 1 July to the next, so we move
# the censuses back six months, and its 1 July stands for our 31 December. We also carry the control
# back a year, so that it runs through the census.

# %%
census = appendix_a[["area", "year", "population"]].copy()
census["region"] = census["area"].map(microregion)
in_1999 = control[0] / (control[1] / control[0])
totals = pd.DataFrame({"year": [1999, *years], "population": [in_1999, *control]})
vital = pd.DataFrame({"region": regions.index, "year": 1990, "death_rate": 7})
vital["birth_rate"] = 7 + 1000 * (np.exp(c) - 1)  # per 1,000

with plots.messages() as said:
    result = project(
        census,
        totals,
        census_dates=["1991-03-01", "2000-02-01"],
        method="projpeq",
        form="paper",
        scenario=vital,
        years=adopted.columns,
    )
in_one_call = result.pivot(index="area", columns="year", values="population")

# %% [markdown]
# It agrees with our steps to the person.
# <!-- check: np.allclose(in_one_call, ours, rtol=0, atol=1) -->
# It also leaves a warning in `said.warnings`. Boca do Acre grew in the 1990s and shrinks in step 5, so
# AiBi runs backwards there; {ref}`a later chapter <flat_states>` explains.
# <!-- check: len(said.warnings) == 1 and "turned" in said.warnings[0] -->
# <!-- check: regional.at["Boca do Acre", 2020] < regions.at["Boca do Acre", 2000] > regions.at["Boca do Acre", 1991] -->
#
# ## The equations as printed
#
# Our equations are not quite those in our copies of the papers. In our notation, the report's
# equations (8) and (10) read
#
# $$
# N_i(t) = N_i(t_0) \exp\left\{ c_i (t - t_0) - d_i \, [R(t) - R(t_0)] \ln \frac{R(t)}{R(t_0)} \right\},
# $$ (eq-projpeq-printed)
#
# $$
# d_i = \frac{c_i + \ln[N_i(t_1) / N_i(t_0)]}{g^{-1} \, [R(t_1) - R(t_0)] \, \ln[R(t_1) / R(t_0)]} .
# $$ (eq-projpeq-printed-d)
#
# The logarithm of the state's growth multiplies where it should divide. The region's growth is added
# to $c_i$ where it should be subtracted, and the gap is misplaced. The report's equation (11), for
# $f_i$, has the same logarithm, and a plus sign before $d_i$.

# %% [markdown]
# A computer can settle which version is right, with no algebra. Take any natural increase, fit $d_i$
# on the two censuses, start from 1991, and solve {eq}`eq-projpeq-system` numerically. A true solution
# must arrive at the census of 2000.

# %%
any_c = 0.025
start, end = earlier.sum(), later.sum()
our_d = projpeq.crowding(earlier, later, any_c, gap)
product = (end - start) * np.log(end / start)
printed_d = (any_c + np.log(later / earlier)) / (product / gap)


def change(t, people):
    whole_state = start * (end / start) ** (t / gap)
    return (any_c - our_d * whole_state) * people


trip = pd.DataFrame({"Census": later}, index=regions.index)
trip["Numerical"] = solve_ivp(change, (0, gap), earlier, rtol=1e-10).y[:, -1]
trip["Ours"] = earlier * projpeq.growth_factor(any_c, our_d, start, end, gap)
trip["As printed"] = earlier * np.exp(any_c * gap - printed_d * product)
plots.table(
    trip.nlargest(6, "Census"),
    "tab-projpeq-trip",
    "The six largest microregions in 2000, reached from 1991 in three ways.",
)

# %% [markdown]
# Our equations pass the test and the printed ones do not ({numref}`tab-projpeq-trip`).
# <!-- check: np.allclose(trip["Numerical"], later) and np.allclose(trip["Ours"], later) and (abs(trip["As printed"] / later - 1) > 0.3).all() -->
# The report's own results show nothing like the last column, so the slips are very likely in the
# typesetting, and not in the authors' program.
#
# ## Beside Appendix B
#
# A constant $c_i$ was one guess at what the authors did. Another is that $c_i$ falls with the state's
# growth. Neither is fitted to the appendix. We add two yardsticks: plain AiBi, and the last stage
# alone, applied to the appendix's own sums for the microregions.

# %%
falling_c = np.diff(np.log(control), prepend=np.log(later.sum())) / steps
falling, _ = projpeq.recursion(later, falling_c[:, None], d, control, steps)
by_aibi = aibi.project(first_count, second_count, adopted.sum())
by_aibi = pd.DataFrame(by_aibi.T, index=counts.index, columns=adopted.columns)
last_stage = divide(adopted.groupby(microregion).sum().T)

readings = {
    "Constant c": ours,
    "Falling c": divide(falling),
    "AiBi": by_aibi,
    "Last stage alone": last_stage,
}
summary = pd.DataFrame(columns=[2006, 2010, 2020, "Worst"])
for label, reading in readings.items():
    apart = (reading / printed - 1).abs()
    summary.loc[label] = [*apart[[2006, 2010, 2020]].median(), apart[2020].max()]
plots.table(
    summary.rename_axis("Calculation"),
    "tab-projpeq-appendix",
    "Absolute differences from Appendix B: the median over the municipalities in "
    "three years, and the worst in 2020.",
    formats=".1%",
)

# %% tags=["hide-input"]
emptied = by_aibi[2020].nsmallest(3).index
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3), sharex=True, sharey=True)
shown = ("AiBi", by_aibi, plots.ORANGE), ("ProjPeq, constant c", ours, plots.GREEN)
for ax, (title, people, colour) in zip(axes, shown, strict=True):
    x, y = adopted[2020], people[2020]
    ax.plot([3e3, 4e6], [3e3, 4e6], color=plots.GREY, linewidth=0.8)
    ax.scatter(x, y, s=12, color=colour, zorder=2)
    ax.scatter(x[emptied], y[emptied], s=48, facecolors="none", edgecolors=plots.INK, lw=0.7)
    ax.set(xscale="log", yscale="log", title=title, xlabel="Appendix B (people)", xticks=[1e4, 1e6])
    ax.xaxis.set_major_formatter(plots.THOUSANDS)
    ax.yaxis.set_major_formatter(plots.THOUSANDS)
axes[0].set_ylabel("Ours (people)")
caption = (
    "The municipalities of Amazonas at the end of 2020. Rings mark the three that AiBi empties."
)
plots.figure(fig, "fig-projpeq-appendix", caption)
beside = {"appendix_b": printed, "projpeq": ours, "aibi": by_aibi}
beside = pd.DataFrame({label: x.stack().round() for label, x in beside.items()}).astype("Int64")
plots.download(beside, "amazonas_projpeq.csv", "Appendix B, ProjPeq and AiBi, for every year")

# %% [markdown]
# The constant $c_i$ is the closer guess ({numref}`tab-projpeq-appendix`).
# <!-- check: (summary.loc["Constant c"] < summary.loc["Falling c"]).all() -->
# On the median it is no closer than AiBi, though no municipality falls below
# {eval}`number(ours.min(axis=None))` people ({numref}`fig-projpeq-appendix`).
# <!-- check: (summary.loc["Constant c"] > summary.loc["AiBi"]).iloc[:3].all() -->
# No exact match is possible, for three reasons.
#
# 1. **The scenarios are unpublished.** The appendix comes from a planning study of 2002, whose birth
#    rates, death rates and attractiveness by microregion neither paper gives.
# 2. **It was adjusted afterwards** to IBGE's projection of 2004, by a step that is not described.
# 3. **The print is incomplete.** In our copy {eval}`printed.isna().sum().sum()` of its
#    {eval}`printed.size` numbers lack their last digits. We leave them out of the comparison.
#
# The {ref}`ledger <ledger>` records the table as one that *differs*.

# %% tags=["ledger"]
caveat = "The state's totals are an input: Appendix B's own column sums."
note = f"The report's scenarios are unpublished, so this is ProjPeq with one constant natural increase for all microregions, the closer of two readings tried. {printed.isna().sum().sum()} cells cut short are skipped. {caveat}"
ledger.table("eletrobras2007_appendix_b_population", ours, printed, 0, note)
grown = (adopted[2020] / counts[2000])[microregion == "Rio Negro"]
note = f"Pessanha et al. divide each microregion by AiBi. We do so, taking Appendix B's sums for the microregions as inputs. The appendix treats some otherwise: in Rio Negro all municipalities grow alike, to within {grown.max() / grown.min() - 1:.2%} in 2020."
ledger.table("eletrobras2007_appendix_b_last_stage", last_stage, printed, 0, note)
distance = 100 * (adopted.pct_change(axis="columns") - adopted.sum().pct_change()).abs()
nearer, (first, last) = distance[2020] < distance[2007], distance[[2007, 2020]].median()
note = f"The report says that growth rates under ProjPeq approach the state's. In Appendix B, {nearer.sum()} of {len(nearer)} do from 2007 to 2020; the median distance falls from {first:.2f} to {last:.2f} points. Our copy lacks the drawing, so we check the report's words against its own table."
ledger.claim("eletrobras2007_figure5_projpeq_converges", nearer.mean() > 0.5 and last < first, note)
miss = (trip[["As printed", "Ours"]].div(trip["Numerical"], axis=0) - 1).abs()
note = f"Equations (6) and (8), the report's (8) and (10), as printed in our copy, miss a numerical solution of the system by a median of {miss['As printed'].median():.0%} over {len(trip)} microregions. The corrected ones miss it by less than {np.ceil(1e6 * miss['Ours'].max()) / 1e6:.4%}."
conference.claim("pessanha2007_projpeq_equations", miss["As printed"].max() < 1e-6, note)

ledger.erratum(
    "Equation (8); (6) in Pessanha et al.",
    "d · ln(P(t)/P(0)) · (P(t) − P(0))",
    "d · (t − t0) · (P(t) − P(0)) / ln(P(t)/P(0))",
    "The integral of a geometric P is the time elapsed times its logarithmic mean. The corrected form agrees with a numerical solution of equation (7).",
)
ledger.erratum(
    "Equation (10); (8) in Pessanha et al.",
    "[c + ln(p(t*)/p(t0))] / [(P(t*) − P(t0)) / (t* − t0) · ln(P(t*)/P(t0))]",
    "[c − ln(p(t*)/p(t0)) / (t* − t0)] / [(P(t*) − P(t0)) / ln(P(t*)/P(t0))]",
    f"Fitted on 1991 and 2000 and run from 1991, the printed equations give the microregion of Manaus {trip.at['Manaus', 'As printed']:,.0f} people in 2000. The corrected ones give back the census, {trip.at['Manaus', 'Ours']:,.0f}.",
)
ledger.erratum(
    "Equation (11); (9) in Pessanha et al.",
    "exp(c + d · ln(P(t)/P(0)) · (P(t) − P(0))) − 1",
    "exp(c − d · (P(t+1) − P(t)) / ln(P(t+1)/P(t))) − 1",
    "It is the corrected equation (8) over the year from t to t + 1. The sign of d is that of equation (7).",
)

# %% [markdown]
# ### What saved Santa Isabel?
#
# The papers prefer ProjPeq because it does not empty any municipality. Yet its last stage is AiBi.
# How can that be? The last stage alone comes within 1% of the appendix in 2006 for
# {eval}`((last_stage[2006] / printed[2006] - 1).abs() < 0.01).sum()` of the {eval}`len(counts)`
# municipalities, so AiBi does seem to be the rule.
# <!-- check: ((last_stage[2006] / printed[2006] - 1).abs() < 0.01).mean() > 2 / 3 -->
# But look at Rio Negro.

# %%
rio_negro = pd.DataFrame({"2000": counts[2000], "AiBi": last_stage[2020]})
rio_negro["Printed"] = printed[2020]
rio_negro["Factor"] = printed[2020] / counts[2000]
rio_negro = rio_negro[microregion == "Rio Negro"].rename(index=register["name"])
plots.table(
    rio_negro.rename_axis("Municipality"),
    "tab-projpeq-rio-negro",
    "Rio Negro in 2000, and in 2020 by AiBi on the appendix's total for it and as "
    "printed. The factor is the printed figure over the census.",
)

# %% [markdown]
# AiBi would take Santa Isabel below zero ({numref}`tab-projpeq-rio-negro`).
# <!-- check: rio_negro.at["Santa Isabel do Rio Negro", "AiBi"] < 0 -->
# In the appendix, all four municipalities grow by the same factor, whatever their past.
# <!-- check: len(rio_negro) == 4 and np.ptp(rio_negro["Factor"]) < 0.001 -->
# They have kept their shares of 2000. What saved Santa Isabel was evidently a different rule for its
# microregion, and not the system of equations. Both papers do also call the last stage
# a proportional apportionment (*repartição proporcional*).
#
# Was it a good decision? We bring both projections to the day of the next census, and scale them to
# its count for the state. From here on the chapter needs the {ref}`sources <sources>`.

# %%
counted = data.census_totals(2010)[counts.index]
contest = pd.DataFrame({"Appendix B": adopted[2009], "AiBi": by_aibi[2009]})
contest["Appendix B"] += 7 / 12 * (adopted[2010] - adopted[2009])  # to 1 August
contest["AiBi"] += 7 / 12 * (by_aibi[2010] - by_aibi[2009])
contest *= counted.sum() / contest.sum()
misses = (contest.div(counted, axis="index") - 1).abs()

three = contest.assign(Census=counted).loc[by_aibi[2020].nsmallest(3).index]
plots.table(three.rename(index=register["name"]).rename_axis("In 2010"), formats=",.0f")

# %% [markdown]
# For the three that AiBi empties, the decision was good. All had grown, by even more than the
# appendix allowed.
# <!-- check: (three["Census"] > three["Appendix B"]).all() and (three["Appendix B"] > counts.loc[three.index, 2000]).all() -->
# Over the whole state, the appendix missed that census by a mean of
# {eval}`percent(misses["Appendix B"].mean())` and AiBi by {eval}`percent(misses["AiBi"].mean())`; the
# medians were {eval}`percent(misses["Appendix B"].median())` and
# {eval}`percent(misses["AiBi"].median())`. So neither was clearly better.
# <!-- check: misses.mean().idxmin() != misses.median().idxmin() -->
# Later we {ref}`repeat the contest for all of Brazil <backtest>`.

# %% [markdown]
# ## Your state
#
# For the recent censuses we need not guess $c_i$. Births and deaths are registered by municipality
# of residence, and IBGE's projection states the births and deaths that it expects in each state. The
# package takes each region's *level* from the first and the *path* from the second:
#
# $$
# \text{rate}_i(t) = \frac{\text{registered rate of } i}{\text{registered rate of the state}}
# \times \text{state's rate}(t) .
# $$ (eq-projpeq-rates)
#
# It does this for births and for deaths. Under-registration that is the same throughout the state
# cancels in the ratio. Choose a state, by name or abbreviation, and run the cells below. For an
# earlier start, set `censuses = [2000, 2010]` and `revision = 2018`.

# %% tags=["parameters"]
state = "AM"
censuses = [2010, 2022]
revision = 2024  # of IBGE's projection of the states

# %% [markdown]
# Registered rates are pooled over the full years between the censuses, leaving out the pandemic.

# %%
choices = {"state": state, "censuses": censuses, "revision": revision}
with plots.messages():
    inputs = data.load(method="projpeq", **choices)
places = data.municipalities(state).loc[inputs.areas.index]
region_of = places["microregion_name"].rename("Microregion")
before, after = inputs.adjusted_totals()

first_year, last_year = inputs.census_years
pooled = np.setdiff1d(range(first_year + 1, last_year), [2020, 2021, 2022])
part = (pooled.mean() + 0.5 - inputs.dates[0]) / inputs.gap  # of the way between them
yearly = pd.DataFrame({"people": before + part * (after - before)}, places.index)
for event in ("births", "deaths"):
    yearly[event] = data.indicator(event).reindex(columns=pooled).mean(axis="columns")
yearly = yearly.groupby(region_of).sum(min_count=1)

rates = yearly[["births", "deaths"]].div(yearly["people"], axis="index")
levels = rates / (yearly[["births", "deaths"]].sum() / yearly["people"].sum())

# %% [markdown]
# `project` then takes the steps above with these rates. Here it runs the *stable* form of
# {ref}`a later chapter <flat_states>`, which is its default.

# %%
with plots.messages() as said:
    projected = project(method="projpeq", **choices)
plots.prose(said.warnings)
horizon = projected["year"].max()
at_horizon = projected[projected["year"] == horizon].set_index("area")["population"]

yours = (1000 * rates).set_axis(["Births", "Deaths"], axis="columns")
yours[last_year] = pd.Series(after, places.index).groupby(region_of).sum()
yours[horizon] = at_horizon.groupby(region_of).sum()
plots.table(
    yours.nlargest(15, last_year),
    "tab-projpeq-state",
    f"{inputs.label} by ProjPeq: registered births and deaths per 1,000 a year, and "
    "people, in its microregions (the 15 largest at most).",
    formats={"Births": ".1f", "Deaths": ".1f", last_year: ",.0f"},
)
plots.download(projected, "projpeq_state.csv", "Every municipality and year")

# %% [markdown] tags=["live"]
# <!-- if: levels["births"].count() > 1 -->
# {eval}`levels["births"].idxmax()` registered {eval}`number(levels["births"].max(), 2)` times the
# state's birth rate and {eval}`levels["births"].idxmin()` {eval}`number(levels["births"].min(), 2)`
# times ({numref}`tab-projpeq-state`). Each keeps that ratio as the state's rate changes.

# %% [markdown] tags=["live"]
# <!-- if: len(levels) == 1 -->
# {eval}`inputs.label` has one microregion, which simply follows the control
# ({numref}`tab-projpeq-state`).

# %% [markdown] tags=["live"]
# <!-- if: rates["deaths"].min() < 0.0025 -->
# The lowest death rate, {eval}`number(1000 * rates["deaths"].min(), 1)` per 1,000 in
# {eval}`rates["deaths"].idxmin()`, is too low to believe: deaths there must often go unregistered.
# {ref}`ex-projpeq-guess` shows why such a fault matters less than it seems to.

# %% tags=["hide-input"]
if revision != 2013:  # which gives no births or deaths
    path = data.vital_path(revision).set_index("year").sort_index().loc[first_year:horizon]
    path = path[path["state"] == places["state"].iloc[0]]
    fig, ax = plt.subplots()
    for event, label, colour in ("births", "Births", plots.BLUE), ("deaths", "Deaths", plots.RED):
        rate = 1000 * path[event] / path["population"]
        ax.plot(rate.index, np.outer(rate, levels[event]), color=colour, linewidth=0.6, alpha=0.5)
        ax.plot(rate, color=colour, linewidth=2.4, label=label)
    ax.set(ylabel="Per 1,000 people a year", ylim=(0, None))
    fig.legend(loc="outside lower center", ncols=2)
    caption = f"{inputs.label}: birth and death rates in IBGE's revision of {revision} (thick), and those given to its microregions (thin)."
    plots.figure(fig, "fig-projpeq-rates", caption)

# %% [markdown]
# In the revision of 2024, the spike in deaths is the pandemic.
#
# Where the data are missing, the package says so and falls back on defaults.
#
# - **No projected births and deaths**, as with the revision of 2013 or a control of your own: natural
#   increase starts from its level between the censuses, and rises and falls with the control's growth rate.
# - **No registered events**, as with areas of your own: every region gets the same natural increase,
#   the larger area's growth rate, with a death rate of 7 per 1,000. All differences between regions
#   are then read as migration. A scenario can supply the true rates.
# - **No regions**: each area is a region of its own.

# %% [markdown]
# (projpeq-scenarios)=
# ## A scenario: building a dam
#
# A scenario is a small table with a `region`, a `year`, and any of `birth_rate`, `death_rate` and
# `attractiveness`, all per 1,000 inhabitants a year. Attractiveness is net migration *on top of the
# trend*, so zero changes nothing and a positive number draws people in. Each rate runs in a straight
# line between the years given, and then stays at the last value. Where the table is silent, the
# method's own rates stand.
#
# Our dam is imaginary, and so are its numbers. We put it in the microregion of Madeira. Workers arrive
# from 2027, and some of them leave when the works end. Change the numbers, or move the dam to Altamira
# in Pará, and run again.

# %%
dam_state, dam_region = "AM", "Madeira"
towns = data.municipalities(dam_state)
inside = towns["microregion_name"] == dam_region
if not inside.any():
    known = listing(sorted(set(towns["microregion_name"])))
    raise InputError(f"No {dam_region!r} in {dam_state}. Choose from {known}.")

dam = pd.DataFrame(
    {
        "region": towns["microregion"][inside].iloc[0],  # its code
        "year": [2027, 2029, 2031, 2034, 2036, 2038],
        "attractiveness": [0, 40, 40, -20, -20, 0],
    }
)


def people_under(scenario):
    result = project(state=dam_state, method="projpeq", scenario=scenario)
    return result.pivot(index="area", columns="year", values="population")


trend, with_dam = people_under(None), people_under(dam)
extra = (with_dam - trend)[inside].sum()

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.9), sharex=True)
supposed = np.interp(trend.columns, dam["year"], dam["attractiveness"], left=0)
left.fill_between(trend.columns, supposed, color=plots.GREEN, alpha=0.15, linewidth=0)
left.plot(trend.columns, supposed, color=plots.GREEN)
left.plot(dam["year"], dam["attractiveness"], "o", color=plots.GREEN, markersize=4)
left.set(title="What we suppose", ylabel="Further migrants per 1,000")
right.plot(with_dam[inside].sum(), color=plots.GREEN, label="With the dam")
right.plot(trend[inside].sum(), color=plots.INK, linestyle="--", label="Trend")
right.set(title="What follows", ylabel="People")
right.yaxis.set_major_formatter(plots.THOUSANDS)
fig.legend(loc="outside lower center", ncols=2)
plots.figure(fig, "fig-projpeq-dam", f"An imaginary dam in the microregion of {dam_region}.")

# %%
place = towns["name"].where(inside, "Rest of the state").rename("Municipality")
outcome = pd.DataFrame({"Trend": trend[2050], "With the dam": with_dam[2050]})
outcome = outcome.groupby(place).sum().sort_values("Trend")
outcome["Effect"] = outcome["With the dam"] / outcome["Trend"] - 1
plots.table(
    outcome,
    "tab-projpeq-dam",
    "Population in 2050, with and without the imaginary dam.",
    formats={"Effect": "+.1%"},
)

# %% [markdown] tags=["live"]
# The dam's effect on the microregion is greatest in {eval}`extra.abs().idxmax()`, at
# {eval}`number(extra[extra.abs().idxmax()], sign=True)` people ({numref}`fig-projpeq-dam`). In 2050 it
# is {eval}`number(extra[2050], sign=True)`.

# %% [markdown]
# {numref}`tab-projpeq-dam` shows two things to remember. The state's total is fixed, so the rest of
# the state loses exactly what the microregion gains; if the dam draws workers from other states, raise
# the control too. <!-- check: (with_dam.sum() == trend.sum()).all() -->
# And the gain is spread over all the microregion's municipalities, because the model does not know
# where the dam stands. <!-- check: (with_dam - trend).loc[inside, 2050].min() > 0 -->
# To place it in one, give that municipality a `region` of its own in a census file.
#
# On the command line the scenario is a file, laid out like `data/example/scenario.csv`:
#
# ```bash
# municipop project --state AM --method projpeq --scenario dam.csv --out amazonas.csv
# ```
#
# A scenario may also describe the past. Migration that it places between the censuses is taken out
# of $d_i$, so a boom that has ended is not carried forward. Remember to end it with a zero.

# %% [markdown]
# ## Where it breaks
#
# **Growth compounds.** AiBi extends a straight line, but ProjPeq extends a rate. A region that
# attracted migrants has a negative $d_i$, so in the papers' form its rate even rises as the state
# grows.
#
# **The stretch can be anything.** Equation {eq}`eq-projpeq-step` divides by the sum of the regions'
# changes, which passes through zero as a state stops growing. The {ref}`stable form <flat_states>`
# tames both faults.
#
# **Crude rates know no ages.** A region keeps its ratio to the state's rates for ever, though one
# that loses its young will age faster. {ref}`Cohort methods <duchesne>` see this.
#
# **Errors turn into migration.** Births that went unregistered, or people whom one census missed,
# end up in $d_i$.

# %% [markdown]
# ## Exercises
#
# ```{exercise} When does a region stop growing?
# :label: ex-projpeq-stop
#
# With a pencil. A region has a natural increase $c_i$ of 0.02, and grew at a rate of 0.005 a year
# between the censuses, while the state's mean population was 3 million. Find $d_i$. Before any
# stretch, how large is the state when the region stops growing? What if $c_i$ falls to 0.015?
# ```
#
# ```{solution-start} ex-projpeq-stop
# :class: dropdown
# ```
#
# By {eq}`eq-projpeq-d`, $d_i = 0.015 / 3{,}000{,}000 = 5 \times 10^{-9}$. Growth stops when
# $R = c_i / d_i$, at 4 million. With the lower natural increase it stops at 3 million, which a
# growing state has already passed.

# %%
cases = pd.DataFrame({"c": [0.02, 0.015], "R": [4e6, 3e6]})
factor = projpeq.growth_factor(cases["c"], 5e-9, cases["R"], cases["R"], years=1)
plots.table(cases.assign(Factor=factor), formats={"c": ".3f", "Factor": ".4f"})

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Does the guess at natural increase matter?
# :label: ex-projpeq-guess
#
# Fit $d_i$ on `earlier` and `later` with a $c_i$ of 0.015, 0.025 and 0.035, and project the
# microregions from 2000 for twenty years, with the state growing by 2% a year. Then keep the $d_i$
# fitted with 0.025, and lower the future $c_i$ of Rio Negro alone by 0.01. Which matters more to
# Rio Negro, and why?
# ```
#
# ```{solution-start} ex-projpeq-guess
# :class: dropdown
# ```


# %%
def rio_negro_in_2020(past_c, future_c):
    fitted = projpeq.crowding(earlier, later, past_c, gap)
    growing = later.sum() * 1.02 ** np.arange(1, 21)
    people, _ = projpeq.recursion(later, future_c, fitted, growing, np.ones(20))
    return people[-1, regions.index.get_loc("Rio Negro")]


low, middle, high = [rio_negro_in_2020(x, x) for x in (0.015, 0.025, 0.035)]
alone = rio_negro_in_2020(0.025, np.where(regions.index == "Rio Negro", 0.015, 0.025))

# %% [markdown]
# The three guesses give {eval}`number(low)`, {eval}`number(middle)` and {eval}`number(high)`. The fall
# in Rio Negro alone gives {eval}`number(alone)`, a far larger change.
# <!-- check: middle - alone > 2 * max(abs(low - middle), abs(high - middle)) -->
# A wrong *level* is mostly absorbed by $d_i$, which is fitted so that the region's past growth comes
# out right. What moves a projection is a *change* in one region's rates that the others do not share.
# This is why faulty registers do less harm than one might fear.
#
# ```{solution-end}
# ```
#
# ```{exercise} How good must a road be?
# :label: ex-projpeq-road
#
# Use the simulated state, whose `census.csv` and `control.csv` are in the folder `data.EXAMPLE`. Find
# the region whose share of the state falls most from 2022 to 2050 under ProjPeq. A new road opens
# there in 2030, and raises its attractiveness for good. How many further migrants per 1,000 a year
# must it bring for the region to have its share of 2022 again in 2050?
# ```
#
# ```{solution-start} ex-projpeq-road
# :class: dropdown
# ```

# %%
from scipy.optimize import brentq

simulated = [pd.read_csv(data.EXAMPLE / x) for x in ("census.csv", "control.csv")]
simulated_region = simulated[0].groupby("area")["region"].first()
ends = [2022, 2050]


def share_kept(scenario=None):
    with plots.messages():
        rows = project(*simulated, method="projpeq", years=ends, scenario=scenario)
    people = rows.pivot(index="area", columns="year", values="population")
    shares = people.groupby(simulated_region).sum() / people.sum()
    return shares[2050] / shares[2022]


def shortfall(rate):
    road = pd.DataFrame({"region": [loser], "year": [2030], "attractiveness": [rate]})
    return 1 - share_kept(road)[loser]


kept = share_kept()
loser = kept.idxmin()
needed = brentq(shortfall, 1, 100, xtol=0.01)  # the rate that leaves no shortfall
rough = -1000 * np.log(kept[loser]) / 20

# %% [markdown]
# {eval}`loser` keeps {eval}`percent(kept[loser])` of its share. The road must bring
# {eval}`number(needed, 1)` further migrants per 1,000, every year for twenty years. Dividing the
# logarithm of the loss by twenty suggests only {eval}`number(rough, 1)`. <!-- check: needed > rough -->
# More is needed because the state's total is fixed: every region is scaled down to make room for the
# newcomers, this one included.
#
# ```{solution-end}
# ```
#
# ## References
#
# The model is set out in section 2.2 of both {cite:t}`eletrobras2007` and {cite:t}`pessanha2007`.
# Our {eq}`eq-projpeq-system`, {eq}`eq-projpeq-c` and {eq}`eq-projpeq-step` are the report's (7), (9)
# and (12), where $f_i$ is $F_i$. We know Jannuzzi (2006), Szwarcwald and Castilho (1989) and the
# planning study of 2002 only as cited there. Equation {eq}`eq-projpeq-rates` and the form of the
# scenario are ours.
