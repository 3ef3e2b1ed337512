"""Add the tables and columns that came after version 0.1.0"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "approval_confirmation",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("material", sa.String(), nullable=False),
        sa.Column("certificate_file", sa.String(), nullable=False),
        sa.Column("restricted_in_cold", sa.Boolean(), nullable=False),
        sa.Column("restricted_in_heat", sa.Boolean(), nullable=False),
        sa.Column("restrictions", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_approval_confirmation")),
    )
    with op.batch_alter_table("approval_confirmation", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_approval_confirmation_material"), ["material"], unique=False)

    op.create_table(
        "clock_check",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("checked_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("clock_had_shown", sa.String(), nullable=False),
        sa.Column("comment", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_clock_check")),
    )
    with op.batch_alter_table("clock_check", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_clock_check_number"), ["number"], unique=False)

    op.create_table(
        "file_name",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("record_kind", sa.String(), nullable=False),
        sa.Column("record", sa.String(), nullable=False),
        sa.Column("file", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_file_name")),
    )
    op.create_table(
        "renaming",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("of_kind", sa.String(), nullable=False),
        sa.Column("old_code", sa.String(), nullable=False),
        sa.Column("new_code", sa.String(), nullable=False),
        sa.Column("renamed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("moved", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_renaming")),
    )
    with op.batch_alter_table("renaming", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_renaming_number"), ["number"], unique=False)
        batch_op.create_index("ix_renaming_renamed_at", ["renamed_at"], unique=False)

    op.create_table(
        "requirement",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("requirement", sa.String(), nullable=False),
        sa.Column("applies_from", sa.Date(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_requirement")),
    )
    with op.batch_alter_table("requirement", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_requirement_requirement"), ["requirement"], unique=False)

    op.create_table(
        "review",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("record_kind", sa.String(), nullable=False),
        sa.Column("record", sa.String(), nullable=False),
        sa.Column("grounds", sa.String(), nullable=False),
        sa.Column("accepted_entry", sa.Integer(), nullable=False),
        sa.Column("opened_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("opened_by", sa.String(), nullable=False),
        sa.Column("reach", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("verdicts", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("causes", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("recalled", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("outcome", sa.String(), nullable=True),
        sa.Column("comment", sa.String(), nullable=True),
        sa.Column("closed_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("closed_by", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_review")),
    )
    with op.batch_alter_table("review", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_review_number"), ["number"], unique=False)
        batch_op.create_index("ix_review_opened_at", ["opened_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_review_outcome"), ["outcome"], unique=False)
        batch_op.create_index(batch_op.f("ix_review_record"), ["record"], unique=False)

    op.create_table(
        "spelling",
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("folded", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "folded", "key", name=op.f("pk_spelling")),
    )
    op.create_table(
        "standards_change",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("valid_from", sa.Date(), nullable=False),
        sa.Column("standards", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_standards_change")),
    )
    with op.batch_alter_table("standards_change", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_standards_change_type"), ["type"], unique=False)

    op.create_table(
        "workshop",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("workshop", sa.String(), nullable=False),
        sa.Column("usual_instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_workshop")),
    )
    with op.batch_alter_table("workshop", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_workshop_workshop"), ["workshop"], unique=False)

    with op.batch_alter_table("acceptance", schema=None) as batch_op:
        batch_op.add_column(sa.Column("evidence", sa.JSON(none_as_null=True), nullable=True))

    with op.batch_alter_table("calibration", schema=None) as batch_op:
        batch_op.add_column(sa.Column("holds_unnamed", sa.Boolean(), nullable=True))

    with op.batch_alter_table("finding", schema=None) as batch_op:
        batch_op.add_column(sa.Column("evidence", sa.JSON(), server_default="[]", nullable=False))
        batch_op.add_column(sa.Column("needs_concession", sa.Boolean(), server_default=sa.true(), nullable=False))
        batch_op.add_column(sa.Column("scope", sa.String(), server_default="", nullable=False))

    with op.batch_alter_table("hull_disposition", schema=None) as batch_op:
        batch_op.add_column(sa.Column("evidence", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("links", sa.JSON(none_as_null=True), nullable=True))

    with op.batch_alter_table("hull_state", schema=None) as batch_op:
        batch_op.add_column(sa.Column("standards", sa.String(), server_default="", nullable=False))
        batch_op.add_column(sa.Column("work_days", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("first_number", sa.String(), nullable=True))

    with op.batch_alter_table("hull_type", schema=None) as batch_op:
        batch_op.add_column(sa.Column("cutup_every", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("gelcoat_min_mm", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("gelcoat_max_mm", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("workshop_min_c", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("workshop_max_c", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("humidity_max_pct", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("tensile_strength_min_mpa", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("tensile_modulus_min_mpa", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("flexural_strength_min_mpa", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("flexural_modulus_min_mpa", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("glass_min_pct", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("glass_max_pct", sa.String(), nullable=True))

    with op.batch_alter_table("instrument", schema=None) as batch_op:
        batch_op.add_column(sa.Column("in_service_from", sa.Date(), nullable=True))
        batch_op.add_column(sa.Column("retired_on", sa.Date(), nullable=True))

    with op.batch_alter_table("link", schema=None) as batch_op:
        batch_op.add_column(sa.Column("via", sa.JSON(none_as_null=True), nullable=True))

    with op.batch_alter_table("material", schema=None) as batch_op:
        batch_op.add_column(sa.Column("density_min_g_cm3", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("density_max_g_cm3", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("melt_index_min_g10min", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("melt_index_max_g10min", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("bulk_density_g_cm3", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("dry_flow_s", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("escr", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("vicat_c", sa.String(), nullable=True))

    with op.batch_alter_table("mould", schema=None) as batch_op:
        batch_op.add_column(sa.Column("usual_instruments", sa.JSON(none_as_null=True), nullable=True))

    with op.batch_alter_table("recipe", schema=None) as batch_op:
        batch_op.add_column(sa.Column("tolerance_c", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("tolerance_min", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("rotation_ratio", sa.String(), nullable=True))

    with op.batch_alter_table("settings", schema=None) as batch_op:
        batch_op.add_column(sa.Column("number_pattern", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("cold_statement", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("heat_statement", sa.String(), nullable=True))
