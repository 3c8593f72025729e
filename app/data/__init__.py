"""From users' tables to call histories and demand histories.

Bytes become a `grid`, in which `table` finds the headings. The `*_layout` modules work out what the
columns mean, and `demand` and `calls` build the histories.
"""

from app.data.calls import read_calls
from app.data.demand import CatalogueItem, read_catalogue, read_demand
from app.data.inputs import FileInputs
from app.data.inspection import Inspection, inspect_table
from app.data.preview import Preview, preview_table
from app.data.roles import ROLES

__all__ = [
    "ROLES",
    "CatalogueItem",
    "FileInputs",
    "Inspection",
    "Preview",
    "inspect_table",
    "preview_table",
    "read_calls",
    "read_catalogue",
    "read_demand",
]
