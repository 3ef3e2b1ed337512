"""Lets the tests' many short-lived yards and applications share what they compile, which took most of the time."""

import gc

from flask import Flask
from jinja2 import BytecodeCache
from werkzeug.routing import Rule

from qms.storage import sqlite


class _Templates(BytecodeCache):
    def __init__(self):
        self.compiled = {}

    def load_bytecode(self, bucket):
        bucket.code = self.compiled.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self.compiled[bucket.key, bucket.checksum] = bucket.code


def _share_url_builders():
    compile_builder, builders = Rule._compile_builder, {}

    def shared(rule, append_unknown=True):
        key = rule.rule, repr(rule.defaults), append_unknown
        return builders.get(key) or builders.setdefault(key, compile_builder(rule, append_unknown))

    Rule._compile_builder = shared


_connect, _dialects, _statements = sqlite.connect, {}, {}


def connect_sharing_statements(url):
    """Compiled statements belong to a dialect. So does the handling of errors, so tests of faults go without this."""
    engine = _connect(url)
    engine.dialect = _dialects.setdefault("sqlite", engine.dialect)
    engine.update_execution_options(compiled_cache=_statements)
    return engine


def install():
    gc.set_threshold(50_000, 20, 20)
    Flask.jinja_options = {"bytecode_cache": _Templates()}
    _share_url_builders()
