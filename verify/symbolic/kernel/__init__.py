"""Our own kernel on symbolic amounts, with the paths through its helpers joined."""
