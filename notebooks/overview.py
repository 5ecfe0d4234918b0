# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% tags=["remove-cell"]
import numpy as np
import pandas as pd

from municipop import data, plots, project
from municipop.backtest import RECENT, compare, score
from municipop.plots import number, percent

contenders = {
    "Our method, from the censuses": compare(RECENT),
    "IBGE's estimates for 2021": compare(RECENT, "ibge_estimates"),
    "Ours, with births, deaths and voters to 2022": compare(RECENT, as_of=2022),
}
scores = pd.DataFrame({label: score(rows).iloc[0] for label, rows in contenders.items()}).T
ours, official, informed = (row for _, row in scores.iterrows())
outside_cities, official_outside_cities, _ = (
    score(rows.query("base < 1e6"))["weighted_error_percent"].item() for rows in contenders.values()
)

latest = int(data.indicator("births").columns.max())
with plots.messages():
    paper = {"state": "RN", "censuses": [2000, 2010], "revision": 2013, "method": "gonzaga2014"}
    redone = project(by="sex", years=[2015, 2020, 2025, 2030], **paper)
    ahead = project(
        state="all", years=[2022, 2050], by="total", as_of=latest, interval=80, state_error=True
    )
annex = data.published("gonzaga2014_annex_population").merge(redone, on=["area", "sex", "year"])
matched = ((annex["population_y"] / annex["population_x"] - 1).abs() <= 0.01).mean()
start, end = (ahead[ahead["year"] == year].set_index("area") for year in (2022, 2050))
growth = 100 * np.log(end["population"] / start["population"]) / 28
uncertain = start["population"].between(end["low"], end["high"]).mean()

# %% [markdown]
# (overview)=
# # Projecting Brazil's Municipalities
#
# How many people will a town have in twenty years, and how sure can we be? This book rebuilds five
# Brazilian papers on that question, tests them against the census of 2022, and runs them again for
# every municipality. Each chapter is a notebook that you can change: **{ref}`start here <start>`**.
#
# | If you are | Begin with |
# |---|---|
# | A student | {ref}`Start here <start>`, then {ref}`the problem <problem>` |
# | A demographer | {ref}`Duchesne's method <duchesne>`, {ref}`the ledger <ledger>` and {ref}`the test <backtest>` |
# | An analyst | {ref}`Which method to use <which_method>`, then {ref}`your own data <own_data>` |
# | A teacher | {ref}`The course <course>`, with its exercises and student notebooks |
# | Curious about one town | {ref}`The look-up <lookup>`. Há também um {ref}`resumo em português <resumo>` |

# %% [markdown]
# - **Much of the published work can be redone.** We match {eval}`percent(matched, 1)` of the projected figures
#   for Rio Grande do Norte within 1%. Those for Amazonas rest on unpublished scenarios, and
#   {ref}`do not match <ledger>`.
#   <!-- check: matched > 0.9 -->
# - **Every method is often wrong.** After twelve years, the best from censuses alone misses by more than 10% in
#   {eval}`number(ours["beyond_10_percent"])`% of municipalities.
# - **Past growth persists only in part.** {ref}`Our method <blend>` lets it fade, and shares out each state a
#   little better than the estimates of IBGE, Brazil's statistical office. But we chose its form with 2022 in view,
#   and it loses once the state's own error is left in. {ref}`Births and voters <symptoms>` help more.
#   <!-- check: score(compare(RECENT, view="projected"))["mean_error_percent"].item() > score(compare(RECENT, "ibge_estimates", view="projected"))["mean_error_percent"].item() -->
#   <!-- check: all(informed[x] < ours[x] < official[x] for x in ("median_error_percent", "mean_error_percent", "weighted_error_percent")) and outside_cities >= official_outside_cities -->
# - **Decline is becoming ordinary.** {ref}`We project <brazil>` fewer people in 2050 than in 2022 for
#   {eval}`percent((growth < 0).mean())` of municipalities. Yet for {eval}`percent(uncertain)` of all towns,
#   {ref}`the interval <intervals>` allows both growth and decline.
#   <!-- check: (growth < 0).mean() > 0.5 and uncertain > 0.5 -->

# %% tags=["remove-input"]
headings = {
    "median_error_percent": "Median",
    "mean_error_percent": "Mean",
    "weighted_error_percent": "Weighted",
}
plots.table(
    scores[list(headings)].rename(columns=headings).rename_axis("Error (%)"),
    "tab-overview",
    "How far municipal totals missed the census of 2022, once scaled to each state's count. The last column weights by people, and there the first row's lead comes only from cities of over a million. The last row has later information than IBGE had.",
    ".2f",
)
fig = plots.choropleth(growth, "Growth, % a year", (-0.5, -0.25, 0, 0.25, 0.5), legend="inside")
fig.set_figheight(4.0)
plots.figure(
    fig,
    "fig-overview",
    f"Our projection from 2022 to 2050, with births up to {latest}, under the state projections that IBGE published in 2024.",
)

# %% [markdown]
# ## How to use this book
#
# The book is a program. A small Python package, `municipop`, computes its tables, its figures and the results in
# its prose, and {ref}`one command <building>` builds it again for another state or
# {ref}`another census <next_census>`. To get a projection without reading further:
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
