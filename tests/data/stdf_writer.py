"""STDF V4 records, packed field by field from the specification."""

import struct


class Lot:
    def __init__(self, order="<", name="L1"):
        self.order, self.records = order, []
        self.add(0, 10, "BB", 2 if order == "<" else 1, 4)
        self.add(1, 10, "IIBcccHc", 0, 0, 1, b" ", b" ", b" ", 65535, b" ", tail=_text(name))

    def add(self, kind, subtype, layout, *fields, tail=b""):
        body = struct.pack(self.order + layout, *fields) + tail
        self.records.append(struct.pack(self.order + "HBB", len(body), kind, subtype) + body)
        return self

    def wafer(self, name, head=1):
        return self.add(2, 10, "BBI", head, 255, 0, tail=_text(name))

    def begin(self, site=0):
        return self.add(5, 10, "BB", 1, site)

    def result(self, number, value, text="", site=0, test_flags=0, parameter_flags=0):
        return self.add(
            15, 10, "IBBBBf", number, 1, site, test_flags, parameter_flags, value, tail=_text(text)
        )

    def results(self, number, values, text="", site=0):
        layout = f"IBBBBHH{len(values)}f"
        return self.add(15, 15, layout, number, 1, site, 0, 0, 0, len(values), *values, tail=_text(text))

    def end(self, name, x=-32768, y=-32768, site=0, flags=0, bins=(1, 65535)):
        return self.add(5, 20, "BBBHHHhhI", 1, site, flags, 0, *bins, x, y, 0, tail=_text(name))

    def part(self, name, values, *position, **more):
        """`values` are by test number."""
        self.begin()
        for number, value in values.items():
            self.result(number, value)
        return self.end(name, *position, **more)

    def __bytes__(self):
        return b"".join(self.records) + struct.pack(self.order + "HBBI", 4, 1, 20, 0)


def _text(text):
    return bytes([len(text.encode())]) + text.encode()
