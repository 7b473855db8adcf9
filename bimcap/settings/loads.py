"""What a load table leaves open."""

from typing import Literal

from bimcap.settings.table import Table


class LoadTable(Table):
    axes: Literal["global", "column"] = "global"
