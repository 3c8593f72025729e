"""SimLattice, the application. Its Python API is `simlattice`."""

__all__ = ["__version__"]
__version__ = "1.1.0"
