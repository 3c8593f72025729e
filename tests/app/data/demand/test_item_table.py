import pytest

from app.data import catalogue_summary, read_catalogue, read_item_values
from app.data.sources import DemandSource, ItemSource
from oracles.errors import InputError
from tests.app.data.support import noted

SALES = DemandSource(
    cells="SKU,Description,Lead time (days),Jan 2025,Feb 2025\n"
    "0017,Hinge,30,90,110\n0042,Latch,2 weeks,20,\n0050,Bolt,,1,4"
)


def test_attributes_keep_the_unit_of_their_cell_or_heading(tmp_path):
    items = read_catalogue(SALES, tmp_path, ["lead time (days)"])
    assert [(*item.attributes.values(), *item.units.values()) for item in items] == [
        (30, "day"),
        (2, "week"),
        (None,),
    ]
    summary = catalogue_summary([item.history for item in items])
    assert summary == "2 months, Jan 2025 to Feb 2025, 3 items, mean 45 a month"


@pytest.mark.parametrize("names", [("17", "42"), ("hinge", "LATCH")])
def test_a_second_table_is_matched_by_code_or_name(tmp_path, names):
    cells = "Store,What,On hand,On order\nNorth,{0},5,\nSouth,{0},7,\nNorth,{1},0,12\nNorth,99,1,1"
    source = ItemSource(cells=cells.format(*names))
    stock = read_item_values(
        source, tmp_path, read_catalogue(SALES, tmp_path), ["on_hand", "On order"]
    )
    assert stock.values == {
        "0017": {"on_hand": 12, "On order": None},
        "0042": {"on_hand": 0, "On order": 12},
        "0050": {"on_hand": None, "On order": None},
    }
    assert noted(stock, "added up")
    assert noted(stock, '"0050"')


def test_a_second_table_without_the_items_says_so(tmp_path):
    with pytest.raises(InputError, match=r'none of the items.*"Hinge"'):
        read_item_values(ItemSource(cells="Item,Stock\nNail,5"), tmp_path, ["Hinge"], ["Stock"])
