"""What a reader loads by name: the papers' tables, the example, and Brazil's pinned sources.

A pinned source is downloaded the first time that it is needed.
"""

from municipop.data.bundled import EXAMPLE, STATES, municipalities, published, state_name
from municipop.data.censuses import CENSUS_DATES, census_totals, load_census, totals_with_ages_2000
from municipop.data.geometry import neighbours
from municipop.data.indicators import atlas, household_counts, indicator
from municipop.data.loading import load
from municipop.data.rates import revision_rates
from municipop.data.regions import urban_shares
from municipop.data.revisions import load_revision, revision_totals, vital_path
from municipop.data.single_ages import single_age_counts
from municipop.projection.inputs import Inputs
from municipop.simulate import simulate

__all__ = [
    "CENSUS_DATES",
    "EXAMPLE",
    "STATES",
    "Inputs",
    "atlas",
    "census_totals",
    "household_counts",
    "indicator",
    "load",
    "load_census",
    "load_revision",
    "municipalities",
    "neighbours",
    "published",
    "revision_rates",
    "revision_totals",
    "simulate",
    "single_age_counts",
    "state_name",
    "totals_with_ages_2000",
    "urban_shares",
    "vital_path",
]
