"""How many vans and trucks to lease, judged on weeks drawn from a table of days.

The table is made up. Replace scenarios.csv with your own history, a row for each day.
"""

from pathlib import Path

import numpy as np

# Loaded once by each worker. Rows are drawn whole, so a busy day is busy in both columns.
DAYS = np.loadtxt(Path(__file__).with_name("scenarios.csv"), delimiter=",", skiprows=1)

PARCELS_A_VAN = 120
PALLETS_A_TRUCK = 14
PARCELS_A_PALLET_SPACE = 12
WEEKLY_LEASE = {"van": 700, "truck": 1500}
COURIER_PRICE = {"parcel": 3.5, "pallet": 60}


def simulate_batch(x, rngs):
    """The batched form: each generator draws its own week, and numpy costs them all at once."""
    weeks = DAYS[[rng.integers(len(DAYS), size=5) for rng in rngs]]
    parcels, pallets = weeks[..., 0], weeks[..., 1]

    spare_spaces = np.maximum(x.trucks * PALLETS_A_TRUCK - pallets, 0)
    pallets_over = np.maximum(pallets - x.trucks * PALLETS_A_TRUCK, 0)
    room = x.vans * PARCELS_A_VAN + spare_spaces * PARCELS_A_PALLET_SPACE
    parcels_over = np.maximum(parcels - room, 0)

    lease = x.vans * WEEKLY_LEASE["van"] + x.trucks * WEEKLY_LEASE["truck"]
    courier = parcels_over * COURIER_PRICE["parcel"] + pallets_over * COURIER_PRICE["pallet"]
    return {
        "weekly_cost": lease + courier.sum(axis=1),
        "days_without_courier": (courier == 0).mean(axis=1),
    }
