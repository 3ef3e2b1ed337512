"""The rules for designs and for tests afloat."""
