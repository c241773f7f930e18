"""The one way in: sources/ -> sheet.py -> roles.py and ledger.py -> layouts/ -> amounts.py."""
