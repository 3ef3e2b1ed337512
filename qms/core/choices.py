"""The choices that fields of hull types and materials offer, which the rules of several subjects read."""

from qms.core.text import _

ZONES = {"bottom": _("Bottom"), "side": _("Side"), "deck": _("Deck"), "inner": _("Inner hull")}
ENGINES = {
    "outboard": _("One petrol outboard"),
    "twin-outboard": _("Twin petrol outboards"),
    "other-outboard": _("Diesel, jet or electric outboard"),
    "inboard": _("Inboard"),
}
TANK_TESTS = {"basic": _("Basic"), "enhanced": _("Enhanced")}

DUTIES = {"charter": _("Charter"), "light": _("Light duty"), "heavy": _("Heavy duty")}
THICKNESS_METHODS = {
    "direct": _("Direct calculation (BKI 3.C.1)"),
    "alternative": _("Alternative method (BKI 3.C.2.2)"),
    "iso": _("ISO 12215-5 (BKI 3.C.2.3)"),
    "equivalent": _("Equivalent strength (FIN annex 3, 1.14)"),
}

APPROVED_USES = {"rotomoulding": _("Rotational moulding"), "thermoforming": _("Thermoforming"), "welding": _("Welding")}
