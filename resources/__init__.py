"""Files that ship with the app: example studies, the icon, the report template and help."""

from pathlib import Path

__all__: list[str] = []

FOLDER = Path(__file__).absolute().parent
