"""Names, what the model's properties say, and the user's word in [elements]."""

import random

import pytest
from pytest import approx

from bimcap.errors import InputError
from bimcap.model.foundation import Action
from bimcap.model.survey import GridLine
from tests.support.models import SCHEMAS, Model, reasons, remarks, survey_of, two_pile_cap


def names(model):
    return [(cap.name, *(column.name for column in cap.columns)) for cap in survey_of(model).caps]


@pytest.mark.parametrize(
    ("name", "pset", "key"),
    [
        ("Pilar", "TQS_Padrao", "Titulo"),
        ("Concreto:30 x 40:123456", "Identity Data", "Mark"),
        ("Concreto:30 x 40:123456", "Dados de identidade", "Marca"),
        ("KOLOM", "Tekla Assembly", "Assembly/Cast unit Mark"),
        ("Pilar", "AltoQi_Eberick_Padrão", "Nome"),
    ],
)
def test_marks_name_columns_and_their_missing_caps(name, pset, key):
    model = Model()
    _, column = two_pile_cap(model, modelled=False)
    column.Name = name
    model.properties(column, pset, {key: "P12"})
    assert names(model) == [("B12", "P12")]
    assert name in survey_of(model).caps[0].columns[0].aliases


def test_a_revit_name_with_no_mark_loses_the_size_that_its_type_claims():
    model = Model()
    cap, column = two_pile_cap(model)
    cap.Name, column.Name, column.Tag = "Pile Cap:900 x 900:41", "Column:600 x 600:42", "42"
    assert names(model) == [("Pile Cap 41", "Column 42")]
    assert "42" in survey_of(model).caps[0].columns[0].aliases


def test_a_footing_named_like_its_column_keeps_the_name():
    model = Model()
    model.cap("P3", 1.5, 1.5, 0.5)
    model.column("P3", 0.3, 0.3)
    assert names(model) == [("P3", "P3")]


def test_caps_come_in_natural_order_and_a_made_name_gives_way():
    model = Model()
    two_pile_cap(model, 10, (0, 0))
    two_pile_cap(model, 9, (5, 0))[0].Name = "B2"
    two_pile_cap(model, 2, (10, 0), modelled=False)
    assert names(model) == [("B2", "P9"), ("B2-1", "P2"), ("B10", "P10")]


def test_repeated_names_are_numbered_by_place_whatever_the_order_of_the_file():
    def build(seed):
        model = Model()
        for x in random.Random(seed).sample(range(0, 25, 5), 5):
            cap, column = two_pile_cap(model, at=(x, 0))
            cap.Name, column.Name = "FUND", "KOLOM"
        caps = survey_of(model).caps
        return [(cap.name, cap.columns[0].name, [(pile.name, pile.section) for pile in cap.piles]) for cap in caps]

    assert build(1) == build(2)
    assert [(name, column) for name, column, _ in build(1)] == [(f"FUND-{n}", f"KOLOM-{n}") for n in range(1, 6)]


@pytest.mark.parametrize(
    ("material", "fck"),
    [
        *(("C30", 30), ("CONCRETE/C30/37", 30), ("Concreto C-25", 25), ("concrete_C45_55", 45), ("fck = 35", 35)),
        *(("Concreto 40 MPa", 40), ("Concrete", None), ("PVC30", None), ("Steel 345 MPa", None), ("C250", None)),
    ],
)
def test_concrete_class_from_the_materials_name(material, fck):
    model = Model()
    model.material(two_pile_cap(model)[0], material)
    (cap,) = survey_of(model).caps
    assert cap.fck_mpa == fck
    assert (material in remarks(cap)) == bool(fck)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_strength_from_the_materials_properties_in_the_projects_unit(schema):
    model = Model(schema)
    model.assign_unit(model.si_unit("PRESSUREUNIT", "PASCAL", "KILO"))
    material = model.material(two_pile_cap(model)[0], "Concrete")
    if schema == "IFC2X3":
        model.new("IfcMechanicalConcreteMaterialProperties", Material=material, CompressiveStrength=35_000.0)
    else:
        strength = model.single_value("CompressiveStrength", ("IfcPressureMeasure", 35_000.0))
        model.new("IfcMaterialProperties", "Pset_MaterialConcrete", None, [strength], material)
    assert survey_of(model).caps[0].fck_mpa == 35


@pytest.mark.parametrize(
    ("values", "fck", "cover"),
    [
        ({"StrengthClass": "C40/50", "ConcreteCover": ("IfcPositiveLengthMeasure", 45.0)}, 40, 0.045),
        ({"Classe de concreto": "C-25", "Cobrimento": 4.5}, 25, 0.045),
        ({"fck (kgf/cm²)": 300, "Cobrimento (cm)": "3,5"}, 29.4, 0.035),
        ({"Fck": 30, "Rebar Cover - Bottom Face": "Soil <50 mm>", "Rebar Cover - Top Face": "Air <25 mm>"}, 30, 0.05),
        ({"fck": 3, "Cover": "yes"}, None, None),
    ],
)
def test_class_and_cover_from_properties(values, fck, cover):
    model = Model()
    model.properties(two_pile_cap(model)[0], "Concrete", values)
    (cap,) = survey_of(model).caps
    assert (cap.fck_mpa, cap.cover) == (fck, cover)


@pytest.mark.parametrize(
    ("values", "action"),
    [
        ({"N": ("IfcForceMeasure", 0.9), "My (kN.m)": 25}, Action(900, my=25)),
        ({"Nk (tf)": 100, "Mx": "-2,5 tf.m", "Fx_kN": 12}, Action(980.665, mx=-24.516625, hx=12)),
        ({"n_kn": 750, "hy_kn": -5}, Action(750, hy=-5)),
        ({"N": 900}, None),
        ({"N": "1.250 kN"}, None),
        ({"Fz (kN)": -900}, None),
        ({"N (kN)": 900, "Mx": 30}, None),
    ],
)
def test_loads_from_properties_only_where_unit_and_sign_are_clear(values, action):
    model = Model()
    model.assign_unit(model.si_unit("FORCEUNIT", "NEWTON", "MEGA"))
    model.properties(two_pile_cap(model)[1], "Loads", values)
    (cap,) = survey_of(model).caps
    assert [load.action for load in cap.columns[0].loads] == ([approx(action)] if action else [])
    assert ("The model gives P1 a load" if action else "were not used") in remarks(cap)


def test_grid_lines_once_each_in_the_world():
    model = Model(origin=(100, 0, 0))
    for _storey in range(2):
        model.grid({"1": ((0, -5), (0, 5))}, {"A": ((-5, 2), (5, 2))})
    assert survey_of(model).grid == (GridLine("1", (100, -5), (100, 5)), GridLine("A", (95, 2), (105, 2)))


def test_title_block_fields_without_the_exporters_placeholders():
    model = Model(name="2024-17")
    model.project.LongName = "Edifício Aurora"
    model.site.SiteAddress = model.new("IfcPostalAddress", AddressLines=["Rua A, 10"], Town="Recife")
    assert dict(survey_of(model).project) == {
        "name": "Edifício Aurora",
        "number": "2024-17",
        "address": "Rua A, 10, Recife",
    }
    assert survey_of(Model(name="Undefined")).project == ()


def test_ignored_elements_are_left_out_by_name_id_or_the_name_that_we_made():
    model = Model()
    two_pile_cap(model)
    extra = model.pile(name="Trial pile")
    for entry in ("trial pile", extra.GlobalId):
        found = survey_of(model, ignore=[entry])
        assert (len(found.caps[0].piles), "ignore" in reasons(found)["Trial pile"]) == (2, True)
    assert [pile.section.at for pile in survey_of(model, ignore=["E-1", "Trial pile"]).caps[0].piles] == [
        approx((0.6, 0))
    ]


def test_the_user_makes_a_beam_a_cap_and_a_wall_a_column():
    model = Model()
    model.cap("V1", 9, 0.5, 0.5, kind="IfcBeam")
    model.piles([(-4, 0), (4, 0)], top=-0.45)
    model.column("P1", 0.3, 0.3)
    model.column("W1", 2, 0.15, at=(2, 0), kind="IfcWall")
    (cap,) = survey_of(model, caps=["V1"], columns=["W1"]).caps
    assert (len(cap.piles), [column.incidental for column in cap.columns]) == (2, [False, False])


def test_the_user_makes_a_column_a_pile_and_a_cap_a_footing():
    model = Model()
    model.pile(name="X", kind="IfcColumn", top=0)
    model.column("P1", 0.4)
    two_pile_cap(model, 2, at=(9, 0))
    assert [(cap.name, cap.kind) for cap in survey_of(model).caps] == [("B2", "pile_cap")]
    found = survey_of(model, piles=["X"], footings=["B2"])
    assert [(cap.name, cap.kind, cap.fault) for cap in found.caps] == [
        ("B1", "pile_cap", None),
        ("B2", "footing", None),
    ]


def test_an_entry_that_matches_nothing_or_two_roles_is_an_error():
    model = Model()
    two_pile_cap(model, 12)
    with pytest.raises(InputError, match=r"\[elements\] caps: No element .* “B13”.* B12"):
        survey_of(model, caps=["B13"])
    with pytest.raises(InputError, match="also listed under caps"):
        survey_of(model, caps=["B12"], ignore=["B12"])


def test_a_name_that_says_where_an_element_is_does_not_change_what_it_is():
    model = Model()
    model.piles([(-0.6, 0), (0.6, 0)], name="Estaca do bloco", kind="IfcColumn")
    model.column("Pilar P7 sobre estacas", 0.4, 0.3)
    (cap,) = survey_of(model).caps
    assert (len(cap.piles), "P7" in cap.columns[0].aliases) == (2, True)


def test_columns_that_share_a_global_id_do_not_share_a_load():
    model = Model()
    first, second = (two_pile_cap(model, number, (5 * number, 0))[1] for number in (1, 2))
    second.GlobalId = first.GlobalId
    assert ["no GlobalId of its own" in str(cap.fault) for cap in survey_of(model).caps] == [True, True]
