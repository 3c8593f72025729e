"""Exact long-run values, by renewal theory."""
