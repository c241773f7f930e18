"""From rows of cells to an auction."""
