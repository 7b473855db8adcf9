"""Replaces the set of outputs in a folder as a whole, or leaves the last good set."""

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from bimcap.errors import InputError
from bimcap.messages import msg

MANIFEST = ".bimcap-files.json"
SCRATCH_PREFIX = ".bimcap-scratch-"
# It goes first and comes last, so a folder that has it holds one whole set, even after a power cut.
SEAL = "results.json"


@contextmanager
def staged(folder: Path, inputs: Sequence[Path] = ()) -> Iterator[Path]:
    """Yields a scratch folder to write into. When the block ends well, its files replace those of the last run."""
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    scratch = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=SCRATCH_PREFIX, dir=folder))
        (scratch / "new").mkdir()
        yield scratch / "new"
        with _uninterrupted():
            _swap(folder, scratch, inputs)
        for left_by_a_kill in folder.glob(SCRATCH_PREFIX + "*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
    except OSError as error:
        raise InputError(
            msg(
                "The outputs could not be written ({cause}); those of the last run are unchanged.", cause=_cause(error)
            ),
            msg("Close them in other programs, free some disk space, or choose another folder with --out."),
            folder,
        ) from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        for path in made:
            with suppress(OSError):
                path.rmdir()


def refuse_to_overwrite(targets: Sequence[Path], inputs: Sequence[Path]) -> None:
    for target in targets:
        if _is_one_of(target, inputs):
            raise InputError(
                msg("An output would overwrite this input."), msg("Write the outputs somewhere else."), target
            )


def _swap(folder: Path, scratch: Path, inputs: Sequence[Path]) -> None:
    """All the old files leave before any new one arrives, so old and new are never seen together."""
    new = sorted(
        path.relative_to(scratch / "new").as_posix() for path in (scratch / "new").rglob("*") if path.is_file()
    )
    refuse_to_overwrite([folder / name for name in new], inputs)
    if blocked := next((name for name in new if (folder / name).is_dir()), None):
        raise IsADirectoryError(0, "a folder is in the way", blocked)
    ours = sorted({*_manifest(folder), *new}, key=lambda name: (name != SEAL, name))
    old = [name for name in ours if (folder / name).is_file() and not _is_one_of(folder / name, inputs)]
    # Written before anything moves, since a full disk may refuse them.
    for stage, names in (("during", ours), ("after", new)):
        (scratch / stage).write_text(json.dumps(names, indent=0), "utf-8")
    moves = [(folder / name, scratch / "old" / name) for name in old]
    moves += [(scratch / "new" / name, folder / name) for name in sorted(new, key=lambda name: name == SEAL)]
    for parent in {target.parent for _, target in moves}:
        parent.mkdir(parents=True, exist_ok=True)
    (scratch / "during").replace(folder / MANIFEST)
    _move_all_or_none(moves)
    (scratch / "after").replace(folder / MANIFEST)
    with suppress(OSError):
        (folder / "drawings").rmdir()


def _move_all_or_none(moves: list[tuple[Path, Path]]) -> None:
    for done, (source, target) in enumerate(moves):
        try:
            source.replace(target)
        except OSError:
            for earlier_source, earlier_target in reversed(moves[:done]):
                earlier_target.replace(earlier_source)
            raise


def _manifest(folder: Path) -> list[str]:
    """The files that the last run wrote. A damaged list, or a name that leads out of the folder, counts for nothing."""
    try:
        names = json.loads((folder / MANIFEST).read_text("utf-8"))
        return [name for name in names if (folder / name).resolve().is_relative_to(folder.resolve())]
    except (OSError, ValueError, TypeError):
        return []


def _is_one_of(path: Path, inputs: Sequence[Path]) -> bool:
    return path.exists() and any(each.exists() and path.samefile(each) for each in inputs)


def _cause(error: OSError) -> str:
    name = Path(os.fsdecode(error.filename)).name if isinstance(error.filename, str | bytes) else ""
    return ": ".join(filter(None, (name, error.strerror or str(error))))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
