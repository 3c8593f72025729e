"""The test problems of the papers."""
