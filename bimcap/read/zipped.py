"""Unpacks a user's ZIP archive without trusting the sizes that it declares."""

import zipfile
from pathlib import Path

from bimcap.errors import InputError
from bimcap.messages import msg

_MOST_SWELLING = 200  # models and workbooks pack by 5 to 50 times
_HARMLESS_BYTES = 20 * 1024**2


def check_swelling(path: Path, packed_bytes: int, unpacked_bytes: int) -> None:
    if unpacked_bytes > max(_HARMLESS_BYTES, _MOST_SWELLING * packed_bytes):
        problem = msg("The archive unpacks to over {limit} times its size, as no real file does.", limit=_MOST_SWELLING)
        raise InputError(problem, msg("Check that it is the right file, and take out what is not needed."), path)


def open_member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipExtFile:
    """Only deflate, the usual method, can be stopped at a given size."""
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(name)
    stream = archive.open(name)
    assert isinstance(stream, zipfile.ZipExtFile)
    return stream


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than it declares. `ZipFile.read` would unpack up to 1 GiB before it compared."""
    with open_member(archive, name) as stream:
        return stream.read(archive.getinfo(name).file_size)
