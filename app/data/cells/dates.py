"""The ways in which a date is written."""

import datetime
import re

from app.data.words import WEEK, fold

ORDERS = ("dmy", "mdy", "ymd")
_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz mrz maerz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_MORE_MONTH_NAMES = (
    "styczeń январь января ocak ianuarie tammikuu",
    "luty февраль февраля şubat februarie helmikuu",
    "marzec март марта mart martie maaliskuu marts maret",
    "kwiecień апрель апреля nisan aprilie huhtikuu",
    "maj май мая mayıs toukokuu",
    "czerwiec июнь июня haziran iunie kesäkuu",
    "lipiec июль июля temmuz iulie heinäkuu",
    "sierpień август августа ağustos augusti elokuu agustus",
    "wrzesień сентябрь сентября eylül septembrie syyskuu",
    "październik октябрь октября ekim octombrie lokakuu",
    "listopad ноябрь ноября kasım noiembrie marraskuu",
    "grudzień декабрь декабря aralık decembrie joulukuu desember",
)
MONTHS = {
    spelling: number
    for number, names in enumerate(_MORE_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
} | {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
WEEK_WORD = rf"(?:{'|'.join(sorted(WEEK))}|w|cw|sem)[ ._-]*"
_YEAR_AND_WEEK = re.compile(
    rf"(?P<year>\d{{4}})[-_ /]*{WEEK_WORD}(?P<week>\d\d?)"
    rf"|{WEEK_WORD}(?P<week_first>\d\d?)[-_ /,.]+(?P<year_last>\d{{4}})"
)
WEEK_ENDING = re.compile(r"(w[/.]?e|(week|wk)[ ._]*end(ing|ed)?)\b[ :.]*")
_WEEK_STARTING = re.compile(r"(w[/.]?[cb]|(week|wk) (of|commencing|beginning|starting))\b[ :.]*")
_RANGE = re.compile(r"(\d+[./-]\d+[./-]\d+|.*[^\W\d].* \d{4}) ?(?: -|–|/| to | bis ) ?\S.{5,}")
_FILLER = re.compile(
    r"st|nd|rd|th|of|de|at|t|w|c|[年月日년월일]|(mon|tue|wed|thu|fri|sat|sun)[a-z]*"
    r"|mo|di|mi|do|fr|sa|so|[a-z]+tag|mittwoch"
)


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time of day in a text. Either may be empty."""
    colon = text.find(":")
    if colon < 0:
        if compact := re.fullmatch(r"(\d{8})[T ]?(\d\d)(\d\d)(\d\d)?Z?", text):
            return compact[1], f"{compact[2]}:{compact[3]}:{compact[4] or '00'}"
        other = re.fullmatch(r"(\S{6,10}) (\d\d?([.h]\d\d){1,2}|\d\d? ?[AaPp][Mm])", text)
        return (other[1], other[2]) if other else (text, "")
    start = colon - 2 if colon > 1 and text[colon - 2].isdigit() else max(colon - 1, 0)
    return text[:start], text[start:]


def day_number(text: str, order: str) -> int | None:
    """The ordinal of a date, or of the first day of a month or week. `order` is for bare digits."""
    if len(text) > 40:
        return None
    text = fold(text)
    if prefix := WEEK_ENDING.match(text) or _WEEK_STARTING.match(text):
        text = text[prefix.end() :]
    if len(text) > 16 and (days := _RANGE.fullmatch(text)):
        text = days[1]
    try:
        if week := _YEAR_AND_WEEK.fullmatch(text):
            return week_start(
                int(week["year"] or week["year_last"]), int(week["week"] or week["week_first"])
            )
        year, month, day = _date_parts(text, order)
        if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
            return None
        full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
        date = datetime.date(full_year, int(month), int(day))
    except ValueError:
        return None
    return date.toordinal() if 1900 <= full_year < 2100 else None


def week_start(year: int, week: int) -> int | None:
    """The Monday of an ISO week. A spreadsheet's week 0 or 53 may be part of another year's."""
    if not (1900 <= year < 2100 and 0 <= week <= 53):
        return None
    return datetime.date.fromisocalendar(year, 1, 1).toordinal() + 7 * (week - 1)


def _date_parts(text: str, order: str) -> tuple[str, str, str]:
    """Year, month and day. Raises ValueError for what is no date."""
    digits = re.findall(r"\d+", text)
    names = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d{4})m(?=\d)", "-", text))
    months = [str(MONTHS[name]) for name in names if name in MONTHS]
    if any(name not in MONTHS and not _FILLER.fullmatch(name) for name in names):
        raise ValueError
    if months and len(digits) == 1:
        return digits[0], months[-1], "1"
    if months:
        first, second = digits
        year_first = len(first) == 4 or (order == "ymd" and len(second) == 2)
        return (first, months[-1], second) if year_first else (second, months[-1], first)
    if len(digits) == 1:
        digits = _cut(digits[0], order)
    if len(digits) == 2:
        month, year = sorted(digits, key=len)
        return year if len(year) == 4 else "", month, "1"
    parts = dict(zip("ymd" if digits and len(digits[0]) == 4 else order, digits, strict=True))
    return parts["y"], parts["m"], parts["d"]


def _cut(digits: str, order: str) -> list[str]:
    """The parts of a date without separators, whose leading zero a spreadsheet may have dropped."""
    digits = digits.zfill(len(digits) + len(digits) % 2)
    if len(digits) == 6:
        return [digits[:4], digits[4:]] if order == "ym" else [digits[:2], digits[2:4], digits[4:]]
    if len(digits) != 8:
        raise ValueError
    if order == "ymd":
        return [digits[:4], digits[4:6], digits[6:]]
    return [digits[:2], digits[2:4], digits[4:]]
