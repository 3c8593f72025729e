"""A market stall's day. A lower price or a wider advert brings more buyers."""

REACH = {"flyers": 90, "radio": 140, "none": 60}
ADVERT_COST = {"flyers": 10, "radio": 60, "none": 0}
UNIT_COST = 1.0
PRICE_THAT_NOBODY_PAYS = 4.0


def simulate(x, rng):
    sold = rng.poisson(REACH[x.advert] * (PRICE_THAT_NOBODY_PAYS - x.price) / 2)
    profit = (x.price - UNIT_COST) * sold - ADVERT_COST[x.advert]
    return {"profit": profit, "sold": sold, "takings": x.price * sold}
