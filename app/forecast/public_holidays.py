"""Public holidays by country or region. The library is slow to load, so it waits until asked."""

import datetime
import re
from functools import cache


@cache
def regions() -> dict[str, str]:
    """The countries' names by their codes, in the order of the names."""
    from holidays.registry import COUNTRIES

    names = {code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", n) for n, code, *_ in COUNTRIES.values()}
    return dict(sorted(names.items(), key=lambda pair: pair[1]))


def checked_region(text: str) -> str:
    """The code of a country ("US") or of a part of one ("DE-BY"). Raises ValueError."""
    by_name = {name.upper(): code for code, name in regions().items()} | {"UK": "GB"}
    country, _, part = (word.strip() for word in text.upper().partition("-"))
    country = by_name.get(country, country)
    if country not in regions():
        raise ValueError(f'"{text[:40]}" is no country\'s code. Write one such as US, GB or DE-BY')
    if not part:
        return country
    parts = {name.upper(): name for name in parts_of(country)}
    if part not in parts:
        choices = f"Its regions are {', '.join(parts.values())}" if parts else "It has none"
        raise ValueError(f'{regions()[country]} has no region "{part[:40]}". {choices}')
    return f"{country}-{parts[part]}"


@cache
def parts_of(country: str) -> tuple[str, ...]:
    import holidays

    return tuple(holidays.country_holidays(country).subdivisions)


@cache
def public_holidays(region: str, first_year: int, last_year: int) -> dict[datetime.date, str]:
    """The names of the holidays by date, with the days on which they are observed."""
    import holidays

    country, _, part = region.partition("-")
    years = range(first_year, last_year + 1)
    # Without a language the names would follow the locale, and differ between computers.
    found = holidays.country_holidays(country, subdiv=part or None, years=years, language="en_US")
    return dict(found)
