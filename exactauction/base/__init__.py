"""What every layer needs: amounts, errors, and the hook through which data is displayed."""
