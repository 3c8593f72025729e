"""The forecast of a catalogue, or of one item."""

from dataclasses import replace

from app.forecast.demand.calibration import Calibration, calibrate
from app.forecast.demand.fit import Fit
from app.forecast.demand.futures import Futures
from app.forecast.demand.life_cycle import LifeCycle, year_length
from oracles.problem import Floats

_MOST_YEARS = 6


class DemandForecast:
    """From `quantities` [item, period], with NaN for a blank, for up to `reach` periods after it.

    `period` is "day", "week", "month" or any other word. Within the `horizon`, the forecast is
    made to be right about the stock that covers `cover` periods with the chance `service`.
    """

    def __init__(
        self, quantities: Floats, period: str, horizon: int, reach: int, cover: int, service: float
    ) -> None:
        kept = max(_MOST_YEARS * year_length(period), 60)
        self._dropped = max(quantities.shape[1] - kept, 0)
        quantities = quantities[:, self._dropped :]
        self._fit = Fit(quantities, period, horizon, reach)
        self._calibrations = calibrate(quantities, period, horizon, cover, service)

    def life(self, item: int) -> LifeCycle:
        life, dropped = self._fit.lives[item], self._dropped
        last_sale = life.last_sale + dropped if life.last_sale >= 0 else -1
        return LifeCycle(life.stage, life.launch + dropped, last_sale)

    def calibration(self, item: int) -> Calibration:
        chosen = self._calibrations.get(int(self._fit.classes[item]), Calibration())
        return chosen if self._fit.analogues.available else replace(chosen, analogue_share=0.0)

    def futures(self, item: int, span: int) -> Futures:
        chosen, life = self.calibration(item), self._fit.lives[item]
        futures = self._fit.futures(item, span, chosen.analogue_share > 0)
        if life.stage == "never sold" or (life.stage == "dead" and not self._fit.recorded[item]):
            return Futures.none(span)
        return replace(futures, analogue_share=chosen.analogue_share, widening=chosen.widening)
