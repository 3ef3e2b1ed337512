"""The OpenAPI document, made from the declarations when it is first asked for."""

from functools import cache
from importlib.metadata import version

from qms.storage.kinds import Kind, kinds
from web.api import status
from web.api.operations import ERRORS, as_json, in_path, in_query, operation, read, write
from web.api.queries import collection_of
from web.api.schemas import SHARED, TEXT, WHOLE, Schema, array, kind_schema, one_of, page, record, ref, some, taken

_ABOUT = """Records enter with the same validation, roles and ledger as in the forms.

Send a token from the page **API tokens** as `Authorization: Bearer hb_…`. Numbers may be sent as numbers or as text,
and come back as decimal text. A time without an offset is in the yard's time zone. A record that fails a check is
stored, and the answer lists its findings; only what cannot be true is refused."""
_KEY = in_path("key", "Write `/` as `~2F`, `\\` as `~5C`, `~` as `~7E` and a leading `.` as `~2E`.")
_STATUS, _ANY, _FILES = "Status", "Any kind of record", "Upload and download"


@cache
def description() -> Schema:
    ordered = sorted(kinds().values(), key=lambda kind: kind.name)
    paths, schemas = _status_paths() | _shared_paths(ordered) | _file_paths(), dict(SHARED)
    for kind in ordered:
        paths |= _kind_paths(kind)
        schemas[kind.name] = record(kind_schema(kind, sent=False))
        if kind.writers:
            schemas[f"{kind.name}.sent"] = kind_schema(kind, sent=True)
    tags = [{"name": name} for name in (_STATUS, _ANY, _FILES)]
    tags += [{"name": kind.name, "description": (kind.about or kind.plural).english} for kind in ordered]
    return {
        "openapi": "3.1.0",
        "info": {"title": "Hullbook API", "version": version("hullbook"), "description": _ABOUT},
        "security": [{"token": []}],
        "tags": tags,
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "responses": {
                code: {"description": message, "content": as_json(ref("Error"))} for code, message in ERRORS.items()
            },
            "schemas": schemas,
        },
    }


def _status_paths() -> Schema:
    hulls, findings = in_query(status.HULLS.parameters), in_query(status.FINDINGS.parameters)
    reads = {
        "/": read("access", _STATUS, "The yard, and what this token may do", ref("Access")),
        "/hulls": read("statuses", _STATUS, "Every hull with its status", page(ref("HullLine")), hulls),
        "/hulls/{key}": read("status", _STATUS, "A hull's status, lots, holds and checks", ref("Hull"), [_KEY]),
        "/findings": read("findings", _STATUS, "Every current failure and gap", page(ref("Finding")), findings),
        "/trace/{key}": read("trace", _STATUS, "The hulls made from a lot", ref("Trace"), [_KEY]),
        "/cutups": read("cutup_counts", _STATUS, "Hulls since each mould's cut-up", page(ref("CutupCount"))),
    }
    return {path: {"get": made} for path, made in reads.items()}


def _shared_paths(ordered: list[Kind]) -> Schema:
    def named(choices: list[Kind]) -> list[Schema]:
        return [in_path("kind", "The kind of record.", one_of(kind.name for kind in choices)), _KEY]

    writable = [kind for kind in ordered if kind.writers]
    item = taken(["kind", "values"], kind=one_of(k.name for k in writable), values={"type": "object"}, reason=TEXT)
    batch = write("batch", _ANY, "Add or complete records, all or nothing", taken(["records"], records=some(item)))
    events = read("history", _ANY, "A record's ledger entries, oldest first", page(ref("Event")), named(ordered))
    voidable = named([kind for kind in kinds().values() if kind.voiders])
    void = write("void", _ANY, "Void a record, as a QA manager", taken(["reason"], reason=TEXT), voidable)
    return {
        "/batch": {"post": batch},
        "/records/{kind}/{key}/history": {"get": events},
        "/records/{kind}/{key}/void": {"post": void},
    }


def _file_paths() -> Schema:
    raw = {"application/octet-stream": {"schema": TEXT | {"format": "binary"}}}
    stored = {"201": {"description": "Put `sha256` in a record's file field.", "content": as_json(ref("File"))}}
    name = {"name": "name", "in": "query", "required": True, "schema": TEXT}
    upload = operation("upload", _FILES, "Store a file", stored, [name])
    found = {"200": {"description": "The file.", "content": raw}}
    return {
        "/files": {"post": upload | {"requestBody": {"required": True, "content": raw}}},
        "/files/{key}": {"get": operation("download", _FILES, "A file", found, [in_path("key", "Its SHA-256.")])},
    }


def _kind_paths(kind: Kind) -> Schema:
    name, filters = kind.name, in_query(collection_of(kind).parameters)
    many = {"get": read(f"list_{name}", name, kind.plural.english, page(ref(name)), filters)}
    one = {"get": read(f"get_{name}", name, kind.singular.english, ref(name), [_KEY])}
    if kind.writers:
        sent, roles = ref(f"{name}.sent"), f"(roles: {', '.join(sorted(kind.writers))})"
        new = sent | {"required": [n for n in kind.required if not (kind.numbered and n in kind.keys)]}
        many["post"] = write(f"add_{name}", name, f"Add one or several {roles}", {"anyOf": [new, some(new)]})
        change = taken([], values=sent, reason=TEXT, erase=array(TEXT), seen=WHOLE)
        one["patch"] = write(f"correct_{name}", name, f"Fill blanks, or correct with a reason {roles}", change, [_KEY])
    return {f"/records/{name}": many, f"/records/{name}/{{key}}": one}
