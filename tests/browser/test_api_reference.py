from playwright.sync_api import expect


def test_a_new_token_can_be_tried_on_the_reference_page_without_another_host(bench, open_page):
    page, asked = open_page(bench, "qa"), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/tokens")
    page.get_by_label("Used by").fill("Scale")
    page.get_by_role("button", name="Issue a token").click()
    token = page.locator("#token").inner_text()
    page.get_by_role("button", name="API reference").click()
    page.get_by_role("button", name="Authorize").click()
    page.locator(".modal-ux input").fill(token)
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.locator("[data-tag=lots]").click()
    page.locator("#operations-lots-list_lots .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("[data-param-name=received_on] input, [data-param-name=to] input").last.fill("2026-12-01")
    page.locator("[data-param-name=from] input").fill("2026-01-01")
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("COA-1")
    assert all(url.startswith(("http://127.0.0.1:", "data:")) for url in asked)
