"""Nodes and solutions as JSON.

Plain data stays readable in messages, and has the same text in every process and version of Python, which remembered
answers and timings rely on. Anything else is pickled.
"""

from __future__ import annotations

import binascii
import math
import pickle
import re
from collections.abc import Collection
from typing import Any

_EXACT = frozenset([int, str, bool, type(None)])
_SCALAR = _EXACT | {float}
_COLLECTIONS: dict[str, Any] = {"set": set, "frozenset": frozenset, "dict": dict}
_PICKLED = "python_pickle"
_SET_CODE = ord(pickle.EMPTY_SET)
_FROZENSET_CODE = ord(pickle.FROZENSET)
# Results hold larger ones as floats.
_LARGEST_WHOLE = 2**63 - 1


def encode(node: Any) -> Any:
    """A tuple is an array, and every other collection an object that names its type."""
    kind = type(node)
    if kind is tuple:
        return _encode_each(node)
    if kind in _EXACT:
        return node
    if kind is float:
        return node if math.isfinite(node) else {"float": repr(node)}
    if kind is list:
        return {"list": _encode_each(node)}
    if kind in (set, frozenset):
        return {kind.__name__: sorted(_encode_each(node), key=repr)}
    if kind is dict:
        return {"dict": [_encode_each(pair) for pair in node.items()]}
    return {_PICKLED: _pickled(node)}


def encode_quickly(node: Any) -> Any:
    """Pickles what is nested, which takes half the time. A set would have another order in each process, and is not."""
    kind = type(node)
    if kind is tuple and _EXACT.issuperset(map(type, node)):
        return node
    if kind in _SCALAR:
        return encode(node)
    pickled = pickle.dumps(node, 4)
    # Other bytes may look like these codes, which costs only time.
    if _SET_CODE in pickled or _FROZENSET_CODE in pickled:
        return encode(node)
    return {_PICKLED: binascii.b2a_base64(pickled, newline=False).decode()}


def _encode_each(items: Collection[Any]) -> list[Any]:
    if _EXACT.issuperset(map(type, items)):
        return list(items)
    return [item if type(item) in _EXACT else encode(item) for item in items]


def decode(data: Any) -> Any:
    kind = type(data)
    if kind is list:
        return tuple(_decode_each(data))
    if kind is not dict:
        return data
    if _PICKLED in data:
        return pickle.loads(binascii.a2b_base64(data[_PICKLED]))
    if "list" in data:
        return list(_decode_each(data["list"]))
    [(tag, content)] = data.items()
    if tag == "float":
        return float(content)
    return _COLLECTIONS[tag](_decode_each(content))


def _decode_each(items: list[Any]) -> list[Any]:
    if _SCALAR.issuperset(map(type, items)):
        return items
    return [item if type(item) in _SCALAR else decode(item) for item in items]


class _NotPlain(Exception):
    pass


def encode_solution(solution: Any) -> Any:
    """As a reader of the result would want it: sequences and sets are lists. What JSON cannot hold is pickled."""
    try:
        return _plain(solution)
    except _NotPlain:
        # An address would differ from call to call.
        return {"repr": re.sub(r" at 0x[0-9a-fA-F]+", "", repr(solution)), _PICKLED: _pickled(solution)}


def _plain(value: Any) -> Any:
    kind = type(value)
    if kind is int and abs(value) > _LARGEST_WHOLE or kind is float and not math.isfinite(value):
        raise _NotPlain
    if kind in _SCALAR:
        return value
    if kind in (tuple, list, range):
        return [_plain(item) for item in value]
    if kind in (set, frozenset):
        items = [_plain(item) for item in value]
        return sorted(items, key=None if all(type(item) is int for item in items) else repr)
    if kind is dict and all(type(key) is str for key in value):
        return {key: _plain(item) for key, item in value.items()}
    if kind.__module__ == "numpy":
        return _plain(value.tolist())
    raise _NotPlain


def decode_solution(data: Any) -> Any:
    """Only for what this interpreter has encoded: unpickling may run any code."""
    return decode(dict(data)) if isinstance(data, dict) and _PICKLED in data else data


def _pickled(value: Any) -> str:
    return binascii.b2a_base64(pickle.dumps(value, protocol=4), newline=False).decode()
