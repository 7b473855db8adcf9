"""What the report calls the engine's codes."""

from bimcap.messages import Language, msg
from bimcap.model.design import Need

STATUSES = {"pass": msg("Passes"), "fail": msg("Fails"), "skipped": msg("Skipped")}
KINDS = {"pile_cap": msg("Pile cap"), "footing": msg("Spread footing")}
METHODS = {
    "blevot": msg("Blévot"),
    "stm": msg("General truss"),
    "ceb70": msg("CEB-70"),
    "flexure": msg("Bending"),
}
FACES = {"bottom": msg("bottom"), "top": msg("top")}
PILE_SECTIONS = {"round": msg("round"), "square": msg("square"), "h": msg("steel H")}
NEEDS = {
    Need.MESH_X: msg("Bottom mesh along x"),
    Need.MESH_Y: msg("Bottom mesh along y"),
    Need.TOP_X: msg("Top mesh along x"),
    Need.TOP_Y: msg("Top mesh along y"),
    Need.SUSPENSION: msg("Suspension steel, in all"),
    Need.SKIN: msg("Skin steel, per face"),
    Need.STIRRUPS: msg("Stirrups, per face"),
    Need.SPLITTING_X: msg("Splitting steel along x"),
    Need.SPLITTING_Y: msg("Splitting steel along y"),
    Need.STRUT_SPLITTING: msg("Steel across the strut to the pile"),
    Need.HANGER: msg("Hangers over the pile"),
    Need.COLLAR_HOOPS: msg("Hoops in the collar of the column"),
    Need.SOCKET_HOOPS: msg("Main horizontal steel of a socket wall"),
    Need.SOCKET_UPRIGHTS: msg("Main vertical steel at a socket corner"),
    Need.SOCKET_SECONDARY_HOOPS: msg("Secondary horizontal steel of a socket wall"),
    Need.SOCKET_SECONDARY_UPRIGHTS: msg("Secondary vertical steel of a socket wall"),
}


def reference(text: str, language: Language) -> str:
    """A reference is names and numbers, but for these few words."""
    words = {
        "Common practice": language.tr("Common practice"),
        " and ": f" {language.tr('and')} ",
        "figure": language.tr("figure"),
        " to ": f" {language.tr('to')} ",
        ", in ": f", {language.tr('in')} ",
    }
    for english, translated in words.items():
        text = text.replace(english, translated)
    return text
