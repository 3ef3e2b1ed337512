"""Follows every link from the first page of the demo yard, as each role."""

import html
import re
from collections import Counter
from urllib.parse import urljoin, urlsplit

import pytest

from qms.core.roles import Role


def shape(app, url):
    """Pages of one route and one kind of record look alike, so a few of each are enough."""
    endpoint, values = app.url_map.bind("").match(urlsplit(url).path)
    return endpoint, values.get("kind_name"), values.get("name")


def unsafe(response):
    """What a shared cache may keep, a lax policy, inline script or style, and forms without their token."""
    policy, kept = response.headers["Content-Security-Policy"], response.cache_control
    faults = [] if kept.no_store or kept.private else [str(kept)]
    faults += [] if "default-src 'self';" in policy and "unsafe" not in policy else [policy]
    if response.mimetype == "text/html":
        faults += re.findall(r"<style|<script(?![^>]* src=)|<\w[^<>]* (?:style|on[a-z]+)=", response.text)
        forms = re.findall(r'<form[^>]* method="post".*?</form>', response.text, re.DOTALL)
        faults += [form for form in forms if 'name="csrf_token"' not in form]
    return faults


def crawl(demo, visitor, of_each=1):
    waiting, seen, opened = [("/", "")], {"/"}, Counter()
    while waiting:
        url, source = waiting.pop(0)
        response = visitor.get(url, follow_redirects=True)
        assert response.status_code == 200, f"{url}, linked from {source}"
        assert unsafe(response) == [], url
        if response.mimetype != "text/html":
            continue
        for href in re.findall(r'<a [^>]*?href="([^"#]+)', response.text):
            target = urljoin(url, html.unescape(href))
            if target not in seen and opened[shape(demo.app, target)] < of_each:
                seen.add(target)
                opened[shape(demo.app, target)] += 1
                waiting.append((target, url))
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("role", [role.value for role in Role])
def test_every_link_that_a_role_is_shown_opens(demo, visit, role):
    assert len(crawl(demo, visit(demo, role), 3 if role == "qa" else 1)) > 20
