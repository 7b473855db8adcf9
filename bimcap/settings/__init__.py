"""The tables of bimcap.toml and of a cap by hand. Keys carry their units."""
