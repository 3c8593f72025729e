"""One known history, written in many layouts, languages and orders.

Each table must give that history, or a question that has it among the answers.
"""

import datetime
import random
from dataclasses import dataclass

import pytest

from app.data import read_calls, read_catalogue
from app.data.sources import CallSource, DemandSource
from oracles.errors import AmbiguousInputError
from tests.app.data.support import as_csv


@dataclass(frozen=True)
class Language:
    headings: str
    months: str
    date: str = "%d.%m.%Y"

    def __getitem__(self, meaning):
        return self.headings.split(",")[MEANINGS.split(",").index(meaning)]


MEANINGS = "date,year,month,week,item,code,unit,sold,price,total,kind,out,in,time,calls,taken,lost"
LANGUAGES = [
    Language(
        "Date,Year,Month,Week,Product,Code,UoM,Qty,Price,Total,Type,Sale,Receipt,"
        "Interval,Offered,Answered,Abandoned",
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
        "%m/%d/%Y",
    ),
    Language(
        "Datum,Jahr,Monat,KW,Artikel,Nummer,ME,Menge,Preis,Summe,Art,Abgang,Zugang,"
        "Uhrzeit,Anrufe,Angenommen,Aufgelegt",
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    ),
    Language(
        "Data,Ano,Mês,Semana,Produto,Código,Unid,Vendas,Preço,Total,Tipo,Saída,Entrada,"
        "Hora,Chamadas,Atendidas,Abandonadas",
        "JAN FEV MAR ABR MAI JUN JUL AGO SET OUT NOV DEZ",
        "%d/%m/%Y",
    ),
    # The readers have no words for these two.
    Language(
        "Päivä,Vuosi,Kuukausi,Viikko,Tuote,Koodi,Yksikkö,Määrä,Hinta,Yhteensä,Laji,Otto,Tulo,"
        "Kello,Puhelut,Vastatut,Luopuneet",
        "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
    ),
    Language(
        "Tarehe,Mwaka,Mwezi,Wiki,Bidhaa,Msimbo,Kipimo,Idadi,Bei,Jumla,Aina,Mauzo,Mapokezi,"
        "Saa,Simu,Zilizojibiwa,Zilizokatwa",
        "1 2 3 4 5 6 7 8 9 10 11 12",
        "%Y-%m-%d",
    ),
]
TABLES = 30
ITEMS = {"Hinge": (50117, "kg", 2.5), "Latch": (50242, "kg", 14.25), "Bolt": (61003, "pcs", 0.75)}
MONTHS = [(year, month) for year in (2023, 2024) for month in range(1, 13)][:20]
DAYS = [datetime.date(2024, 1, 8) + datetime.timedelta(n) for n in range(len(MONTHS))]
WEEKS = [(2023, week) for week in range(43, 53)] + [(2024, week) for week in range(1, 11)]


def in_some_order(rng, rows):
    return rng.choice([rows, rows[::-1], rng.sample(rows, len(rows))])


def about_items(rng, say):
    """The headings and cells that stand before an item's demand."""
    kept = [1, *rng.sample([0, 2, 3], rng.randrange(4))]
    kept.sort()
    headings = [say["code"], say["item"], say["unit"], say["price"]]
    cells = {name: [code, name, unit, price] for name, (code, unit, price) in ITEMS.items()}
    return [headings[k] for k in kept], {n: [own[k] for k in kept] for n, own in cells.items()}


def long_by_date(rng, say, sold):
    headings, cells = about_items(rng, say)
    more = rng.random() < 0.5
    rows = [
        [day.strftime(say.date), *[day.year, day.month] * more, *cells[item], sold[item][n]]
        for n, day in enumerate(DAYS)
        for item in ITEMS
    ]
    rows = in_some_order(rng, rows)
    top = [say["date"], *[say["year"], say["month"]] * more, *headings, say["sold"]]
    if rng.random() < 0.3:
        return [["", *top], *([n, *row] for n, row in enumerate(rows, 1))]
    return [top, *rows]


def long_by_year_and_part(rng, say, sold):
    headings, cells = about_items(rng, say)
    part = rng.choice(["month", "week"])
    periods = [(y, say.months.split()[m - 1]) for y, m in MONTHS] if part == "month" else WEEKS
    rows = [[*when, *cells[i], sold[i][n]] for n, when in enumerate(periods) for i in ITEMS]
    if not say.months.startswith("tammi"):  # Only the table's order says how unknown months run.
        rows = in_some_order(rng, rows)
    return [[say["year"], say[part], *headings, say["sold"]], *rows]


def years_over_months(rng, say, sold):
    headings, cells = about_items(rng, say)
    order = list(range(len(MONTHS)))
    if not say.months.startswith("tammi") and rng.random() < 0.3:
        order.reverse()
    years = [MONTHS[n][0] for n in order]
    if rng.random() < 0.5:
        years = [year if year not in years[:n] else "" for n, year in enumerate(years)]
    corners = rng.sample([headings, [""] * len(headings)], 2)
    return [
        [*corners[0], *years],
        [*corners[1], *(say.months.split()[MONTHS[n][1] - 1] for n in order)],
        *([*cells[item], *(sold[item][n] for n in order)] for item in ITEMS),
    ]


def months_over_measures(rng, say, sold):
    return [
        [say["item"], *(text for y, m in MONTHS for text in (f"{y}-{m:02}", ""))],
        ["", *[say["sold"], say["price"]] * len(MONTHS)],
        *([i, *(x for units in sold[i] for x in (units, 3 * units + 0.5))] for i in ITEMS),
    ]


def pivot(rng, say, sold):
    sums = [sum(units) for units in zip(sold["Hinge"], sold["Latch"], strict=True)]
    groups = [
        [["Doors", *sums], ["Hinge", *sold["Hinge"]], ["Latch", *sold["Latch"]]],
        [["Fixings", *sold["Bolt"]], ["Bolt", *sold["Bolt"]]],
    ]
    if rng.random() < 0.5:
        groups = [group[1:] + group[:1] for group in groups]
    total = [say["total"], *(a + b for a, b in zip(sums, sold["Bolt"], strict=True))]
    top = [say["item"], *(day.isoformat() for day in DAYS)]
    return [top, *groups[0], *groups[1], *[total] * rng.randrange(2)]


def item_in_each_column(rng, say, sold):
    extras = rng.sample(["year", "month", "total"], rng.randrange(4))
    rows = []
    for n, day in enumerate(DAYS):
        units = [sold[item][n] for item in ITEMS]
        more = {"year": day.year, "month": day.month, "total": sum(units)}
        rows.append(
            [day.strftime(say.date), *units, *(more[e] for e in extras if "year" in extras)]
        )
    top = [say["date"], *ITEMS, *(say[extra] for extra in extras if "year" in extras)]
    return [top, *in_some_order(rng, rows)]


def ledger(rng, say, sold):
    sign, rows = rng.choice([1, -1]), []
    for n, day in enumerate(DAYS):
        for item in ITEMS:
            rows.append([day.strftime(say.date), item, say["out"], sign * sold[item][n]])
            if n % 7 == 0:
                rows.append([day.strftime(say.date), item, say["in"], sum(sold[item][n : n + 7])])
    return [[say["date"], say["item"], say["kind"], say["sold"]], *in_some_order(rng, rows)]


def readings(source, read):
    """What a table comes to: one reading, or one for each answer to its questions."""
    try:
        yield read(source)
    except AmbiguousInputError as question:
        for key, value, _ in question.answers:
            assert getattr(source, key) != value
            try:
                yield from readings(source.model_copy(update={key: value}), read)
            except ValueError:
                continue


def pasted(rng, rows):
    titles = [["Report"], []] * rng.randrange(2)
    return as_csv(titles + rows, rng.choice(",;\t"))


@pytest.mark.parametrize(
    "write",
    [
        *(long_by_date, long_by_year_and_part, years_over_months, months_over_measures),
        *(pivot, item_in_each_column, ledger),
    ],
)
def test_demand(tmp_path, write):
    def read(source):
        items = read_catalogue(source, tmp_path)
        return sorted(item.history.quantities.tolist() for item in items if item.history)

    for seed in range(TABLES):
        rng = random.Random(seed)
        sold = {item: [rng.randrange(1, 90) for _ in MONTHS] for item in ITEMS}
        cells = pasted(rng, write(rng, LANGUAGES[seed % len(LANGUAGES)], sold))
        assert sorted(sold.values()) in readings(DemandSource(cells=cells), read), cells


SLOTS = [datetime.datetime(2024, 1, 1, 10) + datetime.timedelta(minutes=30 * n) for n in range(8)]


def slot_names(rng):
    """Headings to add after the time's own, and each slot's cells."""

    def twelve(time, half=False):
        return f"{(time.hour - 1) % 12 + 1}:{time:%M}" + ("PM" if time.hour > 11 else "AM") * half

    ends = [slot + datetime.timedelta(minutes=30) for slot in SLOTS]
    pairs = list(zip(SLOTS, ends, strict=True))
    return rng.choice(
        [
            ([], [[f"{start:%H:%M}"] for start in SLOTS]),
            ([], [[twelve(start, True)] for start in SLOTS]),
            ([], [[f"{start:%H:%M} - {end:%H:%M}"] for start, end in pairs]),
            ([], [[f"{twelve(start)}-{twelve(end, True)}"] for start, end in pairs]),
            (["", ""], [[twelve(start), "-", twelve(end, True)] for start, end in pairs]),
        ]
    )


def row_for_each_slot(rng, say, calls):
    more, times = slot_names(rng)
    kinds = rng.choice([["calls"], ["taken", "lost"], ["taken", "calls", "lost"]])
    rows = []
    for day, counts in zip(DAYS[5:], calls, strict=False):
        for time, count in zip(times, counts, strict=True):
            lost = rng.randrange(count // 4 + 1)
            split = {"calls": count, "taken": count - lost, "lost": lost}
            rows.append([day.strftime(say.date), *time, *(split[kind] for kind in kinds)])
    top = [say["date"], say["time"], *more, *(say[kind] for kind in kinds)]
    return [top, *in_some_order(rng, rows)]


def row_for_each_day(rng, say, calls):
    times = ["".join(cells) for cells in slot_names(rng)[1]]
    rows = [[day.strftime(say.date), *counts] for day, counts in zip(DAYS[5:], calls, strict=False)]
    return [[say["date"], *times], *in_some_order(rng, rows)]


def row_for_each_call(rng, say, calls):
    stamps = [
        datetime.datetime.combine(day, slot.time()) + datetime.timedelta(minutes=rng.randrange(30))
        for day, counts in zip(DAYS[5:], calls, strict=False)
        for slot, count in zip(SLOTS, counts, strict=True)
        for _ in range(count)
    ]
    stamps = in_some_order(rng, sorted(stamps))
    rows = [[n, stamp.strftime(f"{say.date} %H:%M")] for n, stamp in enumerate(stamps, 1)]
    return [[say["calls"], say["time"]], *rows]


@pytest.mark.parametrize("write", [row_for_each_slot, row_for_each_day, row_for_each_call])
def test_calls(tmp_path, write):
    def read(source):
        history = read_calls(source, tmp_path)
        counts = [[0] * len(SLOTS) for _ in history.counts]
        for day, row in enumerate(history.counts):
            for slot, count in enumerate(row):
                counts[day][(history.first_minute + slot * history.slot_minutes - 600) // 30] += (
                    count
                )
        return counts

    for seed in range(TABLES):
        rng = random.Random(seed)
        calls = [[rng.randrange(1, 14) for _ in SLOTS] for _ in range(3)]
        cells = pasted(rng, write(rng, LANGUAGES[seed % len(LANGUAGES)], calls))
        assert calls in readings(CallSource(cells=cells), read), cells
