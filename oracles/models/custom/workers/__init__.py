"""The processes that run a model, and how we talk to them."""
