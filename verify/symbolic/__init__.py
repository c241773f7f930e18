"""Proofs for every input of one shape, by running a mechanism on symbolic amounts."""
