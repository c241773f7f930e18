"""What the cells of a sheet mean: an auction, wide or long with side tables, or an outcome."""
