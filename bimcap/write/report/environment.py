"""The templates' environment: where they are found, and the functions that they may call."""

import math
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from bimcap.messages import Language, Message
from bimcap.model.bars import ROLE_STYLES
from bimcap.resources import TEMPLATES
from bimcap.write.report import formulas, terms
from bimcap.write.report.calculation import outline_size


@cache
def environment(language: Language, overrides: Path | None) -> Environment:
    folders = [folder / "report" for folder in (overrides, TEMPLATES) if folder]
    jinja = Environment(
        loader=FileSystemLoader(folders, encoding="utf-8-sig"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    plain = cache(language.tr)

    def translate(template: str, /, **values: Any) -> str:
        return language.say(Message(template, tuple(values.items()))) if values else plain(template)

    def fixed(value: float, places: int) -> str:
        return language.number(value, f".{places}f").replace("-", "−")

    jinja.globals |= {"tr": translate, "language": language, "terms": terms, "roles": ROLE_STYLES}
    jinja.filters |= {
        "say": lru_cache(maxsize=4096)(language.say),
        "fixed": fixed,
        "cells": lambda values, places: Markup("".join(["<td>" + fixed(value, places) for value in values])),
        "cm": partial(formulas.centimetres, language=language),
        "numeral": partial(formulas.numeral, language=language),
        "percent": percent,
        "inequality": partial(formulas.inequality, language=language),
        "symbol": formulas.symbol,
        "reference": cache(partial(terms.reference, language=language)),
        "sides": partial(outline_size, language=language),
        "degrees": math.degrees,
        "css_string": css_string,
    }
    return jinja


def percent(ratio: float) -> str:
    """No failure reads as 100 %."""
    if not math.isfinite(ratio):
        return "∞"
    return f"{max(100 * ratio, 101 if ratio > 1 + 1e-9 else 0):.0f}\N{NO-BREAK SPACE}%"


def css_string(text: str) -> str:
    """For the inside of a quoted string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):x} " for letter in text)
