# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# (report)=
# # A projection of your areas

# %% tags=["parameters"]
# The template of the report. `municipop build --census FILE --control FILE` sets these.
census = []  # with no files, the report is on the simulated state that comes with the package
control = None
crosswalk = None
households = []  # files that hold counts of households
census_dates = None  # as ["2022-08-01", "2030-08-01"]
reading = None  # options of `municipop.read_table`, for the census files
censuses = None
horizon = None

# %% tags=["remove-input"]
from municipop.data.bundled import EXAMPLE
from municipop.outlook import sections
from municipop.outlook.results import outlooks
from municipop.plots.display import prose

if not census:
    census, control = [EXAMPLE / "census.csv"], EXAMPLE / "control.csv"
(outlook,) = outlooks(
    censuses=censuses,
    horizon=horizon,
    census=census,
    control=control,
    crosswalk=crosswalk,
    households=households,
    census_dates=census_dates,
    reading=reading,
)

if outlook.areas["name"].str.startswith("Simulated").all():
    prose("**These areas are simulated. None is a real place.**")
sections.summary(outlook)
sections.where(outlook)
sections.ages(outlook)
sections.methods(outlook)
sections.households(outlook)
sections.warnings(outlook)
sections.provenance(outlook)
sections.downloads(outlook)
