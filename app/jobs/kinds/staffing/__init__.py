"""Staffing for dates: a plan for each date to come, and a backtest on dates that have passed."""
