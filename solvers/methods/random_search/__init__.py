"""Variable-sample pure random search (Homem-de-Mello, 2003)."""
