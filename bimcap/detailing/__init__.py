"""Chooses and places the bars of a design, and measures a cage against one."""
