"""How settings are declared."""

from oracles.settings.declaration import Presentation, Settings, presentation, setting

__all__ = ["Presentation", "Settings", "presentation", "setting"]
