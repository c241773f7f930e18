"""Outcomes as other programs and people write them. `outcome_reading` is the way in."""
