"""Duchesne's method with this book's defaults."""

from municipop.methods.arrays import Floats, Integers
from municipop.projection.cohort import Settings, project_ages
from municipop.projection.inputs import Inputs
from municipop.projection.options import Options

OPTIONS = ("prior", "fertility_index", "births")


def run(inputs: Inputs, years: Integers, options: Options) -> Floats:
    return project_ages(inputs, years, Settings(**options.given()))
