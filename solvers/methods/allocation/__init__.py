"""Sharing a budget among a finite set of plans (Hunter and Pasupathy), and three rival rules."""
