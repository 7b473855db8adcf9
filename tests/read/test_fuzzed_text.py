"""Damaged load tables and TOML end in an InputError or a result. BIMCAP_FUZZ_ROUNDS makes the run longer."""

import io
import math
import os
import random
import re
import zipfile

import openpyxl
import pytest

from bimcap.errors import InputError
from bimcap.messages import Language
from bimcap.read.toml import read_cap, read_config
from tests.support.load_tables import read_table
from tests.support.outside import ROOT

ROUNDS = int(os.environ.get("BIMCAP_FUZZ_ROUNDS", "120"))
SCRAPS = (
    *",;\t\n\r\"'=[]{}.-\\ \0", "", "nan", "1e999", "-0", "9" * 400, "1.250", "1,5", "(tf)", "N", "Fz", "Max",
    "P1", "Total", "Vento", "é", "\ufeff", "²", "٣", "true", "1979-05-27", "[[loads]]", "{a=1}",
    "column", "Elem", "Combination",
)  # fmt: skip
TABLES = (
    "column,case,n_kn,mx_knm,my_knm\nP1,G,900,1,2\nP1,Q,100,3,4\nP1,wind,-50,30,0\nP2,G,800.5,0,0\n",
    "Obra\n;G+Q;;G+Q+V;\nPilar;N;Mx;N;Mx\n;tf;tf.m;tf;tf.m\nP01;90,5;1;95;4\nP02;1.090,5;1;1.095;4\n",
    " Elem\tTodas permanentes\t-\tVento (1)\t-\t\n \tFz\tMx\tFz\tMx\n P1\t100,0\t1,0\t9,0\t-7,0\n",
    "Label,Output Case,Case Type,Step Type,FX,FZ\n,,,,kN,kN\nP1,E,Combination,Max,1,900\nP1,E,Combination,Min,-1,400\n",
    'CurrUnits="KN, m, C"\n Joint=P1 OutputCase=DEAD CaseType=LinStatic F1=1 _\n F3=90 M1=3\n',
    "Nome;Carga máx (tf);Carga mín (tf);Mx (kgf.m);\n;;;Positivo;Negativo\nP1;50;30;1000;2000\n",
)
SETTINGS = ({}, {}, {"cases_are": "separate"}, {"force_unit": "tf"}, {"combinations": {"C": {"G": 1.0}}})


def damaged(text, rng):
    parts = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 4)):
        place = rng.randrange(len(parts))
        scrap = rng.choice(SCRAPS if rng.random() < 0.7 else parts)
        parts[place : place + rng.choice([0, 1, 1, 1, 6])] = [scrap]
    return "".join(parts[: None if rng.random() < 0.9 else rng.randrange(len(parts))])


def outcome(read, *arguments, **settings):
    try:
        return read(*arguments, **settings)
    except InputError as error:
        assert error.file is not None
        assert error.text(Language("pt-BR")) != error.text(Language("en"))
        return None


def check_loads(loads):
    if loads is not None:
        assert sorted([*loads.by_column, *loads.missing]) == ["id-P1", "id-P2"]
        assert all(map(str, [*loads.warnings, *loads.missing.values()]))
        for combinations in loads.by_column.values():
            assert any(each.action.n for each in combinations)
            assert all(math.isfinite(value) for each in combinations for value in each.action)
    return loads is not None


@pytest.mark.parametrize("seed", range(len(TABLES)))
def test_text_tables(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "loads.csv"
    texts = (damaged(TABLES[seed], rng).encode(rng.choice(["utf-8", "cp1252"]), "replace") for _ in range(ROUNDS))
    read = [check_loads(outcome(read_table, path, text, **rng.choice(SETTINGS))) for text in texts]
    assert set(read) == {True, False}


def test_workbooks(tmp_path):
    rng, book, source = random.Random(1), openpyxl.Workbook(), io.BytesIO()
    for row in (["column", "n_kn", "mx_knm"], ["P1", 900, 1.5], ["P2", 800, "2,5"]):
        book.active.append(row)
    book.save(source)
    with zipfile.ZipFile(source) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    read = []
    for _ in range(ROUNDS):
        victim, copy = rng.choice([name for name in parts if "sheet" in name or "workbook" in name]), io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, damaged(text, rng) if name == victim else text)
        read.append(check_loads(outcome(read_table, tmp_path / "loads.xlsx", copy.getvalue())))
    assert set(read) == {True, False}


@pytest.mark.parametrize(("read", "pattern"), [(read_config, "bimcap.toml"), (read_cap, "caps/*.toml")])
def test_toml(tmp_path, read, pattern):
    rng, path = random.Random(2), tmp_path / "damaged.toml"
    samples = [re.sub("#.*", "", sample.read_text("utf-8")) for sample in sorted((ROOT / "samples").glob(pattern))]
    results = []
    for _ in range(3 * ROUNDS):
        path.write_text(damaged(rng.choice(samples), rng), "utf-8")
        results.append(outcome(read, path) is not None)
    assert set(results) == {True, False}
