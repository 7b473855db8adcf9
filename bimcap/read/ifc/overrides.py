"""Matches the entries of [elements] with the elements of the model."""

import difflib
from collections import defaultdict
from collections.abc import Callable, Sequence

from bimcap.errors import InputError
from bimcap.messages import msg
from bimcap.read.ifc.entities import text
from bimcap.read.ifc.marks import label_of
from bimcap.read.ifc.scan import Roles
from bimcap.read.ifc.source import Source
from bimcap.settings.elements import Elements

Known = dict[str, list[str]]  # the GlobalIds that each name stands for


def roles_from(elements: Elements, sources: Sequence[Source], shown: Callable[[], Known]) -> Roles:
    """`shown` gives the names that we make, which the user has seen in our output."""
    entries = [(role, entry) for role, listed in elements for entry in listed]
    if not entries:
        return {}
    known = _known(sources, {entry for _, entry in entries})
    if any(entry not in known and text(entry).casefold() not in known for _, entry in entries):
        known = {name.casefold(): ids for name, ids in shown().items()} | known
    roles: Roles = {}
    for role, entry in entries:
        place = f"[elements] {role}"
        if not (matches := known.get(entry) or known.get(text(entry).casefold())):
            near = difflib.get_close_matches(entry.casefold(), known, n=5, cutoff=0.5)
            remedy = msg("Give a GlobalId, a name or a mark, as bimcap inspect lists them.")
            if near:
                remedy = msg("The nearest names in the model are: {names}.", names=", ".join(near))
            raise InputError(msg("No element of the model is called “{name}”.", name=entry), remedy, place=place)
        for global_id in matches:
            if roles.setdefault(global_id, role) != role:  # type: ignore[arg-type]
                problem = msg("“{name}” is also listed under {key}.", name=entry, key=roles[global_id])
                raise InputError(problem, msg("List each element once, by GlobalId if names repeat."), place=place)
    return roles


def _known(sources: Sequence[Source], entries: set[str]) -> Known:
    elements = [(source, element) for source in sources for element in source.model.file.by_type("IfcElement")]
    known: Known = defaultdict(list, {(key := text(element.get_argument(0))): [key] for _, element in elements})
    if not entries <= known.keys():
        for source, element in elements:
            for name in label_of(source, element).aliases:
                known[name.casefold()].append(text(element.get_argument(0)))
    return dict(known)
