"""The restrictions that a hull's materials put on its certificate (BKI 2.A.4.2, 2.A.6.1)."""

from qms.records.derived import HullState, Link
from qms.records.materials import POLYETHYLENE, Material
from qms.rules import grades
from qms.text import Text, _, verbatim
from qms.yard.materials import confirmed_approval, grade_rule
from qms.yard.reader import Reader
from qms.yard.standards import standards_of


def restrictions_of(book: Reader, hull: str) -> list[Text]:
    """Each restriction once, however many of the hull's materials bring it."""
    used = sorted({link.subject for link in book.among(Link, "hull", [hull], subject_kind="materials")})
    classed = standards_of(book.need(HullState, hull)).classed
    found = [each for key in used for each in restrictions_by(book, book.every(Material)[key], classed=classed)]
    return list({each.english: each for each in found}.values())


def restrictions_by(book: Reader, material: Material, *, classed: bool = True) -> list[Text]:
    """Those that follow from the grade's figures, and those that its confirmed approval states."""
    approval, cold, heat = confirmed_approval(book, material), False, False
    if material.kind in POLYETHYLENE:
        moduli = material.shear_modulus_20c_mpa, material.shear_modulus_65c_mpa
        cold = grades.restricted_in_cold(grade_rule(book, material, "grade.cold"), material.brittle_below_c)
        heat = grades.restricted_in_heat(grade_rule(book, material, "grade.heat"), *moduli)
    statements = [
        (cold or (approval and approval.restricted_in_cold), grades.IN_THE_COLD, book.settings.cold_statement),
        (heat or (approval and approval.restricted_in_heat), grades.IN_THE_HEAT, book.settings.heat_statement),
    ]
    found = [_worded(ours, prescribed) if classed else ours for applies, ours, prescribed in statements if applies]
    return found + ([verbatim(approval.restrictions)] if approval and approval.restrictions else [])


def _worded(ours: Text, prescribed: str | None) -> Text:
    """The rules prescribe exact words, which a yard copies from its own copy of them."""
    return (
        verbatim(prescribed)
        if prescribed
        else _("{statement} (A paraphrase of the prescribed statement.)", statement=ours)
    )
