"""The choices that a user can make within a method."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

TableLike: TypeAlias = pd.DataFrame | str | Path


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the method. A method lists those it honours in its ``OPTIONS``."""

    prior: str | None = None  # none, state, region or neighbours
    fertility_index: bool | None = None
    births: TableLike | None = None
    form: str | None = None  # stable or paper
    nested: bool | None = None
    scenario: TableLike | None = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}
