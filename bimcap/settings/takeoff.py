"""Settings of the takeoff."""

from typing import Annotated

from pydantic import Field

from bimcap.settings.table import Number, Table


class Takeoff(Table):
    waste_percent: Annotated[Number, Field(ge=0, le=100)] = 10.0
