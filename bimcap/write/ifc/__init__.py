"""reinforced.ifc: the source's own bytes, followed by our instances."""
