"""The tables of a study file besides [problem] and [solver]."""

from app.study.tables.backtest import BacktestSettings
from app.study.tables.catalogue import CatalogueSettings
from app.study.tables.compare import CompareSettings
from app.study.tables.horizon import HorizonSettings
from app.study.tables.run import RunSettings
from app.study.tables.sweep import SweepSettings
from oracles.settings import Settings

__all__ = [
    "TABLES",
    "BacktestSettings",
    "CatalogueSettings",
    "CompareSettings",
    "HorizonSettings",
    "RunSettings",
    "SweepSettings",
]

TABLES: dict[str, type[Settings]] = {
    "compare": CompareSettings,
    "sweep": SweepSettings,
    "catalogue": CatalogueSettings,
    "horizon": HorizonSettings,
    "backtest": BacktestSettings,
}
"""The optional tables, which a study holds in `Study.tables`."""
