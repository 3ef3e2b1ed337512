from decimal import Decimal

import pytest

from qms.core.errors import Refused
from qms.intake.instruments.recording import Answers, Question
from qms.intake.instruments.results import laminate_results, sizes_needed, strength
from qms.intake.instruments.specimens import FLEXURAL, TENSILE, read_specimens

CURVE = "Time,Extension,Load\n(s),(mm),(kN)\n0.0,0.0,0.1\n0.1,0.5,4.0\n0.2,0.6,1.2\n"
SIZE = 'Width,"10.0",mm\nThickness,"4.0",mm\n'


def read(text, **answers):
    return read_specimens("coupon.csv", text.encode(), Answers(**answers))


def strengths(text, mode=TENSILE):
    return {each.label: (found := strength(each, mode, {})) and found.value for each in read(text)}


def test_the_stated_result_comes_before_the_curve_and_says_so():
    stated = 'Specimen ID,"007"\nModulus (Chord),8.2,GPa\nTensile stress at Break,50,MPa\nTensile strength,101.5,MPa\n'
    (specimen,) = read(f"{stated}{SIZE}\n{CURVE}")
    found = laminate_results(specimen, TENSILE, {})
    assert specimen.label == "007"
    assert {name: each.value for name, each in found.items()} == {
        "tensile_strength_mpa": Decimal("101.5"),
        "tensile_modulus_mpa": 8200,
    }
    assert found["tensile_strength_mpa"].how.english == "Stated by the machine as “Tensile strength”"


def test_else_it_is_worked_out_from_force_and_section_and_says_so():
    (specimen,) = read(f"Load cell,100,kN\nYield strength,70,MPa\n{SIZE}\n{CURVE}")
    found = strength(specimen, TENSILE, {})
    assert (found.value, found.how.english) == (100, "Worked out from the peak force: 4000 N / (10.0 mm × 4.0 mm)")


def test_a_worked_out_strength_is_never_rounded_up_to_a_limit():
    assert strengths(f"Maximum force,3599.99999,N\n{SIZE}") == {"coupon": Decimal("89.999999")}


def test_bending_needs_the_span_and_takes_a_downward_force():
    (specimen,) = read(f"{SIZE}\n{CURVE.replace(',4.0', ',-4.0')}")
    assert (sizes_needed(specimen, FLEXURAL), strength(specimen, FLEXURAL, {})) == (["span"], None)
    assert strength(specimen, FLEXURAL, {"span": Decimal(64)}).value == 2400


@pytest.mark.parametrize(
    "text",
    [
        "Specimen,Tensile strength (MPa)\nA,100\nB,110.5\nMean,105.25\nSD,7.4\n",
        "Prüfung;Zugversuch\n\nProbe;b0;a0;Fmax;Et\n;mm;mm;kN;MPa\nA;10;4;4,0;7000\nB;10;4;4,42;7100\nx;10;4;4,2;7050\n",
        "Results Table 1\n,Specimen label,Area,Maximum Load\n,,(mm^2),(N)\n1,A,40,4000\n2,B,40,4420\n,Mean,40,4210\n",
        f"Specimen ID,A\n{SIZE}\n{CURVE}\nSpecimen ID,B\n{SIZE}\n{CURVE.replace('4.0', '4.42')}",
        "Name,Thickness,Width\nUnit,mm,mm\nA,4,10\nB,4,10\n\nTime,Force,Time,Force\nsec,N,sec,N\n0,1,0,1\n1,4000,1,4420\n2,9,2,9\n",
        f"Name,Max stress\nUnit,N/mm2\nA,100\nB,110.5\n\n{CURVE}\n{CURVE}",
    ],
)
def test_a_file_of_several_specimens_gives_each_and_not_their_mean(text):
    assert strengths(text) == {"A": 100, "B": Decimal("110.5")}


def test_a_specimens_name_is_not_taken_for_a_statistic():
    names = ["S-1", "N", "X 2", "Max 3", "Weld section 4"]
    table = "Specimen,Strength (MPa)\n" + "".join(f"{name},90\n" for name in [*names, "Mean + 1 SD", "s"])
    assert list(strengths(table)) == names


def test_a_specimen_without_a_result_is_shown_as_such():
    assert strengths("Specimen,UTS (psi)\n1,14503.8\n2,broke in grip\n3,\n4,0\n5,40*\n6\nOperator,OP-1\n") == {
        "1": Decimal("100.000180"),
        "2": None,
        "3": None,
        "4": 0,
        "5": None,
        "6": None,
    }


def test_a_force_without_its_unit_is_asked_about():
    text = f"{SIZE}\nTime,Load\n0,1\n1,4\n2,2\n"
    with pytest.raises(Question, match="unit of Load"):
        read(text)
    assert strength(read(text, force_unit="kN")[0], TENSILE, {}).value == 100


def test_a_loggers_file_holds_no_specimen():
    with pytest.raises(Refused, match="neither a result"):
        read("Time,Temp (°C)\n2026-03-24 07:00,20\n")
