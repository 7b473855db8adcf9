"""The frozen values that pass between stages. Metres, kN and radians, unless a name carries another unit."""
