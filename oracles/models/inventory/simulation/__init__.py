"""The kernels that follow a policy, and the runs that feed them."""
