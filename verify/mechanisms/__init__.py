"""Mechanisms under test. Each runs in a process of its own, so that it cannot take us down."""
