"""What people call the parts of an auction: one vocabulary, and one matcher for all labels."""
