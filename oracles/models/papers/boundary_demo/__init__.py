"""The smallest problem whose best plan sits right on a noisy limit."""
