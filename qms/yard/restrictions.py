"""The restrictions that a hull's materials put on its certificate (BKI 2.A.4.2, 2.A.6.1)."""

from qms.records.derived import Link
from qms.records.materials import POLYETHYLENE, Material
from qms.rules import grades
from qms.text import Text
from qms.yard.materials import grade_rule
from qms.yard.reader import Reader


def restrictions_of(book: Reader, hull: str) -> list[Text]:
    """Each restriction once, however many of the hull's materials bring it."""
    used = {link.subject for link in book.among(Link, "hull", [hull], subject_kind="materials")}
    found = [each for key in used for each in restrictions_by(book, book.every(Material)[key])]
    return [each for each in (grades.IN_THE_COLD, grades.IN_THE_HEAT) if each in found]


def restrictions_by(book: Reader, material: Material) -> list[Text]:
    if material.kind not in POLYETHYLENE:
        return []
    moduli = material.shear_modulus_20c_mpa, material.shear_modulus_65c_mpa
    applies = {
        grades.IN_THE_COLD: grades.restricted_in_cold(
            grade_rule(book, material, "grade.cold"), material.brittle_below_c
        ),
        grades.IN_THE_HEAT: grades.restricted_in_heat(grade_rule(book, material, "grade.heat"), *moduli),
    }
    return [restriction for restriction, holds in applies.items() if holds]
