"""Planning for dates: the horizon's settings, the week of a call centre, and the backtest."""
