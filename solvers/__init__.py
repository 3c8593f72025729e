"""How it is optimised: the Solver contract, the sampler and the methods. Internal."""

__all__: list[str] = []
