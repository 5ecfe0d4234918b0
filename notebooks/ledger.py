# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# (ledger)=
# # The ledger: what reproduces, and what does not
#
# The chapters before this one rebuilt five papers from their equations. Here is the account in one
# place: every table that they publish, and every figure and claim that we redid, with how close we
# came. Each row is computed when the book is built. This command writes the same rows to a file:
#
# ```console
# municipop reproduce --out ledger.csv
# ```

# %% tags=["hide-input"]
import re

import matplotlib.pyplot as plt
import pandas as pd

from municipop.evidence.ledger import errata, ledger
from municipop.evidence.rows import CLOSE_MAX_PERCENT, CLOSE_MEDIAN_PERCENT
from municipop.plots.display import download, figure, prose, table
from municipop.plots.style import BLUE, GREY, ORANGE, SKY, WIDTH

PAPERS = {
    "Gonzaga et al.": ["gonzaga2014"],
    "Cedeplar": ["cedeplar"],
    "Eletrobrás; Pessanha et al.": ["eletrobras2007", "pessanha2007"],
    "IBGE": ["ibge2019"],
}
rows, slips = ledger(), errata()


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
    words = words.replace("_", " ").replace("Tables 1–3", "Tables 1 and 3")
    return f"{words} (Pessanha et al.)" if stem.startswith("pessanha") else words


def typeset(text):
    """Dashes for ranges and true minus signs, where the ledger's file has hyphens."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", re.sub(r"(?<=\d)-(?=\d)", "–", text))


def verdict(row):
    cells = "" if pd.isna(row["cells"]) else f": {row['cells']:,} cells"
    if row["status"] == "exact" or pd.isna(row["median_error_percent"]):
        return row["status"] + cells
    errors = (
        f"{x:.2g}" if x < 10 else f"{x:.0f}"
        for x in row[["median_error_percent", "max_error_percent"]]
    )
    return "{}{}, median {}%, worst {}%".format(row["status"], cells, *errors)


def show_ledger(paper, name):
    own = rows[rows["paper"].isin(PAPERS[paper])]
    shown = {
        "What": own["table"].map(title),
        "Status": own.apply(verdict, axis=1),
        "Note": own["note"].map(typeset),
    }
    table(pd.DataFrame(shown), f"tab-ledger-{name}", f"The ledger of {paper.rstrip('.')}.")


def show_errata(paper, name):
    own = slips[slips["paper"].isin(PAPERS[paper])].drop(columns="paper").map(typeset)
    table(
        own.rename(columns=str.capitalize), f"tab-errata-{name}", f"Errata of {paper.rstrip('.')}."
    )


# %% [markdown]
# ## The rules

# %% tags=["remove-input"]
prose(f"""
A cell's error is the absolute difference between our value and the printed one, as a percentage of
the printed one. It is zero if ours rounds to what is printed. Each row then gets one status.

exact
: Every cell is equal at the printed precision.

close
: The median error is at most {CLOSE_MEDIAN_PERCENT:.0f}% and the largest at most
  {CLOSE_MAX_PERCENT:.0f}%. A picture, or a claim with no printed cells behind it, has no precision to
  meet. One that holds is *close*, never *exact*.

differs
: Anything further off, or a claim that our run does not bear out.

input
: The paper starts from this table, or we have to. Nothing here can recompute it.

not run
: A source that the check needs is absent from this computer.

The rule is strict with growth rates. A printed 0.01% against our 0.02% is an error of 100%, so a
table of rates can *differ* though the populations behind it are *close*. The note then gives the
difference in points.
""")

# %% tags=["hide-input"]
colours = {"exact": BLUE, "close": SKY, "differs": ORANGE, "input": GREY, "not run": "#E0E0E0"}
paper_of = {key: paper for paper, keys in PAPERS.items() for key in keys}
tally = pd.crosstab(rows["paper"].map(paper_of), rows["status"]).loc[list(PAPERS)[::-1]]
tally = tally[[status for status in colours if status in tally]]
fig, ax = plt.subplots(figsize=(WIDTH, 2.3))
for status, counts in tally.items():
    bars = ax.barh(
        tally.index,
        counts,
        left=tally.cumsum(axis=1)[status] - counts,
        color=colours[status],
        label=status,
        edgecolor="white",
    )
    ax.bar_label(
        bars,
        [count or "" for count in counts],
        label_type="center",
        color="white" if status == "exact" else "black",
    )
ax.set(xlabel="Tables, figures and claims", xticks=range(0, tally.sum(axis=1).max() + 1, 5))
ax.grid(False)
fig.legend(loc="outside upper right", ncols=len(tally.columns))
figure(fig, "fig-ledger-tally", "The rows of the ledger by paper and status.")

# %% tags=["remove-input"]
total = tally.sum()
prose(f"""
Of the {total.sum()} rows that concern the papers, {total.get("exact", 0)} are exact,
{total.get("close", 0)} close and {total.get("differs", 0)} differ; {total.get("input", 0)} are
inputs ({{numref}}`fig-ledger-tally`). One more row lists the register of municipalities, which comes
from no paper.
""")
download(rows, "ledger.csv", "The ledger")

# %% [markdown]
# ## Paper by paper
#
# ### Gonzaga, Freire and Morales
#
# The text of {cite:t}`gonzaga2014` leaves several steps open. We {ref}`chose among the readings <bayes>`
# by comparing them with the annex, so the agreement here is not a blind test.

# %% tags=["remove-input"]
show_ledger("Gonzaga et al.", "gonzaga")

# %% [markdown]
# ### Cedeplar
#
# Our copy of {cite:t}`cedeplar` prints no municipal results, so what can be checked is mostly what it
# says about them. The limits on extreme growth in our run are {ref}`our own <cedeplar>`.

# %% tags=["remove-input"]
show_ledger("Cedeplar", "cedeplar")

# %% [markdown]
# ### Eletrobrás; Pessanha, Leon and Jannuzzi
#
# {cite:t}`eletrobras2007` and {cite:t}`pessanha2007` describe one study. Its populations rest on
# regional scenarios that neither prints, so {ref}`they cannot be matched <projpeq>` from the text. Its
# {ref}`households follow <households>` from those populations almost to the unit. Tables and figures
# are the report's unless marked.

# %% tags=["remove-input"]
show_ledger("Eletrobrás; Pessanha et al.", "eletrobras")

# %% [markdown]
# ### IBGE
#
# {cite:t}`ibge2019` prints its formulas and its results in full, and its inputs are public. So
# {ref}`the clock <clock>` can be redone to the last digit, but for one $R^2$.

# %% tags=["remove-input"]
show_ledger("IBGE", "ibge")

# %% [markdown]
# ## Errata
#
# We could find these slips only because the authors published their equations and their numbers,
# which many do not. Most seem to be in the typesetting, and not in the results. Our copies are scans,
# so some may not be the authors' at all: "printed" means printed in our copy. A few entries are no
# slips, but steps that the tables imply and the text leaves out. We list them all so that the next
# reader is spared the search.

# %% tags=["remove-input"]
show_errata("Gonzaga et al.", "gonzaga")
show_errata("Cedeplar", "cedeplar")
show_errata("Eletrobrás; Pessanha et al.", "eletrobras")
show_errata("IBGE", "ibge")
download(slips, "errata.csv", "The errata")

# %% [markdown]
# ## Exercise
#
# ```{exercise} Audit a table
# :label: ex-ledger-audit
#
# A table can be checked without its method, because it repeats itself: parts add up to totals. The
# bundled table `gonzaga2014_annex_population` has a row for each municipality and one for the state
# (area `24`). For each sex and year, by how much do the municipalities miss the state? How large a
# miss could rounding explain?
# ```
#
# ```{solution-start} ex-ledger-audit
# :class: dropdown
# ```

# %%
from municipop.data.bundled import published

annex = published("gonzaga2014_annex_population")
sums = annex.groupby([annex["area"] == "24", "sex", "year"])["population"].sum()
(sums[False] - sums[True]).unstack()

# %% [markdown]
# Rounding moves each of 167 figures by up to half a person, with a standard deviation of
# $1/\sqrt{12}$. Their sum is then off by about $\sqrt{167/12} \approx 3.7$. Three of the women's
# columns miss by far more than that, and {numref}`tab-errata-gonzaga` traces them to two rows.
#
# ```{solution-end}
# ```
