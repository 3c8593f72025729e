"""An item's targets, as limits on what the kernels measure."""

from oracles.models.inventory.simulation import path_kernel as measured
from oracles.models.inventory.terms import Terms
from oracles.problem import Limit


def limits_of(terms: Terms) -> tuple[Limit, ...]:
    """Each limit's outputs are numbered as the kernels number their measures."""
    limits = []
    if most := terms.max_stockout_rate:
        limits.append(Limit("Stockout rate", measured.STOCKOUTS, "<=", most, share=True))
    if least := terms.min_fill_rate:
        limits.append(fill_rate(least))
    if least := terms.min_cycle_service_level:
        name, sound = "Cycle service level", measured.SOUND_CYCLES
        limits.append(Limit(name, sound, ">=", least, measured.CYCLES, share=True))
    if most := terms.max_waste_rate:
        limits.append(Limit("Waste rate", measured.WASTED, "<=", most, measured.USED, share=True))
    return tuple(limits)


def fill_rate(least: float) -> Limit:
    return Limit("Fill rate", measured.MET, ">=", least, measured.DEMAND, share=True)
