"""The parts from which the OpenAPI document's operations are made."""

from collections.abc import Iterable, Mapping

from qms.storage import values
from web.api.queries import MOST_LIMIT, USUAL_LIMIT
from web.api.schemas import FLAG, TEXT, WHOLE, Schema, ref, value_schema
from web.api.writes import KEY_PATTERN, OPTIONS

ERRORS = {
    "400": "The body is not valid JSON.",
    "401": "No token, or one that no longer works.",
    "403": "Not for the token's role.",
    "404": "Not on record.",
    "409": "The effects need confirming, or the idempotency key was used for another request.",
    "413": "The body is too large.",
    "415": "The body is of the wrong type.",
    "422": "Refused, with each problem. Nothing was stored.",
    "503": "The yard is busy, or its disk or database is away. Send it again.",
}
_ABOUT = {
    "limit": f"Items a page, from 1 to {MOST_LIMIT}; {USUAL_LIMIT} unless given.",
    "after": "Follow the link `next` rather than setting this.",
    "from": "The first day, in the yard's time zone.",
    "to": "The last day.",
    "since_entry": "Only what was written after this ledger entry.",
    "dry_run": "Judge it and store nothing.",
    "confirm": "The code from an `unconfirmed` error.",
}
_IDEMPOTENCY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "A request sent again with the same key is carried out once, and gets the first answer.",
    "schema": TEXT | {"pattern": KEY_PATTERN},
}


def as_json(schema: Schema) -> Schema:
    return {"application/json": {"schema": schema}}


def in_path(name: str, about: str, schema: Schema = TEXT) -> Schema:
    return {"name": name, "in": "path", "required": True, "description": about, "schema": schema}


def in_query(known: Mapping[str, values.Value]) -> list[Schema]:
    types: dict[type, Schema] = {values.Whole: WHOLE, values.Flag: FLAG}
    return [
        {"name": name, "in": "query", "schema": types.get(type(value)) or value_schema(value, True)}
        | ({"description": _ABOUT[name]} if name in _ABOUT else {})
        for name, value in known.items()
    ]


def operation(name: str, tag: str, summary: str, answers: Schema, parameters: Iterable[Schema] = ()) -> Schema:
    codes = ERRORS if "201" in answers else ("401", "403", "404", "422", "503")
    errors = {code: {"$ref": f"#/components/responses/{code}"} for code in codes}
    named = {"operationId": name.replace("-", "_"), "tags": [tag], "summary": summary}
    return named | {"parameters": list(parameters), "responses": answers | errors}


def read(name: str, tag: str, summary: str, schema: Schema, parameters: Iterable[Schema] = ()) -> Schema:
    return operation(name, tag, summary, {"200": {"description": summary, "content": as_json(schema)}}, parameters)


def write(name: str, tag: str, summary: str, schema: Schema, parameters: Iterable[Schema] = ()) -> Schema:
    descriptions = {"200": "Done, and no record is new.", "201": "Stored and judged. A failed check is no error."}
    answers = {code: {"description": text, "content": as_json(ref("Outcome"))} for code, text in descriptions.items()}
    made = operation(name, tag, summary, answers, [*parameters, *in_query(OPTIONS), _IDEMPOTENCY])
    return made | {"requestBody": {"required": True, "content": as_json(schema)}}
