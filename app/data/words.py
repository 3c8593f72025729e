"""What the words in headings and cells mean."""

import re
import unicodedata
from functools import lru_cache

Words = frozenset[str]


def vocabulary(text: str) -> Words:
    return frozenset(fold(text).split())


def fold(text: str) -> str:
    """The form in which two spellings of one name are equal."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def words_of(name: str) -> Words:
    """The words of a heading, such as "calls" and "offered" for CallsOffered."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
    found = set(re.findall(r"[^\W\d_]+|[#%]", fold(spaced)))
    return frozenset(found.union(*(_unglued(word) for word in found)))


def _unglued(word: str) -> tuple[str, ...]:
    """The known words in CALLSOFFERED or SOLDTULIPS, where no capital marks the join."""
    if word in KNOWN or len(word) > 40:
        return ()
    for cut in range(len(word) - 2, 2, -1):
        head, tail = word[:cut], word[cut:]
        if head in KNOWN and (tail in KNOWN or head in _STEMS):
            return (head, tail)
    return ()


def says(name: str, meaning: Words) -> bool:
    return not meaning.isdisjoint(words_of(name))


DATE = vocabulary(
    "date dates day datetime timestamp ds datum tag fecha día jour data dag дата 日期 日付 날짜"
)
WEEK = vocabulary("week wk kw woche semaine semana settimana неделя")
MONTH = vocabulary("month monat mois mes mese maand месяц")
YEAR = vocabulary("year yr jahr année año anno jaar год")
TIME_UNITS = {
    "day": vocabulary("d day days tag tage tagen jour jours día días dia dias giorni dagen"),
    "week": WEEK | vocabulary("w weeks wks wochen semaines semanas settimane weken"),
    "month": MONTH | vocabulary("months mo mths monate monaten meses mesi maanden"),
    "year": YEAR | vocabulary("years yrs jahre"),
}
PERIOD = DATE | WEEK | MONTH | vocabulary("period periode période periodo quarter weekday")
TIME = vocabulary(
    "time hour hr interval slot timeslot period start from zeit uhrzeit stunde intervall heure "
    "hora ora tijd время"
)
ITEM = vocabulary(
    "item items sku product products part article material artikel artikelnummer produkt produit "
    "producto artículo articolo prodotto ean upc товар артикул 商品"
)
NAME = vocabulary("name description code id bezeichnung")
QUANTITY = vocabulary(
    "quantity qty demand sold menge absatz nachfrage bedarf verkauft quantité cantidad demanda "
    "quantità aantal количество спрос 数量"
)
AMOUNT = vocabulary(
    "units sales count pieces pcs usage consumption volume shipped issued orders anzahl stück "
    "verkauf ventes ventas unidades vendite продажи"
)
ATTRIBUTE = vocabulary(
    "price cost costs revenue turnover margin discount tax vat lead leadtime holding shortage moq "
    "multiple minimum target rate stock weight preis kosten umsatz lieferzeit prix precio цена %"
)
IDENTIFIER = vocabulary(
    "id uuid index rownames row unnamed transaction invoice receipt ticket order customer store "
    "phone ani dnis bon beleg rechnung"
)
SALE = vocabulary("transaction invoice receipt ticket order bon beleg rechnung")
OFFERED = vocabulary("offered nco arrivals received incoming inbound presented angeboten")
FORECAST = vocabulary("forecast expected predicted prognose prévision")
CALLS = vocabulary(
    "calls contacts volume count anrufe anzahl appels llamadas chiamate oproepen звонки"
)
ANSWERED = vocabulary(
    "answered answer agent handled completed complete connected served success successful "
    "resolved accepted transferred angenommen beantwortet répondu atendida contestada"
)
ABANDONED = vocabulary(
    "abandoned abandon aband abn abandonment hang hung hangup missed lost dropped unanswered "
    "noanswer aufgelegt abgebrochen verpasst abandonné abandonada"
)
OUTCOME = vocabulary("outcome status result disposition ergebnis résultat resultado estado")
HANDLE = vocabulary("handle handling aht bearbeitungszeit")
TALK = vocabulary("talk service ser conversation billsec gesprächszeit gesprächsdauer")
DURATION = vocabulary("duration length dauer durée duración")
AFTER_TALK = vocabulary("wrap wrapup acw hold nachbearbeitung")
WAIT = vocabulary("wait waiting waited queue queued q delay asa speed wartezeit attente espera")
ARRIVAL = vocabulary("arrival arrived arrive start started entry entered begin created ankunft")
END = vocabulary("end ended exit stop finish finished hangup disconnect disconnected ende fin")
QUEUE = vocabulary(
    "queue queuename skill skillset split csq warteschlange cola fila coda wachtrij kolejka очередь"
)
MENU = vocabulary("vru ivr")
UNITS = {
    "milliseconds": vocabulary("ms msec millis milliseconds"),
    "seconds": vocabulary("s sec secs second seconds sek sekunden"),
    "minutes": vocabulary("min mins minute minutes minuten"),
    "hours": vocabulary("h hrs hours stunden"),
}
TOTAL = vocabulary(
    "total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis insgesamt zwischensumme "
    "totale totaal totaux suma итого всего 合計 合计 总计 합계"
)
SUMMARY = TOTAL | vocabulary(
    "average avg mean mittelwert durchschnitt moyenne promedio ytd qtd mtd wtd cumulative"
)
ALL = vocabulary("all overall combined alle alles tous toutes todos todas tutti tutte все")

_STEMS = vocabulary("sold calls sales demand item product date artikel")
KNOWN = frozenset().union(
    *(PERIOD, YEAR, TIME, ITEM, NAME, QUANTITY, AMOUNT, ATTRIBUTE, IDENTIFIER, OFFERED, FORECAST),
    *(CALLS, ANSWERED, ABANDONED, OUTCOME, HANDLE, TALK, DURATION, AFTER_TALK, WAIT, ARRIVAL, END),
    *(MENU, QUEUE, UNITS["seconds"], UNITS["minutes"], vocabulary("call unit number no")),
) - {"s", "q"}
