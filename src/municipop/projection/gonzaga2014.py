"""Duchesne's method as the annex of Gonzaga, Freire and Morales (2014) shows it to have been run."""

from dataclasses import replace

from municipop.methods.arrays import Floats, Integers
from municipop.projection.cohort import Settings, project_ages
from municipop.projection.inputs import Inputs
from municipop.projection.options import Options
from municipop.tables.cube import coarsen

OPTIONS = ("prior", "fertility_index", "births")
SETTINGS = Settings(prior="state", fertility_index=False, pool_families=True)
AGE_GROUPS = 17  # the last is 80 and over


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    return project_ages(as_in_paper(inputs), years, replace(SETTINGS, **options.given()))


def as_in_paper(inputs: Inputs) -> Inputs:
    """Date the censuses 1 July, and ignore boundary changes other than new municipalities."""
    earlier = inputs.earlier if inputs.earlier_split_only is None else inputs.earlier_split_only
    return replace(
        inputs,
        dates=(inputs.census_years[0] + 0.5, inputs.census_years[1] + 0.5),
        earlier=coarsen(earlier, 2, AGE_GROUPS),
        later=coarsen(inputs.later, 2, AGE_GROUPS),
        control=coarsen(inputs.control, 2, AGE_GROUPS),
    )
