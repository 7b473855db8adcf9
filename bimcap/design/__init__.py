"""Reactions, then a module for each method."""
