"""The headings of the index of records, in the order shown."""

from qms.text import _

PRODUCTION = _("Production")
MATERIALS = _("Materials")
DESIGNS = _("Designs and moulds")
WELDING = _("Welding")
LAMINATING = _("Laminating")
QUALITY = _("Quality")
CERTIFICATION = _("Certification and audits")
YARD = _("The yard")

SECTIONS = [PRODUCTION, MATERIALS, DESIGNS, WELDING, LAMINATING, QUALITY, CERTIFICATION, YARD]
