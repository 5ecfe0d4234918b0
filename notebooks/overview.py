# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (overview)=
# # Projecting Brazil's Municipalities
#
# How many people will a town have in twenty years, and how sure can we be? This book rebuilds five
# Brazilian papers on that question, tests them against the census of 2022, and runs them again for
# every municipality.

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop.backtest.scores import league
from municipop.backtest.trials import RECENT
from municipop.evidence import gonzaga2014
from municipop.plots.contenders import BEYOND, COLOURS, MEDIAN, NAMES
from municipop.plots.display import figure, prose
from municipop.plots.maps import choropleth
from municipop.plots.style import WIDTH
from municipop.projection.gather import gather
from municipop.projection.population import run
from municipop_tables import journal

contenders = [
    "blend",
    "ibge_estimates",
    "aibi",
    "projpeq",
    "duchesne",
    "duchesne_raw",
    "constant_share",
]
scores = league(RECENT, contenders).sort_values(MEDIAN)
median = scores[MEDIAN]
with journal.keep(quiet=True):
    annex = gonzaga2014.errors(gonzaga2014.projected())
    states = gather(state="all")
    start, end = np.hstack([run(x, "blend", [2022, 2050]).sum(axis=(2, 3)) for x in states])
growth = pd.Series(100 * np.log(end / start) / 28, np.concatenate([x.areas.index for x in states]))

# %% tags=["remove-input"]
assert median.idxmin() == "blend"
prose(f"""
- **Most of the published work can be redone.** We match {(annex <= 1).mean():.1%} of the figures for
  Rio Grande do Norte within 1%, and the official population clock to the person. The populations of
  Amazonas rest on unpublished scenarios, and {{ref}}`do not match <ledger>`.
- **Every method is often wrong.** After twelve years, {{ref}}`the best <backtest>` misses by more than
  10% in {scores.at["blend", BEYOND]:.0f}% of municipalities.
- **Past growth persists only in part.** {{ref}}`A method that lets it fade <blend>` shared out each state's
  count with a median error of {median["blend"]:.2f}%, against {median["ibge_estimates"]:.2f}% for the official estimates.
  So small a lead could be chance.
- **Decline is becoming ordinary.** {{ref}}`We project <brazil>` fewer people in 2050 than in 2022 for
  {(growth < 0).mean():.0%} of municipalities, though for most single towns the direction is uncertain.
""")

# %% [markdown]
# | If you are | Start with |
# |---|---|
# | A demographer | {ref}`The problem <problem>`, then {ref}`Duchesne's method <duchesne>` and {ref}`the test <backtest>` |
# | An analyst | {ref}`Which method to use <which_method>`, then {ref}`your own data <own_data>` or {ref}`the next census <next_census>` |
# | A teacher | {ref}`The six-week course <course>`, with its exercises and student notebooks |
# | Curious about one town | {ref}`The look-up <lookup>`. Há também um {ref}`resumo em português <resumo>` |

# %% tags=["remove-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.9), width_ratios=(1, 2.6))
bars = left.barh(
    median.index.map(NAMES),
    median,
    color=[COLOURS.get(x, COLOURS["duchesne"]) for x in median.index],
    height=0.6,
)
left.bar_label(bars, fmt="%.2f", padding=3)
left.set(title="Looking back", xlabel="Median error in 2022 (%)", xlim=(0, 11))
left.invert_yaxis()
left.grid(False)
choropleth(
    growth, "Growth, % a year\n2022 to 2050", (-0.5, -0.25, 0, 0.25, 0.5), ax=right, legend="inside"
)
right.set_title("Looking ahead", loc="center")
figure(
    fig,
    "fig-overview",
    "Left: how far each method missed the census of 2022, from those of 2000 and 2010, once scaled to each state's count. Right: our projection from 2010 and 2022, under the state projections that IBGE, Brazil's statistical office, published in 2024.",
)

# %% [markdown]
# ## How to use this book
#
# The book is a program. Its tables, its figures and the results in its prose are computed from the
# data by a small Python package, `municipop`. Each chapter downloads as a notebook, and
# {ref}`one command <building>` builds the whole book again, for another state or another census. To
# get a projection without reading further:
#
# ```console
# municipop project --state RN --years 2030,2040 --interval 80 --out rn.xlsx
# ```
#
# These projections are not official. They add up to IBGE's for each state, but the division among
# municipalities is ours. Read {ref}`the limits <limits>` before you rely on them.
#
# To cite the book, give its title and the version, censuses and revision shown in the
# {ref}`colophon <colophon>`. Please also cite the paper behind the method that you use: the ideas are
# their authors'. The text and figures are under CC BY 4.0, and the code under the MIT licence.
