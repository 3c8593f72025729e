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
    if re.fullmatch(r"Column [A-Z]+", name):  # The name of a column without a heading.
        return frozenset({"column"})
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
    "date dates day datetime timestamp ds datum tag fecha día dia jour giorno data dag дата день "
    "日期 日付 날짜"
)
WEEK = vocabulary("week wk kw woche semaine semana settimana vecka uge uke tydzień неделя")
MONTH = vocabulary("month monat mois mes mês mese maand månad måned miesiąc месяц 月 月份")
QUARTER = vocabulary("quarter qtr quartal trimestre kwartaal квартал")
YEAR = vocabulary("year yr fy jahr année annee año ano anno jaar år rok год 年 年份")
TIME_UNITS = {
    "day": vocabulary("d day days tag tage tagen jour jours día días dia dias giorni dagen"),
    "week": WEEK | vocabulary("w weeks wks wochen semaines semanas settimane weken"),
    "month": MONTH | vocabulary("months mo mths monate monaten meses mesi maanden"),
    "year": YEAR | vocabulary("years yrs jahre"),
}
PERIOD = DATE | WEEK | MONTH | QUARTER | vocabulary("period periode période periodo weekday")
HOUR = vocabulary("hour hr stunde heure hora ora uur час")
TIME = HOUR | vocabulary(
    "time interval slot timeslot period start from zeit uhrzeit intervall intervalo tijd время"
)
NUMBER = vocabulary("no nr nbr num number of #")
ITEM = vocabulary(
    "item items sku product products part article material artikel artikelnummer produkt produit "
    "producto produto artículo articulo artigo articolo prodotto ean upc товар артикул 商品"
)
NAME = vocabulary("name description code id bezeichnung")
CATEGORY = vocabulary(
    "category type group family class line brand kategorie gruppe catégorie famille categoría "
    "categoria grupo tipo movement bewegungsart"
)
PLACE = vocabulary(
    "store shop branch outlet site location warehouse plant depot dc region country state city "
    "market channel customer client supplier vendor filiale lager standort werk kunde magasin "
    "tienda sucursal almacén cliente loja filial negozio winkel магазин склад"
)
QUANTITY = vocabulary(
    "quantity qty demand sold menge absatz nachfrage bedarf verkauft quantité quantite qté qte "
    "cantidad demanda quantità quantidade qtd qtde aantal antal ilość количество спрос 数量"
)
PIECES = vocabulary("units pieces pcs stück unidades")
AMOUNT = PIECES | vocabulary(
    "sales count usage consumption volume shipped issued orders actual actuals anzahl "
    "verkauf verbrauch ventes ventas vendas vendite продажи"
)
MONEY = vocabulary(
    "price cost costs revenue turnover margin profit discount tax vat preis kosten umsatz prix "
    "precio preço custo costo prezzo цена"
)
ATTRIBUTE = MONEY | vocabulary(
    "lead leadtime holding shortage moq multiple minimum target rate stock weight lieferzeit "
    "balance inventory bestand saldo estoque %"
)
CIRCUMSTANCE = vocabulary("temp temperature rain humidity holiday promo promotion weekend open")
FORECAST = vocabulary("forecast expected predicted prognose prévision")
NOT_NOW = FORECAST | vocabulary(
    "budget plan planned last previous prev prior lag ly cumulative cum ytd vorjahr"
)
"""Words for a number that is not what happened in the row's own period."""
STOCK_OUT = vocabulary(
    "sale sales sold shipment shipped issue issued out outbound outward dispatch consumption usage "
    "verkauf abgang ausgang warenausgang entnahme sortie vente salida venta saída saida venda "
    "uscita vendita расход продажа"
)
STOCK_IN = vocabulary(
    "receipt received purchase purchased in inbound inward restock replenishment opening grn "
    "einkauf zugang eingang wareneingang entrée entree achat entrada compra entrata acquisto приход"
)
MEASURING_UNITS = vocabulary(
    "kg g gr t lb lbs oz l lt ltr ml m cm mm ft un und unid u ea each pc pcs pce pç pz pza pk pack "
    "box bx cs case cx ctn pal dz st stk stück unit units piece pieces set pair roll шт кг"
)
IDENTIFIER = vocabulary(
    "id uuid index rownames row unnamed transaction invoice receipt ticket order customer store "
    "phone ani dnis bon beleg rechnung"
)
SALE = vocabulary("transaction invoice receipt ticket order bon beleg rechnung")
OFFERED = vocabulary(
    "offered offer nco arrivals received incoming inbound presented angeboten eingehend reçus "
    "entrants recibidas ofrecidas entrantes recebidas oferecidas offerte aangeboden"
)
OUTBOUND = vocabulary(
    "outbound outgoing out outdial dialed dialled internal intercom extn ausgehend abgehend intern "
    "sortant sortants interne saliente salientes interna saída sainte uscita uitgaand исходящий "
    "внутренний"
)
DIRECTION = vocabulary("direction richtung sens dirección direção direzione richting направление")
CALLS = vocabulary(
    "calls contacts volume count anrufe anzahl appels llamadas chamadas chiamate oproepen звонки"
)
ANSWERED = vocabulary(
    "answered answer agent handled completed complete connected served success successful "
    "resolved accepted transferred angenommen beantwortet répondu atendida contestada "
    "ans acd beantwortete angenommene répondus traités atendidas contestadas risposte beantwoord"
)
ABANDONED = vocabulary(
    "abandoned abandon aband abn abandonment hang hung hangup missed lost dropped unanswered "
    "noanswer aufgelegt abgebrochen verpasst abandonné abandonada aban abandons abnd "
    "abgebrochene verpasste abandonnés perdus abandonadas perdidas abbandonate gemist"
)
OUTCOME = vocabulary("outcome status result disposition ergebnis résultat resultado estado")
HANDLE = vocabulary("handle handling aht bearbeitungszeit")
TALK = vocabulary("talk service ser conversation billsec gesprächszeit gesprächsdauer")
DURATION = vocabulary("duration length dauer durée duración")
AFTER_TALK = vocabulary("wrap wrapup acw hold nachbearbeitung")
CALL_TIMES = HANDLE | TALK | DURATION | AFTER_TALK
WAIT = vocabulary("wait waiting waited queue queued q delay asa speed wartezeit attente espera")
ARRIVAL = vocabulary(
    "arrival arrived arrive start started entry entered begin began created ankunft"
)
END = vocabulary(
    "end ended ending exit stop finish finished hangup disconnect disconnected ende fin"
)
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
LENGTH = DURATION | vocabulary("time zeit").union(*UNITS.values())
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
