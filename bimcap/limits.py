"""Sizes past which input is refused. Each is well above a real job."""

MODEL_BYTES = 2 * 1024**3  # also once unzipped
TABLE_BYTES = 200 * 1024**2  # also once unzipped
TOML_BYTES = 5 * 1024**2
LOAD_ROWS = 1_000_000
CASES_PER_CAP = 1000
PILES_PER_CAP = 64
COLUMNS_PER_CAP = 16
NESTING = 100  # placements, mapped items, booleans and TOML values
