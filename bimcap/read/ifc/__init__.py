"""Reads anybody's IFC model into a Survey."""
