"""What people call the parts of an auction, in tables and in frames."""
