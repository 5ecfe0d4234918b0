# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (own_data)=
# # Project your own areas
#
# You have two censuses of some small areas, and a projection of the larger area that holds them. The
# areas may be municipalities, the districts of a city, or places in another country. This guide goes
# from those files to a projection. You need not tidy them first.
#
# | You need | For example | Option |
# |---|---|---|
# | Two censuses of the small areas | Exports from SIDRA or TabNet, or a spreadsheet of your own | `--census` |
# | The control: a projection of the larger area | IBGE's workbook, or a total for every fifth year | `--control` |
#
# Totals are enough for the blend, AiBi and ProjPeq. To project by sex and age, the censuses need
# five-year groups or single years. For Brazil's municipalities at the pinned censuses you need no
# files at all: `municipop project --state RN --out rn.csv` does the job.
#
# ## Export the counts
#
# SIDRA (*Sistema IBGE de Recuperação Automática*) is IBGE's site for tables. Table 9514 has the
# census of 2022 by sex and age, and table 1552 those of 2000 and 2010. Table 200 goes back to 1970,
# but comes from a sample. When you choose what to export:
#
# - take both sexes and every five-year group, up to the open one;
# - keep the `Total` categories, because they let the package check its reading;
# - include the territories' codes if you can, since many municipalities share a name;
# - leave the titles and the header as they come.
#
# Sexes and ages may run down or across, and a large export may come in several files.
#
# To follow the steps without a download, we write the book's simulated state in the shape of two such
# exports. Its areas are not real places.

# %% tags=["hide-input"]
import tempfile
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from municipop import InputError, project, read_table, write_table
from municipop.data import bundled
from municipop.plots.display import figure, prose, table
from municipop.plots.style import BLUE, INK, THOUSANDS
from municipop_tables import journal

scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
simulated = pd.read_csv(bundled.EXAMPLE / "census.csv")


def export(year):
    """One simulated census as SIDRA would lay it out, with Brazilian numbers."""
    rows = simulated[simulated["year"] == year]
    rows = rows.assign(sex=rows["sex"].map({"male": "Homens", "female": "Mulheres"}))
    wide = rows.pivot(index=["area", "name", "sex"], columns="age", values="population")
    wide.columns = [f"{x} a {x + 4} anos" if x < 80 else "80 anos ou mais" for x in wide.columns]
    wide.insert(0, "Total", wide.sum(axis=1))
    whole = pd.concat({("", "Total"): wide.groupby("sex").sum()})
    lines = [
        "População residente simulada, por sexo e idade",
        "Variável - População residente (Pessoas)",
        f"Ano - {year}",
        ";".join(["Cód.", "Local", "Sexo", *wide.columns]),
    ]
    for labels, counts in pd.concat([whole, wide]).iterrows():
        lines.append(
            ";".join([*labels, *(f"{x:,}".replace(",", ".") if x else "-" for x in counts)])
        )
    path = folder / f"simulated{year}.csv"
    path.write_text("\n".join([*lines, "Fonte: simulação"]), encoding="utf-8-sig")
    return path


def show(messages):
    """Print the package's messages, wrapped to fit the page."""
    for message in messages:
        print(textwrap.fill(str(message), 76, subsequent_indent="  "))


exports = [export(2010), export(2022)]
for line in exports[1].read_text(encoding="utf-8-sig").splitlines()[:9]:
    print(line if len(line) < 72 else line[:70].rpartition(";")[0] + ";…")

# %% [markdown]
# There are titles above the header, ages across the top and points between the thousands. The first
# rows are the whole state, so adding up a column would count everyone twice.
#
# ## Check what is read
#
# `convert` turns any number of files into one tidy table. The other commands read the exports
# directly, so this step is optional, but it is the place to catch a mistake.
#
# ```console
# municipop convert simulated2010.csv simulated2022.csv --out census.csv
# ```
#
# In Python the same reader is `read_table`. Here we collect its messages to show them; in your own
# code, `logging.basicConfig(level="INFO")` prints them.

# %%
with journal.keep(quiet=True) as said:
    census = read_table(exports)
show(said.notes + said.warnings)

# %% tags=["remove-input"]
keys = ["area", "year", "sex", "age"]
found, true = (x.astype({"area": str, "sex": str}).set_index(keys) for x in (census, simulated))
assert found["population"].to_dict() == true["population"].to_dict()

# %% [markdown]
# Compare the number of areas and people with what the statistical office announced. The result has
# one row for each area, year, sex and age group:

# %%
census.head(3)

# %% [markdown]
# ## When the reader stops
#
# A wrong count that passes unnoticed is worse than a refusal. Suppose that the office had withheld one
# count, which SIDRA marks with an `X`:

# %% tags=["hide-input"]
lines = exports[1].read_text(encoding="utf-8-sig").splitlines()
lines[7] = lines[7].rpartition(";")[0] + ";X"
withheld = folder / "withheld.csv"
withheld.write_text("\n".join(lines), encoding="utf-8")
try:
    read_table(withheld)
except InputError as refusal:
    show([refusal])

# %% [markdown]
# Each message names the file, the place and the cure. The cure is often one of these options, which
# `convert`, `project`, `households` and `build` all take:
#
# | When | Add |
# |---|---|
# | The file gives no year | `--year 2022` |
# | A header is unknown | `--column population=v0001` or `--column area=Zona` |
# | Two sheets hold rival tables | `--sheet Municípios` |
# | `1.234` could be read either way | `--decimal comma` or `--decimal point` |
# | The text is in an unusual encoding | `--encoding cp1251` |
#
# {ref}`table_format` has all the rules. If a control needs one of these options, `convert` it first.
#
# ## Choose the control
#
# For the municipalities of a state, give IBGE's projection workbook as it comes, from the revision of
# 2013, 2018 or 2024. The codes in the census tell which state to take. For other areas, the least that
# will do is a total for some years. The years between are interpolated.
#
# Start the control at the earlier census or before it if you can. The censuses are scaled to it, so
# that a difference in undercount is not read as growth ({ref}`new_census`).

# %%
control = pd.read_csv(bundled.EXAMPLE / "control.csv")
every_fifth = control.query("year % 5 == 0")
totals = every_fifth.groupby("year", as_index=False)["population"].sum()
totals.head(3)

# %% [markdown]
# ## Project
#
# The command and the Python call do the same work. Both warn that a control of totals says nothing
# about ages; {ref}`ex-own_data-control` measures what that costs.
#
# ```console
# municipop project --census simulated2010.csv --census simulated2022.csv \
#     --control control.csv --by total --interval 80 --out result.xlsx
# ```

# %%
with journal.keep(quiet=True) as said:
    result = project(exports, totals, by="total", interval=80)
show(said.warnings)
write_table(result, folder / "result.xlsx")
result.query("year == 2050").head(3)

# %% tags=["hide-input"]
counted = census.groupby(["name", "year"])["population"].sum().unstack()
ranked = (counted[2022] / counted[2010]).sort_values().index
chosen = {"Slowest": ranked[0], "Middle": ranked[len(ranked) // 2], "Fastest": ranked[-1]}

fig, axes = plt.subplots(1, 3, figsize=(7, 2.7))
for ax, (rank, name) in zip(axes, chosen.items(), strict=True):
    path = result[result["name"] == name]
    ax.fill_between(path["year"], path["low"], path["high"], color=BLUE, alpha=0.2, lw=0)
    ax.plot(path["year"], path["population"], color=BLUE)
    ax.plot(counted.columns, counted.loc[name], "o", color=INK, markersize=4)
    top = max(path["high"].max(), counted.loc[name].max())
    ax.set(title=f"{rank}: {name}", ylim=(0, 1.08 * top), xticks=[2010, 2030, 2050])
    ax.yaxis.set_major_formatter(THOUSANDS)
axes[0].set_ylabel("People")
figure(
    fig,
    "fig-own_data-paths",
    "Three simulated areas, ranked by their growth between the censuses: the two counts (dots), "
    "the projection (line) and its 80% interval (band).",
)

# %% tags=["remove-input"]
in_2050 = result.query("year == 2050")["population"].sum()
assert in_2050 == totals.query("year == 2050")["population"].item()
prose(f"""
In 2050 the {len(counted)} areas add up to {in_2050:,} people, which is the control to the person.
{{numref}}`fig-own_data-paths` shows three of them. The default method is the blend
({{ref}}`which_method`). Its constants and its intervals come from Brazil's municipalities, so treat the
bands as a rough guide for districts, or for another country.

The workbook's second sheet records the version, the method, the parameters and the hash of each file.
For a page of figures and words about your areas, in HTML and PDF, give the same files to `build`:
""")

# %% [markdown]
# ```console
# municipop build --census census.csv --control control.csv --out report
# ```
#
# Two more things may matter with real data. If an area was split or renamed between the censuses, the
# package names it and asks for a {ref}`crosswalk <table_format-crosswalk>`. If your censuses were not
# taken near the middle of the year, give their dates with `--census-dates`.
#
# ## Ask IBGE's API instead
#
# `download` gets a census of municipalities by sex and age, or a count of their households, and writes
# a tidy table.
#
# ```console
# municipop download --year 2010 --state RN --out census2010.csv
# municipop download --year 2022 --state RN --households --out households2022.csv
# ```
#
# It knows the tables of the censuses up to 2022, and `--table` names any other. It asks for one state
# at a time, tries each request three times at most, and writes nothing unless all of them succeed.
#
# ```{warning}
# `download` has not been tried on IBGE's live service. It was written from recorded replies and tested
# against a local stand-in. If the service turns it away, export the table from SIDRA and use `convert`.
# ```
#
# ## Exercises
#
# ```{exercise} Subtotals and unknown ages
# :label: ex-own_data-subtotals
#
# A made-up export for one village has these rows: `Total`, 1,020; `Menos de 1 ano`, 20; `0 a 4 anos`,
# 100; sixteen more groups, from `5 a 9 anos` to `80 anos ou mais`, with 900 people between them; and
# `Idade ignorada`, 20. How many children under five should the tidy table show? Work it out by hand,
# then ask the reader.
# ```
#
# ```{solution-start} ex-own_data-subtotals
# :class: dropdown
# ```
#
# The infants are already among the 100, so the known ages hold 1,000 people. The 20 of unknown age are
# shared in proportion, which gives $100 \times 1020 / 1000 = 102$.

# %%
ages = {f"{x} a {x + 4} anos": 58 for x in range(5, 80, 5)} | {"80 anos ou mais": 30}
ages |= {"Total": 1020, "Menos de 1 ano": 20, "0 a 4 anos": 100, "Idade ignorada": 20}
village = read_table(pd.DataFrame({"Idade": ages.keys(), "2022": ages.values()}))
village.head(2).round(1)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} A poorer control
# :label: ex-own_data-control
#
# We gave the control as totals for every fifth year, although the simulated state has one by sex and
# age for every year. What does the poorer control cost? Project 2048 with each, and compare the areas'
# totals and their people aged 65 and over.
# ```
#
# ```{solution-start} ex-own_data-control
# :class: dropdown
# ```

# %%
with journal.keep(quiet=True):
    poor, rich = (project(census, given, years=[2048]) for given in (totals, control))
gaps = {}
for label, youngest in {"Everyone": 0, "Aged 65 and over": 65}.items():
    one, other = (x[x["age"] >= youngest].groupby("area")["population"].sum() for x in (poor, rich))
    gaps[label] = 100 * (one / other - 1).abs()

# %% tags=["remove-input"]
summary = pd.DataFrame(gaps).agg(["median", "max"]).T.rename_axis("People")
table(
    summary.set_axis(["Median area (%)", "Worst area (%)"], axis=1),
    "tab-own_data-control",
    "Difference in 2048 between projections of the simulated areas under the two controls.",
    ".1f",
)
assert summary.loc["Everyone", "max"] < summary.loc["Aged 65 and over", "median"]
prose("""
The totals hardly change, and the old change more. With totals alone, the ages can only follow the two
censuses. That costs little here, because the simulated state's rates never change. Where fertility is
falling or lives are lengthening it costs more, so to plan schools or care, look for a control by age.
""")
scratch.cleanup()

# %% [markdown]
# ```{solution-end}
# ```
