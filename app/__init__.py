"""SimLattice, the application. Its Python API is `app.study`."""

__all__ = ["__version__"]
__version__ = "1.0.0"
