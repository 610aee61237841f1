"""Runs a call block by block on Dask arrays."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from omissions._arrays.calls import Call, map_result, parts
from omissions._arrays.coercion import at_index
from omissions._arrays.labels import Shape
from omissions._arrays.unwrapping import Array, is_lazy
from omissions._errors import InvalidCountsError

# Where a block lies in the whole.
Block: TypeAlias = tuple[slice, ...]
Work: TypeAlias = Callable[[Any, Block], Any]


def rehearse(call: Call) -> Any:
    """The result for no rows: it has the form of the real one, and bad settings are refused at once."""
    return call.holding(
        np.empty((0, array.data.shape[-1]) if array.listed else 0, array.data.dtype)
        for array in call.arrays()
    ).run()


def defer(call: Call, shape: Shape, form: Any) -> Any:
    """`form`, from `rehearse`, with a Dask array for each of its parts."""
    outputs = parts(form)
    if not outputs:
        return form
    chunks = _chunks(call, shape)
    stacked = _mapped(call, chunks, _stacked, (*chunks, (len(outputs),)), np.result_type(*outputs))
    columns = (stacked[..., position] for position in range(len(outputs)))
    return map_result(form, lambda *_: next(columns))


def survey(call: Call, shape: Shape, work: Work) -> list[Any]:
    """What `work` makes of each block's result. Only that is kept, so the blocks are never gathered."""
    chunks = _chunks(call, shape)
    single = tuple((1,) * len(sizes) for sizes in (*chunks, (1,)))
    return list(_mapped(call, chunks, partial(_boxed, work), single, np.dtype(object)).compute().flat)


def _stacked(result: Any, block: Block) -> Any:
    # Stacked first and moved last, each part stays contiguous.
    return np.moveaxis(np.stack(parts(result)), 0, -1)


def _boxed(work: Work, result: Any, block: Block) -> Any:
    box = np.empty(1, object)
    box[0] = work(result, block)
    return box.reshape((1,) * (len(block) + 1))


def _mapped(call: Call, chunks: list[Shape], work: Work, made: tuple[Shape, ...], dtype: Any) -> Any:
    arrays = list(call.arrays())
    starts = [np.cumsum((0, *sizes)).tolist() for sizes in chunks]
    return sys.modules["dask.array"].map_blocks(
        partial(omissions_block, call.holding(None for _ in arrays), starts, work),
        *(_in_blocks(array, chunks) for array in arrays),
        chunks=made,
        dtype=dtype,
        meta=np.empty((0,) * len(made), dtype),
    )


def _chunks(call: Call, shape: Shape) -> list[Shape]:
    return [_finest(list(call.arrays()), axis, shape[axis]) for axis in range(-len(shape), 0)]


def _finest(arrays: list[Array], axis: int, length: int) -> Shape:
    """The finest chunks that any argument has along an axis, which counts from the end."""
    spanning = [
        array.data.chunks[axis - array.listed]
        for array in arrays
        if is_lazy(array.data) and len(array.shape) >= -axis and array.shape[axis] == length
    ]
    return tuple(max(spanning, key=len, default=(length,)))


def _in_blocks(array: Array, chunks: list[Shape]) -> Any:
    """Chunked as the result is, with a last axis in a single chunk for a row's entries."""
    data = array.data if array.listed else array.data[..., None]
    axes = zip(chunks[len(chunks) - len(array.shape) :], array.shape, strict=True)
    own = (*(sizes if sum(sizes) == length else -1 for sizes, length in axes), -1)
    return data.rechunk(own) if is_lazy(data) else sys.modules["dask.array"].from_array(data, own)


def omissions_block(
    call: Call, starts: list[list[int]], work: Work, *blocks: Any, block_id: Shape = ()
) -> Any:
    """Dask names the tasks after this function. Its own arguments for that differ between versions."""
    region = tuple(slice(*places[block : block + 2]) for places, block in zip(starts, block_id, strict=False))
    corner = tuple(each.start for each in region)
    data = [
        block if array.listed else block[..., 0] for array, block in zip(call.arrays(), blocks, strict=True)
    ]
    try:
        result = call.holding(data).run()
    except InvalidCountsError as error:
        if not error.index:
            raise
        index = tuple(map(sum, zip(corner[-len(error.index) :], error.index, strict=True)))
        message = str(error).replace(at_index(error.index), at_index(index), 1)
        raise InvalidCountsError(message, index, error.rule) from None
    except ValueError as error:
        error.add_note(f"Any index above counts from the block that starts{at_index(corner or (0,))}.")
        raise
    return work(result, region)
