"""The window. It shows the study layer and decides nothing itself."""
