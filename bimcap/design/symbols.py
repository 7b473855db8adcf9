"""What the symbols in the formulas stand for, so that a checker can see where each number comes from."""

from bimcap.messages import Message, msg
from bimcap.model.checks import Step

_MEANINGS: dict[str, tuple[Message, str]] = {
    "Rd": (msg("Greatest design reaction"), "kN"),
    "Nd": (msg("Design load"), "kN"),
    "Hd": (msg("Design horizontal force"), "kN"),
    "Vd": (msg("Design force beyond the section"), "kN"),
    "Fd": (msg("Design force"), "kN"),
    "s": (msg("Spacing of the piles"), "m"),
    "ac": (msg("Side of the column, as the method takes it"), "m"),
    "cp": (msg("From the column's face to the farthest pile's axis"), "m"),
    "cmax": (msg("From the column to the farthest corner"), "m"),
    "D": (msg("Size of the pile"), "m"),
    "Lb": (msg("Side of the block"), "m"),
    "b": (msg("Width of the section"), "m"),
    "u": (msg("Length of the perimeter"), "m"),
    "Ac": (msg("Area of the column or its collar"), "m²"),
    "Ap": (msg("Area of a pile"), "m²"),
    "Ac0": (msg("Area that is loaded"), "m²"),
    "Ac1": (msg("Like area to which the load can spread"), "m²"),
    "As_t": (msg("Steel of the ties in this direction"), "cm²"),
    "As_p": (msg("Steel that the forces need"), "cm²"),
    "σsd": (msg("Design stress of the main steel"), "MPa"),
    "σcd": (msg("Stress in the rectangular block"), "MPa"),
    "ρ": (msg("Ratio of the required steel"), ""),
    "ρmin": (msg("Least steel"), "%"),
    "β": (msg("Share of the thrusts that these bars take"), ""),
}


def explained(*steps: Step) -> tuple[Step, ...]:
    """The steps, each after a line for any of its symbols that no earlier step gives."""
    lines: list[Step] = []
    known: set[str] = set()
    for step in steps:
        for name, value in step.values:
            if name in _MEANINGS and name not in known:
                label, unit = _MEANINGS[name]
                lines.append(Step(name, "", (), value, unit, label))
                known.add(name)
        lines.append(step)
        known.add(step.symbol)
    return tuple(lines)
