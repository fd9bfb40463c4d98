"""Parquet files, through pyarrow."""

from typing import Any

import numpy as np

from gmed.data.formats.typed import table_from_columns
from gmed.data.limits import check_shape, check_size
from gmed.data.options import Purpose, ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Floats, Table
from gmed.errors import InputError


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000])


def read_parquet(data: bytes, options: ReadOptions, purpose: Purpose, remarks: Remarks) -> Table:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError("reading Parquet needs gmed's `formats` extra: pip install pyarrow") from None
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        meta = file.metadata
        check_shape(meta.num_rows, meta.num_columns)
        check_size(sum(meta.row_group(group).total_byte_size for group in range(meta.num_row_groups)))
        stored = file.read()
        about = stored.schema.pandas_metadata or {}
        names: list[str] = []
        columns: list[np.ndarray | list[str]] = []
        nominal, ordinal = set(), {}
        # pandas records its categories of numbers here only, since Arrow reads them back as plain numbers.
        declared = {
            c.get("field_name"): c for c in about.get("columns", ()) if c.get("pandas_type") == "categorical"
        }
        for name, column in zip(stored.column_names, stored.columns, strict=True):
            column = column.combine_chunks()
            is_ordered = bool((declared.get(name, {}).get("metadata") or {}).get("ordered"))
            if (order := _in_order(column, is_ordered)) is not None:
                ordinal[len(names)] = order
            if name in declared or pyarrow.types.is_dictionary(column.type):
                nominal.add(len(names))
            if pyarrow.types.is_dictionary(column.type):
                column = column.cast(column.type.value_type)
            is_id = name in purpose.ids and pyarrow.types.is_integer(column.type)  # A float would round it.
            parts = _convert(column.cast("string") if is_id else column)
            names += [name] if len(parts) == 1 else [f"{name}[{place}]" for place in range(len(parts))]
            columns += parts
            check_shape(meta.num_rows, len(columns))
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is damaged or cut short ({str(error).strip()})") from None
    remarks.notes.append("Parquet file.")
    table = table_from_columns(names, columns, remarks, options.decimal, purpose)
    table.nominal, table.ordinal = nominal, ordinal
    table.literal = nominal
    index = about.get("index_columns", [])
    table.index = {column for column, name in enumerate(names) if name in index}
    return table


def _in_order(column: Any, is_ordered: bool) -> Floats | None:
    """Dates, times and durations as numbers, and ordered categories by rank. None for any other column."""
    from pyarrow import types

    kind = column.type
    if types.is_dictionary(kind):
        is_ranked = kind.ordered or is_ordered
        return column.indices.cast("float64").to_numpy(zero_copy_only=False) if is_ranked else None
    if is_ordered and (types.is_integer(kind) or types.is_floating(kind)):
        values = column.cast("float64", safe=False).to_numpy(zero_copy_only=False)
        return np.where(np.isnan(values), np.nan, np.unique(values, return_inverse=True)[1])
    if types.is_temporal(kind) and not types.is_interval(kind):
        return column.view(f"int{kind.bit_width}").cast("float64", safe=False).to_numpy(zero_copy_only=False)
    return None


def _convert(column: Any) -> list[np.ndarray | list[str]]:
    """One column, or several for lists of equally many numbers, as embeddings are stored."""
    from pyarrow import types

    kind = column.type
    if types.is_integer(kind) or types.is_floating(kind):
        return [column.cast("float64", safe=False).to_numpy(zero_copy_only=False)]
    if types.is_boolean(kind):
        return [column.cast("float64").to_numpy(zero_copy_only=False)]
    is_list = types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)
    if is_list and len(column) and (types.is_floating(kind.value_type) or types.is_integer(kind.value_type)):
        lengths = set(column.value_lengths().to_pylist())
        if len(lengths) == 1 and (length := lengths.pop()):
            check_shape(len(column), length)
            flat = column.flatten().cast("float64", safe=False).to_numpy(zero_copy_only=False)
            return list(flat.reshape(-1, length).T)
    if types.is_temporal(kind) and not types.is_duration(kind):
        column = column.cast("string")
    return [["" if cell is None else str(cell) for cell in column.to_pylist()]]
