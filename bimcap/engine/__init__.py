"""The loop above design and detailing: sizes, remedies, types and proposed piles."""
