"""The committed solutions that lie below a published value."""

from pathlib import Path

import pytest

from gmed.data.published import known_value
from gmed.verify.certificate import read_certificate

RECORDS = sorted((Path(__file__).parents[2] / "results" / "records").glob("*.json"))


def test_the_records_are_found():
    assert len(RECORDS) >= 9


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_record_verifies_and_is_below_the_published_value(path, gmed, public_file):
    name, k = path.stem.rsplit("-", 1)
    record = read_certificate(path)
    assert (record.k, record.fixed) == (int(k), [])
    assert record.objective < known_value(record.data_digest, record.k, record.metric).value
    assert "Verified." in gmed("verify", path, public_file(f"{name}.tsp")).stdout
