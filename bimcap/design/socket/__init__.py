"""A precast column in a smooth socket that is sunk fully into the cap (Carvalho and Canha, 2012)."""

from bimcap.design.socket.pocket import wall_outline
from bimcap.design.socket.seating import Seat, least_height, seat

__all__ = ["Seat", "least_height", "seat", "wall_outline"]
