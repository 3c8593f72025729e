import csv

from app.gui.pages.stock.plan_pages import CataloguePage, ItemPage
from tests.app.gui.pictures import is_drawn
from tests.app.gui.user import words


def column(grid, place=0):
    return [grid.content.cell(row, place) for row in range(grid.content.rowCount())]


def test_a_catalogue_is_searched_trimmed_opened_and_exported(user, in_threads, tmp_path):
    user.open("order-list", 3_000)
    user.run()
    page = user.workspace.page(CataloguePage)
    statuses = column(page.grid, 1)
    assert statuses[0] in ("Runs out", "Order now")
    assert statuses.index("Dead") < statuses.index("Stocked")
    assert page.grid.height() > 0.5 * page.height()

    user.type(page.search, "dead")
    assert column(page.grid) == ["Paraffin heater"]
    page.grid.selectRow(0)
    user.click("Leave out")
    assert user.content["catalogue"]["leave_out"] == ["Gift voucher", "Paraffin heater"]
    assert column(page.grid) == []
    user.type(page.search, "")

    user.open_item("Twine")
    assert "order up to" in words(user.front)
    assert is_drawn(user.front.board.cards[0])
    user.click("Close")

    user.tab("Min and max")
    user.answer("Export this table…", tmp_path / "levels.csv")
    with (tmp_path / "levels.csv").open(encoding="utf-8-sig", newline="") as file:
        head, *lines = csv.reader(file)
    assert head == ["Item", "Min (order when below)", "Min (order when at or below)", "Max"]
    assert len(lines) == 17


def test_forms_speak_in_the_periods_of_the_data_and_take_units(user, in_threads):
    user.open("shop", 3_000)
    assert "days" in user.field("problem", "lead_time").title.text()
    assert "period" not in user.field("problem", "holding_cost").title.text()
    user.fill("problem", "lead_time", "1 week")
    user.fill("problem", "on_hand", "5")
    user.window.document.change(horizon={"periods": 14})
    user.run()
    page = user.workspace.page(ItemPage)
    assert "before a delivery can arrive" in words(page)
    assert "An order arrives after 7 days" in str(page.job.views())


def test_the_items_tab_sets_one_target_and_offers_the_tables_columns(user):
    user.open("catalogue")
    user.tab("Items")
    form = user.workspace.setup.items.form
    user.type(form.fields["min_overall_fill_rate"].editor, "95")
    user.click("Remove the floor")
    assert "min_fill_rate" not in user.content["problem"]
    form.unfold(True)
    user.choose(form.fields["unit_cost"].editor.choice, "Holding cost")
    user.type(form.fields["leave_out"].editor, "Hex bolt M8\nPadlock")
    catalogue = user.window.document.study().tables["catalogue"]
    assert catalogue.min_overall_fill_rate == 0.95
    assert (catalogue.unit_cost, catalogue.leave_out) == (
        "Holding cost",
        ("Hex bolt M8", "Padlock"),
    )
