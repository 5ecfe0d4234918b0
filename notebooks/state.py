# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
#   needs_sources: true
# ---

# %% [markdown]
# # {{ state_name }}

# %% tags=["parameters"]
# The template of every state's page. `municipop build` fills in the title and sets these.
state = "RN"
censuses = [2010, 2022]
revision = 2024
horizon = 2050
census = []  # files that hold a census of your own
control = None  # a file to use instead of IBGE's revision
crosswalk = None
households = []  # files that hold counts of households
census_dates = None  # as ["2022-08-01", "2030-08-01"]
reading = None  # options of `municipop.read_table`, for the census files

# %% tags=["remove-input"]
from municipop import SourceUnavailable
from municipop.outlook import papers, sections
from municipop.outlook.results import outlooks

try:
    (outlook,) = outlooks(
        state,
        censuses,
        revision,
        horizon,
        census,
        control,
        crosswalk,
        households,
        census_dates,
        reading,
    )
except SourceUnavailable:
    outlook = None

if outlook is None:
    papers.show(state)
else:
    sections.summary(outlook)
    sections.where(outlook)
    sections.ages(outlook)
    sections.methods(outlook)
    sections.households(outlook)
    sections.warnings(outlook)
    sections.downloads(outlook)
