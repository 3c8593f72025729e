"""The model-guided opening: Gaussian processes of the cost and each limit, in a trust region."""
