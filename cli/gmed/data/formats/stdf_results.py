"""The parametric results of one lot, each with the part that it was measured on."""

from typing import Any

import numpy as np
import pandas as pd

from gmed.data.formats.stdf_records import Records

# The specification calls a result useful only without these: an alarm, an invalid or unreliable value, a
# timeout, a test that was skipped or aborted; a scale error, drift or oscillation.
_UNUSABLE_TEST, _UNUSABLE_PARAMETER = 0b111111, 0b111
_NOT_EXECUTED = 0b10000  # Also set on a record that only declares a test's limits.
_SHORTEST_WITH_RESULT = 12  # A record may leave off its last fields.
SINGLE = -1  # The `pin` of a test with one result.


def results_of(records: Records) -> pd.DataFrame:
    """In file order: `part` (the number of its PRR, or -1), `number`, `text`, `pin` and `value` (or NaN)."""
    single, multiple = _common_fields(records["PTR"]), _common_fields(records["MPR"])
    has_result = records["PTR"]["rec_len"].to_numpy() >= _SHORTEST_WITH_RESULT
    single = single.assign(
        pin=SINGLE, value=np.where(has_result, records["PTR"]["RESULT"].to_numpy(), np.nan)
    )
    values = records["MPR"]["RTN_RSLT"].combine_chunks()
    counts = values.value_lengths().fill_null(0).to_numpy()
    multiple = multiple.loc[multiple.index.repeat(counts)]
    multiple = multiple.assign(pin=multiple.groupby(level=0).cumcount(), value=values.flatten().to_numpy())

    results = pd.concat([single, multiple]).sort_values("sequence", kind="stable", ignore_index=True)
    results["value"] = (
        results["value"].astype(np.float64).where(results["usable"] & np.isfinite(results["value"]))
    )
    # Only a test's first record has to carry its name.
    names = results["text"].where(results["text"] != "")
    results["text"] = names.fillna(names.groupby(results["number"]).transform("first")).fillna("")
    results["part"] = _parts_of(results, records)
    return results.loc[results["executed"], ["part", "number", "text", "pin", "value"]]


def flags(column: Any) -> np.ndarray:
    """A column of one-byte fields as numbers."""
    encoded = column.combine_chunks().dictionary_encode()
    levels = [int.from_bytes(level[:1]) for level in encoded.dictionary.to_pylist()]
    return np.array(levels, np.uint8)[encoded.indices.to_numpy()]


def _common_fields(table: Any) -> pd.DataFrame:
    test, parameter = flags(table["TEST_FLG"]), flags(table["PARM_FLG"])
    texts = table["TEST_TXT"].combine_chunks().fill_null("").dictionary_encode()
    tidied = [" ".join(text.replace("\0", " ").split()) for text in texts.dictionary.to_pylist()]
    return pd.DataFrame(
        {
            "sequence": table["sequence_number"].to_numpy(),
            "site": _sites(table),
            "number": table["TEST_NUM"].to_numpy(),
            "text": pd.Series(np.array(tidied, object)[texts.indices.to_numpy()], dtype=object),
            "executed": test & _NOT_EXECUTED == 0,
            "usable": (test & _UNUSABLE_TEST == 0) & (parameter & _UNUSABLE_PARAMETER == 0),
        }
    )


def _sites(table: Any) -> np.ndarray:
    return table["HEAD_NUM"].to_numpy().astype(np.int64) * 256 + table["SITE_NUM"].to_numpy()


def _parts_of(results: pd.DataFrame, records: Records) -> np.ndarray:
    """Sites test side by side: a result belongs to the PIR and PRR of its own site that enclose it."""
    parts = np.full(len(results), -1)
    opened, closed = (records[kind]["sequence_number"].to_numpy() for kind in ("PIR", "PRR"))
    opening_sites, closing_sites = _sites(records["PIR"]), _sites(records["PRR"])
    for site, rows in results.groupby("site").indices.items():
        own, starts = np.flatnonzero(closing_sites == site), opened[opening_sites == site]
        sequence = results["sequence"].to_numpy()[rows]
        following = np.searchsorted(closed[own], sequence)
        inside = following < len(own)
        # A PIR between a result and the next PRR opens another part.
        ends = closed[own[following[inside]]]
        inside[inside] = np.searchsorted(starts, sequence[inside]) == np.searchsorted(starts, ends)
        parts[rows[inside]] = own[following[inside]]
    return parts
