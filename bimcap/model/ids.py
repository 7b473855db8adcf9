"""GlobalIds that are the same in every run."""

import base64
import hashlib

_TO_IFC_DIGITS = bytes.maketrans(
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$",
)


def stable_guid(*parts: str) -> str:
    digest = hashlib.blake2b("\0".join(("bimcap", *parts)).encode(), digest_size=16).digest()
    # Two leading zero bytes make 24 whole digits, of which IFC keeps the last 22.
    return base64.b64encode(b"\0\0" + digest)[2:].translate(_TO_IFC_DIGITS).decode()
