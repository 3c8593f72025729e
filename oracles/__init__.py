"""What is optimised: the Problem contract, random streams and the models. Internal."""

__all__: list[str] = []
