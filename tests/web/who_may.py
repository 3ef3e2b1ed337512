"""Who may use each route. It is kept apart from the code, so that the two check each other.

Each word is a path, after a method if it is for that method alone. Routes for any kind are tried with `lots`.
"""

WHO_MAY = {
    "anyone": """
        /healthz  /session  /static/<filename>  /language
        /setup  /sign-in  /sign-in/demo/<role>  /invitation/<token>
        /api/v1/docs  /api/v1/docs/<path>  /api/v1/openapi.json
        /help/  /help/<page>  /help/<name>.png  /help/search
    """,
    "builder qa auditor admin": """
        GET/  GET/reviews  GET/reviews/<key>
        /search  /records  /files/<digest>  /sign-out  /password  /tokens  /tokens/<key>/revoke
        /records/<kind_name>  /records/<kind_name>/<key>  /records/<kind_name>/<key>/as-it-stood
        /export/<kind_name>.csv  GET/records/nonconformities  /records/nonconformities/<key>
        /hulls  /hulls/<key>  /hulls/<key>/papers/<name>.pdf  /hulls/<key>/series-report  /hulls/<key>/signboard
        /cutups  /cutups/<key>  /welders  /weld-tests/<key>  /laminate-tests/<key>  /documents  /labels  /labels.pdf
        /inspections  /inspections/<key>  /inspection-schemes/<field>/<code>  /sampling
        /calculators  /calculators/<name>  /stability-tests/<key>/report  /types/<key>/speeds
        /api/v1/  /api/v1/cutups  /api/v1/findings  /api/v1/hulls  /api/v1/hulls/<key>  /api/v1/trace/<key>
        /api/v1/files/<key>  GET/api/v1/records/<kind_name>  GET/api/v1/records/<kind_name>/<key>
        /api/v1/records/<kind_name>/<key>/history
    """,
    "builder qa admin": """
        /records/nonconformities/<key>/batch
        /log  /hulls/<key>/finish  /new/cutup  /new/lot  /new/records/<kind_name>  /records/<kind_name>/<key>/edit
        /new/weld  /hulls/<key>/sign-welds  /layup  /hulls/<key>/layup  /new/climate-reading
        /new/laminate-test  /laminate-tests/<key>/edit  /new/stability-test  /new/swamp-test
        /hulls/<key>/examine  /inspections/<key>/sample  /new/nonconformity  /new/lost-evidence/<kind>/<key>
        /import  /import/<token>  /import/templates/<name>.xlsx
        /read/climate  /read/specimens/<kind_name>  /read/trace
        /api/v1/batch  /api/v1/files  POST/api/v1/records/<kind_name>  PATCH/api/v1/records/<kind_name>/<key>
    """,
    "qa auditor admin": """
        /readiness  /rules  /ledger  /charts  /trends  /recalls  /recalls.csv  /export/yard.xlsx
        /audit-pack  /audit-pack/<key>  /audit-pack/<key>/file  /seal
        /spot-checks  /spot-checks/<key>  /spot-checks/<key>/hulls.txt  /spot-checks/<key>/hulls/<number>
    """,
    "qa admin": """
        POST/  /start
        /new/material  /changes/<key>/items/<code>  /invitations  /invitations/<key>/withdraw  /backups
    """,
    "qa": """
        /release  /records/releases/<key>/amend  /records/releases/<key>/take-back
        POST/records/nonconformities  /records/nonconformities/<key>/cause  /records/nonconformities/<key>/close
        /records/nonconformities/<key>/decide  /records/nonconformities/<key>/inspect/<hull>
        /records/nonconformities/<key>/reopen  /records/dispositions/<key>/withdraw
        /records/<kind_name>/<key>/void  /api/v1/records/<kind_name>/<key>/void
        /cutups/<key>/void  /examinations/<key>/void  /laminate-tests/<key>/void
        /new/inspection  /inspections/<key>/abandon  /inspections/<key>/free  /inspections/<key>/items
        /backups/last-numbers  POST/reviews  POST/reviews/<key>  /rename/<space>/<key>  /look-alikes
    """,
    "auditor": "/new/spot-check",
    "builder": "/pin",
    "admin": "/accounts  /accounts/<key>  /new/account  /clock",
}
