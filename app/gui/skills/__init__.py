"""Editing the queues and teams of a staffing study."""
