# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (blend)=
# # Blend: our method, and how wrong it may be
#
# Most of the published methods carry a municipality's past forward almost in full. {ref}`The backtest <backtest>` showed
# that this can be worse than ignoring the past altogether. The truth lies between, and old censuses
# can tell us where. This chapter builds the package's default method on that idea, and then puts
# an interval around it.
#
# `blend` needs two censuses of totals and a control. It uses regions, sexes and ages if they are
# there. It assumes that small areas will go on behaving as Brazil's municipalities have.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import project
from municipop.backtest import blend_fit
from municipop.backtest import trials as backtest
from municipop.backtest.scores import league, score
from municipop.backtest.trials import EARLY, LONG, RECENT, compare
from municipop.data import bundled, indicators
from municipop.data.geometry import neighbours
from municipop.methods import bayes, blend
from municipop.plots.contenders import COVERED, MEAN, MEDIAN, NAMES
from municipop.plots.display import figure, prose, table
from municipop.plots.style import BLUE, GREY, INK, ORANGE, SKY, THOUSANDS, WIDTH
from municipop.projection.blend import SIGNALS
from municipop.projection.constants import blend_constants, past_errors
from municipop.projection.population import METHODS
from municipop_tables import journal

PARNAMIRIM = "2403251"
old, new = blend_constants(2010), blend_constants(2022)
rows = blend_fit.sample(EARLY)
trusted = rows[rows["trusted"]]

# %% tags=["remove-input"]
prose(f"""
## Half of past growth comes back

We set one rule first: **the form and every constant come from data up to 2010**. The census of 2022 is
kept for {{ref}}`the examination <blend-examination>`, where we also say what we knew of it beforehand. So we stand in 2000, look back to 1991, and ask what would have predicted 2010.

Hundreds of municipalities were created in the 1990s, and their earlier populations are
reconstructions. We learn from the {len(trusted):,} whose territory did not change.
{{numref}}`fig-blend-persistence` sets the change in each one's share of its state in the 2000s against
that in the 1990s.
""")

# %% tags=["hide-input"]
past, following = trusted["raw_own"], trusted["change"]
medians = trusted.groupby(pd.qcut(past, 20), observed=True)[["raw_own", "change"]].median()
fig, ax = plt.subplots(figsize=(WIDTH, 3.8))
ax.plot(past, following, ".", color=SKY, ms=2, alpha=0.6)
ax.plot(
    medians["raw_own"], medians["change"], "o", color=INK, ms=4, label="Medians of 20 equal groups"
)
ax.axline((0, 0), slope=1, color=ORANGE, label="The past repeats in full")
ax.axline((0, 0), slope=0, color=GREY, label="Constant share")
ax.set(xlim=(-0.6, 0.6), ylim=(-0.5, 0.5))
ax.set(
    xlabel="Change in log share per decade, 1991 to 2000",
    ylabel="Change in log share, 2000 to 2010",
)
ax.legend(loc="upper left")
figure(
    fig,
    "fig-blend-persistence",
    "Growth relative to the state in two successive periods. A change of 0.1 is about 10%. A few "
    "municipalities lie outside the frame.",
)

# %% [markdown]
# The medians run about halfway between the two lines. Some of a decade's growth has lasting causes,
# such as a place beside a growing city. The rest came from a passing event, or from an error in one
# of the counts, and will not come again.
#
# ## Three signals
#
# We look for the lasting part in three places. Each signal compares the area with the larger area,
# on a logarithmic scale. The first is the area's **own growth** per decade, in terms of its share
# $s_i = N_i / R$:
#
# $$
# z_{1,i} = \frac{10}{g} \ln \frac{s_i(t_1)}{s_i(t_0)} .
# $$ (eq-blend-own)
#
# The second, $z_{2,i}$, is the same figure for the area's **region**. In Brazil that is its
# microregion (*microrregião*), a group of about ten neighbours. Growth that the neighbours share is
# more likely to last.
#
# The third is the area's part of the **young women** $Y_i$, aged 20 to 34, over its part of all people:
#
# $$
# z_{3,i} = \ln \frac{Y_i / \sum_j Y_j}{s_i(t_1)} .
# $$ (eq-blend-young)
#
# Young adults move most, so their presence records recent migration. They are also the parents of
# the next decade. We count women because a prison or a building site can swell the men.
#
# An extreme signal is more often a freak than a trend. So we soften each one,
#
# $$
# [z] = L \tanh (z / L), \qquad L = 0.5 ,
# $$ (eq-blend-soften)
#
# which leaves an ordinary value almost alone and lets none exceed $L$. The area's *drift* is a
# weighted sum:
#
# $$
# \delta_i = v_1 [z_{1,i}] + v_2 [z_{2,i}] + v_3 [z_{3,i}] .
# $$ (eq-blend-drift)
#
# It is the change in log share that we expect in the first decade. Hence the name *blend*: with the first two
# terms we average three simple forecasts, that the area repeats its own past, that it follows its
# region, and that it keeps its share. Their errors differ, and partly cancel.
#
# An area with no region is its own region. With no ages, $z_3$ is zero.
#
# ## Choosing the form
#
# We fit the weights by median regression. It minimises absolute errors, not squared ones, so a few
# boom towns cannot sway it. To judge a form, we
# leave out one state, fit on the others and project the state left out. We do so for each state in turn.

# %% tags=["hide-input"]
atlas = indicators.atlas().query("year == 2000").set_index("area")
touching = []
for inputs in backtest.states(1991, 2000):
    pool = bayes.over_neighbours(neighbours(inputs.state, inputs.areas.index))
    before, after = (x.sum(axis=(1, 2)) for x in (inputs.earlier, inputs.later))
    growth = np.log(pool(after) / pool(before) * before.sum() / after.sum())
    touching.append(blend.soften(growth * 10 / inputs.gap))
candidates = rows.assign(
    touching=np.concatenate(touching),
    size=np.log(rows["base"]),
    urban=atlas["urban"] / atlas["population"],
    fertility=np.log(atlas["total_fertility"]),
    aibi=np.log(backtest.projected(EARLY, "aibi")[:, 0, 0] / rows["base"]),
)
forms = {
    "Own growth, not softened": ["raw_own"],
    "Own growth": ["own"],
    "Own growth and region": ["own", "region"],
    "Own growth, region and young women (chosen)": SIGNALS,
    "The same, with touching neighbours for the region": ["own", "touching", "young"],
    "The three, and size": [*SIGNALS, "size"],
    "The three, and urban share": [*SIGNALS, "urban"],
    "The three, and fertility": [*SIGNALS, "fertility"],
    "The three, and AiBi's projection": [*SIGNALS, "aibi"],
}
left_out = {
    NAMES[x]: compare(EARLY, x)["error"].set_axis(rows.index) for x in ("constant_share", "aibi")
}
left_out |= {name: blend_fit.leave_states_out(candidates, x) for name, x in forms.items()}
left_out = pd.DataFrame(left_out).abs()
checked = pd.concat(
    [part.agg(["median", "mean"]).T for part in (left_out.loc[trusted.index], left_out)], axis=1
).set_axis(["Median, unchanged", "Mean, unchanged", "Median, all", "Mean, all"], axis=1)
table(
    checked.rename_axis("Form"),
    "tab-blend-forms",
    "Errors in 2010, in percent, with each state left out of its own fit: for municipalities whose "
    "territory was unchanged, and for all.",
    ".2f",
)

# %% tags=["remove-input"]
means = checked["Mean, unchanged"]
chosen = means["Own growth, region and young women (chosen)"]
assert means.iloc[:6].is_monotonic_decreasing and chosen - means.min() < 0.1
prose(f"""
Each of the first steps in {{numref}}`tab-blend-forms` lowers the mean error. After three signals, nothing
else takes more than {chosen - means.min():.2f} points off it. Touching neighbours need a map, which users'
own areas may lack, so we kept the region.

The table is a sample of our search. We tried about forty signals in all, among them other age groups,
sex ratios, and the births and deaths of 2000. The search saw every state, so these scores are a little
hopeful. The weights that came out are $v_1 = {old["own"]:.2f}$, $v_2 = {old["region"]:.2f}$ and
$v_3 = {old["young"]:.2f}$.
""")

# %% [markdown]
# ## Drift fades
#
# If a part $\varphi = v_1 + v_2$ of one decade's growth returns in the next, we expect $\varphi$ of
# that in the decade after, and so on. Over $h$ years the drift adds up to $D(h)$ first decades, the sum
# of the geometric series $1 + \varphi + \varphi^2 + \dots$ with a term for each decade:
#
# $$
# D(h) = \frac{1 - \varphi^{h/10}}{1 - \varphi} .
# $$ (eq-blend-fade)
#
# With $\varphi$ at one half, $D$ is 1 after ten years and 1.5 after twenty, and it never passes 2.
# The projection applies the drift and closes to the control:
#
# $$
# N_i(t_1 + h) = R(t_1 + h) \, \frac{N_i(t_1) \, e^{\delta_i D(h)}}{\sum_j N_j(t_1) \, e^{\delta_j D(h)}} .
# $$ (eq-blend-total)
#
# No area can turn negative or grow without bound. Nothing is divided by the state's growth, so a flat
# or shrinking state needs no special care.
#
# ## Parnamirim by hand
#
# We project Parnamirim from 2000 and 2010 to 2022. First come its three signals. In the code, `town`,
# `around` and `state` are the rows of {numref}`tab-blend-parnamirim`, and `old` holds the constants fitted above.

# %% tags=["hide-input"]
(rn,) = (inputs for inputs in backtest.states(2000, 2010) if inputs.state == "RN")
people = pd.DataFrame(
    {
        "2000": rn.earlier.sum(axis=(1, 2)),
        "2010": rn.later.sum(axis=(1, 2)),
        "Young women, 2010": rn.later[:, 1, 4:7].sum(axis=1),
    },
    index=rn.areas.index,
)
microregion = rn.areas["microregion"]
town, around = people.loc[PARNAMIRIM], people[microregion == microregion[PARNAMIRIM]].sum()
state = people.sum()
table(
    pd.DataFrame(
        [town, around, state],
        pd.Index(["Parnamirim", "Its microregion", "The state"], name="Place"),
    ),
    "tab-blend-parnamirim",
    "All that blend needs to know about Parnamirim.",
)
everyone = blend_fit.sample(RECENT).query("state == 'RN'")
drifts = everyone[SIGNALS] @ old[SIGNALS]
control = rn.control_totals(np.array([2022.5]))[0]

# %%
share, regions_share = town / state, around / state
z = np.log(
    [
        share["2010"] / share["2000"],
        regions_share["2010"] / regions_share["2000"],
        share["Young women, 2010"] / share["2010"],
    ]
)
softened = 0.5 * np.tanh(z / 0.5)
drift = softened @ old[SIGNALS]
print(f"signals {z.round(3)}, softened {softened.round(3)}, drift {drift:.3f}")

# %% [markdown]
# From the census, on 1 August 2010, to 1 July 2022 is a month short of twelve years. The denominator
# of {eq}`eq-blend-total` needs the same steps for every municipality, and we take their `drifts` from the package.

# %%
phi = old["persistence"]
decades = (1 - phi ** ((12 - 1 / 12) / 10)) / (1 - phi)
all_grown = (people["2010"] * np.exp(drifts * decades)).sum()
by_hand = control * town["2010"] * np.exp(drift * decades) / all_grown
print(f"D = {decades:.3f}, Parnamirim in 2022: {by_hand:,.0f}")

with journal.keep(quiet=True):
    result = project(state="RN", censuses=[2000, 2010], revision=2013, years=[2022], by="total")
assert np.isclose(result.set_index("area").at[PARNAMIRIM, "population"], by_hand, rtol=1e-4)

# %% [markdown]
# The package agrees. It adds one person to each count before it takes a logarithm, which keeps an empty
# area finite and makes no difference to a town of this size.

# %% tags=["remove-input"]
prose(f"""
## Cohort ratios supply the ages

We now have each area's total, and the control gives the state's sexes and ages. What remains is the
shape of each pyramid. The same lesson applies: keep a part of each difference, and average unlike
forecasts.

1. Run Duchesne's method, {{ref}}`smoothed over the state <bayes>`, with damped factors $K^\\kappa$ and a
   damped fertility index $F^\\psi$. Call the pyramid that results $P^{{\\text{{cohort}}}}$.
2. Let each area keep its share of every sex and age. Call that pyramid $P^{{\\text{{still}}}}$. It suits
   a university town, whose students do not grow old there.
3. Mix the two, each taken as parts of the area's total:

$$
P_{{i,x}} = (1 - \\eta) \\, P^{{\\text{{cohort}}}}_{{i,x}} + \\eta \\, P^{{\\text{{still}}}}_{{i,x}} .
$$ (eq-blend-mix)

Last, we scale the table of areas by ages in turn to the areas' totals and to the control, until it fits
both. This is *raking*, or iterative proportional fitting.

The evidence up to 2010 is thin here. The only five-year groups that we have for 1991 are the children
under ten. So we take the children under ten in 2000, and ask how their weight in each pyramid had changed
by 2010. We regress that change on two guesses at it: the cohort ratios of the children of 1991, and the
change that would keep the pyramid still. The two coefficients give
$\\kappa = {old["cohort"]:.2f}$ and $\\eta = {old["still"]:.2f}$. We apply both to all ages. The fertility
index of 2010, regressed on that of 2000, gives $\\psi = {old["fertility"]:.2f}$.
""")

# %% [markdown]
# (blend-examination)=
# ## The examination
#
# We fixed all of the above, and the intervals below, and then scored the method on 2022. **We scored two
# variants there. They have the same totals, and no score led to a change.** The first inherited Duchesne's
# {ref}`guards on the sex ratio <cedeplar>`. Those had been set with the pyramids of 2022 in view, so we took
# them out of any run from 2010 or earlier and scored again. The figures by age are those of this second variant.
#
# We were not wholly blind. Before designing `blend` we knew the 2022 scores of the published methods, of
# constant share and of IBGE's estimates. We also knew that a plain mean of three methods (AiBi, smoothed
# Duchesne and a damped trend) had scored 5.8% and 8.2%. Counting that mean, three candidates for the default have
# met the 2022 census. That knowledge pointed us towards damping and averaging, though it set no constant.
#
# To guard against leaks, one of the package's automated tests runs the projection from 2010 with no later
# census, estimate, birth or death at hand. The projection does use three later publications: the 2013 revision, as the control; the Human Development Atlas, for
# old counts on the boundaries of 2010; and the register of municipalities, for names and microregions.

# %% tags=["hide-input"]
rivals = ["blend", "ibge_estimates", "aibi"]
totals = league(RECENT, rivals)
cohorts = league(RECENT, ["blend", "duchesne", "gonzaga2014", "cedeplar"], by="age")[MEDIAN]
ours, theirs = (compare(RECENT, x).assign(size=lambda x: x["error"].abs()) for x in rivals[:2])
# Neighbours err together, so chance is judged by redrawing whole states.
members = list(ours.reset_index().groupby("state", observed=True).indices.values())
sizes, random, leads = np.stack([theirs["size"], ours["size"]]), np.random.default_rng(2022), []
for _ in range(1000):
    drawn = sizes[:, np.concatenate([members[x] for x in random.integers(27, size=27)])]
    leads.append([-np.diff(np.median(drawn, axis=1))[0], -np.diff(drawn.mean(axis=1))[0]])
(median_low, mean_low), (median_high, mean_high) = np.quantile(leads, [0.025, 0.975], axis=0)
by_state = (theirs["size"] - ours["size"]).groupby(ours["state"], observed=True).mean().drop("DF")

# %% tags=["remove-input"]
median, mean = totals.loc["blend", [MEDIAN, MEAN]]
assert (
    5.5 < median < totals.at["ibge_estimates", MEDIAN]
    and 7.7 < mean < totals.at["ibge_estimates", MEAN]
)
assert median_low < 0 < mean_low and cohorts.nsmallest(2).index.tolist() == ["blend", "duchesne"]
prose(f"""
Scaled to each state's count, blend's median error was **{median:.2f}%** and its mean **{mean:.2f}%**.
IBGE's estimates for 2021 scored {totals.at["ibge_estimates", MEDIAN]:.2f}% and
{totals.at["ibge_estimates", MEAN]:.2f}%. We had aimed for 5.5% and 7.7%, and fell short of both, the
second narrowly. By sex and age the median was {cohorts["blend"]:.2f}%, against
{cohorts.drop("blend").min():.2f}% for `duchesne`, the best of the package's three cohort methods.

The lead is modest. Blend has the lower mean in {(by_state > 0).sum()} of the {len(by_state)} states. If
we redraw the states at random, 95% of the draws put its lead in the mean between {mean_low:.1f} and
{mean_high:.1f} points. Its lead in the median lies between −{-median_low:.1f} and {median_high:.1f}, and
so could be chance. {{ref}}`The backtest <backtest>` shows where it loses: in larger municipalities, when errors are
weighted by people, and on the median when the state's own error is left in.

Once the examination is over, there is no reason to waste its data. A projection from 2022 or later uses
a second *vintage* of constants, with the weights fitted on both periods ({{numref}}`tab-blend-constants`).
They barely move, which is some comfort. That vintage cannot be tested until the next census.
""")

# %% tags=["hide-input"]
meanings = {
    "own": "Weight of own growth, v₁",
    "region": "Weight of the region's growth, v₂",
    "young": "Weight of young women, v₃",
    "persistence": "Persistence, φ",
    "cohort": "Power of the cohort factors, κ",
    "fertility": "Power of the fertility index, ψ",
    "still": "Weight of the still pyramid, η",
}
stored = pd.DataFrame({"Vintage 2010": old, "Vintage 2022": new}).loc[list(meanings)]
table(
    stored.rename(index=meanings).rename_axis("Constant"),
    "tab-blend-constants",
    "The stored constants. The last three come from data up to 2010 in both vintages.",
    ".3f",
)

# %% [markdown]
# (blend-intervals)=
# ## How wrong may it be?
#
# Our intervals assume only that future errors will be like past ones. We measure a past error on the
# odds of the area's share,
#
# $$
# \varepsilon_i = \ln \frac{N_i / (R - N_i)}{\hat N_i / (R - \hat N_i)} .
# $$ (eq-blend-miss)
#
# For most areas this is close to the relative error, and positive where the count was the higher.
# It also knows that a capital with half of its
# state has less room to grow, and that the Federal District, with one municipality, has none.
#
# We sort the errors into eight classes of size. In each we find the value $q$ that 80% of them stayed
# within, after ten years, and we interpolate between the classes. At a horizon $h$ the interval holds
# every $N_i$ for which
#
# $$
# |\varepsilon_i| \le q(\hat N_i) \, (h / 10)^p .
# $$ (eq-blend-interval)
#
# The power $p$ says how fast errors grow with the horizon. Each method has its own $q$, for totals, for
# sexes and for single age groups.

# %% tags=["hide-input"]
with journal.keep(quiet=True):
    ahead = project(state="RN", by="total", interval=80).query("area == @PARNAMIRIM")
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.1))
for by, colour, label in (("age", ORANGE, "One sex and age"), ("total", BLUE, "Totals")):
    left.plot(
        100 * past_errors(2022).loc["blend", by]["within_80"], "o-", ms=3, color=colour, label=label
    )
left.set(xscale="log", ylim=0, xlabel="Projected people", ylabel="100 q, about a percentage")
left.set_title("80% of ten-year errors lie within")
left.xaxis.set_major_formatter(THOUSANDS)
left.xaxis.set_minor_formatter("")
left.legend()
right.fill_between(
    ahead["year"], ahead["low"], ahead["high"], color=SKY, alpha=0.4, lw=0, label="80% interval"
)
right.plot(ahead["year"], ahead["population"], color=INK, label="Blend")
right.set(ylim=0, title="Parnamirim, from the census of 2022", ylabel="People")
right.yaxis.set_major_formatter(THOUSANDS)
right.legend(loc="lower right")
figure(
    fig,
    "fig-blend-interval",
    "Blend's past errors by size (vintage 2022), and an interval made from them.",
)

# %% tags=["hide-input"]
recent = compare(RECENT, "blend", interval=80)
coverage = pd.DataFrame(
    {
        label: {
            method: score(compare(trial, method, by, interval=80))[COVERED].item()
            for method in METHODS
            if by == "total" or backtest.has_ages(trial, method)
        }
        for label, trial, by in (
            ("Totals, 12 years", RECENT, "total"),
            ("Sex and age, 12 years", RECENT, "age"),
            ("Totals, 22 years", LONG, "total"),
        )
    }
)
table(
    coverage.rename(index=NAMES).rename_axis("Method"),
    "tab-blend-coverage",
    "Percentage of the counts of 2022 inside the 80% intervals of the 2010 vintage, scaled to each state's count.",
    ".0f",
)

# %% tags=["remove-input"]
powers = [past_errors(x).loc["blend", "exponent"].iloc[0] for x in (2010, 2022)]
regions = score(recent, "region")[COVERED]
unscaled = score(compare(RECENT, "blend", view="projected", interval=80))[COVERED].item()
covered = coverage.loc["blend"]
assert set(regions.index[regions < 75]) == {"North", "Centre-West"}  # as the state pages warn
assert regions.idxmin() == "North" and coverage.at["duchesne", "Totals, 12 years"] > 88
prose(f"""
The 2010 vintage takes $q$ from all municipalities in the early trial. It takes $p = {powers[0]:.2f}$ from
the errors of holding the shares of 1991 constant, which we can measure in both 2000 and 2010. The 2022 vintage takes
$q$ from the recent trial ({{numref}}`fig-blend-interval`), and each method's $p$ from its errors at 10 and
22 years. For blend that is {powers[1]:.2f}.

Blend's 80% intervals, made from data up to 2010, held **{covered.iloc[0]:.1f}%** of the counts of 2022
({{numref}}`tab-blend-coverage`). Made from 2000, and stretched to 22 years, they held {covered.iloc[2]:.0f}%,
though the first ten of those years had been used to make them.
Those of Duchesne's method were too wide at twelve years, having been learnt on a trial without ages.

The intervals leave out four things.

- **The control's own error.** They take the state's projection as right. Under the 2013 revision, unscaled,
  they held {unscaled:.0f}% of the counts.
- **Untested horizons.** We have measured errors at 10 to 22 years. Beyond that, {{eq}}`eq-blend-interval` is a
  guess. Near the census it shrinks to nothing, as if the count were exact.
- **Place.** They know size but not region. They held {regions.max():.0f}% in the {regions.idxmax()}, but
  {regions["Centre-West"]:.0f}% in the Centre-West and only {regions["North"]:.0f}% in the North.
- **Other kinds of area.** For census tracts, or another country, they are borrowed and untested.

Do not add intervals up. The ends for a sum of ages or of areas are not the sums of the ends.
""")

# %% [markdown]
# ## Where it breaks
#
# Blend is cautious by design. It will be too low for a suburb that booms for thirty years, and too high
# for a town whose mine has closed. It knows nothing of dams, roads or housing schemes; for those, use
# {ref}`ProjPeq with a scenario <projpeq>`.
#
# Its weights describe Brazilian municipalities over about a decade. They may not suit city blocks, where
# building land sets the limit, or censuses much closer together. And an area that is empty at the later
# census stays empty.
#
# `python -m municipop.backtest.calibration` regenerates every stored constant from the sources.
#
# ## Exercises
#
# ```{exercise} The most that can happen
# :label: ex-blend-most
#
# With pencil and the 2022 column of {numref}`tab-blend-constants`, find the largest drift that any area
# can have. By what factor can its share grow, at most, against an area with no drift? How many years
# does it take to get halfway there, in logarithms?
# ```
#
# ```{solution-start} ex-blend-most
# :class: dropdown
# ```
#
# No softened signal exceeds $L$, and $D(h)$ approaches $1 / (1 - \varphi)$. It is halfway when
# $\varphi^{h/10} = 1/2$.

# %%
largest = 0.5 * new[SIGNALS].sum()
print(f"drift {largest:.3f}, factor {np.exp(largest / (1 - new['persistence'])):.2f}")
print(f"halfway after {10 * np.log(0.5) / np.log(new['persistence']):.0f} years")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} A world where the past does repeat
# :label: ex-blend-simulated
#
# In the simulated state that comes with the package, growth factors never change. Project it to 2050 with
# `blend` and with `duchesne`, and score both against the truth. Which wins, and what does that say about
# testing methods on simulations?
# ```
#
# ```{solution-start} ex-blend-simulated
# :class: dropdown
# ```

# %%
from municipop.simulate import simulate

simulated = simulate(truth_years=[2050])
truth = simulated.truth[2050].sum(axis=(1, 2))
simulated_errors = {}
for method in ("blend", "duchesne"):
    with journal.keep(quiet=True):
        guess = project(
            simulated.census(), simulated.control(), method=method, years=[2050], by="total"
        )
    simulated_errors[method] = np.median(100 * abs(guess["population"] / truth - 1))
    print(f"{method}: median error {simulated_errors[method]:.1f}% (simulated)")

assert simulated_errors["duchesne"] < simulated_errors["blend"]

# %% [markdown]
# Duchesne wins, because the simulation obeys its assumption. A simulation can show that a method is
# coded correctly. Only real censuses can show whether its assumption is true.
#
# ```{solution-end}
# ```
#
# ```{exercise} One set of weights for all Brazil?
# :label: ex-blend-regions
#
# The frame `rows` holds the signals of 2000 and the `change` that followed. Fit the three weights in each
# of the five major regions. Where does a municipality's own past say least? How would you decide whether
# regional weights are worth having, without spoiling the next census as a test?
# ```
#
# ```{solution-start} ex-blend-regions
# :class: dropdown
# ```

# %%
predictors = blend_fit.centred(rows, SIGNALS).loc[trusted.index]
regional = {
    bundled.MAJOR_REGIONS[digit]: blend_fit.median_regression(trusted["change"][part.index], part)
    for digit, part in predictors.groupby(predictors.index.str[0])
}
regional = pd.DataFrame(regional).T
print(regional.round(2))

# %% tags=["remove-input"]
assert regional["own"].idxmin() == "North"
prose(f"""
In the North, where the weight of own growth is {regional.at["North", "own"]:.2f}. But that rests on only
{(trusted.index.str[0] == "1").sum()} municipalities. Leave states out, as in {{numref}}`tab-blend-forms`, and
keep the regional weights only if they predict the states that they have not seen. Then write the method
down before the census appears, and count every variant that you score on it.
""")

# %% [markdown]
# ```{solution-end}
# ```
#
# ## References
#
# The cohort ratios and their smoothing are those of {cite:t}`gonzaga2014`, and the fertility index is that
# of {cite:t}`cedeplar`. Damped trends, averaged forecasts, raking and intervals from past errors are all
# common tools. Only their combination and its constants are ours.
