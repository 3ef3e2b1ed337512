"""Lists the subjects, and finds the modules that declare records, judges, guards, tasks and calculators.

The lower layers never import a subject directly. They call `modules` with a role, such as `judges`, and each imported
module registers its declarations.
"""

import importlib
import importlib.util
import pkgutil
from functools import cache
from types import ModuleType
from typing import Literal

# A subject may import only the subjects before it. pyproject.toml gives import-linter the same order.
SUBJECTS = [
    "qms.subjects.accounts",
    "qms.subjects.materials",
    "qms.subjects.calibration",
    "qms.subjects.designs",
    "qms.subjects.cutups",
    "qms.subjects.moulding",
    "qms.subjects.welding",
    "qms.subjects.laminating",
    "qms.subjects.changes",
    "qms.subjects.inspection",
    "qms.subjects.certification",
    "qms.subjects.audits",
]

Role = Literal["records", "judges", "guards", "tasks", "calculators"]

_OUTSIDE_SUBJECTS: dict[Role, list[str]] = {
    "records": [
        "qms.ledger.entries",
        "qms.storage.attachments",
        "qms.storage.derived",
        "qms.storage.notes",
        "qms.storage.renamings",
        "qms.storage.settings",
        "qms.register.clock",
        "qms.register.hulls",
        "qms.register.materials",
        "qms.register.restores",
        "qms.register.state",
        "qms.register.types",
        "qms.gate.records.dispositions",
        "qms.gate.records.nonconformities",
        "qms.gate.records.releases",
        "qms.gate.records.reviews",
        "qms.intake.records",
    ],
    "guards": ["qms.register.guards", "qms.gate.guards"],
    "tasks": ["qms.gate.tasks", "qms.admin.tasks"],
}


@cache
def modules(role: Role) -> list[ModuleType]:
    """Imports every module of that role. A subject has only the roles that it needs, each as a module or a package."""
    found = [importlib.import_module(name) for name in _OUTSIDE_SUBJECTS.get(role, ())]
    for spec in filter(None, (importlib.util.find_spec(f"{subject}.{role}") for subject in SUBJECTS)):
        found += modules_in(spec.name) if spec.submodule_search_locations else [importlib.import_module(spec.name)]
    return found


@cache
def modules_in(package: str) -> list[ModuleType]:
    """Imports every module of a package and of its subpackages, in the order of their own names."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    names = sorted((module.name for module in found if not module.ispkg), key=lambda name: name.rpartition(".")[2])
    return [importlib.import_module(name) for name in names]
