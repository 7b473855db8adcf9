"""The user's word on what an element of the model is."""

from bimcap.settings.table import Table


class Elements(Table):
    """Each entry is a GlobalId, a name or a mark, and applies to every element that bears it."""

    caps: tuple[str, ...] = ()
    footings: tuple[str, ...] = ()  # spread footings: piles under them are left out
    piles: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
