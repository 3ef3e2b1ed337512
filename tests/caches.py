"""Lets the tests' many short-lived yards and applications share what they compile, which took most of the time."""

import gc

from flask import Flask
from jinja2 import BytecodeCache
from werkzeug.routing import Rule

from qms.yard import sqlite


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


def _share_statements():
    connect, dialects, statements = sqlite.connect, [], {}

    def shared(*arguments, **options):
        engine = connect(*arguments, **options)
        dialects.append(engine.dialect)
        del dialects[1:]
        engine.dialect = dialects[0]
        engine.update_execution_options(compiled_cache=statements)
        return engine

    sqlite.connect = shared


def install():
    gc.set_threshold(50_000, 20, 20)
    Flask.jinja_options = {"bytecode_cache": _Templates()}
    _share_url_builders()
    _share_statements()
