"""What the app keeps for itself: history, drafts, locks, permissions and the log."""
