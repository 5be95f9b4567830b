"""A line's mix of products."""

from collections.abc import Mapping, Sequence

from lineqa.model.layout import Station
from lineqa.model.parts import ByProduct, Machine, by_product, cycle_times

Mix = Mapping[str, float] | ByProduct | None
SHARES_MAY_MISS = 0.0101  # three products of 33%


def shares(mix: Mix) -> dict[str, float]:
    """By product, adding up to 1. Without a mix there is one product, which has no name."""
    given = dict(mix or {"": 1.0})
    total = sum(given.values())
    return {product: share / total for product, share in given.items()}


def mean_cycle(row: Machine, mix: Mix) -> float:
    if isinstance(row.cycle_time, float):
        return row.cycle_time
    products = shares(mix)
    return sum(
        share * time for share, time in zip(products.values(), cycle_times(row, products), strict=True)
    )


def checked_mix(value: object, name: str) -> ByProduct:
    mix = by_product(value, name, zero_allowed=True)
    if abs((total := sum(share for _, share in mix)) - 1) > SHARES_MAY_MISS:
        raise ValueError(f"the shares of {name} must add up to 1, not {total:g}")
    return mix


def check_products(rows: Sequence[Machine], stations: Sequence[Station], mix: Mix) -> None:
    for station in stations:
        for row in (rows[i] for i in station.rows):
            if not isinstance(row.cycle_time, tuple):
                continue
            if mix is None:
                raise ValueError(f"{row.name} has a cycle_time for each product, so the line needs a mix")
            if set(times := dict(row.cycle_time)) != set(dict(mix)):
                raise ValueError(
                    f"{row.name} has a cycle_time for {', '.join(times)}, "
                    f"but the mix has {', '.join(dict(mix))}"
                )
            if not station.on_main_path and len(set(times.values())) > 1:
                raise ValueError(
                    f"{row.name} must have one cycle_time for all products, since the first row's parts, "
                    "which carry the product, do not pass it"
                )
