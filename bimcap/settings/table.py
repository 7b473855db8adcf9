"""What every table of settings shares."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, Strict

# Strict, so that `true` or "30" is never taken for a number. Whole numbers are still accepted.
Number = Annotated[float, Strict()]
SizeCm = Annotated[Number, Field(ge=1, le=5000)]
PlaceCm = Annotated[Number, Field(ge=-10_000, le=10_000)]
Force = Annotated[Number, Field(ge=-1e7, le=1e7)]
Capacity = Annotated[Number, Field(gt=0, le=1e7)]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
