"""Settings of the sheets."""

from typing import Literal

from bimcap.settings.table import Table


class Drawings(Table):
    paper: Literal["A0", "A1", "A2", "A3"] = "A1"
