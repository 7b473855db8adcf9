import ast
import re
import string
import tomllib
from pathlib import Path

import pytest

from bimcap.messages import Language, msg

ROOT = Path(__file__).parent.parent
SOURCES = sorted([*(ROOT / "bimcap").rglob("*.py"), *(ROOT / "templates").rglob("*.html")])
SOURCES = [path for path in SOURCES if "blender" not in path.parts and path.name != "messages.py"]
CATALOGUES = {
    path.name: tomllib.loads(path.read_text("utf-8"))
    for path in sorted((ROOT / "templates/locale/pt-BR").glob("*.toml"))
}
PORTUGUESE = {english: text for entries in CATALOGUES.values() for english, text in entries.items()}


def templates_in(path):
    if path.suffix == ".html":
        calls = re.findall(r"""\btr\(\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')""", path.read_text("utf-8"))
        return [ast.literal_eval(call) for call in calls]
    calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
    firsts = [
        call.args[0] for call in calls if getattr(call.func, "id", getattr(call.func, "attr", "")) in ("msg", "tr")
    ]
    assert all(isinstance(first, ast.Constant) for first in firsts), f"{path}: a template is not a literal"
    return [first.value for first in firsts]


def fields(template):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name is not None}


def test_portuguese_turns_the_decimal_mark_of_numbers_but_not_of_names():
    assert Language("pt-BR").say(msg("{name} {size:.1f}", name="B1.2", size=12.5)) == "B1.2 12,5"


def test_a_number_that_rounds_to_zero_has_no_sign():
    assert Language().number(-0.001, ".1f") == "0.0"


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_message_is_translated(path):
    assert [template for template in templates_in(path) if template not in PORTUGUESE] == []


@pytest.mark.parametrize("name", CATALOGUES)
def test_translations_keep_their_fields_and_agree_between_files(name):
    assert [english for english, text in CATALOGUES[name].items() if fields(english) != fields(text)] == []
    assert [english for english, text in CATALOGUES[name].items() if PORTUGUESE[english] != text] == []


def test_no_translation_is_left_over():
    used = {template for path in SOURCES for template in templates_in(path)}
    assert sorted(set(PORTUGUESE) - used) == []
