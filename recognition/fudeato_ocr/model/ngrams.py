"""N-gram tables as a few sorted arrays, which load at once and take a twentieth of the room of dictionaries."""

from __future__ import annotations

import zlib
from bisect import bisect_left
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats

ORDER = 4
UNSEEN = 2e-6
_CODE_BITS = 21
_REMEMBERED_CONTEXTS = 20_000


class Table(NamedTuple):
    codes: Floats
    """uint32 [n, ORDER]: each text's code points, with zeros before a short one."""
    logs: Floats

    @classmethod
    def of(cls, values: Mapping[str, float]) -> Table:
        return cls._of_text("".join(f"{text}\n" for text in values), np.log(list(values.values())))

    @classmethod
    def from_format_1(cls, arrays: Mapping[str, Floats], name: str) -> Table:
        logs = arrays[f"{name}.logs"]
        keys = zlib.decompressobj().decompress(arrays[f"{name}.keys"].tobytes(), 20 * len(logs) + 1)
        return cls._of_text(keys.decode() + "\n" if len(logs) else "", logs)

    @classmethod
    def _of_text(cls, lines: str, logs: Floats) -> Table:
        points = np.frombuffer(("\n" * ORDER + lines).encode("utf-32-le", "surrogatepass"), "<u4")
        ends = np.flatnonzero(points == ord("\n"))[ORDER:]
        if len(ends) != len(logs):
            raise ValueError("its n-grams and their values differ in number")
        codes = np.lib.stride_tricks.sliding_window_view(points, ORDER)[ends - ORDER]
        codes[np.logical_or.accumulate(codes[:, ::-1] == ord("\n"), axis=1)[:, ::-1]] = 0
        return cls(codes, logs.astype(np.float16))


class Ngrams:
    """Each context has a share that it leaves to the next shorter one, and a run of the characters seen after it."""

    def __init__(self, arrays: Mapping[str, Floats]) -> None:
        self._arrays = arrays
        self._contexts = arrays["contexts"].astype(np.uint64, copy=False).data
        self._shares, self._direct = (_values(arrays[name]) for name in ("share_logs", "direct_logs"))
        self._starts = np.cumulative_sum(arrays["run_lengths"], dtype=np.uint32, include_initial=True).data
        self._following = _text(arrays["following"])
        self.frequency = dict(zip(_text(arrays["characters"]), _values(arrays["frequency_logs"]), strict=True))
        if not len(self._contexts) == len(self._shares) == len(self._starts) - 1:
            raise ValueError("its n-grams' contexts and their values differ in number")
        if not self._starts[-1] == len(self._following) == len(self._direct):
            raise ValueError("its n-grams and their values differ in number")
        self._runs = lru_cache(_REMEMBERED_CONTEXTS)(self._find_runs)
        self._alone = {self._following[at]: self._direct[at] for _, *run in self._run_of("") for at in range(*run)}

    @classmethod
    def of(cls, direct: Table, backoff: Table, frequency: Table) -> Ngrams:
        """`direct` has, for each n-gram, the part of its last character's probability that its own count gives."""
        contexts, owners = _keys(backoff.codes[:, 1:]), _keys(direct.codes[:, :-1])
        by_context, by_owner = np.argsort(contexts), np.argsort(owners, kind="stable")
        lengths = np.diff(np.searchsorted(owners[by_owner], contexts[by_context], side="right"), prepend=0)
        return cls(
            {
                "contexts": contexts[by_context],
                "share_logs": backoff.logs[by_context],
                "run_lengths": lengths.astype(np.min_scalar_type(lengths.max(initial=0))),
                "following": _text_array(direct.codes[by_owner, -1]),
                "direct_logs": direct.logs[by_owner],
                "characters": _text_array(frequency.codes[:, -1]),
                "frequency_logs": frequency.logs,
            }
        )

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats], name: str) -> Ngrams:
        if f"{name}.direct.keys" in arrays:
            return cls.of(
                *(Table.from_format_1(arrays, f"{name}.{each}") for each in ("direct", "backoff", "frequency"))
            )
        own = {key.removeprefix(f"{name}."): array for key, array in arrays.items() if key.startswith(f"{name}.")}
        if "context_steps" in own:
            own["contexts"] = _unpacked(own.pop("context_steps"), len(own["share_logs"]))
        return cls(own)

    def to_arrays(self, name: str) -> dict[str, Floats]:
        stored = dict(self._arrays)
        stored["context_steps"] = _packed(stored.pop("contexts"))
        return {f"{name}.{key}": array for key, array in stored.items()}

    def probability(self, context: str, character: str) -> float:
        probability = self._alone.get(character, 0.0) + UNSEEN
        for share, start, stop in self._runs(context):
            at = self._following.find(character, start, stop)
            probability = probability * share + self._direct[at] if at >= 0 else probability * share
        return probability

    def _find_runs(self, context: str) -> tuple[tuple[float, int, int], ...]:
        """Of the context's last character, its last two and so on, for as long as they were seen."""
        if not context:
            return ()
        shorter = self._runs(context[1:])
        return shorter + self._run_of(context) if len(shorter) == len(context) - 1 else shorter

    def _run_of(self, context: str) -> tuple[tuple[float, int, int], ...]:
        key = 0
        for character in context:
            key = key << _CODE_BITS | ord(character)
        at = bisect_left(self._contexts, key)
        if at == len(self._contexts) or self._contexts[at] != key:
            return ()
        return ((self._shares[at], self._starts[at], self._starts[at + 1]),)


def _keys(codes: Floats) -> Floats:
    keys = np.zeros(len(codes), np.uint64)
    for column in codes.T:
        keys = keys << np.uint64(_CODE_BITS) | column
    return keys


def _packed(keys: Floats) -> Floats:
    """Sorted keys differ by little. With the steps' first bytes together, then their second, they shrink to a third."""
    steps = np.diff(keys, prepend=np.uint64(0)).astype("<u8")
    return np.frombuffer(zlib.compress(steps.view(np.uint8).reshape(-1, 8).T.tobytes()), np.uint8)


def _unpacked(packed: Floats, count: int) -> Floats:
    planes = np.frombuffer(zlib.decompressobj().decompress(packed.tobytes(), 8 * count + 1), np.uint8)
    return np.ascontiguousarray(planes.reshape(8, count).T).view("<u8").ravel().cumsum()


def _values(logs: Floats) -> memoryview[float]:
    """Python reads one number from a view several times faster than from an array."""
    return np.exp(logs, dtype=np.float32).data.cast("B").cast("f") if len(logs) else memoryview(b"").cast("f")


def _text_array(points: Floats) -> Floats:
    text = points.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
    return np.frombuffer(text.encode("utf-16-le", "surrogatepass"), np.uint8)


def _text(array: Floats) -> str:
    return array.tobytes().decode("utf-16-le", "surrogatepass")
