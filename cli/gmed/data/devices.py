"""What a tester records about a part, the device under test, beside its measurements."""

from typing import NamedTuple


class Device(NamedTuple):
    lot: str
    wafer: str  # Empty for packaged parts.
    part_id: str
    x: int | None
    y: int | None
    hard_bin: int
    soft_bin: int | None
    directions: str  # Where x and y grow on the wafer: L or R, then U or D. A space if not stated.


LABEL_COLUMNS = ("lot", "wafer", "part_id", "x", "y", "hard_bin", "soft_bin")


def device_names(parts: list[Device]) -> list[str]:
    """The id, or else the position, after the lot and the wafer where there are several."""
    several_lots = len({part.lot for part in parts}) > 1
    several_wafers = len({part.wafer for part in parts}) > 1
    wafers_tell_lots = len({(part.lot, part.wafer) for part in parts}) == len({part.wafer for part in parts})

    def name(part: Device) -> str:
        own = part.part_id or ("" if part.x is None else f"({part.x}, {part.y})")
        lot = part.lot if several_lots and not wafers_tell_lots else ""
        return "/".join(filter(None, (lot, part.wafer if several_wafers else "", own)))

    return [name(part) for part in parts]
