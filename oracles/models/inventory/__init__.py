"""One item's stock under an (s, S) policy, reviewed once a period."""
