"""How many bytes Arrow data stands for, found without unpacking it. Importing this module needs pyarrow."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# pyarrow does not tell how large a compressed batch is, so that is read from the batch's own description.
# These are the numbers of the fields in File.fbs and Message.fbs of the Arrow format.
_FOOTER_DICTIONARIES, _FOOTER_BATCHES = 2, 3
_MESSAGE_HEADER = 2
_DICTIONARY_BATCH = 1
_BATCH_BUFFERS, _BATCH_COMPRESSION = 2, 3
_AFTER_FOOTER = 10  # The footer's length in four bytes, then ARROW1.


def unpacked_bytes(array: pa.Array) -> int:
    """The size of an array once every repeated value is written out."""
    return int(_cell_bytes(array).sum())


def _cell_bytes(array: pa.Array) -> np.ndarray:
    """The size of each cell. Sizes are floats, which do not overflow."""
    kind = array.type
    if isinstance(array, pa.ExtensionArray):
        return _cell_bytes(array.storage)
    if pa.types.is_dictionary(kind):
        by_code = np.append(_cell_bytes(array.dictionary), 0)
        return by_code[array.indices.cast("int64").fill_null(-1).to_numpy()]
    if pa.types.is_run_end_encoded(kind):
        rows = np.arange(array.offset, array.offset + len(array))
        return _cell_bytes(array.values)[np.searchsorted(array.run_ends.to_numpy(), rows, side="right")]
    if pa.types.is_struct(kind):
        return sum(map(_cell_bytes, array.flatten()), np.zeros(len(array)))
    if hasattr(array, "offsets") and hasattr(array, "values"):  # Lists and maps.
        before = np.append(0, np.cumsum(_cell_bytes(array.values)))
        starts = array.offsets.to_numpy()
        if hasattr(array, "sizes"):
            return before[starts + array.sizes.to_numpy()] - before[starts]
        return np.diff(before[starts])
    if pa.types.is_fixed_size_list(kind):
        return np.full(len(array), unpacked_bytes(array.values) / max(len(array), 1))
    if kind in (pa.string_view(), pa.binary_view()) and len(array):
        # A view is four 32-bit numbers, of which the first is the length.
        views = np.frombuffer(array.buffers()[1], np.uint32, count=4 * (array.offset + len(array)))
        return views[4 * array.offset :: 4].astype(float)
    if kind in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary()):
        return pc.binary_length(array).fill_null(0).to_numpy().astype(float)
    return np.broadcast_to(max(array.nbytes / max(len(array), 1), 1.0), len(array))


def file_messages(content: bytes) -> Iterator[pa.ipc.Message]:
    """The dictionaries and batches that the footer of a Feather file lists."""
    pa.ipc.open_file(content)  # This checks the footer.
    footer_end = len(content) - _AFTER_FOOTER
    footer = content[footer_end - _number(content, footer_end, 4) : footer_end]
    for field in (_FOOTER_DICTIONARIES, _FOOTER_BATCHES):
        for offset, _, _ in _structs(footer, _follow(footer, 0), field, width=3):
            yield pa.ipc.read_message(pa.py_buffer(content).slice(offset))


def inflated_bytes(message: pa.ipc.Message) -> int:
    """The size of a message's body once it is decompressed."""
    if message.type not in ("record batch", "dictionary"):
        return 0
    about = message.metadata.to_pybytes()
    batch = _field(about, _follow(about, 0), _MESSAGE_HEADER)
    if message.type == "dictionary":
        batch = _field(about, batch, _DICTIONARY_BATCH)
    if not _field(about, batch, _BATCH_COMPRESSION):
        return message.body.size
    body = memoryview(message.body)
    buffers = _structs(about, batch, _BATCH_BUFFERS, width=2)
    # A compressed buffer begins with its full length, or with -1 if it was left as it is.
    return sum(max(_number(body, offset, 8), length) for offset, length in buffers if length)


def _number(data: bytes | memoryview, position: int, size: int) -> int:
    return int.from_bytes(data[position : position + size], "little", signed=True)


def _follow(data: bytes, position: int) -> int:
    """Where the FlatBuffers offset at `position` points."""
    return position + _number(data, position, 4)


def _field(data: bytes, table: int, field: int) -> int:
    """Where the table or vector in a field of a FlatBuffers table begins, or 0 if the field is absent."""
    layout = table - _number(data, table, 4)
    entry = 4 + 2 * field
    offset = _number(data, layout + entry, 2) if entry < _number(data, layout, 2) else 0
    return _follow(data, table + offset) if offset else 0


def _structs(data: bytes, table: int, field: int, width: int) -> list[list[int]]:
    """A field's vector of structs, each as `width` 64-bit numbers."""
    vector = _field(data, table, field)
    if not vector:
        return []
    count = _number(data, vector, 4)
    return np.frombuffer(data, "<i8", count=count * width, offset=vector + 4).reshape(-1, width).tolist()
