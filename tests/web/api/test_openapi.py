"""The API does what its document says."""

import re

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.specs.openapi import checks

from qms.storage.kinds import kinds
from web.api.openapi import description
from web.common.wire import PREFIX

CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# All kinds share one set of routes. These have families, flags, choices and a key of several parts.
FUZZED = ("mouldings", "cutups")


@pytest.fixture
def api(program):
    def make(yard):
        client = program(yard, "qa")
        return schemathesis.openapi.from_wsgi(f"{PREFIX}/openapi.json", yard.app), client

    return make


def test_the_document_is_valid_and_names_every_route(api, bench):
    api(bench)[0].validate()
    shape = lambda path: re.sub(r"<.*?>|{.*?}|(?<=/records/)[^/]+", "*", path)  # noqa: E731
    routed = {
        (shape(rule.rule.removeprefix(PREFIX)), method.lower())
        for rule in bench.app.url_map.iter_rules()
        if rule.endpoint.startswith("api.") and not rule.endpoint.startswith("api.docs")
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert routed == {(shape(path), method) for path, item in description()["paths"].items() for method in item}


def test_the_demos_records_of_every_kind_match_the_document(api, demo):
    schema, client = api(demo)
    paths = [f"/records/{name}" for name, kind in kinds().items() if "qa" in kind.readers]
    cases = [schema[path]["GET"].Case() for path in [*paths, "/", "/hulls", "/findings", "/cutups"]]
    cases += [
        schema["/hulls/{key}"]["GET"].Case(path_parameters={"key": "M1-0239"}),
        schema["/trace/{key}"]["GET"].Case(path_parameters={"key": "P-0012"}),
        schema["/records/{kind}/{key}/history"]["GET"].Case(path_parameters={"kind": "lots", "key": "P-0012"}),
        schema["/records/mouldings"]["POST"].Case(
            body={"hull": "H1", "mould": "M1", "moulded_at": "2026-12-15 08:00", "powder_kg": 1}
        ),
    ]
    for case in cases:
        response = case.call_and_validate(headers={"Authorization": f"Bearer {client.token}"}, checks=CHECKS)
        assert response.status_code < 300, case.path


@pytest.mark.slow
@pytest.mark.parametrize("mode", list(GenerationMode))
def test_schemathesis_finds_no_fault(api, bench, mode):
    bench.mould("0")
    schema, client = api(bench)
    chosen = [
        schema[path][method]
        for path, item in description()["paths"].items()
        for method, about in item.items()
        if about["tags"][0] in FUZZED or about["tags"][0] not in kinds()
    ]
    tried = set()
    for operation in chosen:
        if mode is GenerationMode.NEGATIVE and operation.method == "get" and not len(operation.query):
            continue

        @settings(max_examples=8, phases=[Phase.generate])
        @given(case=operation.as_strategy(generation_mode=mode))
        def probe(case):
            headers = {"Authorization": f"Bearer {client.token}"}
            case.call_and_validate(headers=headers, checks=[*CHECKS, checks.negative_data_rejection])
            tried.add(case.operation.label)

        probe()
    assert {operation.label for operation in chosen if operation.method != "get"} <= tried
    assert bench.faults() == []
