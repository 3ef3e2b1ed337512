"""The worked example of the architecture guide: a check of the torque on keel bolts."""
