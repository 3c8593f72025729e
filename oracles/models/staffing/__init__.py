"""A call centre's day: the cheapest agents per interval or per shift that meet its targets."""
