"""The Modified Hungarian Method: its kernel, and the choice between plain and compiled runs."""
