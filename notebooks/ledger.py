# ---
# jupyter:
#   depends_on: [bayes, cedeplar, aibi, projpeq, households, clock, clock_states]
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (ledger)=
# # The ledger: what reproduces, and what does not
#
# The chapters before this one rebuilt five papers from their equations. Here is the account in one
# place: the tables that they print, the claims that we tested, and what we could not check. Each
# chapter records its own rows, and `reproduce` runs them all again.

# %%
import re

import matplotlib.pyplot as plt
import pandas as pd

from municipop import backtest, data, plots
from municipop.plots import number

ledger = backtest.reproduce()
plots.download(ledger.rows, "ledger.csv", "The ledger")

# %% [markdown]
# This command writes the same rows:
#
# ```console
# municipop reproduce --out ledger.csv
# ```
#
# ## The rules
#
# **A printed table** is compared cell by cell. A cell's error is the absolute difference between our
# value and the printed one, as a percentage of the printed one. It is zero if ours rounds to what is
# printed.
#
# - *exact*: every cell is equal at the printed precision.
# - *close*: the median error is at most {eval}`number(ledger.CLOSE_MEDIAN_PERCENT)`% and the largest at
#   most {eval}`number(ledger.CLOSE_MAX_PERCENT)`%.
# - *differs*: anything further off.
#
# The rule is strict with growth rates. A printed 0.01% against our 0.02% is an error of 100%, so a
# table of rates can *differ* though the populations behind it are *close*. The note then gives the
# difference in points.

# %% [markdown]
# **A claim** in words has no cells. It *holds* or *fails* by a test of our own choosing, so it is weaker
# evidence than a table. Our copies of the papers lack their graphs. Where the text says what a graph
# shows, we test those words as a claim.
#
# **The rest is not compared**, and counts neither for a paper nor against it.
#
# - *input*: the paper starts from this table, or we have to. Nothing here can recompute it.
# - *not checked*: we never saw it, or lack the data that it was made from.
# - *not run*: a source that the row needs is absent from this computer.
#
# ## The count

# %%
kinds = {
    "Printed tables": ["exact", "close", "differs"],
    "Claims": ["holds", "fails"],
    "Not compared": ["input", "not checked", "not run"],
}
studies = {
    "gonzaga2014": "Gonzaga et al.",
    "cedeplar": "Cedeplar",
    "eletrobras2007": "Eletrobrás",
    "pessanha2007": "Eletrobrás",  # the same study
    "ibge2019": "IBGE",
}
statuses = [status for kind in kinds.values() for status in kind]

rows = ledger.rows.set_index("table")
rows["study"] = rows["paper"].map(studies)
tally = pd.crosstab(rows["study"], rows["status"])
tally = tally.reindex(columns=statuses, fill_value=0)
total = tally.sum()

# %% tags=["hide-input"]
fills = [plots.BLUE, plots.SKY, plots.ORANGE, plots.GREEN, plots.RED, plots.GREY, "#DDD", "#F0E442"]
colours = dict(zip(statuses, fills, strict=True))
ordered = tally.loc[list(dict.fromkeys(studies.values()))[::-1]]
fig, axes = plt.subplots(len(kinds), figsize=(plots.WIDTH, 4.6), sharex=True)
for ax, (kind, own) in zip(axes, kinds.items(), strict=True):
    for status in total[own][total > 0].index:
        counts, ends = ordered[status], ordered[own].cumsum(axis=1)[status]
        style = {"color": colours[status], "edgecolor": "white", "label": status}
        bars = ax.barh(ordered.index, counts, left=ends - counts, **style)
        ink = "white" if status == "exact" else "black"
        ax.bar_label(bars, [count or "" for count in counts], label_type="center", color=ink)
    ax.set(title=kind)
    ax.grid(False)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)
axes[-1].set(xlabel="Rows of the ledger")
caption = "The ledger by study and status. Eletrobrás includes Pessanha et al."
plots.figure(fig, "fig-ledger-tally", caption)

# %% [markdown]
# We made {eval}`total[kinds["Printed tables"]].sum()` comparisons with printed tables:
# {eval}`total["exact"]` are exact, {eval}`total["close"]` close, and {eval}`total["differs"]` differ
# ({numref}`fig-ledger-tally`). Of the exact ones, {eval}`tally.at["IBGE", "exact"]` are IBGE's. Some
# comparisons check only a paper's inputs or sums, and test no method. No table of projected municipalities is exact.
# <!-- check: (rows["status"].filter(regex="annex_population|annex_growth|appendix_[bc]") != "exact").all() -->
#
# Of {eval}`total[kinds["Claims"]].sum()` claims, {eval}`total["holds"]` hold. Another
# {eval}`total["input"]` rows are inputs, and {eval}`total["not checked"]` could not be checked.
# <!-- check: total["not run"] == 0 -->
# One more row lists the register of municipalities, which comes from no paper.
# <!-- check: rows["study"].isna().sum() == 1 -->


# %% tags=["hide-input"]
def title(stem):
    """`ibge2019_table5_monthly` as "Table 5: monthly"."""
    words = re.sub(r"^[a-z]+\d*_", "", stem)
    part = re.fullmatch(r"(appendix_[abc]|annex|claim|[a-z]+[\d_]*\d)(?:_(.+))?", words)
    if part:
        head = re.sub(r"(?<=[a-z])(?=\d)", " ", part[1])
        head = re.sub(r"(\d)_(\d)", r"\1–\2", head).replace("_", " ").title()
        head = re.sub(r"(Annex \d)(\d)", r"\1.\2", head)
        words = f"{head}: {part[2]}" if part[2] else head
    for name in ("AiBi", "ProjPeq", "IBGE"):
        words = words.replace(name.lower(), name)
    words = words.replace("Claim: revision_2018", "Table 2: against the revision")
    words = words.replace("_", " ").replace("Tables 1–3: factors", "Tables 1 and 3: factors")
    return f"{words} (Pessanha et al.)" if stem.startswith("pessanha") else words


def with_minus(text):
    return re.sub(r"(?<=\s)-(?=\d)", "−", text)


def verdict(row):
    status, cells, errors = row["status"], row["cells"], row.filter(like="error")
    if pd.isna(cells):
        return status
    if status in ("exact", "input"):
        return f"{status}: {cells:,} cells"
    median, worst = (f"{x:.2g}" if x < 10 else f"{x:.0f}" for x in errors)
    return f"{status}: {cells:,} cells, median {median}%, worst {worst}%"


def show_ledger(study, name):
    own = rows[rows["study"] == study]
    own = own.sort_values("status", key=lambda x: x.map(statuses.index), kind="stable")
    shown = pd.DataFrame({"Status": own.apply(verdict, axis=1), "Note": own["note"]})
    shown = shown.map(with_minus).rename(index=title).rename_axis("What")
    plots.table(shown, name, f"{study}: printed tables, then claims, then what is not compared.")


def show_errata(study, name):
    own = ledger.errata[ledger.errata["paper"].map(studies) == study].drop(columns="paper")
    own = own.set_axis(["Place", "Printed", "Corrected", "Evidence"], axis=1).map(with_minus)
    plots.table(own, name, f"{study}: errata.")


# %% [markdown]
# ## Paper by paper
#
# ### Gonzaga, Freire and Morales
#
# The text of {cite:t}`gonzaga2014` leaves several steps open. We {ref}`chose among the readings <bayes>`
# by comparing them with the annex. So its populations come close, but that is not a blind test.
# <!-- check: rows.at["gonzaga2014_annex_population", "status"] == "close" -->

# %% tags=["hide-input"]
show_ledger("Gonzaga et al.", "tab-ledger-gonzaga")

# %% [markdown]
# ### Cedeplar
#
# Our copy of {cite:t}`cedeplar` prints no municipal results, so what can be checked is mostly what it
# says about them.
# <!-- check: tally.loc["Cedeplar", kinds["Claims"]].sum() > tally.loc["Cedeplar"].sum() / 2 -->
# Its tables are of states, and test none of the method. The limits on extreme growth in our run are
# {ref}`our own <cedeplar>`.

# %% tags=["hide-input"]
show_ledger("Cedeplar", "tab-ledger-cedeplar")

# %% [markdown]
# ### Eletrobrás; Pessanha, Leon and Jannuzzi
#
# {cite:t}`eletrobras2007` and {cite:t}`pessanha2007` describe one study. Its populations rest on
# regional scenarios that neither prints, so {ref}`they cannot be matched <projpeq>` from the text.
# <!-- check: rows.at["eletrobras2007_appendix_b_population", "status"] == "differs" -->
# Its {ref}`households follow <households>` from those populations almost exactly, once we take the
# state's totals from the table itself.
# <!-- check: rows.at["eletrobras2007_appendix_c_households", "max_error_percent"] < 0.2 -->
# Tables and figures are the report's unless marked.

# %% tags=["hide-input"]
show_ledger("Eletrobrás", "tab-ledger-eletrobras")

# %% [markdown]
# ### IBGE
#
# {cite:t}`ibge2019` prints its formulas and its results in full, and its inputs are public. So
# {ref}`the clock <clock>` can be redone to the last digit, but for one $R^2$.
# <!-- check: tally.loc["IBGE", ["close", "differs"]].tolist() == [1, 0] and "R²" in rows.at["ibge2019_table4_cubic", "note"] -->
# Its graphs are missing from our copy.
# <!-- check: set(rows["status"].filter(like="ibge2019_graph")) == {"not checked"} -->

# %% tags=["hide-input"]
show_ledger("IBGE", "tab-ledger-ibge")

# %% [markdown]
# ## Errata
#
# We could find these slips only because the authors published their equations and their numbers,
# which many do not. Most seem to be in the typesetting, and not in the results. Our copies are scans,
# so some may not be the authors' at all: "printed" means printed in our copy. A few entries are no
# slips, but steps that the tables imply and the text leaves out. We list all
# {eval}`len(ledger.errata)` so that the next reader is spared the search.

# %% tags=["hide-input"]
show_errata("Gonzaga et al.", "tab-errata-gonzaga")
show_errata("Cedeplar", "tab-errata-cedeplar")
show_errata("Eletrobrás", "tab-errata-eletrobras")
show_errata("IBGE", "tab-errata-ibge")
plots.download(ledger.errata, "errata.csv", "The errata")

# %% [markdown]
# ## Exercise
#
# ```{exercise} Audit a table
# :label: ex-ledger-audit
#
# A table can be checked without its method, because it repeats itself: parts add up to totals. With
# `data.published`, load `gonzaga2014_annex_population`. It has a row for each municipality and one for
# the state (area `"24"`). For each sex and year, by how much do the municipalities miss the state? How
# large a miss could rounding explain?
# ```
#
# ```{solution-start} ex-ledger-audit
# :class: dropdown
# ```

# %%
annex = data.published("gonzaga2014_annex_population")
annex = annex.pivot(index="area", columns=["sex", "year"], values="population")
towns = annex.drop("24")
misses = (towns.sum() - annex.loc["24"]).unstack("sex")
misses = misses.rename(columns={"male": "Men", "female": "Women"})
plots.table(misses.rename_axis("Year"))

# %% [markdown]
# Rounding moves each of {eval}`len(towns)` figures by up to half a person, with a standard deviation of
# $1/\sqrt{12}$. That of their sum is then about {eval}`number((len(towns) / 12) ** 0.5, 1)`. Three of
# the women's columns miss by far more, and {numref}`tab-errata-gonzaga` traces them to two rows.
# <!-- check: (misses.abs() > 15).sum().to_dict() == {"Women": 3, "Men": 0} -->
#
# ```{solution-end}
# ```
