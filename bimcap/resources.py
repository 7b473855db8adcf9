"""Finds the files of templates/, which an office may override from a folder of its own."""

from pathlib import Path

_INSTALLED = Path(__file__).parent / "templates"
# The wheel holds templates/ inside the package; a checkout holds it beside the package.
TEMPLATES = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parent.parent / "templates"


def template_path(name: str, overrides: Path | None = None) -> Path:
    if overrides is not None and (overrides / name).exists():
        return overrides / name
    return TEMPLATES / name
