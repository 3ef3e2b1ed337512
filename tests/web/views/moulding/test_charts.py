import re
from datetime import date

from qms.gate.trace import destinations, whereabouts
from qms.reports.trends import first_pass_yield, pareto
from seeds.rulebooks import standard_rulebooks
from tests.support.cast import LOT, MOULDING, RECIPE, cutup
from tests.support.commands import answer

YEAR = date(2026, 1, 1), date(2026, 12, 31)


def build(bench, bows):
    rows = [
        MOULDING | {"hull": f"H{n:02}", "moulded_at": f"2026-12-10 08:{n:02}", "temp_bow_c": bow}
        for n, bow in enumerate(bows)
    ]
    bench.enter("mouldings", *rows)


def test_a_drift_is_flagged_while_the_hulls_still_conform(bench, visit):
    build(bench, ["251.0", "251.4"] * 12 + ["252.5", "253.5", "254.5"])
    assert bench.held() == set()
    page = visit(bench, "qa").text("/charts?mould=M1")
    assert page.index("Drifting") < page.index('id="powder_kg"')
    assert 'href="/hulls/H26"' in page
    assert "M1: Bow is drifting up" in visit(bench, "qa").text("/")
    bench.enter("mouldings", hull="H26", temp_bow_c="251.2", reason="Misread")
    assert "drifting" not in visit(bench, "qa").text("/")


def test_too_little_data_says_so_and_a_new_recipe_starts_afresh(bench, visit):
    build(bench, ["251.0", "251.4"] * 10)
    qa = visit(bench, "qa")
    assert "Too little data" not in qa.text("/charts")
    bench.enter("mouldings", hull="H00", moulded_at="2026-11-30 08:00", reason="Wrong day")
    bench.enter("recipes", RECIPE | {"recipe": "B", "valid_from": "2026-12-01"})
    assert "Too little data" in qa.text("/charts")


def test_yield_and_causes_count_hulls_and_nonconformities(bench):
    bench.enter("lots", LOT | {"lot": "P2", "pigment_pct": "5", "supplier": "Supplier B"})
    build(bench, ["251", "270", "270", "251"])
    bench.mould("March", lot="P2")
    with bench.yard.read() as tx:
        assert [(m.month, m.yield_pct) for m in first_pass_yield(tx, *YEAR)] == [("2026-03", 0), ("2026-12", 50)]
        shares = pareto(tx, *YEAR)
    assert [(s.name, s.number, round(s.running_pct)) for s in shares["rule"]] == [
        ("Temperatures", 2, 67),
        ("Pigment", 1, 100),
    ]
    assert (shares["mould"], shares["supplier"]) == ([("M1", 3, 100)], [("Supplier B", 1, 100)])


def test_a_trace_draws_small_customers_together(bench):
    build(bench, ["251"] * 14)
    hulls = [f"H{n:02}" for n in range(14)]
    bench.enter(
        "departures",
        *({"hull": h, "left_on": "2026-12-11", "customer": f"C{max(n, 2)}"} for n, h in enumerate(hulls[:13])),
    )
    lot = bench.get("lots", "P1")
    with bench.yard.read() as tx:
        groups = [
            (len(each.customers), len(each.hulls)) for each in destinations(whereabouts(tx, lot).customers, most=3)
        ]
    assert groups == [(1, 3), (1, 1), (9, 9), (0, 1)]


def test_a_large_lot_is_drawn_by_its_counts_and_names_every_hull_when_asked(bench, visit, monkeypatch):
    monkeypatch.setattr("web.views.materials.lots._MOST_SQUARES", 2)
    for hull, bow in (("H1", "251"), ("H2", "251"), ("H3", "270")):
        bench.mould(hull, temp_bow_c=bow)
    monkeypatch.setattr("web.views.materials.lots._MOST_NAMED", 1)
    qa, named = visit(bench, "qa"), re.compile(r'<li><a href="/hulls/[^"]+">([^<]+)').findall
    page = qa.text("/records/lots/P1")
    assert re.findall(r'aria-label="(\w+)"></i>(\d+)', page) == [("Held", "1"), ("Ready", "2")]
    assert (named(page), '?all=1">Show all (2)' in page) == (["H3", "H1"], True)
    assert named(qa.text("/records/lots/P1?all=1")) == ["H3", "H1", "H2"]


def test_a_cutup_is_shown_against_the_limit_of_its_own_day(bench, visit):
    bench.mould("H1")
    bench.enter("cutups", *cutup("H1"))
    (source,) = (each for each in standard_rulebooks() if "point_min_pct = 85" in each)
    stricter = source.replace("point_min_pct = 85", "point_min_pct = 100")
    bench.enter("rulebooks", rulebook="own", adopted_on="2026-12-15", source=stricter)
    bench.enter("cutups", **cutup("H1")[0] | {"thickness_mm": "6.0"}, reason="Misread")
    page = visit(bench, "qa").text("/cutups/H1")
    assert ("Least point 5.95" in page, "Too thin" in page) == (True, False)


def test_the_digest_has_the_days_work_with_whole_links(bench):
    bench.mould("H1", temp_bow_c="270")
    first = answer(bench.folder, "digest", "--url", "https://yard.example/")[0]
    assert (first["urgency"], first["link"].startswith("https://yard.example/")) == ("hold", True)
