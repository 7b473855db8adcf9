from bimcap.errors import CannotDesign
from bimcap.messages import msg


def design(*_):
    raise CannotDesign(msg("Not built yet."))
