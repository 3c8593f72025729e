"""Backtests inside the history, which choose how to forecast and how far to widen the forecast.

Each trial forecasts an item from an earlier date and sets, for every stretch that an order must
cover, the stock that should suffice with the chance asked for. What then happened scores the method
by the pinball loss, and the widening by whether as much went short as it promised.
"""

from dataclasses import dataclass, replace

import numpy as np

from app.forecast.demand.fit import Fit
from app.forecast.demand.futures import Futures
from oracles.problem import Floats

_SHARES = (0.0, 0.5, 1.0)
_WIDENINGS = (0.8, 0.9, 1.0, 1.1, 1.25, 1.5)
_MOST_TRIALS = 1_500
_MOST_ORIGINS = 24
_MOST_CELLS = 20_000_000
_PATHS = 192
_DOUBT = 0.15
"""How far from 1 the right widening is thought to lie before any backtest is seen."""


@dataclass(frozen=True)
class Calibration:
    """The choice for items of one size, and the number of trials that it rests on."""

    analogue_share: float = 0.5
    widening: float = 1.0
    trials: int = 0


def calibrate(
    quantities: Floats, period: str, span: int, cover: int, service: float
) -> dict[int, Calibration]:
    """By size class. An order must cover `cover` periods, with the chance `service`."""
    items, known = quantities.shape
    span = min(span, known // 3)
    if span < 1:
        return {}
    step = max(span // 2, 1) if known < _MOST_ORIGINS * span else span
    most = min(_MOST_ORIGINS, max(_MOST_CELLS // quantities.size, 1), max(_MOST_TRIALS // items, 3))
    origins = range(known - span, max(known // 3, 4) - 1, -step)[:most]
    rng = np.random.default_rng(0)
    scores: dict[int, list[Floats]] = {}
    for origin in origins:
        fit = Fit(quantities[:, :origin], period, span, span)
        actual = quantities[:, origin : origin + span]
        selling = np.array([life.stage in ("selling", "new") for life in fit.lives])
        selling &= ~np.isnan(actual).all(axis=1)
        for size in np.unique(fit.classes[selling]).tolist():
            peers = np.flatnonzero(selling & (fit.classes == size))
            for item in rng.permutation(peers)[: _MOST_TRIALS // len(origins) // 2].tolist():
                futures = fit.futures(item, span)
                trial = _trial(futures, actual[item], min(cover, span), service, rng)
                scores.setdefault(size, []).append(trial)
    return {size: _choice(np.array(trials)) for size, trials in scores.items()}


def _trial(
    futures: Futures, actual: Floats, cover: int, service: float, rng: np.random.Generator
) -> Floats:
    """[share, widening, measure]: the pinball loss, and the units short as promised and in fact."""
    recorded = ~np.isnan(actual)
    starts = np.arange(0, len(actual) - cover + 1, max(len(actual) // 24, 1))
    periods = np.arange(len(actual))[:, None]
    stretches = ((periods >= starts) & (periods < starts + cover) & recorded[:, None]) * 1.0
    happened = np.nan_to_num(actual) @ stretches
    luck = rng.random((_PATHS, len(actual)))
    scores = np.empty((len(_SHARES), len(_WIDENINGS), 3))
    for row, share in enumerate(_SHARES):
        mixed = replace(futures, analogue_share=0.0 if futures.analogues is None else share)
        paths = mixed.unrounded(_PATHS, len(actual), rng, evenly=True)
        totals = (
            np.floor(np.array([mixed.widened(paths, w) for w in _WIDENINGS]) + luck) @ stretches
        )
        stock = np.sort(totals, axis=1)[:, min(int(service * _PATHS), _PATHS - 1)]
        short = np.maximum(happened - stock, 0).sum(axis=1)
        left = np.maximum(stock - happened, 0).sum(axis=1)
        promised = np.maximum(totals - stock[:, None], 0).mean(axis=1).sum(axis=1)
        scores[row] = np.column_stack([service * short + (1 - service) * left, promised, short])
    return scores


def _choice(trials: Floats) -> Calibration:
    losses = trials[:, :, _WIDENINGS.index(1.0), 0]
    # The mixture stays unless one method alone does clearly better.
    gains = losses[:, [1]] - losses
    clear = gains.sum(axis=0) - np.sqrt((gains**2).sum(axis=0))
    row = int(clear.argmax()) if clear.max() > 0 else 1
    promised, short = trials[:, row, :, 1], trials[:, row, :, 2]
    surprise = np.log((short.sum(axis=0) + 1) / (promised.sum(axis=0) + 1))
    surprise = np.minimum.accumulate(surprise) - 1e-6 * np.arange(len(surprise))
    wanted = float(np.interp(0, -surprise, _WIDENINGS))
    plain = _WIDENINGS.index(1.0)
    misses = short[:, plain] - promised[:, plain]
    # Trials overlap in time, which about doubles the variance.
    variance = 2 * (misses**2).sum() / ((short + promised)[:, plain].sum() / 2 + 1) ** 2
    slope = (surprise[0] - surprise[-1]) / (_WIDENINGS[-1] - _WIDENINGS[0])
    trust = (_DOUBT * slope) ** 2 / ((_DOUBT * slope) ** 2 + variance + 1e-12)
    # The trials had less history than the forecast has, and running short is the worse mistake.
    trust *= 1.0 if wanted > 1 else 0.5
    return Calibration(_SHARES[row], round(1 + float(trust) * (wanted - 1), 2), len(trials))
