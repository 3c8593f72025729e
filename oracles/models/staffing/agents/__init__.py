"""From the heads in a plan to agents on duty, hours and cost."""
