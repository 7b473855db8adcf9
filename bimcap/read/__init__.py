"""Readers: IFC models, load tables and TOML files."""
