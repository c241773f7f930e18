"""Our own JSON and CSV, and files that are read and written safely."""
