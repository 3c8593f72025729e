"""Plans of stock for past dates, replayed on the real sales."""
