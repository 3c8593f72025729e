"""The compiled simulation of a day. Times are in milliseconds."""
