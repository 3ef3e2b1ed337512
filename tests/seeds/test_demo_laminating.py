from qms.storage.derived import Finding


def test_the_demo_has_sound_laminated_hulls_a_weak_one_and_one_that_cures(demo):
    assert [demo.findings(f"G1-{number:04}") for number in range(1, 5)] == [{}] * 4
    assert demo.findings("G1-0005") == {"laminate.flexural-strength": "fail"}
    assert demo.findings("G1-0006")["layup.climate-log"] == "missing"


def test_every_demo_material_for_class_work_has_its_approval_data(demo):
    gaps = [row for row in demo.all(Finding) if row.subject_kind == "materials" or row.rule == "lot.oxygen-index"]
    assert [(row.subject, row.rule) for row in gaps if not row.subject.startswith("LL-")] == []
