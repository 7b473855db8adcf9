"""Settings of the takeoff."""

from typing import Annotated

from pydantic import Field

from bimcap.settings.table import Number, Table

Price = Annotated[Number, Field(ge=0, le=1e9)]


class Takeoff(Table):
    waste_percent: Annotated[Number, Field(ge=0, le=100)] = 10.0  # of steel
    currency: Annotated[str, Field(max_length=10)] = ""
    steel_price_per_kg: Price | None = None
    concrete_price_per_m3: Price | None = None
    formwork_price_per_m2: Price | None = None
    blinding_price_per_m3: Price | None = None
    pile_price_per_m: Price | None = None
