"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "acceptance",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("disposition", sa.String(), nullable=False),
        sa.Column("subject_kind", sa.String(), nullable=False),
        sa.Column("subject", sa.String(), nullable=False),
        sa.Column("rule", sa.String(), nullable=False),
        sa.Column("fingerprint", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_acceptance")),
    )
    with op.batch_alter_table("acceptance", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_acceptance_disposition"), ["disposition"], unique=False)
        batch_op.create_index(batch_op.f("ix_acceptance_subject"), ["subject"], unique=False)

    op.create_table(
        "account",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("username", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("roles", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("expires_on", sa.Date(), nullable=True),
        sa.Column("disabled", sa.Boolean(), nullable=True),
        sa.Column("password_changes", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_account")),
    )
    op.create_table(
        "api_token",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("account", sa.String(), nullable=False),
        sa.Column("role", sa.String(), nullable=False),
        sa.Column("expires_on", sa.Date(), nullable=True),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_api_token")),
    )
    with op.batch_alter_table("api_token", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_api_token_account"), ["account"], unique=False)
        batch_op.create_index(batch_op.f("ix_api_token_number"), ["number"], unique=False)

    op.create_table(
        "attachment",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_attachment")),
    )
    with op.batch_alter_table("attachment", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_attachment_sha256"), ["sha256"], unique=False)

    op.create_table(
        "attachment_blob",
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", name=op.f("pk_attachment_blob")),
    )
    op.create_table(
        "audit",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("held_on", sa.Date(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("auditor", sa.String(), nullable=True),
        sa.Column("next_on", sa.Date(), nullable=True),
        sa.Column("report", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_audit")),
    )
    with op.batch_alter_table("audit", schema=None) as batch_op:
        batch_op.create_index("ix_audit_held_on", ["held_on"], unique=False)

    op.create_table(
        "audit_note",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("spot_check", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("mark", sa.String(), nullable=False),
        sa.Column("note", sa.String(), nullable=True),
        sa.Column("noted_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("nonconformity", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_audit_note")),
    )
    with op.batch_alter_table("audit_note", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_audit_note_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_audit_note_nonconformity"), ["nonconformity"], unique=False)
        batch_op.create_index("ix_audit_note_noted_at", ["noted_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_audit_note_spot_check"), ["spot_check"], unique=False)

    op.create_table(
        "calibration",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("instrument", sa.String(), nullable=False),
        sa.Column("calibrated_on", sa.Date(), nullable=False),
        sa.Column("valid_until", sa.Date(), nullable=True),
        sa.Column("found_ok", sa.Boolean(), nullable=False),
        sa.Column("adjusted", sa.Boolean(), nullable=True),
        sa.Column("deviation", sa.String(), nullable=True),
        sa.Column("calibrated_by", sa.String(), nullable=True),
        sa.Column("certificate", sa.String(), nullable=True),
        sa.Column("certificate_file", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_calibration")),
    )
    with op.batch_alter_table("calibration", schema=None) as batch_op:
        batch_op.create_index("ix_calibration_calibrated_on", ["calibrated_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_calibration_instrument"), ["instrument"], unique=False)

    op.create_table(
        "certificate",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("certificate", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("issuer", sa.String(), nullable=True),
        sa.Column("issued_on", sa.Date(), nullable=False),
        sa.Column("valid_until", sa.Date(), nullable=True),
        sa.Column("withdrawn_on", sa.Date(), nullable=True),
        sa.Column("file", sa.String(), nullable=True),
        sa.Column("types", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("hulls", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("material", sa.String(), nullable=True),
        sa.Column("scope", sa.String(), nullable=True),
        sa.Column("restrictions", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_certificate")),
    )
    with op.batch_alter_table("certificate", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_certificate_certificate"), ["certificate"], unique=False)
        batch_op.create_index(batch_op.f("ix_certificate_kind"), ["kind"], unique=False)
        batch_op.create_index(batch_op.f("ix_certificate_material"), ["material"], unique=False)

    op.create_table(
        "change_item",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("change", sa.String(), nullable=False),
        sa.Column("item", sa.String(), nullable=False),
        sa.Column("done_on", sa.Date(), nullable=False),
        sa.Column("reference", sa.String(), nullable=True),
        sa.Column("file", sa.String(), nullable=True),
        sa.Column("waived", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_change_item")),
    )
    with op.batch_alter_table("change_item", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_change_item_change"), ["change"], unique=False)
        batch_op.create_index("ix_change_item_done_on", ["done_on"], unique=False)

    op.create_table(
        "climate_reading",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("workshop", sa.String(), nullable=False),
        sa.Column("read_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("temperature_c", sa.String(), nullable=True),
        sa.Column("humidity_pct", sa.String(), nullable=True),
        sa.Column("source_file", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_climate_reading")),
    )
    with op.batch_alter_table("climate_reading", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_climate_reading_read_at"), ["read_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_climate_reading_workshop"), ["workshop"], unique=False)

    op.create_table(
        "column_match",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("heading", sa.String(), nullable=False),
        sa.Column("field", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_column_match")),
    )
    with op.batch_alter_table("column_match", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_column_match_kind"), ["kind"], unique=False)

    op.create_table(
        "continuity_confirmation",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("certificate", sa.String(), nullable=False),
        sa.Column("confirmed_on", sa.Date(), nullable=False),
        sa.Column("confirmed_by", sa.String(), nullable=False),
        sa.Column("scan", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_continuity_confirmation")),
    )
    with op.batch_alter_table("continuity_confirmation", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_continuity_confirmation_certificate"), ["certificate"], unique=False)
        batch_op.create_index("ix_continuity_confirmation_confirmed_on", ["confirmed_on"], unique=False)

    op.create_table(
        "corrective_action",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("nonconformity", sa.String(), nullable=False),
        sa.Column("action", sa.String(), nullable=False),
        sa.Column("owner", sa.String(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=False),
        sa.Column("done_on", sa.Date(), nullable=True),
        sa.Column("checked_on", sa.Date(), nullable=True),
        sa.Column("effective", sa.Boolean(), nullable=True),
        sa.Column("check", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_corrective_action")),
    )
    with op.batch_alter_table("corrective_action", schema=None) as batch_op:
        batch_op.create_index("ix_corrective_action_due_on", ["due_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_corrective_action_nonconformity"), ["nonconformity"], unique=False)
        batch_op.create_index(batch_op.f("ix_corrective_action_number"), ["number"], unique=False)

    op.create_table(
        "cutup_point",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("measured_on", sa.Date(), nullable=False),
        sa.Column("zone", sa.String(), nullable=False),
        sa.Column("point", sa.String(), nullable=False),
        sa.Column("thickness_mm", sa.String(), nullable=True),
        sa.Column("pore_pct", sa.String(), nullable=True),
        sa.Column("structural", sa.Boolean(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_cutup_point")),
    )
    with op.batch_alter_table("cutup_point", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_cutup_point_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_cutup_point_measured_on", ["measured_on"], unique=False)

    op.create_table(
        "departure",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("left_on", sa.Date(), nullable=False),
        sa.Column("customer", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_departure")),
    )
    with op.batch_alter_table("departure", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_departure_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_departure_left_on"), ["left_on"], unique=False)

    op.create_table(
        "design_change",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("change", sa.String(), nullable=False),
        sa.Column("title", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=True),
        sa.Column("raised_on", sa.Date(), nullable=False),
        sa.Column("alters", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("work_from", sa.Date(), nullable=True),
        sa.Column("work_until", sa.Date(), nullable=True),
        sa.Column("completion_on", sa.Date(), nullable=True),
        sa.Column("lightship_kg", sa.String(), nullable=True),
        sa.Column("added_kg", sa.String(), nullable=True),
        sa.Column("removed_kg", sa.String(), nullable=True),
        sa.Column("inclining_planned_on", sa.Date(), nullable=True),
        sa.Column("inclined_on", sa.Date(), nullable=True),
        sa.Column("reported_on", sa.Date(), nullable=True),
        sa.Column("approved_on", sa.Date(), nullable=True),
        sa.Column("approval", sa.String(), nullable=True),
        sa.Column("approval_file", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_design_change")),
    )
    with op.batch_alter_table("design_change", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_design_change_change"), ["change"], unique=False)
        batch_op.create_index(batch_op.f("ix_design_change_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_design_change_raised_on", ["raised_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_design_change_type"), ["type"], unique=False)

    op.create_table(
        "disposition",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("nonconformity", sa.String(), nullable=False),
        sa.Column("action", sa.String(), nullable=False),
        sa.Column("scope", sa.String(), nullable=False),
        sa.Column("grounds", sa.String(), nullable=False),
        sa.Column("concession", sa.String(), nullable=True),
        sa.Column("concession_file", sa.String(), nullable=True),
        sa.Column("gaps_accepted", sa.Boolean(), nullable=True),
        sa.Column("material", sa.String(), nullable=True),
        sa.Column("rules", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("lowest", sa.String(), nullable=True),
        sa.Column("highest", sa.String(), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("decided_by", sa.String(), nullable=False),
        sa.Column("withdrawn_at", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_disposition")),
    )
    with op.batch_alter_table("disposition", schema=None) as batch_op:
        batch_op.create_index("ix_disposition_decided_at", ["decided_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_disposition_material"), ["material"], unique=False)
        batch_op.create_index(batch_op.f("ix_disposition_nonconformity"), ["nonconformity"], unique=False)
        batch_op.create_index(batch_op.f("ix_disposition_number"), ["number"], unique=False)

    op.create_table(
        "document",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("document", sa.String(), nullable=False),
        sa.Column("revision", sa.String(), nullable=False),
        sa.Column("title", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=True),
        sa.Column("file", sa.String(), nullable=True),
        sa.Column("topics", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("approved_by", sa.String(), nullable=True),
        sa.Column("approved_on", sa.Date(), nullable=True),
        sa.Column("valid_from", sa.Date(), nullable=False),
        sa.Column("withdrawn_on", sa.Date(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_document")),
    )
    with op.batch_alter_table("document", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_document_document"), ["document"], unique=False)
        batch_op.create_index(batch_op.f("ix_document_type"), ["type"], unique=False)

    op.create_table(
        "examination",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=True),
        sa.Column("inspection", sa.String(), nullable=True),
        sa.Column("sampled", sa.String(), nullable=True),
        sa.Column("conforming", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("nonconforming", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("found", sa.String(), nullable=True),
        sa.Column("examined_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("examined_by", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_examination")),
    )
    with op.batch_alter_table("examination", schema=None) as batch_op:
        batch_op.create_index("ix_examination_examined_at", ["examined_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_examination_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_examination_inspection"), ["inspection"], unique=False)
        batch_op.create_index(batch_op.f("ix_examination_number"), ["number"], unique=False)

    op.create_table(
        "finding",
        sa.Column("subject", sa.String(), nullable=False),
        sa.Column("subject_kind", sa.String(), nullable=False),
        sa.Column("rule", sa.String(), nullable=False),
        sa.Column("judge", sa.String(), nullable=False),
        sa.Column("verdict", sa.String(), nullable=False),
        sa.Column("clause", sa.String(), nullable=False),
        sa.Column("said", sa.JSON(), nullable=False),
        sa.Column("fingerprint", sa.String(), nullable=False),
        sa.Column("cause", sa.String(), nullable=False),
        sa.Column("cause_title", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("subject", "subject_kind", "rule", "judge", name=op.f("pk_finding")),
    )
    with op.batch_alter_table("finding", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_finding_cause"), ["cause"], unique=False)
        batch_op.create_index("ix_finding_verdict", ["verdict", "rule"], unique=False)

    op.create_table(
        "hold",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("nonconformity", sa.String(), nullable=False),
        sa.Column("why", sa.String(), nullable=False),
        sa.Column("subject_kind", sa.String(), nullable=True),
        sa.Column("subject", sa.String(), nullable=True),
        sa.Column("placed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("lifted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("lifted_by", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_hold")),
    )
    with op.batch_alter_table("hold", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_hold_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_hold_lifted_by"), ["lifted_by"], unique=False)
        batch_op.create_index(batch_op.f("ix_hold_nonconformity"), ["nonconformity"], unique=False)
        batch_op.create_index("ix_hold_placed_at", ["placed_at"], unique=False)

    op.create_table(
        "hull",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("mould", sa.String(), nullable=True),
        sa.Column("built_on", sa.Date(), nullable=False),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_hull")),
    )
    with op.batch_alter_table("hull", schema=None) as batch_op:
        batch_op.create_index("ix_hull_built_on", ["built_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_mould"), ["mould"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_type"), ["type"], unique=False)

    op.create_table(
        "hull_disposition",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("disposition", sa.String(), nullable=False),
        sa.Column("nonconformity", sa.String(), nullable=False),
        sa.Column("covers", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("passed_at", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_hull_disposition")),
    )
    with op.batch_alter_table("hull_disposition", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_hull_disposition_disposition"), ["disposition"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_disposition_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_disposition_nonconformity"), ["nonconformity"], unique=False)

    op.create_table(
        "hull_release",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("released_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("signed_by", sa.String(), nullable=False),
        sa.Column("meaning", sa.String(), nullable=False),
        sa.Column("customer", sa.String(), nullable=False),
        sa.Column("cin", sa.String(), nullable=True),
        sa.Column("checks", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("shared_checks", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_hull_release")),
    )
    with op.batch_alter_table("hull_release", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_hull_release_cin"), ["cin"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_release_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_release_released_at"), ["released_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_hull_release_shared_checks"), ["shared_checks"], unique=False)

    op.create_table(
        "hull_state",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("mould", sa.String(), nullable=True),
        sa.Column("series", sa.String(), nullable=False),
        sa.Column("built_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("built_on", sa.Date(), nullable=False),
        sa.Column("cut_up", sa.Boolean(), nullable=False),
        sa.Column("status", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_hull_state")),
        sqlite_with_rowid=False,
    )
    with op.batch_alter_table("hull_state", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_hull_state_built_at"), ["built_at"], unique=False)
        batch_op.create_index("ix_hull_state_cut_up", ["series", "cut_up", "built_at"], unique=False)
        batch_op.create_index("ix_hull_state_series", ["series", "built_at"], unique=False)
        batch_op.create_index("ix_hull_state_status", ["status", "built_at"], unique=False)
        batch_op.create_index("ix_hull_state_type", ["type", "built_at"], unique=False)

    op.create_table(
        "hull_type",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=True),
        sa.Column("design_owner", sa.String(), nullable=True),
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("material", sa.String(), nullable=True),
        sa.Column("scheme", sa.String(), nullable=True),
        sa.Column("standards", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("designed_on", sa.Date(), nullable=True),
        sa.Column("length_m", sa.String(), nullable=True),
        sa.Column("beam_m", sa.String(), nullable=True),
        sa.Column("depth_m", sa.String(), nullable=True),
        sa.Column("speed_kn", sa.String(), nullable=True),
        sa.Column("persons", sa.Integer(), nullable=True),
        sa.Column("service", sa.String(), nullable=True),
        sa.Column("wave_m", sa.String(), nullable=True),
        sa.Column("engine", sa.String(), nullable=True),
        sa.Column("engine_kw", sa.String(), nullable=True),
        sa.Column("engine_kg", sa.String(), nullable=True),
        sa.Column("gap_m", sa.String(), nullable=True),
        sa.Column("demihull_m", sa.String(), nullable=True),
        sa.Column("length_acceptance", sa.String(), nullable=True),
        sa.Column("bottom_mm", sa.String(), nullable=True),
        sa.Column("side_mm", sa.String(), nullable=True),
        sa.Column("deck_mm", sa.String(), nullable=True),
        sa.Column("inner_mm", sa.String(), nullable=True),
        sa.Column("keel_mm", sa.String(), nullable=True),
        sa.Column("chine_mm", sa.String(), nullable=True),
        sa.Column("spacing_m", sa.String(), nullable=True),
        sa.Column("thickness_method", sa.String(), nullable=True),
        sa.Column("method_acceptance", sa.String(), nullable=True),
        sa.Column("method_file", sa.String(), nullable=True),
        sa.Column("pressure_mpa", sa.String(), nullable=True),
        sa.Column("head_mm", sa.String(), nullable=True),
        sa.Column("planing", sa.Boolean(), nullable=True),
        sa.Column("flexural_mpa", sa.String(), nullable=True),
        sa.Column("aspect", sa.String(), nullable=True),
        sa.Column("camber_mm", sa.String(), nullable=True),
        sa.Column("core_mm", sa.String(), nullable=True),
        sa.Column("air_tanks", sa.Integer(), nullable=True),
        sa.Column("tank_seams", sa.Boolean(), nullable=True),
        sa.Column("tank_test", sa.String(), nullable=True),
        sa.Column("foam", sa.Boolean(), nullable=True),
        sa.Column("foam_absorption_pct", sa.String(), nullable=True),
        sa.Column("foam_days", sa.String(), nullable=True),
        sa.Column("foam_certificate", sa.String(), nullable=True),
        sa.Column("duty", sa.String(), nullable=True),
        sa.Column("min_thickness_mm", sa.String(), nullable=True),
        sa.Column("safety_factor", sa.String(), nullable=True),
        sa.Column("displacement_kg", sa.String(), nullable=True),
        sa.Column("chine_beam_m", sa.String(), nullable=True),
        sa.Column("deadrise_deg", sa.String(), nullable=True),
        sa.Column("load_factor", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_hull_type")),
    )
    with op.batch_alter_table("hull_type", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_hull_type_type"), ["type"], unique=False)

    op.create_table(
        "inspection_lot",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=True),
        sa.Column("material", sa.String(), nullable=True),
        sa.Column("delivery", sa.String(), nullable=True),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("formed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("level", sa.String(), nullable=False),
        sa.Column("aql", sa.String(), nullable=False),
        sa.Column("agreement", sa.String(), nullable=True),
        sa.Column("severities", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("plan", sa.String(), nullable=False),
        sa.Column("seed", sa.String(), nullable=False),
        sa.Column("drawn", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("named_items", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("named_by", sa.String(), nullable=True),
        sa.Column("abandoned_at", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_inspection_lot")),
    )
    with op.batch_alter_table("inspection_lot", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_inspection_lot_delivery"), ["delivery"], unique=False)
        batch_op.create_index("ix_inspection_lot_formed_at", ["formed_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_inspection_lot_material"), ["material"], unique=False)
        batch_op.create_index(batch_op.f("ix_inspection_lot_number"), ["number"], unique=False)
        batch_op.create_index(batch_op.f("ix_inspection_lot_type"), ["type"], unique=False)

    op.create_table(
        "inspection_member",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("inspection", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_inspection_member")),
    )
    with op.batch_alter_table("inspection_member", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_inspection_member_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_inspection_member_inspection"), ["inspection"], unique=False)

    op.create_table(
        "inspection_scheme",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("type", sa.String(), nullable=True),
        sa.Column("material", sa.String(), nullable=True),
        sa.Column("level", sa.String(), nullable=True),
        sa.Column("aql", sa.String(), nullable=True),
        sa.Column("switching", sa.Boolean(), nullable=True),
        sa.Column("further_items", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("agreement", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_inspection_scheme")),
    )
    with op.batch_alter_table("inspection_scheme", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_inspection_scheme_material"), ["material"], unique=False)
        batch_op.create_index(batch_op.f("ix_inspection_scheme_type"), ["type"], unique=False)

    op.create_table(
        "instrument",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("instrument", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("description", sa.String(), nullable=True),
        sa.Column("serial_number", sa.String(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_instrument")),
    )
    with op.batch_alter_table("instrument", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_instrument_instrument"), ["instrument"], unique=False)

    op.create_table(
        "laminate_specimen",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("test", sa.String(), nullable=True),
        sa.Column("property", sa.String(), nullable=False),
        sa.Column("specimen", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=True),
        sa.Column("stands_for", sa.String(), nullable=True),
        sa.Column("run_from", sa.String(), nullable=True),
        sa.Column("run_to", sa.String(), nullable=True),
        sa.Column("laboratory", sa.String(), nullable=True),
        sa.Column("source_file", sa.String(), nullable=True),
        sa.Column("obtained", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_laminate_specimen")),
    )
    with op.batch_alter_table("laminate_specimen", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_laminate_specimen_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_laminate_specimen_run_from"), ["run_from"], unique=False)
        batch_op.create_index(batch_op.f("ix_laminate_specimen_run_to"), ["run_to"], unique=False)
        batch_op.create_index(batch_op.f("ix_laminate_specimen_stands_for"), ["stands_for"], unique=False)
        batch_op.create_index("ix_laminate_specimen_tested_on", ["tested_on"], unique=False)

    op.create_table(
        "last_number",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("series", sa.String(), nullable=False),
        sa.Column("last_number", sa.String(), nullable=False),
        sa.Column("restore", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_last_number")),
    )
    with op.batch_alter_table("last_number", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_last_number_restore"), ["restore"], unique=False)
        batch_op.create_index(batch_op.f("ix_last_number_series"), ["series"], unique=False)

    op.create_table(
        "layup",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("method", sa.String(), nullable=True),
        sa.Column("workshop", sa.String(), nullable=True),
        sa.Column("laminator", sa.String(), nullable=True),
        sa.Column("supervisor", sa.String(), nullable=True),
        sa.Column("method_approval", sa.String(), nullable=True),
        sa.Column("gelcoat_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("gelcoat_lot", sa.String(), nullable=True),
        sa.Column("gelcoat_kg", sa.String(), nullable=True),
        sa.Column("gelcoat_hardener_pct", sa.String(), nullable=True),
        sa.Column("gelcoat_min_mm", sa.String(), nullable=True),
        sa.Column("gelcoat_max_mm", sa.String(), nullable=True),
        sa.Column("conditioned_from", sa.DateTime(timezone=True), nullable=True),
        sa.Column("glass_lot", sa.String(), nullable=True),
        sa.Column("glass_kg", sa.String(), nullable=True),
        sa.Column("overlap_mm", sa.String(), nullable=True),
        sa.Column("core_lot", sa.String(), nullable=True),
        sa.Column("core_kg", sa.String(), nullable=True),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("resin_lot", sa.String(), nullable=True),
        sa.Column("resin_kg", sa.String(), nullable=True),
        sa.Column("hardener_pct", sa.String(), nullable=True),
        sa.Column("accelerator_pct", sa.String(), nullable=True),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("more_lots", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("more_kg", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("schedule_followed", sa.Boolean(), nullable=True),
        sa.Column("laminate_sound", sa.Boolean(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_layup")),
    )
    with op.batch_alter_table("layup", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_layup_core_lot"), ["core_lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_layup_finished_at"), ["finished_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_layup_gelcoat_lot"), ["gelcoat_lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_layup_glass_lot"), ["glass_lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_layup_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_layup_resin_lot"), ["resin_lot"], unique=False)
        batch_op.create_index("ix_layup_started_at", ["started_at"], unique=False)

    op.create_table(
        "ledger",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.String(), nullable=False),
        sa.Column("who", sa.String(), nullable=False),
        sa.Column("action", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.Column("content", sa.String(), nullable=False),
        sa.Column("content_hash", sa.String(), nullable=False),
        sa.Column("hash", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
    )
    with op.batch_alter_table("ledger", schema=None) as batch_op:
        batch_op.create_index("ix_ledger_action", ["action", "kind", "number"], unique=False)
        batch_op.create_index("ix_ledger_record", ["kind", "key", "number"], unique=False)

    op.create_table(
        "lightweight_survey",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("surveyed_on", sa.Date(), nullable=False),
        sa.Column("place", sa.String(), nullable=True),
        sa.Column("surveyor", sa.String(), nullable=True),
        sa.Column("lightweight_kg", sa.String(), nullable=True),
        sa.Column("same_plans", sa.Boolean(), nullable=True),
        sa.Column("same_buoyancy", sa.Boolean(), nullable=True),
        sa.Column("same_outfit", sa.Boolean(), nullable=True),
        sa.Column("certificate", sa.String(), nullable=True),
        sa.Column("report_file", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_lightweight_survey")),
    )
    with op.batch_alter_table("lightweight_survey", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_lightweight_survey_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_lightweight_survey_surveyed_on", ["surveyed_on"], unique=False)

    op.create_table(
        "link",
        sa.Column("unit", sa.String(), nullable=False),
        sa.Column("judge", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("subject_kind", sa.String(), nullable=False),
        sa.Column("subject", sa.String(), nullable=False),
        sa.Column("kg", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("unit", "judge", "hull", "subject_kind", "subject", name=op.f("pk_link")),
        sqlite_with_rowid=False,
    )
    with op.batch_alter_table("link", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_link_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_link_subject", ["subject", "subject_kind"], unique=False)

    op.create_table(
        "lot",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("lot", sa.String(), nullable=False),
        sa.Column("material", sa.String(), nullable=False),
        sa.Column("supplier", sa.String(), nullable=True),
        sa.Column("supplier_lot", sa.String(), nullable=True),
        sa.Column("received_on", sa.Date(), nullable=False),
        sa.Column("quantity_kg", sa.String(), nullable=True),
        sa.Column("use_by", sa.Date(), nullable=True),
        sa.Column("certificate", sa.String(), nullable=True),
        sa.Column("certificate_file", sa.String(), nullable=True),
        sa.Column("density_g_cm3", sa.String(), nullable=True),
        sa.Column("melt_index_g10min", sa.String(), nullable=True),
        sa.Column("pigment_pct", sa.String(), nullable=True),
        sa.Column("oxygen_index_pct", sa.String(), nullable=True),
        sa.Column("regenerated", sa.Boolean(), nullable=True),
        sa.Column("viscosity_mpa_s", sa.String(), nullable=True),
        sa.Column("acid_value_mg_g", sa.String(), nullable=True),
        sa.Column("monomer_pct", sa.String(), nullable=True),
        sa.Column("gel_time_min", sa.String(), nullable=True),
        sa.Column("barcol", sa.String(), nullable=True),
        sa.Column("hides_fully", sa.Boolean(), nullable=True),
        sa.Column("moisture_pct", sa.String(), nullable=True),
        sa.Column("weight_g_m2", sa.String(), nullable=True),
        sa.Column("roving_tex", sa.String(), nullable=True),
        sa.Column("ignition_loss_pct", sa.String(), nullable=True),
        sa.Column("sample_kept", sa.Boolean(), nullable=True),
        sa.Column("sample_location", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_lot")),
    )
    with op.batch_alter_table("lot", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_lot_lot"), ["lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_lot_material"), ["material"], unique=False)
        batch_op.create_index("ix_lot_received_on", ["received_on"], unique=False)

    op.create_table(
        "marking_check",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("checked_on", sa.Date(), nullable=False),
        sa.Column("plate", sa.Boolean(), nullable=True),
        sa.Column("use_papers", sa.Boolean(), nullable=True),
        sa.Column("care_papers", sa.Boolean(), nullable=True),
        sa.Column("signboard", sa.Boolean(), nullable=True),
        sa.Column("duty_papers", sa.Boolean(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_marking_check")),
    )
    with op.batch_alter_table("marking_check", schema=None) as batch_op:
        batch_op.create_index("ix_marking_check_checked_on", ["checked_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_marking_check_hull"), ["hull"], unique=False)

    op.create_table(
        "material",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("material", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("polymer", sa.String(), nullable=True),
        sa.Column("manufacturer", sa.String(), nullable=True),
        sa.Column("melt_index_g10min", sa.String(), nullable=True),
        sa.Column("approved_from", sa.Date(), nullable=True),
        sa.Column("approved_until", sa.Date(), nullable=True),
        sa.Column("approved_for", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("approval", sa.String(), nullable=True),
        sa.Column("approval_file", sa.String(), nullable=True),
        sa.Column("yield_20c_mpa", sa.String(), nullable=True),
        sa.Column("yield_65c_mpa", sa.String(), nullable=True),
        sa.Column("tensile_strength_mpa", sa.String(), nullable=True),
        sa.Column("tensile_modulus_mpa", sa.String(), nullable=True),
        sa.Column("flexural_strength_mpa", sa.String(), nullable=True),
        sa.Column("elongation_pct", sa.String(), nullable=True),
        sa.Column("water_absorption_mg", sa.String(), nullable=True),
        sa.Column("compressive_strength_mpa", sa.String(), nullable=True),
        sa.Column("shear_strength_mpa", sa.String(), nullable=True),
        sa.Column("creep_pct", sa.String(), nullable=True),
        sa.Column("impact_j_mm", sa.String(), nullable=True),
        sa.Column("notch_tough", sa.Boolean(), nullable=True),
        sa.Column("brittle_below_c", sa.String(), nullable=True),
        sa.Column("shear_modulus_20c_mpa", sa.String(), nullable=True),
        sa.Column("shear_modulus_65c_mpa", sa.String(), nullable=True),
        sa.Column("aged_impact_j_cm2", sa.String(), nullable=True),
        sa.Column("aged_tough", sa.Boolean(), nullable=True),
        sa.Column("stated_shore_d", sa.String(), nullable=True),
        sa.Column("shore_d", sa.String(), nullable=True),
        sa.Column("flexural_modulus_mpa", sa.String(), nullable=True),
        sa.Column("yield_elongation_pct", sa.String(), nullable=True),
        sa.Column("creep_modulus_mpa", sa.String(), nullable=True),
        sa.Column("viscosity_number_ml_g", sa.String(), nullable=True),
        sa.Column("water_absorption_pct", sa.String(), nullable=True),
        sa.Column("flame_retardant", sa.String(), nullable=True),
        sa.Column("viscosity_mpa_s", sa.String(), nullable=True),
        sa.Column("acid_value_mg_g", sa.String(), nullable=True),
        sa.Column("monomer_pct", sa.String(), nullable=True),
        sa.Column("hardener_min_pct", sa.String(), nullable=True),
        sa.Column("hardener_max_pct", sa.String(), nullable=True),
        sa.Column("accelerator_min_pct", sa.String(), nullable=True),
        sa.Column("accelerator_max_pct", sa.String(), nullable=True),
        sa.Column("weight_g_m2", sa.String(), nullable=True),
        sa.Column("roving_tex", sa.String(), nullable=True),
        sa.Column("ignition_loss_pct", sa.String(), nullable=True),
        sa.Column("ignition_tolerance_pct", sa.String(), nullable=True),
        sa.Column("e_glass", sa.Boolean(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_material")),
    )
    with op.batch_alter_table("material", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_material_material"), ["material"], unique=False)

    op.create_table(
        "material_renewal",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("material", sa.String(), nullable=False),
        sa.Column("approved_from", sa.Date(), nullable=False),
        sa.Column("approved_until", sa.Date(), nullable=False),
        sa.Column("approval", sa.String(), nullable=True),
        sa.Column("approval_file", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_material_renewal")),
    )
    with op.batch_alter_table("material_renewal", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_material_renewal_material"), ["material"], unique=False)

    op.create_table(
        "mould",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("mould", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("hulls_since_cutup", sa.Integer(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_mould")),
    )
    with op.batch_alter_table("mould", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_mould_mould"), ["mould"], unique=False)
        batch_op.create_index(batch_op.f("ix_mould_type"), ["type"], unique=False)

    op.create_table(
        "moulding",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("mould", sa.String(), nullable=False),
        sa.Column("moulded_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("operator", sa.String(), nullable=True),
        sa.Column("lot", sa.String(), nullable=True),
        sa.Column("powder_kg", sa.String(), nullable=True),
        sa.Column("more_lots", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("more_powder", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("temperatures", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("sintering_min", sa.String(), nullable=True),
        sa.Column("after_sintering_min", sa.String(), nullable=True),
        sa.Column("moulding_min", sa.String(), nullable=True),
        sa.Column("cooling_min", sa.String(), nullable=True),
        sa.Column("major_rpm", sa.String(), nullable=True),
        sa.Column("minor_rpm", sa.String(), nullable=True),
        sa.Column("surface_ok", sa.Boolean(), nullable=True),
        sa.Column("joints_tight", sa.Boolean(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_moulding")),
    )
    with op.batch_alter_table("moulding", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_moulding_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_moulding_lot"), ["lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_moulding_mould"), ["mould"], unique=False)
        batch_op.create_index("ix_moulding_moulded_at", ["moulded_at"], unique=False)

    op.create_table(
        "nonconformity",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("title", sa.String(), nullable=False),
        sa.Column("description", sa.String(), nullable=True),
        sa.Column("source", sa.String(), nullable=True),
        sa.Column("against_class", sa.Boolean(), nullable=True),
        sa.Column("photos", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("opened_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("cause", sa.String(), nullable=True),
        sa.Column("subject_kind", sa.String(), nullable=True),
        sa.Column("subject", sa.String(), nullable=True),
        sa.Column("rules", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("failed_again", sa.Integer(), nullable=True),
        sa.Column("root_cause", sa.String(), nullable=True),
        sa.Column("no_action_reason", sa.String(), nullable=True),
        sa.Column("closed_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("closed_by", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_nonconformity")),
    )
    with op.batch_alter_table("nonconformity", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_nonconformity_cause"), ["cause"], unique=False)
        batch_op.create_index(batch_op.f("ix_nonconformity_closed_at"), ["closed_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_nonconformity_number"), ["number"], unique=False)
        batch_op.create_index(batch_op.f("ix_nonconformity_opened_at"), ["opened_at"], unique=False)

    op.create_table(
        "oven_trace",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("source_file", sa.String(), nullable=False),
        sa.Column("channels", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("from_min", sa.String(), nullable=True),
        sa.Column("to_min", sa.String(), nullable=True),
        sa.Column("date_order", sa.String(), nullable=True),
        sa.Column("decimal_mark", sa.String(), nullable=True),
        sa.Column("temperature_unit", sa.String(), nullable=True),
        sa.Column("time_unit", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_oven_trace")),
    )
    with op.batch_alter_table("oven_trace", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_oven_trace_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_oven_trace_number"), ["number"], unique=False)

    op.create_table(
        "qualification",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("welder", sa.String(), nullable=False),
        sa.Column("certificate", sa.String(), nullable=False),
        sa.Column("standard", sa.String(), nullable=True),
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("material_group", sa.String(), nullable=True),
        sa.Column("thickness_min_mm", sa.String(), nullable=True),
        sa.Column("thickness_max_mm", sa.String(), nullable=True),
        sa.Column("issued_on", sa.Date(), nullable=False),
        sa.Column("expires_on", sa.Date(), nullable=True),
        sa.Column("scan", sa.String(), nullable=True),
        sa.Column("prolonged_on", sa.Date(), nullable=True),
        sa.Column("prolonged_until", sa.Date(), nullable=True),
        sa.Column("prolongation_scan", sa.String(), nullable=True),
        sa.Column("withdrawn_on", sa.Date(), nullable=True),
        sa.Column("withdrawal_reason", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_qualification")),
    )
    with op.batch_alter_table("qualification", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_qualification_certificate"), ["certificate"], unique=False)
        batch_op.create_index(batch_op.f("ix_qualification_welder"), ["welder"], unique=False)

    op.create_table(
        "recall", sa.Column("key", sa.String(), nullable=False), sa.PrimaryKeyConstraint("key", name=op.f("pk_recall"))
    )
    op.create_table(
        "receipt",
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("result", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_receipt")),
    )
    op.create_table(
        "recipe",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("recipe", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=False),
        sa.Column("valid_from", sa.Date(), nullable=False),
        sa.Column("powder_kg", sa.String(), nullable=True),
        sa.Column("powder_max_kg", sa.String(), nullable=True),
        sa.Column("temperatures", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("sintering_min", sa.String(), nullable=True),
        sa.Column("after_sintering_min", sa.String(), nullable=True),
        sa.Column("moulding_min", sa.String(), nullable=True),
        sa.Column("cooling_min", sa.String(), nullable=True),
        sa.Column("cooling_tolerance_min", sa.String(), nullable=True),
        sa.Column("major_rpm", sa.String(), nullable=True),
        sa.Column("minor_rpm", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_recipe")),
    )
    with op.batch_alter_table("recipe", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_recipe_recipe"), ["recipe"], unique=False)
        batch_op.create_index(batch_op.f("ix_recipe_type"), ["type"], unique=False)

    op.create_table(
        "reinspection",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("nonconformity", sa.String(), nullable=False),
        sa.Column("disposition", sa.String(), nullable=False),
        sa.Column("inspected_on", sa.Date(), nullable=False),
        sa.Column("passed", sa.Boolean(), nullable=False),
        sa.Column("found", sa.String(), nullable=False),
        sa.Column("photos", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_reinspection")),
    )
    with op.batch_alter_table("reinspection", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_reinspection_disposition"), ["disposition"], unique=False)
        batch_op.create_index(batch_op.f("ix_reinspection_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_reinspection_inspected_on", ["inspected_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_reinspection_nonconformity"), ["nonconformity"], unique=False)
        batch_op.create_index(batch_op.f("ix_reinspection_number"), ["number"], unique=False)

    op.create_table(
        "restore",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("restored_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("file", sa.String(), nullable=False),
        sa.Column("entries", sa.Integer(), nullable=False),
        sa.Column("last_entry_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("head", sa.String(), nullable=False),
        sa.Column("numbers_given", sa.Boolean(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_restore")),
    )
    with op.batch_alter_table("restore", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_restore_number"), ["number"], unique=False)

    op.create_table(
        "rulebook",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("rulebook", sa.String(), nullable=False),
        sa.Column("adopted_on", sa.Date(), nullable=True),
        sa.Column("source", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_rulebook")),
    )
    with op.batch_alter_table("rulebook", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_rulebook_rulebook"), ["rulebook"], unique=False)

    op.create_table(
        "sea_trial",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=True),
        sa.Column("place", sa.String(), nullable=True),
        sa.Column("plan", sa.String(), nullable=True),
        sa.Column("surveyor", sa.String(), nullable=True),
        sa.Column("duration_min", sa.String(), nullable=True),
        sa.Column("speed_kn", sa.String(), nullable=True),
        sa.Column("light_and_loaded", sa.Boolean(), nullable=True),
        sa.Column("equipment_works", sa.Boolean(), nullable=True),
        sa.Column("manoeuvres", sa.Boolean(), nullable=True),
        sa.Column("stops", sa.Boolean(), nullable=True),
        sa.Column("holds_course", sa.Boolean(), nullable=True),
        sa.Column("view_ok", sa.Boolean(), nullable=True),
        sa.Column("report_file", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_sea_trial")),
    )
    with op.batch_alter_table("sea_trial", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_sea_trial_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_sea_trial_tested_on", ["tested_on"], unique=False)

    op.create_table(
        "secret",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_secret")),
    )
    op.create_table(
        "settings",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("yard", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("address", sa.String(), nullable=True),
        sa.Column("timezone", sa.String(), nullable=False),
        sa.Column("start_date", sa.Date(), nullable=True),
        sa.Column("date_order", sa.String(), nullable=True),
        sa.Column("decimal_mark", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_settings")),
    )
    with op.batch_alter_table("settings", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_settings_yard"), ["yard"], unique=False)

    op.create_table(
        "signed_checks",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("signed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("checks", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_signed_checks")),
    )
    with op.batch_alter_table("signed_checks", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_signed_checks_number"), ["number"], unique=False)
        batch_op.create_index(batch_op.f("ix_signed_checks_sha256"), ["sha256"], unique=False)
        batch_op.create_index("ix_signed_checks_signed_at", ["signed_at"], unique=False)

    op.create_table(
        "spot_check",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("auditor", sa.String(), nullable=False),
        sa.Column("username", sa.String(), nullable=False),
        sa.Column("drawn_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("seed", sa.String(), nullable=False),
        sa.Column("population", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("drawn", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("voided", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("conclusion", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_spot_check")),
    )
    with op.batch_alter_table("spot_check", schema=None) as batch_op:
        batch_op.create_index("ix_spot_check_drawn_at", ["drawn_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_spot_check_number"), ["number"], unique=False)

    op.create_table(
        "stability_test",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=True),
        sa.Column("standard", sa.String(), nullable=False),
        sa.Column("persons", sa.Integer(), nullable=False),
        sa.Column("place", sa.String(), nullable=True),
        sa.Column("region", sa.String(), nullable=True),
        sa.Column("surveyor", sa.String(), nullable=True),
        sa.Column("calm", sa.Boolean(), nullable=True),
        sa.Column("moorings_slack", sa.Boolean(), nullable=True),
        sa.Column("depth_ok", sa.Boolean(), nullable=True),
        sa.Column("seats", sa.Integer(), nullable=True),
        sa.Column("seating_ok", sa.Boolean(), nullable=True),
        sa.Column("buoyancy_material", sa.String(), nullable=True),
        sa.Column("buoyancy_ok", sa.Boolean(), nullable=True),
        sa.Column("deck_ok", sa.Boolean(), nullable=True),
        sa.Column("drainage_ok", sa.Boolean(), nullable=True),
        sa.Column("watertight", sa.Boolean(), nullable=True),
        sa.Column("ballast", sa.String(), nullable=True),
        sa.Column("ballast_ok", sa.Boolean(), nullable=True),
        sa.Column("lightweight_kg", sa.String(), nullable=True),
        sa.Column("equipment", sa.String(), nullable=True),
        sa.Column("equipment_kg", sa.String(), nullable=True),
        sa.Column("fuel_kg", sa.String(), nullable=True),
        sa.Column("persons_kg", sa.String(), nullable=True),
        sa.Column("loads_placed", sa.Boolean(), nullable=True),
        sa.Column("aft_port_mm", sa.String(), nullable=True),
        sa.Column("mid_port_mm", sa.String(), nullable=True),
        sa.Column("fore_port_mm", sa.String(), nullable=True),
        sa.Column("aft_starboard_mm", sa.String(), nullable=True),
        sa.Column("mid_starboard_mm", sa.String(), nullable=True),
        sa.Column("fore_starboard_mm", sa.String(), nullable=True),
        sa.Column("device", sa.String(), nullable=True),
        sa.Column("pendulum_mm", sa.String(), nullable=True),
        sa.Column("device_ok", sa.Boolean(), nullable=True),
        sa.Column("light_heel_kg", sa.String(), nullable=True),
        sa.Column("light_arm_m", sa.String(), nullable=True),
        sa.Column("light_deflection_mm", sa.String(), nullable=True),
        sa.Column("light_heel_deg", sa.String(), nullable=True),
        sa.Column("light_dry", sa.Boolean(), nullable=True),
        sa.Column("side_deck", sa.Boolean(), nullable=True),
        sa.Column("loaded_heel_kg", sa.String(), nullable=True),
        sa.Column("loaded_arm_m", sa.String(), nullable=True),
        sa.Column("loaded_deflection_mm", sa.String(), nullable=True),
        sa.Column("loaded_heel_deg", sa.String(), nullable=True),
        sa.Column("loaded_dry", sa.Boolean(), nullable=True),
        sa.Column("gm_weight_kg", sa.String(), nullable=True),
        sa.Column("gm_arm_m", sa.String(), nullable=True),
        sa.Column("gm_heel_deg", sa.String(), nullable=True),
        sa.Column("flooded_load_kg", sa.String(), nullable=True),
        sa.Column("flooded_fully", sa.Boolean(), nullable=True),
        sa.Column("floats_level", sa.Boolean(), nullable=True),
        sa.Column("flooded_heel_kg", sa.String(), nullable=True),
        sa.Column("flooded_upright", sa.Boolean(), nullable=True),
        sa.Column("righting_deg", sa.String(), nullable=True),
        sa.Column("restrictions", sa.String(), nullable=True),
        sa.Column("certificate", sa.String(), nullable=True),
        sa.Column("report_file", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_stability_test")),
    )
    with op.batch_alter_table("stability_test", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_stability_test_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_stability_test_tested_on", ["tested_on"], unique=False)

    op.create_table(
        "swamp_test",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=True),
        sa.Column("weights", sa.String(), nullable=False),
        sa.Column("place", sa.String(), nullable=True),
        sa.Column("surveyor", sa.String(), nullable=True),
        sa.Column("stores_kg", sa.String(), nullable=True),
        sa.Column("stores_swamp_kg", sa.String(), nullable=True),
        sa.Column("engine_swamp_kg", sa.String(), nullable=True),
        sa.Column("battery_swamp_kg", sa.String(), nullable=True),
        sa.Column("tanks_to_open", sa.Integer(), nullable=True),
        sa.Column("prepared", sa.Boolean(), nullable=True),
        sa.Column("elements_ok", sa.Boolean(), nullable=True),
        sa.Column("stability_kg", sa.String(), nullable=True),
        sa.Column("fore_port_deg", sa.String(), nullable=True),
        sa.Column("fore_starboard_deg", sa.String(), nullable=True),
        sa.Column("aft_port_deg", sa.String(), nullable=True),
        sa.Column("aft_starboard_deg", sa.String(), nullable=True),
        sa.Column("one_person_kg", sa.String(), nullable=True),
        sa.Column("can_bail", sa.Boolean(), nullable=True),
        sa.Column("load_kg", sa.String(), nullable=True),
        sa.Column("floats_level", sa.Boolean(), nullable=True),
        sa.Column("gunwale_dry_pct", sa.String(), nullable=True),
        sa.Column("buoyant_m3", sa.String(), nullable=True),
        sa.Column("boat_kg", sa.String(), nullable=True),
        sa.Column("report_file", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_swamp_test")),
    )
    with op.batch_alter_table("swamp_test", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_swamp_test_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_swamp_test_tested_on", ["tested_on"], unique=False)

    op.create_table(
        "switching_decision",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("type", sa.String(), nullable=True),
        sa.Column("material", sa.String(), nullable=True),
        sa.Column("decision", sa.String(), nullable=False),
        sa.Column("grounds", sa.String(), nullable=False),
        sa.Column("after", sa.String(), nullable=False),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_switching_decision")),
    )
    with op.batch_alter_table("switching_decision", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_switching_decision_after"), ["after"], unique=False)
        batch_op.create_index("ix_switching_decision_decided_at", ["decided_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_switching_decision_material"), ["material"], unique=False)
        batch_op.create_index(batch_op.f("ix_switching_decision_number"), ["number"], unique=False)
        batch_op.create_index(batch_op.f("ix_switching_decision_type"), ["type"], unique=False)

    op.create_table(
        "tally",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_tally")),
    )
    op.create_table(
        "tank_test",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("tank", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=True),
        sa.Column("start_kpa", sa.String(), nullable=True),
        sa.Column("drop_kpa", sa.String(), nullable=True),
        sa.Column("duration_s", sa.String(), nullable=True),
        sa.Column("tight", sa.Boolean(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_tank_test")),
    )
    with op.batch_alter_table("tank_test", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_tank_test_hull"), ["hull"], unique=False)
        batch_op.create_index("ix_tank_test_tested_on", ["tested_on"], unique=False)

    op.create_table(
        "upkeep_note",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_upkeep_note")),
    )
    op.create_table(
        "waiting_file",
        sa.Column("upload", sa.String(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("upload", "position", name=op.f("pk_waiting_file")),
    )
    op.create_table(
        "waiting_upload",
        sa.Column("token", sa.String(), nullable=False),
        sa.Column("owner", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("choices", sa.String(), nullable=False),
        sa.Column("turn", sa.Integer(), nullable=False),
        sa.Column("seen", sa.String(), nullable=True),
        sa.Column("done", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("token", name=op.f("pk_waiting_upload")),
    )
    op.create_table(
        "weld",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("weld", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("welded_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("welder", sa.String(), nullable=True),
        sa.Column("procedure", sa.String(), nullable=True),
        sa.Column("thickness_mm", sa.String(), nullable=True),
        sa.Column("location", sa.String(), nullable=True),
        sa.Column("structural", sa.Boolean(), nullable=True),
        sa.Column("replaces", sa.String(), nullable=True),
        sa.Column("sheet_lot", sa.String(), nullable=True),
        sa.Column("more_sheet_lots", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("rod_lot", sa.String(), nullable=True),
        sa.Column("gas_c", sa.String(), nullable=True),
        sa.Column("melt_c", sa.String(), nullable=True),
        sa.Column("tool_c", sa.String(), nullable=True),
        sa.Column("ambient_c", sa.String(), nullable=True),
        sa.Column("air_l_min", sa.String(), nullable=True),
        sa.Column("speed_mm_min", sa.String(), nullable=True),
        sa.Column("visual_ok", sa.Boolean(), nullable=True),
        sa.Column("tight", sa.Boolean(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_weld")),
    )
    with op.batch_alter_table("weld", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_weld_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_procedure"), ["procedure"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_replaces"), ["replaces"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_rod_lot"), ["rod_lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_sheet_lot"), ["sheet_lot"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_weld"), ["weld"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_welded_at"), ["welded_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_welder"), ["welder"], unique=False)

    op.create_table(
        "weld_ndt",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("weld", sa.String(), nullable=False),
        sa.Column("method", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("level", sa.String(), nullable=True),
        sa.Column("passed", sa.Boolean(), nullable=True),
        sa.Column("tested_by", sa.String(), nullable=True),
        sa.Column("report", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_weld_ndt")),
    )
    with op.batch_alter_table("weld_ndt", schema=None) as batch_op:
        batch_op.create_index("ix_weld_ndt_tested_on", ["tested_on"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_ndt_weld"), ["weld"], unique=False)

    op.create_table(
        "weld_signoff",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("number", sa.String(), nullable=False),
        sa.Column("hull", sa.String(), nullable=False),
        sa.Column("welds", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("surface_ok", sa.Boolean(), nullable=False),
        sa.Column("signed_by", sa.String(), nullable=False),
        sa.Column("signed_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_weld_signoff")),
    )
    with op.batch_alter_table("weld_signoff", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_weld_signoff_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_signoff_number"), ["number"], unique=False)
        batch_op.create_index("ix_weld_signoff_signed_at", ["signed_at"], unique=False)

    op.create_table(
        "weld_specimen",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("test", sa.String(), nullable=False),
        sa.Column("specimen", sa.String(), nullable=False),
        sa.Column("procedure", sa.String(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("welded_on", sa.Date(), nullable=True),
        sa.Column("welder", sa.String(), nullable=True),
        sa.Column("hull", sa.String(), nullable=True),
        sa.Column("piece", sa.String(), nullable=True),
        sa.Column("strength_mpa", sa.String(), nullable=True),
        sa.Column("parent_strength_mpa", sa.String(), nullable=True),
        sa.Column("source_file", sa.String(), nullable=True),
        sa.Column("obtained", sa.String(), nullable=True),
        sa.Column("instruments", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_weld_specimen")),
    )
    with op.batch_alter_table("weld_specimen", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_weld_specimen_hull"), ["hull"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_specimen_procedure"), ["procedure"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_specimen_specimen"), ["specimen"], unique=False)
        batch_op.create_index(batch_op.f("ix_weld_specimen_test"), ["test"], unique=False)
        batch_op.create_index("ix_weld_specimen_tested_on", ["tested_on"], unique=False)

    op.create_table(
        "welding_procedure",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("procedure", sa.String(), nullable=False),
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("material_group", sa.String(), nullable=True),
        sa.Column("valid_from", sa.Date(), nullable=True),
        sa.Column("valid_until", sa.Date(), nullable=True),
        sa.Column("document", sa.String(), nullable=True),
        sa.Column("thickness_min_mm", sa.String(), nullable=True),
        sa.Column("thickness_max_mm", sa.String(), nullable=True),
        sa.Column("gas_min_c", sa.String(), nullable=True),
        sa.Column("gas_max_c", sa.String(), nullable=True),
        sa.Column("melt_min_c", sa.String(), nullable=True),
        sa.Column("melt_max_c", sa.String(), nullable=True),
        sa.Column("tool_min_c", sa.String(), nullable=True),
        sa.Column("tool_max_c", sa.String(), nullable=True),
        sa.Column("ambient_min_c", sa.String(), nullable=True),
        sa.Column("ambient_max_c", sa.String(), nullable=True),
        sa.Column("air_min_l_min", sa.String(), nullable=True),
        sa.Column("air_max_l_min", sa.String(), nullable=True),
        sa.Column("speed_min_mm_min", sa.String(), nullable=True),
        sa.Column("speed_max_mm_min", sa.String(), nullable=True),
        sa.Column("ndt_methods", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("ndt_on", sa.String(), nullable=True),
        sa.Column("ndt_level", sa.String(), nullable=True),
        sa.Column("notes", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_welding_procedure")),
    )
    with op.batch_alter_table("welding_procedure", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_welding_procedure_procedure"), ["procedure"], unique=False)
