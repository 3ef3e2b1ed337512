"""A program written against a release keeps working. A release's list is never changed or made again."""

import json

from tests.frozen.surface import FOLDER, surface


def test_all_that_a_release_offered_is_still_there(demo):
    today = surface(demo.yard, demo.folder)
    releases = sorted(FOLDER.glob("*.interface.json"))
    assert releases
    for release in releases:
        assert sorted(set(json.loads(release.read_text(encoding="utf-8"))) - today) == [], release.name
