"""Plans past dates from what was known then, and replays the plans on the calls that came."""
