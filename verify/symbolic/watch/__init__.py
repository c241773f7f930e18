"""What a user's mechanism depends on besides its input: code, data, state, chance and time."""
