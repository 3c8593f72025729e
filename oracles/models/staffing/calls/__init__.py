"""When the calls come, and how callers behave."""
