"""From users' tables to call histories and demand histories.

`files` turns bytes into a grid, `cells` reads single values, and `tables` finds the headings and
the rows of data. `calls` and `demand` work out what the columns mean, and build the histories.
"""

from app.data.calls.reader import list_queues, read_calls
from app.data.demand.item_table import ItemValues, read_item_values
from app.data.demand.reader import CatalogueItem, catalogue_summary, read_catalogue, read_demand
from app.data.inputs import FileInputs
from app.data.inspection import Inspection, inspect_table
from app.data.preview import Preview, preview_table
from app.data.tables.roles import ROLES

__all__ = [
    "ROLES",
    "CatalogueItem",
    "FileInputs",
    "Inspection",
    "ItemValues",
    "Preview",
    "catalogue_summary",
    "inspect_table",
    "list_queues",
    "preview_table",
    "read_calls",
    "read_catalogue",
    "read_demand",
    "read_item_values",
]
