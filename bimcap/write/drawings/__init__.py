"""The foundation plan and the detail sheets, as DXF and PDF."""
