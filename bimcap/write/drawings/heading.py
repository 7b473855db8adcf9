"""The title of a detail: the caps that share it, what they are, and the stamp of those that fail."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bimcap.messages import Language
from bimcap.write.drawings.lettering import LARGE, SMALL, printable, shortened, wrapped
from bimcap.write.drawings.primitives import Figure, Text, extent, figure, paragraph, rectangle, stacked
from bimcap.write.drawings.style import Scale
from bimcap.write.drawings.subject import Subject
from bimcap.write.drawings.wording import centimetres, column_size, level, pile_size, rectangle_size

_LINES_PER_PANEL = 12


class Title(NamedTuple):
    first: Figure
    again: Figure  # over a continuation
    lists: list[Figure]  # of names and levels, where they are too many for the title


def title_of(subject: Subject, scale: Scale, bars_scale: Scale, room: float) -> Title:
    language, names = scale.language, [printable(name) for name in subject.tops]
    words = [f"{subject.name}:", *(f"{name} =" for name in names[:-1]), names[-1], f"({len(names)}×)"]
    lines, lists = wrapped(words, room, LARGE), list[str]()
    if len(lines) > 2:
        lines, lists = [f"{subject.name} ({len(names)}×)"], wrapped(words, room)
    if subject.common_top is None:
        by_level: dict[str, list[str]] = {}
        for name, top in zip(names, subject.tops.values(), strict=True):
            by_level.setdefault(level(top, language), []).append(name)
        groups = [f"{language.tr('TL')} {top}: {', '.join(same)};" for top, same in by_level.items()]
        lists += wrapped(" ".join(groups).rstrip(";").split(" "), room)
    notes = wrapped(_description(subject, scale, bars_scale), room)
    if len(lists) <= 3:
        notes, lists = notes + lists, []
    chunks = (lists[i : i + _LINES_PER_PANEL] for i in range(0, len(lists), _LINES_PER_PANEL))
    continued = [language.tr("{type} (continued)", type=subject.name)]
    first, again = _heading(subject, scale, room, lines, notes), _heading(subject, scale, room, continued, [])
    return Title(first, again, [paragraph(chunk, room) for chunk in chunks])


def _heading(subject: Subject, scale: Scale, room: float, lines: Sequence[str], notes: Sequence[str]) -> Figure:
    rows = [paragraph(lines, room, LARGE)]
    if notes:
        rows.append(paragraph(notes, room))
    if subject.failures:
        rows.append(_stamp(subject, scale.language, room))
    return stacked(rows, gap=1.5)


def _stamp(subject: Subject, language: Language, room: float) -> Figure:
    reasons = shortened("; ".join(map(language.say, subject.failures)), room - 5)
    texts = [
        Text(language.tr("FAILS ITS CHECKS - NOT FOR CONSTRUCTION"), (0.0, 0.0), 5.0, layer="stamp").within(room - 5),
        Text(reasons, (0.0, -4.5), SMALL, layer="stamp"),
    ]
    return figure([*texts, rectangle("stamp", extent(texts).grown(2.0))])


def _description(subject: Subject, scale: Scale, bars_scale: Scale) -> list[str]:
    language, body, made_of = scale.language, subject.body, subject.concrete
    plan, height = rectangle_size(body.outline, language), centimetres(body.height, language)
    size = f"{plan}×{height}" if plan else f"h={height}"
    phrases = [language.tr("Cap {size}", size=size) if subject.piles else language.tr("Footing {size}", size=size)]
    for size, number in Counter(pile_size(pile, language) for pile in subject.piles).items():
        one, many = (
            language.tr("1 pile {size}", size=size),
            language.tr("{count} piles {size}", count=number, size=size),
        )
        phrases.append(one if number == 1 else many)
    sizes = dict.fromkeys(column_size(column, language) for column in subject.columns)
    phrases += [language.tr("column {size}", size=size) for size in sizes if size]
    phrases += [
        f"C{language.number(made_of.fck_mpa)}",
        language.tr("cover {size}", size=centimetres(made_of.cover, language)),
        language.tr("scale {scale}", scale=str(scale)),
    ]
    if bars_scale != scale:
        phrases.append(language.tr("bars {scale}", scale=str(bars_scale)))
    return [f"{phrase} ·" for phrase in phrases[:-1]] + phrases[-1:]
