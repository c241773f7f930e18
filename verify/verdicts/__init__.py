"""The verdict on one outcome: `certify` and `check_certificate`."""
