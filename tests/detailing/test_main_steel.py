from bimcap.detailing.main_steel import _lines
from bimcap.detailing.plan import Span
from bimcap.detailing.straights import Flat, Straight
from bimcap.model.bars import Role


def piece(span, across, z):
    part = Straight(Role.TIE, 10, (span.low, across, z), (span.high, across, z), (False, False))
    return Flat(part, span, (across, across), (False, False), 1.0)


def test_lapped_pieces_count_once_when_their_level_falls_on_half_a_millimetre():
    places = [0.0, 0.1, 0.2]
    firsts = [piece(Span(0, 8), across, -1.3625 - 1e-9) for across in places]
    seconds = [piece(Span(7, 15), across + 0.01, -1.3625 + 1e-9) for across in places]
    assert [line.across for line in _lines(firsts + seconds)] == places


def test_bars_count_each_when_their_level_falls_on_half_a_millimetre():
    bars = [piece(Span(0, 2), i / 10, -1.3625 + (-1) ** i * 1e-9) for i in range(6)]
    assert len(_lines(bars)) == 6
