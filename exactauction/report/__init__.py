"""Results for people: blocks of plain text, and their rendering in a terminal or a page."""
