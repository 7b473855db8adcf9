"""Designs and details the pile caps of an IFC model to NBR 6118."""

__version__ = "0.1.0"
