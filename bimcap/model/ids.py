"""GlobalIds that are the same in every run."""

import hashlib

_IFC_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"


def stable_guid(*parts: str) -> str:
    number = int.from_bytes(hashlib.blake2b("\0".join(("bimcap", *parts)).encode(), digest_size=16).digest())
    return "".join(_IFC_DIGITS[number >> shift & 63] for shift in range(126, -1, -6))
