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

# %% [markdown]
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
# Sexes and ages may run down or across, and a large export may come in several files. The reader takes
# text, workbooks, Parquet and DATASUS's DBF files, and looks inside a zip.
#
# To follow the steps without a download, we write the book's simulated state in the shape of two such
# exports. Its areas are not real places.

# %%
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from municipop import (
    InputError,
    data,
    load_census,
    plots,
    project,
    read_table,
    write_table,
)
from municipop.plots import number

scratch = tempfile.TemporaryDirectory()  # removed when Python ends
folder = Path(scratch.name)
simulated = pd.read_csv(data.EXAMPLE / "census.csv")


def export(year):
    """Write one simulated census as SIDRA would, with Brazilian numbers."""
    rows = simulated[simulated["year"] == year]
    rows = rows.assign(sex=rows["sex"].map({"male": "Homens", "female": "Mulheres"}))
    wide = rows.pivot(index=["area", "name", "sex"], columns="age", values="population")
    labels = [f"{x} a {x + 4} anos" for x in range(0, 80, 5)]
    wide.columns = [*labels, "80 anos ou mais"]
    wide.insert(0, "Total", wide.sum(axis=1))
    whole = pd.concat({("", "Total"): wide.groupby("sex").sum()})
    wide = pd.concat([whole, wide]).rename_axis(["Cód.", "Local", "Sexo"])

    body = wide.map(lambda count: f"{count:,}".replace(",", ".")).to_csv(sep=";")
    title = f"População residente simulada, por sexo e idade\nAno - {year}\n"
    path = folder / f"simulated{year}.csv"
    path.write_bytes(f"{title}{body}Fonte: simulação".encode())
    return path


exports = [export(2010), export(2022)]
lines = exports[1].read_text(encoding="utf-8").splitlines()
for line in lines[:7]:
    print(";".join(line.split(";")[:5]))  # the first five columns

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
with plots.messages() as said:
    census = read_table(exports)
plots.prose(said.notes + said.warnings)

# %% [markdown]
# Every row is accounted for: it is counted, or checked as a total, or named in a message. Compare the
# number of areas and people with what the statistical office announced. The result has one row for
# each area, year, sex and age group:
# <!-- check: census.astype({"area": str, "sex": str}).set_index(["area", "year", "sex", "age"])["population"].to_dict() == simulated.set_index(["area", "year", "sex", "age"])["population"].to_dict() -->

# %%
plots.table(census.head(3))

# %% [markdown]
# ## When the reader stops
#
# A wrong count that passes unnoticed is worse than a refusal. Suppose that the office had withheld one
# count, which SIDRA marks with an `X`:

# %%
cells = lines[5].split(";")
cells[-1] = "X"
withheld = folder / "withheld.csv"
withheld.write_bytes("\n".join([*lines[:5], ";".join(cells), *lines[6:]]).encode())

refusals = []
try:
    read_table(withheld)
except InputError as refusal:
    refusals.append(str(refusal))
plots.prose(refusals)

# %% [markdown]
# <!-- check: len(refusals) == 1 and "withheld.csv" in refusals[0] -->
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
# ### A missing municipality
#
# A file may be well formed and still lack a place. The areas are scaled to their control, so the
# missing people would be handed to the others. When the areas are Brazilian municipalities, the package
# therefore holds them against IBGE's register. Here we drop Mossoró from the real census:

# %% tags=["needs-sources"]
refusals = []
try:
    real = load_census(2022, "RN")
    project(real[real["name"] != "Mossoró"], state="RN")
except InputError as refusal:  # without the pinned sources, it says so instead
    refusals.append(str(refusal))
plots.prose(refusals)

# %% [markdown] tags=["needs-sources"]
# Part of a state is fine if your control covers only that part. Your own areas have no register, so for
# them only a total in the file, or a control far from the census, can show that one is missing.
# <!-- check: len(refusals) == 1 and "Mossoró" in refusals[0] -->

# %% [markdown]
# ## Choose the control
#
# For the municipalities of a state, give IBGE's projection workbook as it comes, from the revision of
# 2013, 2018 or 2024. The codes in the census tell which state to take. For other areas, the least that
# will do is a total for some years. The years between are interpolated.
#
# Start the control at the earlier census or before it if you can. The censuses are scaled to it, so
# that a difference in undercount is not read as growth ({ref}`new_census`).

# %%
control = pd.read_csv(data.EXAMPLE / "control.csv")
every_fifth = control.query("year % 5 == 0")
totals = every_fifth.groupby("year", as_index=False)["population"].sum()
plots.table(totals.head(3))

# %% [markdown]
# ## Project
#
# The command and the Python call do the same work. Both warn of the years between, and that a control
# of totals says nothing about ages; {ref}`ex-own_data-control` measures what that costs.
#
# ```console
# municipop project --census simulated2010.csv --census simulated2022.csv \
#     --control control.csv --by total --interval 80 --out result.xlsx
# ```

# %%
with plots.messages() as said:
    result = project(exports, totals, by="total", interval=80)
plots.prose(said.warnings)
write_table(result, folder / "result.xlsx")

in_2050 = result[result["year"] == 2050]
plots.table(in_2050.drop(columns="area").head(3))

# %% tags=["hide-input"]
counted = census.groupby(["name", "year"], observed=True)["population"].sum().unstack()
ranked = (counted[2022] / counted[2010]).sort_values().index

fig, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 2.6))
for ax, name in zip(axes, ranked[[0, -1]], strict=True):
    path = result[result["name"] == name]
    ax.fill_between(path["year"], path["low"], path["high"], color=plots.BLUE, alpha=0.2, lw=0)
    ax.plot(path["year"], path["population"], color=plots.BLUE)
    ax.plot(counted.columns, counted.loc[name], "o", color=plots.INK, markersize=4)
    top = max(path["high"].max(), counted.loc[name].max())
    ax.set(title=name, ylim=(0, 1.08 * top), xticks=[2010, 2030, 2050])
    ax.yaxis.set_major_formatter(plots.THOUSANDS)
axes[0].set_ylabel("People")
plots.figure(
    fig,
    "fig-own_data-paths",
    "The simulated areas that grew least and most between the censuses: the two counts (dots), "
    "the projection (line) and its 80% interval (band).",
)

# %% [markdown]
# In 2050 the {eval}`len(in_2050)` areas add up to {eval}`number(in_2050["population"].sum())` people,
# which is the control to the person. {numref}`fig-own_data-paths` shows two of them. The default method
# is the blend ({ref}`which_method`). Its constants and its intervals come from Brazil's municipalities,
# so treat the bands as a rough guide for districts, or for another country.
# <!-- check: in_2050["population"].sum() == totals.query("year == 2050")["population"].item() -->
#
# The workbook's second sheet records the version, the method, the parameters and the hash of each file.
# For a page of figures and words about your areas, in HTML and PDF, give the same files to `build`:
#
# ```console
# municipop build --census census.csv --control control.csv --out report
# ```
#
# Two more things may matter with real data. If an area was split or renamed between the censuses, the
# package names it and asks for a {ref}`crosswalk <table_format-crosswalk>`. If your censuses were not
# taken near the middle of the year, give their dates with `--census-dates`. For your own
# bands of age, groups of areas or official totals, see {ref}`planning`.

# %% [markdown]
# (own_data-indicators)=
# ## Add what has happened since
#
# Two censuses cannot tell you what changed after the second. A yearly series that follows the people
# can: water meters, pupils or patients on a register. Give it a name of your choice, and say how far to
# read it with `--as-of`.
#
# ```console
# municipop project --census census.csv --control control.csv --by total \
#     --indicator meters=meters.csv --as-of 2028 --out result.csv
# ```
#
# The series needs a figure near each census, and a later one. We make up water meters for the simulated
# areas, one for about every three people. Then a mine opens in one area, and brings a fifth more people
# by 2028. Change `mine` to open it elsewhere.

# %%
true = data.simulate(truth_years=[2028]).true_population().astype({"area": str})
true = true.groupby(["area", "year"])["population"].sum()
mine = "SIM07"
true[mine, 2028] *= 1.2

noise = np.random.default_rng(1).normal(1, 0.01, len(true))
meters = (true / 3 * noise).round().rename("meters").reset_index()
plots.table(meters[meters["area"] == mine])

# %%
in_2028 = {"census": census, "control": control, "by": "total", "years": [2028]}
with plots.messages():
    unaware = project(**in_2028).set_index("area")["population"]
with plots.messages() as said:
    aware = project(**in_2028, indicator={"meters": meters}, as_of=2028)
aware = aware.set_index("area")["population"]
plots.prose([note for note in said.notes if "weight" in note] + said.warnings)

# %% [markdown]
# The package learns the series' weight from the years between the censuses, and warns if it explained
# little. Without the meters, the mine's area is projected at {eval}`number(unaware[mine], -1)` people in
# 2028. With them it has {eval}`number(aware[mine], -1)`, against a simulated truth of
# {eval}`number(true[mine, 2028], -1)`.
# <!-- check: abs(aware[mine] - true[mine, 2028]) < abs(unaware[mine] - true[mine, 2028]) / 2 -->
#
# This has been tested on simulated areas only. A real series can jump for reasons of its own, as when a
# network reaches a new village, and that would be read as growth. For Brazil's municipalities, `--as-of`
# alone brings in births, deaths and turnout, whose weights were fitted on real censuses.

# %% [markdown]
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
with plots.messages():
    village = read_table(pd.DataFrame({"Idade": ages.keys(), "2022": ages.values()}))
plots.table(village.head(2))

# %% [markdown]
# The reader agrees.
# <!-- check: np.isclose(village["population"].iloc[0], 102) -->
#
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
with plots.messages():
    poor = project(census, totals, years=[2048])
    rich = project(census, control, years=[2048])

gaps = pd.DataFrame()
for label, youngest in {"Everyone": 0, "Aged 65 and over": 65}.items():
    one = poor[poor["age"] >= youngest].groupby("area", observed=True)["population"]
    other = rich[rich["age"] >= youngest].groupby("area", observed=True)["population"]
    gaps[label] = (one.sum() / other.sum() - 1).abs()
summary = pd.DataFrame({"Median area": gaps.median(), "Worst area": gaps.max()})

# %% tags=["remove-input"]
plots.table(
    summary.rename_axis("People"),
    "tab-own_data-control",
    "Difference in 2048 between projections of the simulated areas under the two controls.",
    ".1%",
)

# %% [markdown]
# The totals hardly change, and the old change more. With totals alone, the ages can only follow the two
# censuses. That costs little here, because the simulated state's rates never change. Where fertility is
# falling or lives are lengthening it costs more, so to plan schools or care, look for a control by age.
# <!-- check: summary.at["Everyone", "Worst area"] < summary.at["Aged 65 and over", "Median area"] < 0.05 -->
#
# ```{solution-end}
# ```
