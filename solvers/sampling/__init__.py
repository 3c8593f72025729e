"""The sampler, and all that serves it."""
