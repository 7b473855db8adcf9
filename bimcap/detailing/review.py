"""Holds a cage against a design. It measures the bars, and trusts nothing of how they were placed."""

from collections.abc import Iterator, Sequence

from bimcap.detailing import measure
from bimcap.detailing.columns import started_columns
from bimcap.detailing.concrete import Concrete
from bimcap.detailing.demand import MESH_NEEDS, Demand, MeshNeed
from bimcap.detailing.fit import PRACTICE, bars_of, fit_checks, rule
from bimcap.detailing.main_steel import End, Found, MainSteel
from bimcap.detailing.plan import Heading
from bimcap.detailing.rules import WIDEST_SPACING, Rules
from bimcap.detailing.straights import Straight, straights_of
from bimcap.messages import Message, msg
from bimcap.model import geometry
from bimcap.model.bars import Cage, Role
from bimcap.model.checks import Check, Step, step, worst_of_each
from bimcap.model.design import Design, Need, Requirement
from bimcap.model.foundation import Body, Foundation
from bimcap.model.solution import CageReview
from bimcap.nbr6118 import anchorage

TITLES = {
    Need.MESH_X: msg("Bottom mesh steel along x"),
    Need.MESH_Y: msg("Bottom mesh steel along y"),
    Need.TOP_X: msg("Top mesh steel along x"),
    Need.TOP_Y: msg("Top mesh steel along y"),
    Need.SUSPENSION: msg("Suspension steel between the piles"),
    Need.SKIN: msg("Skin steel on each side"),
    Need.STIRRUPS: msg("Stirrup legs on each side"),
    Need.SPLITTING_X: msg("Splitting hoops along x"),
    Need.SPLITTING_Y: msg("Splitting hoops along y"),
    Need.STRUT_SPLITTING: msg("Splitting hoops across a strut"),
    Need.HANGER: msg("Hangers over a pile in tension"),
    Need.COLLAR_HOOPS: msg("Hoops of the collar"),
    Need.SOCKET_HOOPS: msg("Main hoops of the socket"),
    Need.SOCKET_UPRIGHTS: msg("Main uprights of the socket"),
    Need.SOCKET_SECONDARY_HOOPS: msg("Secondary hoops of the socket"),
    Need.SOCKET_SECONDARY_UPRIGHTS: msg("Secondary uprights of the socket"),
}


def review(foundation: Foundation, body: Body, design: Design, cage: Cage) -> CageReview:
    inspection = _Inspection(foundation, body, design, cage)
    checks = [
        *inspection.tie_checks(),
        *inspection.mesh_checks(),
        *inspection.other_steel_checks(),
        *inspection.depth_checks(),
        *inspection.anchorage_checks(),
        *inspection.starter_checks(),
        *inspection.spacing_checks(),
        *fit_checks(cage, Concrete(foundation, body, design.socket), inspection.rules),
    ]
    return CageReview(
        tuple(found.area_cm2 for found in inspection.ties), worst_of_each(checks), _warnings(foundation, design)
    )


def _warnings(foundation: Foundation, design: Design) -> tuple[Message, ...]:
    found = []
    if started_columns(foundation) and not foundation.settings.starters.diameter_mm:
        found.append(
            msg("The anchorage of the column's starters was not checked. Give [starters] diameter_mm to check it.")
        )
    if any(each.need == Need.HANGER for each in design.requirements):
        found.append(
            msg(
                "The bars of each pile in tension must rise between its hangers and lap with them. "
                "They are not detailed here."
            )
        )
    return tuple(found)


class _Inspection:
    def __init__(self, foundation: Foundation, body: Body, design: Design, cage: Cage) -> None:
        self.foundation, self.body, self.design = foundation, body, design
        self.rules, self.demand = Rules(foundation), Demand(foundation, body, design)
        self.parts: dict[Role, list[Straight]] = {role: [] for role in Role}
        for mark in cage.marks:
            self.parts[mark.role] += straights_of(mark.role, bars_of(mark), self.rules.round_hooks)
        self.main = MainSteel(self.demand, self.rules, self.parts)
        self.ties = self.main.ties()
        needs = [self.demand.mesh(face, heading) for face in MESH_NEEDS for heading in self.demand.axes]
        self.meshes = [(need, self.main.mesh(need)) for need in needs]
        self.skin_cm2, self.skin_gap = (
            measure.skin(self.demand, self.parts[Role.SKIN] + self.parts[Role.SPLITTING])
            if foundation.piles
            else (0.0, 0.0)
        )

    # Areas

    def tie_checks(self) -> Iterator[Check]:
        for tie, found in zip(self.design.ties, self.ties, strict=True):
            if tie.face == "bottom":
                yield _steel(
                    "tie_steel", msg("Steel in a tie's band"), tie.required_cm2, found.area_cm2, "NBR 6118, 22.7.4.1.1"
                )
            else:
                credit = self.demand.top_tie_credit(found.depth or 0.0, self.design.effective_depth)
                yield _steel(
                    "top_tie_steel",
                    msg("Steel in a top tie's band"),
                    tie.required_cm2,
                    found.area_cm2,
                    "NBR 6118, 22.3",
                    credit,
                )

    def mesh_checks(self) -> Iterator[Check]:
        for need, found in self.meshes:
            if (source := need.source) and need.area_cm2 > 0:
                yield _steel(
                    f"{source.need}_steel",
                    TITLES[source.need],
                    need.area_cm2,
                    found.area_cm2,
                    source.reference,
                    self._credit(need, found),
                )

    def _credit(self, need: MeshNeed, found: Found) -> float:
        if need.face == "bottom" or not need.is_main or len(self.foundation.piles) == 1:
            return 1.0
        return self.demand.top_mesh_credit(found.depth or 0.0, self.design.effective_depth)

    def other_steel_checks(self) -> Iterator[Check]:
        meshes = {need for pair in MESH_NEEDS.values() for need in pair}
        for each in self.design.requirements:
            if each.need not in meshes and each.area_cm2 > 0:
                unit = "cm²/m" if each.need == Need.STIRRUPS else "cm²"
                yield _steel(
                    f"{each.need}_steel",
                    TITLES[each.need],
                    each.area_cm2,
                    self._provided(each),
                    each.reference,
                    unit=unit,
                )

    def _provided(self, requirement: Requirement) -> float:
        parts, demand, index = self.parts, self.demand, requirement.index or 0
        match requirement.need:
            case Need.SUSPENSION:
                return measure.suspension_cm2(demand, parts[Role.MESH] + parts[Role.STIRRUP] + parts[Role.SUSPENSION])
            case Need.SKIN:
                return self.skin_cm2
            case Need.STIRRUPS:
                return measure.stirrups_cm2_per_m(demand, parts[Role.STIRRUP])
            case Need.SPLITTING_X | Need.SPLITTING_Y as need:
                heading = Heading(1.0, 0.0) if need == Need.SPLITTING_X else Heading(0.0, 1.0)
                return measure.cut_cm2(parts[Role.SPLITTING], heading, geometry.centroid(self.body.outline))
            case Need.STRUT_SPLITTING:
                return measure.across_strut_cm2(demand, self.foundation.piles[index], parts[Role.SPLITTING])
            case Need.HANGER:
                return measure.area_of(measure.hanger_legs(self.foundation.piles[index], parts[Role.HANGER]))
            case Need.COLLAR_HOOPS:
                collar = self.foundation.columns[index].collar
                return measure.collar_cm2(collar.outline, parts[Role.COLLAR]) if collar else 0.0
            case need if self.design.socket:
                return float(
                    getattr(measure.socket_steel(self.design.socket, parts[Role.SOCKET]), need.removeprefix("socket_"))
                )
        return 0.0

    # Depth and anchorage

    def depth_checks(self) -> Iterator[Check]:
        bottom = [(need, found) for need, found in self.meshes if need.face == "bottom"]
        main = [found for tie, found in zip(self.design.ties, self.ties, strict=True) if tie.face == "bottom"]
        main += [found for need, found in bottom if need.is_main]
        depth = min(found.depth or 0.0 for found in main or [found for _, found in bottom])
        wanted = self.design.effective_depth
        depth = wanted if 0 < wanted - depth < 1e-4 else depth
        measured = step("d_ef", "", 100 * depth, "cm", msg("Least depth of the main bottom bars' centroid"))
        yield rule(
            "effective_depth", msg("Depth of the bars as placed"), 100 * wanted, 100 * depth, "cm", PRACTICE, measured
        )

    def anchorage_checks(self) -> Iterator[Check]:
        ties = [(tie.required_cm2, tie.face, found) for tie, found in zip(self.design.ties, self.ties, strict=True)]
        meshes = [(need.area_cm2, need.face, found) for need, found in self.meshes]
        title = msg("Anchorage of the main bars")
        for required, face, found in ties + meshes:
            yield from self._anchored("anchorage", title, found.ends, required, found.area_cm2, poor_bond=face == "top")
        for each in self.demand.all_of(Need.HANGER):
            legs = measure.hanger_legs(self.foundation.piles[each.index or 0], self.parts[Role.HANGER])
            ends = [End(leg.diameter_mm, leg.length, hooked=True) for leg in legs]
            yield from self._anchored(
                "hanger_anchorage",
                msg("Anchorage of the hangers"),
                ends,
                each.area_cm2,
                measure.area_of(legs),
                poor_bond=False,
            )

    def _anchored(
        self, name: str, title: Message, ends: Sequence[End], required: float, provided: float, *, poor_bond: bool
    ) -> Iterator[Check]:
        if not ends or not provided:
            return

        def needed(end: End) -> float:
            return self.rules.needed_length(
                end.diameter_mm, required / provided, hooked=end.hooked, poor_bond=poor_bond
            )

        end = max(dict.fromkeys(ends), key=lambda end: needed(end) / max(end.available, 1e-6))
        basic = self._bond_steps(end.diameter_mm, poor_bond)
        values = {"α": anchorage.HOOK_FACTOR if end.hooked else 1.0, "As_req": required, "As_ef": provided}
        formula = "max(α * lb * min(As_req / As_ef, 1), 0.3 * lb, 10 * φ, 10)"
        steps = (
            *basic,
            step("α", "", values["α"], "", msg("0.7 for a hook with 3φ of cover normal to its plane, otherwise 1")),
            *_area_steps(required, provided, "cm²"),
            step("lb_nec", formula, 100 * needed(end), "cm", lb=basic[-1].result, φ=end.diameter_mm / 10, **values),
            step("lb_disp", "", 100 * end.available, "cm", msg("Length available, to the back of the hook")),
        )
        yield rule(name, title, steps[-2].result, steps[-1].result, "cm", "NBR 6118, 9.4.2.5", *steps)

    def _bond_steps(self, diameter_mm: float, poor_bond: bool) -> tuple[Step, ...]:
        rules, size = self.rules, diameter_mm / 10
        fck, gamma_c = self.foundation.fck_mpa, self.foundation.settings.criteria.gamma_c
        tensile = "0.21 * fck ** (2 / 3) / γc" if fck <= 50 else "0.7 * 2.12 * log(1 + 0.1 * (fck + 8)) / γc"
        factors = {"η1": anchorage.surface_factor(rules.grade), "η2": anchorage.POOR_BOND if poor_bond else 1.0}
        fbd, basic = rules.fbd_mpa(poor_bond), 100 * rules.basic_length(diameter_mm, poor_bond)
        return (
            step("φ", "", size, "cm", msg("Bar diameter")),
            step(
                "fctd",
                tensile,
                rules.fctd_mpa,
                "MPa",
                msg("Design tensile strength of the concrete"),
                fck=fck,
                γc=gamma_c,
            ),
            step("fyd", "", rules.fyd_mpa, "MPa", msg("Design yield strength of the bars")),
            step("η1", "", factors["η1"], "", msg("Bond factor of the bar's surface")),
            step("η2", "", factors["η2"], "", msg("Bond factor of the bar's position")),
            step("fbd", "η1 * η2 * fctd", fbd, "MPa", fctd=rules.fctd_mpa, **factors),
            step("lb", "max(φ * fyd / (4 * fbd), 25 * φ)", basic, "cm", φ=size, fyd=rules.fyd_mpa, fbd=fbd),
        )

    def starter_checks(self) -> Iterator[Check]:
        """The straight length down to the bottom steel, with no credit for the foot."""
        if not (size := self.foundation.settings.starters.diameter_mm):
            return
        bottom = [found for need, found in self.meshes if need.face == "bottom"]
        bottom += [found for tie, found in zip(self.design.ties, self.ties, strict=True) if tie.face == "bottom"]
        levels = [flat.z + flat.part.diameter_mm / 2000 for found in bottom for flat in found.flats]
        levels += [
            part.heights.low
            for part in self.parts[Role.STARTER]
            if part.is_upright and part.heights.low < 0 < part.heights.high
        ]
        basic = self._bond_steps(size, poor_bond=False)
        for column in started_columns(self.foundation):
            available = 100 * ((column.collar.height if column.collar else 0.0) - max(levels, default=0.0))
            measured = step("lb_disp", "", available, "cm", msg("Straight length available, down to the bottom bars"))
            title = msg("Anchorage of the column's starters")
            yield rule(
                "starter_anchorage", title, basic[-1].result, available, "cm", "NBR 6118, 22.7.4.1.4", *basic, measured
            )

    def spacing_checks(self) -> Iterator[Check]:
        meshes = [need for need, _ in self.meshes if self.foundation.piles or need.area_cm2 > 0]
        widest = max([self.skin_gap] + [self.main.widest_gap(need.face, need.heading) for need in meshes])
        measured = step("s", "", round(200 * widest) / 2, "cm", msg("Widest spacing in the meshes and the skin"))
        yield rule(
            "bar_spacing",
            msg("Largest spacing of the bars"),
            measured.result,
            100 * WIDEST_SPACING,
            "cm",
            PRACTICE,
            measured,
        )


def _area_steps(required: float, provided: float, unit: str) -> tuple[Step, Step]:
    return step("As_req", "", required, unit, msg("Steel required")), step(
        "As_ef", "", provided, unit, msg("Steel provided")
    )


def _steel(
    name: str, title: Message, required: float, provided: float, reference: str, credit: float = 1.0, unit: str = "cm²"
) -> Check:
    steps: tuple[Step, ...] = _area_steps(required, provided, unit)
    if credit < 1:
        steps += (
            step("kz", "", credit, "", msg("Lever arm of the bars over that of the design")),
            step("As_z", "kz * As_ef", credit * provided, unit, kz=credit, As_ef=provided),
        )
    return Check(name, title, required, credit * provided, unit, reference, "steel", steps=steps)
