"""A new yard, with only a data sheet, a certificate of analysis and a process sheet, releases its first hull."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from qms.admin.yards import PRODUCT
from qms.subjects.accounts.records import Account
from seeds.demo.story import PASSWORD
from tests.support.visitors import make_app

CLASS_WORDS = re.compile(r"societ|scantling|TOML|\bBKI\b|\bFIN\b|\bIRS\b", re.IGNORECASE)
MAY_NAME_CLASSES = ("/api", "/ledger", "/export", "/records/rulebooks", "/rules", "/help")


class Newcomer:
    """Counts the pages that are loaded and the fields that are typed. Choices and proposed values are not typed."""

    def __init__(self, page):
        self.page, self.pages, self.typed = page, 1, 0

    def fill(self, **fields):
        for name, value in fields.items():
            self.page.locator(f"main [name='{name}']").fill(value)
        self.typed += len(fields)

    def choose(self, name, value):
        self.page.locator(f"main select[name='{name}']").select_option(value)

    def say_yes(self, *questions):
        for question in questions:
            self.page.get_by_role("group", name=question).get_by_label("Yes").check()

    def press(self, name, role="button"):
        with self.page.expect_navigation():
            self.page.locator("main").get_by_role(role, name=name, exact=True).first.click()
        self.pages += 1
        expect(self.page.locator("main .notice.fail:visible")).to_have_count(0)

    def save(self, **fields):
        self.fill(**fields)
        self.press("Save")

    def begin(self, process):
        self.fill(name="Harbour Boats", address="1 Made-up Quay")
        self.choose("process", process)
        self.page.get_by_label("The yard's own specification").check()
        self.press("Go on")

    def release(self):
        """Gives the text of the release note."""
        self.press("Release")
        self.fill(customer="Customer 1", password=PASSWORD)
        self.press("Sign the release")
        address = self.page.get_by_role("button", name="Release note").get_attribute("href")
        (page,) = PdfReader(io.BytesIO(self.page.request.get(address).body())).pages
        return " ".join(page.extract_text().split())


@pytest.fixture
def user(empty, open_page):
    make_app(empty)
    with empty.yard.write(PRODUCT) as tx:
        tx.put(Account, "Also the QA manager", username="admin", roles=["admin", "qa"])
    return Newcomer(open_page(empty, "admin"))


def check(user, bench, visit, note, most_pages, most_typed):
    print(f"{user.pages} pages, {user.typed} typed fields")
    assert (user.pages <= most_pages, user.typed <= most_typed, bench.nonconformities()) == (True, True, [])
    wanted = ["Harbour Boats", "Customer 1", "The yard's own specification", "Not checked", "Signed by"]
    assert ([each for each in wanted if each not in note], CLASS_WORDS.findall(note)) == ([], [])
    assert class_words(visit(bench, "admin")) == {}


def class_words(visitor):
    """Follows every link from the first page, one for each shape of address."""
    waiting, shapes, found = ["/"], set(), {}
    while waiting:
        response = visitor.get(path := waiting.pop(), follow_redirects=True)
        if response.mimetype == "application/pdf":
            text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.data)).pages)
        else:
            text = re.sub(r"<[^>]*>", " ", response.text) if response.mimetype == "text/html" else ""
            for link in re.findall(r'<a [^>]*href="(/[^"#]*)', response.text if text else ""):
                shape = link.partition("?")[0]
                if shape not in shapes and not shape.startswith(MAY_NAME_CLASSES):
                    shapes.add(shape)
                    waiting.append(link.replace("&amp;", "&"))
        # Only the question of what a type is built to has to name the classes.
        if 'name="standards"' not in (response.text if response.mimetype == "text/html" else "") and (
            match := CLASS_WORDS.search(text)
        ):
            found[path] = " ".join(text[max(0, match.start() - 50) : match.end() + 30].split())
    return found


def test_a_moulding_yard(user, empty, visit):
    user.begin("rotomoulded")
    user.save(type="K360", name="Dinghy 3.6", length_m="3.6", bottom_mm="6")
    user.save(mould="M1")
    user.choose("polymer", "LLDPE")
    density = {"density_min_g_cm3": "0.933", "density_max_g_cm3": "0.937"}
    user.save(material="LL-35", **density, melt_index_min_g10min="3.8", melt_index_max_g10min="5.8")
    user.save(
        recipe="K360-A", powder_kg="62.1", temp_oven_c="288", moulding_min="31", cooling_min="34", rotation_ratio="4:1"
    )
    user.save(lot="L1", certificate="COA-1", density_g_cm3="0.935", melt_index_g10min="4.8")
    expect(user.page.locator("#d-temp_oven_c")).to_have_text("Target 288 · 283 to 293 °C")
    expect(user.page.locator("[name=sintering_min]")).to_have_count(0)
    user.fill(powder_kg="621", temp_oven_c="287", moulding_min="31", cooling_min="34")
    user.say_yes("Surface sound")
    user.page.get_by_role("button", name="Save hull").click()
    expect(user.page.locator("#far")).to_contain_text("Powder: 621, where the target is 62.1")
    user.fill(powder_kg="62.1")
    user.press("Save hull")
    check(user, empty, visit, user.release(), 12, 35)


def test_a_laminating_yard(user, empty, visit):
    user.begin("laminated")
    user.save(type="G450", length_m="4.5")
    for material in ("UP", "GC"):
        user.save(material=material, hardener_min_pct="1", hardener_max_pct="2.1")
    user.save(material="CSM")
    for lot in ("UP1", "GC1"):
        user.save(lot=lot, certificate=f"COA-{lot}", use_by="2027-05-01")
    user.save(lot="GL1", certificate="COA-GL1")
    user.press("Start the hull")
    user.fill(gelcoat_lot="GC1", gelcoat_hardener_pct="1.8", glass_lot="GL1", resin_lot="UP1", hardener_pct="1.5")
    user.say_yes("Plies in the approved order", "Free of runs and trapped air")
    user.press("Save lay-up")
    check(user, empty, visit, user.release(), 18, 55)


def test_a_welding_yard(user, empty, visit):
    user.begin("welded")
    user.save(type="W600", length_m="6", bottom_mm="10")
    for material in ("PE100-S", "PE100-R"):
        user.choose("polymer", "HDPE")
        user.save(material=material)
    user.choose("process", "extrusion")
    thickness = {"thickness_min_mm": "4", "thickness_max_mm": "20"}
    user.save(procedure="E1", **thickness, melt_min_c="210", melt_max_c="230")
    user.save(welder="W-01", certificate="Q1", **thickness, issued_on="2026-01-10", expires_on="2028-01-09")
    for lot in ("S1", "R1"):
        user.save(lot=lot, certificate=f"COA-{lot}")
    user.save()
    user.fill(thickness_mm="10", welder="W-01", melt_c="220")
    user.say_yes("Visually sound", "Tight")
    user.press("Save weld")
    user.press("Sign for the welds", "link")
    user.say_yes("Surface sound")
    user.fill(password=PASSWORD)
    user.press("Sign")
    check(user, empty, visit, user.release(), 18, 55)


def test_choosing_a_scheme_ticks_bki_and_shows_its_fields(empty, open_page):
    page = open_page(empty, "qa")
    page.goto("/new/records/types")
    page.get_by_label("Type code").fill("T")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Choose what this type is built to")
    expect(page.get_by_label("Stiffener spacing")).to_have_count(0)
    page.locator("main summary", has_text="More").click()
    page.get_by_label("Certification scheme").select_option("3B")
    expect(page.get_by_label("BKI thermoplastic vessels")).to_be_checked()
    expect(page.get_by_label("Stiffener spacing")).to_be_visible()
    expect(page.get_by_label("Type code")).to_have_value("T")
