"""Parquet files, through pyarrow."""

from typing import Any

import numpy as np

from gmed.data.formats.typed import table_from_columns
from gmed.data.limits import check_shape, check_size
from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Table
from gmed.errors import InputError


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000])


def read_parquet(data: bytes, options: ReadOptions, remarks: Remarks) -> Table:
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
        index = (stored.schema.pandas_metadata or {}).get("index_columns", [])
        names: list[str] = []
        columns: list[np.ndarray | list[str]] = []
        nominal = set()
        for name, column in zip(stored.column_names, stored.columns, strict=True):
            if pyarrow.types.is_dictionary(column.type):
                nominal.add(len(names))
                column = column.cast(column.type.value_type)
            parts = _convert(column.combine_chunks())
            names += [name] if len(parts) == 1 else [f"{name}[{place}]" for place in range(len(parts))]
            columns += parts
            check_shape(meta.num_rows, len(columns))
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is damaged or cut short ({str(error).strip()})") from None
    remarks.notes.append("Parquet file.")
    table = table_from_columns(names, columns, remarks, options.decimal)
    table.nominal = nominal
    table.index = {column for column, name in enumerate(names) if name in index}
    return table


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
