"""From past calls to equally likely futures for each coming date."""

from app.forecast.calls.forecast import forecast_calls
from app.forecast.calls.records import (
    CallForecast,
    DayForecast,
    FreakDay,
    OwnForecast,
    PastCalls,
    Request,
)

__all__ = [
    "CallForecast",
    "DayForecast",
    "FreakDay",
    "OwnForecast",
    "PastCalls",
    "Request",
    "forecast_calls",
]
