"""The user's word on what an element of the model is."""

from bimcap.settings.table import Table


class Elements(Table):
    """Each entry is a GlobalId, a name or a mark."""

    caps: tuple[str, ...] = ()
    piles: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
