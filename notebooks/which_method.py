# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (which_method)=
# # Which method should I use?
#
# **Use `blend`, the default. Give it the latest indicators, and report its interval.** Choose another
# method when you have one of the reasons below.
#
# ```console
# municipop project --state RN --as-of 2025 --years 2030,2040 --interval 80 --state-error --out rn.csv
# ```
#
# | If you need | Use | Because |
# |---|---|---|
# | The best guess, for totals or by sex and age | `blend` | By a little, it shared out the states' counts of 2022 best |
# | This year's figure | `blend` with `--as-of` | It reads {ref}`the births <symptoms>` since the census, and any election that you add |
# | Ages that add up to official totals | `blend` with `--totals` | It keeps your totals, and projects the rest |
# | Your own areas, from two counts of totals | `blend`, and `aibi` beside it | Without ages, {ref}`the blend is only just ahead <blend-examination>` |
# | A method close to IBGE's, or one for a spreadsheet | `aibi` | It is simple, and nearly as good on totals |
# | Years between two censuses | `aibi` | It is the only one that interpolates |
# | The effect of a dam, a road or a fall in births | `projpeq` with `--scenario` | It is the only one that takes a scenario |
# | Children from births that you supply | `duchesne` with `--births` | It follows each area's own cohorts and births |
# | To repeat or extend a paper | `gonzaga2014`, `cedeplar`, or `--form paper` | They keep the authors' choices, as far as these can be known |
# | Households or connections | `municipop households` | It turns a projection of people into {ref}`both <households>` |

# %% [markdown]
# Avoid raw cohort ratios (`--prior none`) in small places. Avoid the papers' forms of AiBi and ProjPeq
# where {ref}`the larger area is flat or shrinking <flat_states>`.
#
# ## The evidence

# %%
import matplotlib.pyplot as plt
import pandas as pd

from municipop import plots, project
from municipop.backtest import LABELS, RECENT, compare, league, score
from municipop.plots import number

methods = ["blend", "aibi", "projpeq", "duchesne", "gonzaga2014", "cedeplar"]
scores = league(RECENT, [*methods, "ibge_estimates", "constant_share"])
scores.loc["informed"] = score(compare(RECENT, as_of=2019)).iloc[0]
scores = scores.sort_values("median_error_percent")
median, weighted = scores["median_error_percent"], scores["weighted_error_percent"]

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.0), sharex=True, sharey=True)
colours = [plots.COLOURS.get(name, plots.INK) for name in scores.index]
for ax, errors, title in zip(
    axes, (median, weighted), ("Median", "Weighted by people"), strict=True
):
    bars = ax.barh(range(len(errors)), errors, color=colours, height=0.65)
    ax.bar_label(bars, fmt="%.1f", padding=3)
    ax.set(title=title, xlabel="Error (%)", xlim=(0, 10.5))
    ax.grid(False)
labels = LABELS | {"informed": "Blend, as of 2019"}
axes[0].set_yticks(range(len(scores)), scores.index.map(labels))
axes[0].invert_yaxis()
plots.figure(
    fig,
    "fig-which-method-scores",
    "Errors of totals in 2022, from the censuses of 2000 and 2010, scaled to each state's count. The first row also knows births, deaths and voters up to 2019.",
)

# %% [markdown]
# {numref}`fig-which-method-scores` sums up {ref}`the backtest <backtest>`. The best and the worst of the six
# methods are only {eval}`number(median[methods].max() - median[methods].min(), 1)` points apart on the median, and the best still
# misses the median municipality by {eval}`number(median[methods].min(), 1)`%. Fresh information was worth more
# than the blend's lead over AiBi, and allowing for error matters more than either.
# <!-- check: list(scores.index[:2]) == ["informed", "blend"] and median["blend"] - median["informed"] > 2 * (median["aibi"] - median["blend"]) -->
#
# The blend's lead over IBGE's estimates is smaller still, and
# {ref}`we chose its form with 2022 in view <blend-examination>`. That lead vanishes when the error of the state's
# own projection is left in.
# <!-- check: median["blend"] < median["ibge_estimates"] < median["aibi"] and league(RECENT, ["blend", "ibge_estimates"], view="projected")["median_error_percent"].idxmin() != "blend" -->
# The blend was too high for nearly all cities of over a million, so read their figures as leaning that way.
# <!-- check: (compare(RECENT).query("base > 1e6")["error"] > 0).mean() > 0.8 -->
#
# ## How wrong will it be?

# %%
with plots.messages():
    asked = {"state": "all", "years": [2032, 2042], "interval": 80}
    totals, cells = project(by="total", **asked), project(by="age", **asked)

cases = {
    "Town under 5,000": totals.query("population < 5_000"),
    "Town of 20,000 to 50,000": totals.query("20_000 <= population < 50_000"),
    "City over 500,000": totals.query("population > 500_000"),
    "Any in the Southeast": totals[totals["area"].str.startswith("3")],
    "Any in the North": totals[totals["area"].str.startswith("1")],
    "Sex and age group of about 50": cells.query("40 <= population < 60"),
    "Sex and age group of about 500": cells.query("400 <= population < 600"),
}
margins = {}
for case, rows in cases.items():
    reach = rows[["low", "high"]].div(rows["population"], axis=0) - 1
    margins[case] = reach.groupby(rows["year"]).median()

# %% tags=["hide-input"]
written = {
    case: {f"In {year}": f"−{-low:.0%} to +{high:.0%}" for year, (low, high) in ends.iterrows()}
    for case, ends in margins.items()
}
plots.table(
    pd.DataFrame(written).T.rename_axis("Typical case"),
    "tab-which-method-margins",
    "Where the count should fall, four times in five, around the blend's projection from 2022.",
)

# %% [markdown]
# {numref}`tab-which-method-margins` takes the state's projection as right; `--state-error` adds the doubt about
# that. A boom town needs far wider margins. No areas but Brazil's municipalities have been tested.
# {ref}`The chapter on intervals <intervals>` gives the details.
#
# ## Before you publish
#
# 1. Read the run's warnings, and check that both censuses are on the same boundaries.
# 2. Run a second, unlike method. Where the two disagree, look at the place. Where they agree, do not relax:
#    they share their data, and most of their errors.
# 3. Ask what has happened since the census. A new count, or local knowledge of a mine, a prison or a housing
#    scheme, can be worth more than any method here.
