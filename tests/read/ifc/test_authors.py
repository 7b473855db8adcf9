"""A site gives the foundations that it was meant to have, whoever modelled it."""

import pytest

from bimcap.read.ifc.opening import open_model
from bimcap.read.ifc.survey import survey
from bimcap.settings.elements import Elements
from tests.support.authors import BODIES, CLASSES, METRES, write
from tests.support.sites import Meant, Site

SITES = {
    "columns sunk to the piles": Site().row(0, 1, 2, 4, foot=-0.75),
    "columns on ground beams over the caps": Site().row(0, 1, 2, 4, foot=0.4).ground_beams(0, 0.4),
    "a floor flush with the caps": Site().row(0, 1, 2, 4).floor(-0.2, 0),
    "piles that stand out of their caps": Site().row(1, 2, 4, head=0.3),
    "a flat cap": Site().row(9, depth=0.4),
    "a flat pad": Site().row(0, depth=0.3, pad=3),
    "a steep slope": Site().row(4, 0, 2, 1, rise=9),
    "no caps, and heads far down": Site().row(1, 2, 4, cap=False, head=-1.5),
    "no caps, and heads at the columns' feet": Site().row(1, 2, 4, cap=False, head=0),
    "no caps, and heads over the columns' feet": Site().row(1, 2, 4, cap=False, head=0.5),
    "no caps, and ground beams on the heads": Site().row(1, 2, 4, cap=False, head=-0.4).ground_beams(-0.4, 0),
    "no caps, and a floor on the heads": Site().row(1, 2, 4, cap=False, head=-0.15).floor(-0.15, 0),
    "no caps, beside a basement": Site().foundation(2, 0, level=-9, cap=False).foundation(4, 4, cap=False, length=6),
    "no cap under two columns": Site().foundation(4, 0, cap=False, columns=(-0.52, 0.52)),
    "no caps under close neighbours": Site().foundation(4, 0, cap=False).foundation(4, 2.4, cap=False),
}


def found(path):
    caps = survey([open_model(path)], Elements()).caps
    assert not any(cap.fault for cap in caps)
    first = [round(min(column.section.centre[0] for column in cap.columns), 3) for cap in caps]
    return sorted(
        Meant(x, cap.global_id is not None, len(cap.piles), len(cap.columns))
        for x, cap in zip(first, caps, strict=True)
    )


@pytest.mark.parametrize("classes", CLASSES)
@pytest.mark.parametrize("name", SITES)
def test_under_any_classes(tmp_path, name, classes):
    assert found(write(tmp_path / "model.ifc", SITES[name].prisms, classes)) == SITES[name].meant


@pytest.mark.parametrize("unit", METRES)
@pytest.mark.parametrize("body", BODIES)
def test_with_any_body_and_unit(tmp_path, body, unit):
    site = Site().row(0, 1, 4).foundation(2, 20, cap=False)
    assert found(write(tmp_path / "model.ifc", site.prisms, "proxies", body, unit)) == site.meant


def test_a_deep_cap_on_one_pile_is_not_made_again(tmp_path):
    site = Site().row(1, depth=2.2)
    assert found(write(tmp_path / "model.ifc", site.prisms)) == site.meant


@pytest.mark.parametrize("classes", CLASSES)
@pytest.mark.parametrize("spacing", [1.5, 3])
def test_a_beam_with_piles_between_its_columns_gets_no_caps(tmp_path, classes, spacing):
    site = Site().row(0, 0, 0, cap=False).add("beam", (13, 0.4), 6, 0, -0.6, 0)
    for index in range(round(12 / spacing) + 1):
        site.add("pile", (0.4,), spacing * index, 0, -10, -0.55)
    assert found(write(tmp_path / "model.ifc", site.prisms, classes)) == []


def test_no_cap_is_made_inside_a_block_that_is_too_narrow_to_be_one(tmp_path):
    site = Site().row(2, cap=False).add("cap", (1.9, 0.4), 0, 0, -0.8, 0)
    assert all(cap.is_modelled for cap in found(write(tmp_path / "model.ifc", site.prisms)))


def test_a_column_with_a_piles_class_and_section_is_no_pile(tmp_path):
    site = Site().row(4, cap=False).add("column", (0.4,), 6, 0, 0, 3).add("column", (0.2, 0.2), 6, 0, 3, 6)
    assert found(write(tmp_path / "model.ifc", site.prisms, "piles as columns")) == site.meant
