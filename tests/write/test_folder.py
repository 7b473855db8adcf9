import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest

from bimcap.errors import InputError
from bimcap.write.folder import MANIFEST, staged

OLD = {"results.json": "old", "schedule.csv": "old", "drawings/01.dxf": "old", "drawings/02.dxf": "old"}
NEW = {"results.json": "new", "schedule.csv": "new", "drawings/01.dxf": "new"}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def publish(folder, files, inputs=()):
    with staged(folder, inputs) as scratch:
        fill(scratch, files)


def visible(folder):
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name: (folder / name).read_text() for name in names if not name.startswith(".")}


def test_a_rerun_removes_our_stale_files_and_nobody_elses(tmp_path):
    theirs = {"notes.txt": "mine", "drawings/03.dxf": "mine"}
    publish(tmp_path, OLD)
    fill(tmp_path, theirs)
    publish(tmp_path, NEW)
    assert visible(tmp_path) == NEW | theirs
    assert [path.name for path in tmp_path.glob(".*")] == [MANIFEST]


@pytest.mark.parametrize(
    ("fault", "seen"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left"), InputError)]
)
def test_a_fault_while_writing_leaves_the_last_set(tmp_path, fault, seen):
    publish(tmp_path, OLD)
    with pytest.raises(seen), staged(tmp_path) as scratch:
        fill(scratch, NEW)
        raise fault
    assert visible(tmp_path) == OLD
    assert [path.name for path in tmp_path.glob(".*")] == [MANIFEST]


def test_a_first_run_that_fails_leaves_no_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt), staged(tmp_path / "a" / "out"):
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("held", OLD)
def test_a_file_held_open_leaves_the_last_set_and_is_named(tmp_path, monkeypatch, held):
    publish(tmp_path, OLD)
    move = Path.replace

    def as_on_windows(source, target):
        if source == tmp_path / held:
            raise PermissionError(errno.EACCES, "used by another process", str(source))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=Path(held).name):
        publish(tmp_path, NEW)
    assert visible(tmp_path) == OLD


KILLED_AT_A_MOVE = """
import os, sys
from pathlib import Path
from tests.write.test_folder import NEW, publish
move, left = Path.replace, int(sys.argv[2])
def counted(source, target):
    global left
    left -= 1
    if left < 0:
        os._exit(9)
    return move(source, target)
Path.replace = counted
publish(Path(sys.argv[1]), NEW)
"""


@pytest.mark.parametrize("moves", [0, 2, 5, 7, 8])
def test_a_kill_never_mixes_two_sets_and_the_next_run_mends_the_folder(tmp_path, moves):
    publish(tmp_path, OLD)
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_AT_A_MOVE, tmp_path, str(moves)], cwd=Path(__file__).parents[2]
    )
    assert killed.returncode == 9
    left = visible(tmp_path)
    assert len(set(left.values())) <= 1
    assert "results.json" not in left or left in (OLD, NEW)
    publish(tmp_path, NEW)
    assert visible(tmp_path) == NEW
    assert [path.name for path in tmp_path.glob(".*")] == [MANIFEST]


def test_an_input_is_neither_overwritten_nor_removed(tmp_path):
    publish(tmp_path, OLD)
    with pytest.raises(InputError, match="overwrite"):
        publish(tmp_path, NEW, [tmp_path / "schedule.csv"])
    assert visible(tmp_path) == OLD
    publish(tmp_path, {"results.json": "new"}, [tmp_path / "schedule.csv"])
    assert visible(tmp_path) == {"results.json": "new", "schedule.csv": "old"}


def test_a_manifest_cannot_lead_out_of_the_folder(tmp_path):
    fill(
        tmp_path, {"thesis.txt": "mine", f"out/{MANIFEST}": json.dumps(["../thesis.txt", str(tmp_path / "thesis.txt")])}
    )
    publish(tmp_path / "out", NEW)
    assert (tmp_path / "thesis.txt").read_text() == "mine"
