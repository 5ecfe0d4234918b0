# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   cells_of: state
#   live: true
# ---

# %% [markdown]
# The report on a user's own areas is `state.py`, with the parameters below in place of its own.
# Edit that file, and refresh both. `report.ipynb` holds all the cells.

# %% tags=["parameters"]
census = []  # with no files, the report is on the simulated state
control = None
crosswalk = None
households = []  # files that hold counts of households
census_dates = None  # as ["2022-08-01", "2030-08-01"]
reading = None  # options of `municipop.read_table`, for the census files
censuses = None  # the latest two in the files
horizon = None  # the last year; None is 2050, or the control's last if sooner
as_of = None  # for Brazil's municipalities, the last year of indicators to use
state = None  # a state brings IBGE's censuses and revision, where no file is given
revision = 2024
