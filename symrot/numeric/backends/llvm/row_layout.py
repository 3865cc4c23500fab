"""Between rows in memory, and vectors that each hold one entry of several rows.

Doubles are read one at a time, which compiles quickly. Floats have twice the rows in a vector and half the arithmetic,
so that would be most of their cost: they are read as whole vectors, and transposed in registers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .ir import Builder

_CACHE_LINE, _AHEAD = 64, 8192  # bytes
_GAP = 5  # arithmetic instructions between two prefetches, where there are enough
_PREFETCH = """%ahead{n} = getelementptr i8, ptr {rows}, i64 {offset}
call void @llvm.prefetch.p0(ptr %ahead{n}, i32 0, i32 2, i32 1)"""  # to read, into L2, as data


def row_address(b: Builder, base: str, row: str, stride: str | int) -> str:
    return b.emit(f"getelementptr i8, ptr {base}, i64 {b.emit(f'mul i64 {row}, {stride}')}")


def row_numbers(b: Builder) -> list[str]:
    """Return the row of each lane, from %i on. In the last vector, the lanes past the end read the row %last again."""
    wanted = [b.emit(f"add i64 %i, {lane}") for lane in range(b.lanes)]
    return [b.emit(f"select i1 {b.emit(f'icmp slt i64 {row}, %last')}, i64 {row}, i64 %last") for row in wanted]


def gathered(b: Builder, starts: list[str], entry: int) -> str:
    vector = "poison"
    for lane, start in enumerate(starts):
        scalar = b.emit(f"load {b.scalar}, ptr {b.at(start, b.size * entry)}, align 1")
        vector = b.emit(f"insertelement {b.reals} {vector}, {b.scalar} {scalar}, i32 {lane}")
    return vector


def loaded(b: Builder, base: str, stride: str, count: int) -> list[str]:
    """Return all the entries of an argument, read as whole vectors if its rows are adjacent and %whole, or gathered."""
    dense, sparse, after = (f"{name}{len(b.lines)}" for name in ("dense", "sparse", "loaded"))
    adjacent = b.emit(f"icmp eq i64 {stride}, {b.size * count}")
    b.lines.append(f"br i1 {b.emit(f'and i1 {adjacent}, %whole')}, label %{dense}, label %{sparse}")
    b.start(dense)
    start = row_address(b, base, "%i", stride)
    memory = [b.emit(f"load {b.reals}, ptr {b.at(start, b.size * b.lanes * k)}, align 1") for k in range(count)]
    quick = _by_entry(b, memory, range(count))
    b.lines.append(f"br label %{after}")
    b.start(sparse)
    starts = [row_address(b, base, row, stride) for row in row_numbers(b)]
    slow = [gathered(b, starts, k) for k in range(count)]
    b.lines.append(f"br label %{after}")
    b.start(after)
    return [b.emit(f"phi {b.reals} [{x}, %{dense}], [{y}, %{sparse}]") for x, y in zip(quick, slow, strict=True)]


def prefetch(b: Builder, tables: list[tuple[str, int]]) -> None:
    """Ask for the memory of rows to come, given where the present rows are and how many entries one has.

    Loads and stores come in bursts, and would wait for memory. So would a burst of prefetches, so they are spread over
    the arithmetic. A prefetch is only a hint, and may point past the end.
    """
    b.declarations["prefetch"] = "declare void @llvm.prefetch.p0(ptr, i32, i32, i32)"
    lines = [(rows, k) for rows, count in tables for k in range(0, b.size * b.lanes * count, _CACHE_LINE)]
    b.spread([_PREFETCH.format(n=n, rows=rows, offset=_AHEAD + k) for n, (rows, k) in enumerate(lines)], _GAP)


def store(b: Builder, out: str, values: list[str]) -> None:
    """Write adjacent rows, given a vector for each entry. Wide rows go in strips, which fit in the registers."""
    if b.dtype == "float32" or len(values) == 1:
        for k, vector in enumerate(_by_row(b, values, range(len(values)))):
            b.lines.append(f"store {b.reals} {vector}, ptr {b.at(out, b.size * b.lanes * k)}, align {b.size}")
        return
    for strip in _strips(range(len(values)), b.lanes):
        vectors, width = _by_row(b, values, strip), len(strip)
        for row in range(b.lanes):
            k, lane = divmod(row * width, b.lanes)
            part = b.shuffle(vectors[k], vectors[k], list(range(lane, lane + width)))
            place = b.at(out, b.size * (row * len(values) + strip.start))
            b.lines.append(f"store <{width} x {b.scalar}> {part}, ptr {place}, align {b.size}")


def _strips(entries: range, widest: int) -> Iterator[range]:
    """Yield the entries in strips, each as wide as it can be while its width is a power of two."""
    while entries:
        width = min(widest, 1 << len(entries).bit_length() - 1)
        yield entries[:width]
        entries = entries[width:]


def _by_row(b: Builder, values: list[str], entries: range) -> list[str]:
    """Return vectors with some entries laid out row after row, by merging the layouts of their two halves."""
    if len(entries) == 1:
        return [values[entries[0]]]
    low, high = _halves(entries)
    vectors = _by_row(b, values, low) + _by_row(b, values, high)
    return _rearranged(b, vectors, _layout(b, low) + _layout(b, high), _layout(b, entries))


def _by_entry(b: Builder, vectors: list[str], entries: range) -> list[str]:
    """Return a vector for each entry, which undoes `_by_row`."""
    if len(entries) == 1:
        return vectors
    halves = [(_rearranged(b, vectors, _layout(b, entries), _layout(b, half)), half) for half in _halves(entries)]
    return [vector for parts, half in halves for vector in _by_entry(b, parts, half)]


def _halves(entries: range) -> tuple[range, range]:
    """Return the entries in two parts. The first has a power of two, for which each vector is one shuffle."""
    middle = 1 << (len(entries) - 1).bit_length() - 1
    return entries[:middle], entries[middle:]


def _layout(b: Builder, entries: range) -> list[tuple[int, int]]:
    return [(row, entry) for row in range(b.lanes) for entry in entries]


def _rearranged(b: Builder, vectors: list[str], held: Sequence[object], wanted: Sequence[object]) -> list[str]:
    """Return vectors with the scalars that `wanted` labels, where `held` labels those in the given vectors."""
    place = {label: divmod(k, b.lanes) for k, label in enumerate(held)}
    return [_picked(b, vectors, [place[x] for x in wanted[k : k + b.lanes]]) for k in range(0, len(wanted), b.lanes)]


def _picked(b: Builder, vectors: list[str], places: list[tuple[int, int]]) -> str:
    """Return a vector whose lanes come from the given vectors and lanes, by a shuffle for each source but the first."""
    first, *others = sorted({source for source, _ in places})
    result, kept = vectors[first], [lane for _, lane in places]
    for other in others or [first]:
        picks = [b.lanes + lane if source == other else k for (source, lane), k in zip(places, kept, strict=True)]
        result, kept = b.shuffle(result, vectors[other], picks), list(range(b.lanes))
    return result
