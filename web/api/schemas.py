"""JSON Schema for what the API takes and gives."""

from typing import Any

from qms.storage import values
from qms.storage.derived import Status
from qms.storage.fields import Spec
from qms.storage.kinds import Kind
from web.api.bodies import MOST_RECORDS

Schema = dict[str, Any]
TEXT: Schema = {"type": "string"}
WHOLE: Schema = {"type": "integer"}
FLAG: Schema = {"type": "boolean"}
DECIMAL: Schema = {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "examples": ["112.4"]}
DAY: Schema = {"type": "string", "format": "date"}
MOMENT: Schema = {"type": "string", "format": "date-time"}


def ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def maybe(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def array(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def some(items: Schema) -> Schema:
    return array(items) | {"minItems": 1, "maxItems": MOST_RECORDS}


def one_of(options: Any) -> Schema:
    return {"type": "string", "enum": [str(option) for option in options]}


def given(**properties: Schema) -> Schema:
    """An object in an answer. A later version may add members."""
    return {"type": "object", "properties": properties, "required": list(properties)}


def taken(needed: list[str], /, **properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": needed, "additionalProperties": False}


def page(items: Schema) -> Schema:
    return given(items=array(items), next=maybe(TEXT) | {"description": "The next page's address."})


def record(kind_values: Schema) -> Schema:
    return given(kind=TEXT, key=TEXT, entry=WHOLE, values=kind_values)


def value_schema(value: values.Value, sent: bool) -> Schema:
    """A value that is `sent` has more forms: a number may be text, and a time may lack its offset."""
    match value:
        case values.Many():
            return array(value_schema(value.item, sent))
        case values.Choice():
            return one_of(value.options)
        case values.Flag():
            return FLAG
        case values.Data():
            return {}
        case values.Number() if sent:
            return {"type": ["number", "string"]}
        case values.Number():
            return WHOLE if isinstance(value, values.Whole) else DECIMAL
        case values.Day():
            return TEXT | {"examples": ["2026-03-04"]} if sent else DAY
        case values.Moment():
            return TEXT | {"examples": ["2026-03-04T14:05:00+02:00"]} if sent else MOMENT
    return TEXT


def kind_schema(kind: Kind, sent: bool) -> Schema:
    """The schema of a kind's values.

    With `sent`, every field is optional, since a correction names only what it changes.
    """
    properties, patterns = {}, {}
    for name, spec in kind.specs.items():
        if sent and spec.managed:
            continue
        schema = value_schema(spec.value, sent)
        schema = (maybe(schema) if sent else schema) | {"description": _about(spec)}
        if spec.family:
            patterns[f"^{spec.family.format('[0-9]+' if spec.numbered else '.+')}$"] = schema
        else:
            properties[name] = schema
    return taken([] if sent else kind.required, **properties) | ({"patternProperties": patterns} if patterns else {})


def _about(spec: Spec) -> str:
    label = spec.label.english + (f" ({spec.unit})." if spec.unit else ".")
    names = f"The key of a record of the kind `{spec.refers}`." if spec.refers else ""
    return " ".join(filter(None, [label, names, spec.help.english if spec.help else ""]))


_VERDICT = one_of(["pass", "fail", "missing"])
_SAID = {"subject": TEXT, "subject_kind": TEXT, "rule": TEXT, "message": TEXT}
_HULL = {"hull": TEXT, "status": one_of(Status), "type": TEXT, "mould": maybe(TEXT), "built_on": DAY}
_BOUNDS = {name: maybe(DECIMAL) for name in ("value", "low", "high", "margin")}
_ERROR = given(status=WHOLE, code=TEXT, message=TEXT, problems=array(ref("Problem")))
_ERROR["properties"] |= {"confirm": TEXT, "changes": array(ref("VerdictChange"))}
SHARED: dict[str, Schema] = {
    "Problem": given(field=maybe(TEXT), place=maybe(TEXT), message=TEXT),
    "Error": given(error=_ERROR),
    "VerdictChange": given(**_SAID, before=_VERDICT, after=_VERDICT),
    "Finding": given(**_SAID, verdict=_VERDICT, clause=TEXT),
    "Check": given(**_SAID, verdict=_VERDICT, clause=TEXT, values=array(given(label=TEXT, unit=TEXT, **_BOUNDS))),
    "HullLine": given(**_HULL),
    "Hull": given(
        **_HULL,
        lots=array(TEXT),
        holds=array(given(nonconformity=TEXT, why=TEXT)),
        reviews=array(TEXT),
        checks=array(ref("Check")),
    ),
    "Trace": given(lot=TEXT, hulls=array(TEXT), used_kg=DECIMAL, left_kg=maybe(DECIMAL)),
    "CutupCount": given(mould=TEXT, since_cutup=WHOLE, state=TEXT),
    "Event": given(entry=WHOLE, at=MOMENT, who=TEXT, action=TEXT, reason=TEXT, values={"type": "object"}),
    "Access": given(yard=TEXT, timezone=TEXT, token=TEXT, role=TEXT, reads=array(TEXT), writes=array(TEXT)),
    "File": given(sha256=TEXT, name=TEXT, size=WHOLE),
    "Outcome": given(
        stored=FLAG,
        **dict.fromkeys(("added", "updated", "unchanged", "voided"), WHOLE),
        records=array(record({"type": "object"})),
        hulls=array(ref("HullLine")),
        findings=array(ref("Finding")),
        changes=array(ref("VerdictChange")),
        reviews=array(TEXT),
    ),
}
