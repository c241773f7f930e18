"""An outcome, as a table or as JSON, matched with the names of its auction."""
