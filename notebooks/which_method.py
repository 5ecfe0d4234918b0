# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (which_method)=
# # Which method should I use?
#
# **Use `blend`, the default, and report its interval.** Choose another method when you have one of the
# reasons below.
#
# ```console
# municipop project --state RN --years 2030,2040 --interval 80 --out rn.csv
# ```
#
# | If you need | Use | Because |
# |---|---|---|
# | The best guess, for totals or by sex and age | `blend` | By a little, it had the lowest median and mean error in sharing out the states' counts of 2022 |
# | To project your own areas from two counts of totals | `blend` | It needs nothing else; a `region` column helps |
# | A method close to IBGE's, or one to redo in a spreadsheet | `aibi` | It is simple, nearly as good on totals, and better in large places |
# | Years between two censuses | `aibi` | It is the only one that interpolates |
# | The effect of a dam, a road or a fall in births | `projpeq` with `--scenario` | It is the only one that takes a scenario |
# | Children from births that you supply | `duchesne` with `--births` | It follows each area's own cohorts and births |
# | To repeat or extend a paper | `gonzaga2014`, `cedeplar`, or `--form paper` | They keep the authors' choices, as far as the text and the tables reveal them |
# | Households or electricity connections | `municipop households` | It turns a projection of people into {ref}`both <households>` |
#
# Avoid raw cohort ratios (`--prior none`) in small places. Avoid the papers' forms of AiBi and ProjPeq
# where {ref}`the larger area is flat or shrinking <flat_states>`.
#
# ## The evidence

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop.backtest import trials as backtest
from municipop.backtest.scores import league, score
from municipop.backtest.trials import RECENT, compare
from municipop.plots.contenders import COLOURS, MEDIAN, NAMES
from municipop.plots.display import figure, prose, table
from municipop.plots.style import WIDTH
from municipop.projection.constants import past_errors
from municipop.projection.intervals import TESTED_YEARS
from municipop.projection.population import METHODS

names = [*METHODS, "ibge_estimates", "constant_share"]
totals = league(RECENT, names)[MEDIAN].sort_values()
ages = league(RECENT, [x for x in totals.index if backtest.has_ages(RECENT, x)], "age")[MEDIAN]
fig, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharex=True, sharey=True)
for ax, errors, title in zip(axes, (totals, ages), ("Totals", "By sex and age"), strict=True):
    places = totals.index.get_indexer(errors.index)
    bars = ax.barh(places, errors, color=[COLOURS[x] for x in errors.index], height=0.65)
    ax.bar_label(bars, fmt="%.1f", padding=3)
    ax.set(title=title, xlabel="Median error (%)", xlim=(0, 14))
    ax.grid(False, axis="y")
for name in totals.index.difference(ages.index):
    axes[1].text(0.2, totals.index.get_loc(name), "totals only", va="center", color="#666666")
axes[0].set_yticks(range(len(totals)), totals.index.map(NAMES))
axes[0].invert_yaxis()
figure(
    fig,
    "fig-which-method-scores",
    "Errors in 2022 of projections from the censuses of 2000 and 2010, scaled to each state's count.",
)

# %% tags=["remove-input"]
assert totals.idxmin() == ages.idxmin() == "blend"
methods = totals[list(METHODS)]
scored = {name: compare(RECENT, name) for name in ("blend", "aibi", "ibge_estimates")}
by_people = {k: np.average(x["error"].abs(), weights=x["counted"]) for k, x in scored.items()}
large = {name: score(x, "size")[MEDIAN].iloc[-1] for name, x in scored.items()}
assert by_people["aibi"] < by_people["blend"] and large["aibi"] < large["blend"]
regions = score(compare(RECENT, "blend"), "region")[MEDIAN]
prose(f"""
{{numref}}`fig-which-method-scores` sums up {{ref}}`the backtest <backtest>`. The best and the worst of the six methods are
only {np.ptp(methods):.1f} points apart on totals, and the best still misses the median municipality by
{methods.min():.1f}%. Allowing
for error matters more than choosing a method. Blend's lead is small, and it comes from the small
municipalities. On the median it vanishes when the error of the state's own projection is left in.
With each error weighted by people, the mean was {by_people["blend"]:.1f}% for blend,
{by_people["aibi"]:.1f}% for AiBi and {by_people["ibge_estimates"]:.1f}% for IBGE's estimates. For a large city, run both
`blend` and `aibi`.

## How wrong will it be?
""")


# %% tags=["hide-input"]
def margins(by, size):
    errors = past_errors(2022).loc["blend", by]
    width = np.interp(np.log(size), np.log(errors.index), errors["within_80"])
    widths = {f"After {h} years": width * (h / 10) ** errors["exponent"].iloc[0] for h in (10, 20)}
    return {h: f"−{-np.expm1(-w):.0%} to +{np.expm1(w):.0%}" for h, w in widths.items()}


cases = {f"A municipality of {size:,}": margins("total", size) for size in (5_000, 20_000, 500_000)}
cases |= {f"One sex and age group of {size:,}": margins("age", size) for size in (50, 500, 5_000)}
table(
    pd.DataFrame(cases).T.rename_axis("Projected people"),
    "tab-which-method-margins",
    "Where the count should fall, four times in five, around blend's projection from 2022.",
)

# %% tags=["remove-input"]
prose(f"""
{{numref}}`tab-which-method-margins` takes the state's projection as right, so add your doubts about that.
Allow more in the North and the Centre-West: the median error in the North was
{regions["North"] / regions["Southeast"]:.1f} times that in the Southeast. No horizon beyond {TESTED_YEARS} years
has been tested, and no areas but Brazil's municipalities. {{ref}}`The section on intervals <blend-intervals>` gives the details.

## Before you publish

1. Read the run's warnings, and check that both censuses are on the same boundaries.
2. Run a second, unlike method. Where the two disagree, look at the place. Where they agree, do not relax:
   they share their data, and most of their errors.
3. Ask what has happened since the census. A new count, or local knowledge of a mine, a prison or a housing
   scheme, can be worth more than any method here.
""")
