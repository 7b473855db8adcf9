import zipfile

import pytest

from bimcap import limits
from bimcap.errors import InputError
from bimcap.read.ifc.opening import open_model
from bimcap.read.ifc.survey import survey
from bimcap.settings.elements import Elements
from tests.support.models import Model, reasons, two_pile_cap


@pytest.fixture
def path(tmp_path):
    model = Model("IFC4X3_ADD2")
    two_pile_cap(model)
    return model.save(tmp_path / "model.ifc")


def edit(path, old, new):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new, 1))


def refusal(path):
    with pytest.raises(InputError) as caught:
        open_model(path)
    assert caught.value.file == path
    return str(caught.value)


def found(path):
    return survey([open_model(path)], Elements())


def zipped(path, *names):
    with zipfile.ZipFile(archive := path.with_suffix(".ifczip"), "w", zipfile.ZIP_DEFLATED) as file:
        for name in names:
            file.write(path, name)
    return archive


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    assert "no such model file" in refusal(tmp_path / "none.ifc")
    assert "no such model file" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \n", "empty"),
        (b"%PDF-1.7", "not an IFC file"),
        (b"<?xml version='1.0'?><ifcXML/>", "not an IFC file"),
        (b"PK\x03\x04 broken", "archive is damaged"),
        (b"ISO-10303-21;HEADER;ENDSEC;DATA;ENDSEC;END-ISO-10303-21;", "names no IFC schema"),
    ],
)
def test_what_is_no_model_is_refused(path, data, cause):
    path.write_bytes(data)
    assert cause in refusal(path)


def test_a_cut_off_file_is_refused_with_its_last_line(path):
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:30]))
    assert "line 30: The file is cut off" in refusal(path)


@pytest.mark.parametrize("schema", [b"IFC2X2_FINAL", b"AUTOMOTIVE_DESIGN", b"IFC5"])
def test_another_schema_is_refused_by_name(path, schema):
    edit(path, b"IFC4X3_ADD2", schema)
    assert f"schema {schema.decode()} is not supported" in refusal(path)


@pytest.mark.parametrize("schema", [b"IFC4X1", b"IFC4X2", b"IFC4X3", b"IFC4X3_RC4", b"IFC4X3_ADD1", b"ifc4x3_tc1"])
def test_withdrawn_schemas_open_and_keep_their_name_for_saving(path, schema):
    edit(path, b"IFC4X3_ADD2", schema)
    assert open_model(path).step == path.read_bytes()
    assert len(found(path).caps[0].piles) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_text_editor_opens(path, encoding):
    expected = found(path)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert found(path) == expected


def test_a_name_in_raw_accented_bytes_does_not_stop_the_model(path):
    edit(path, b"'B1'", "'Fundação 1'".encode("cp1252"))
    assert found(path).caps[0].name.startswith("Funda")


def test_comments_with_quotes_and_brackets_are_passed_over(path):
    edit(path, b"DATA;", b"DATA; /* the engineer's ( note; */")
    edit(path, b"'B1'", b"'B1 /* ( ; '''")
    assert found(path).caps[0].name == "B1 /* ( ; '"


def test_a_zipped_model_reads_as_the_plain_one(path):
    assert found(zipped(path, "folder/model.IFC", "__MACOSX/._model.ifc")) == found(path)


@pytest.mark.parametrize("names", [("notes.txt",), ("a.ifc", "b.ifc")])
def test_an_archive_must_hold_one_model(path, names):
    assert "not one" in refusal(zipped(path, *names))


def test_the_size_limit_holds_once_unzipped_too(path, monkeypatch):
    archive = zipped(path, "model.ifc")
    monkeypatch.setattr(limits, "MODEL_BYTES", archive.stat().st_size)
    assert "larger than the limit" in refusal(path)
    assert "larger than the limit" in refusal(archive)


@pytest.mark.parametrize("damage", [b"(" * 100_000 + b")" * 100_000, b"('B1'", b"'B1"])
def test_broken_or_endless_brackets_are_refused_with_their_line(path, damage):
    line = path.read_bytes().split(b"'B1'")[0].count(b"\n") + 1
    edit(path, b"'B1'", damage)
    assert f"line {line}: The file is damaged" in refusal(path)


def test_two_entities_of_one_number_are_refused(path):
    edit(path, b"#2=", b"#1=")
    assert "numbered #1" in refusal(path)


def test_an_entity_that_the_parser_drops_is_reported_and_kept(path):
    edit(path, b"DATA;\n", b"DATA;\n#9000=IFCNOSUCHTHING(1);\n")
    model = open_model(path)
    assert model.misread == {9000}
    assert b"IFCNOSUCHTHING" in model.step
    assert "the first is #9000, on line 8" in str(found(path).warnings[0])


def test_an_outline_that_lost_a_corner_is_not_read_as_a_smaller_one(tmp_path):
    model = Model()
    model.element("IfcFooting", "S1", model.prism([(-1, -1), (1, -1), (1.234, 1), (-1, 1)], 0.5), (0, 0, -0.5))
    model.column("P1", 0.3, 0.3, at=(-0.3, -0.3))
    path = model.save(tmp_path / "model.ifc")
    edit(path, b"IFCCARTESIANPOINT((1234.", b"IFCCARTESIANPOINX((1234.")
    assert found(path).caps == ()
    assert "damaged" in reasons(found(path))["S1"]


def test_the_survey_leaves_the_model_as_it_was(path):
    model = open_model(path)
    before = model.file.to_string()
    survey([model], Elements())
    assert model.file.to_string() == before
