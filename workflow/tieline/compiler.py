"""The only module that imports numba: it turns a kernel into machine code that needs nothing but the C library."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from tieline.compiled import C_CONTIGUOUS, INNER, WRITEABLE, call_evaluate, call_prepare

extending: Any = numba.extending  # its stubs count an intrinsic's typing context as an argument
# Without numba's runtime nothing can be allocated, and no references are counted.
_OPTIONS: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_TYPES = {"b": types.boolean, "i": types.intp, "f": types.float64, "*": types.CPointer(types.float64)}
_WORD = ir.IntType(8 * np.dtype(np.intp).itemsize)
_registered: set[Callable[..., Any]] = set()


@extending.intrinsic
def _call_by_address(context: Any, function: Any, arguments: Any) -> Any:
    """In numba's own convention, which starts with the places for a result and an exception."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        unread = cgutils.alloca_once(builder, _WORD)
        given = [unread, unread, *cgutils.unpack_tuple(builder, values[1])]
        kind = ir.FunctionType(ir.IntType(32), [one.type for one in given])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)

    words = [types.float64 if isinstance(one, types.Float) else types.intp for one in arguments]
    return types.void(types.intp, types.Tuple(words)), generate


@extending.overload(call_prepare, jit_options=_OPTIONS, strict=False)
def _call_prepare(*_: Any) -> Any:
    return lambda function, packed, t_k, state: _call_by_address(function, (packed, float(t_k), state))


@extending.overload(call_evaluate, jit_options=_OPTIONS, strict=False)
def _call_evaluate(*_: Any) -> Any:
    return lambda function, state, x, ln_gamma, jacobian, wanted: _call_by_address(
        function, (state, x, ln_gamma, jacobian, wanted)
    )


def _array_at(context: Any, builder: Any, kind: Any, address: Any) -> Any:
    """From NumPy's PyArrayObject, whose words after the object's head are data, nd, dimensions and strides."""

    def word(start: Any, place: int) -> Any:
        return builder.load(builder.gep(builder.inttoptr(start, _WORD.as_pointer()), [_WORD(place)]))

    head, array = object.__basicsize__ * 8 // _WORD.width, context.make_array(kind)(context, builder)
    shape, strides = ([word(word(address, head + field), axis) for axis in range(kind.ndim)] for field in (2, 3))
    data = builder.inttoptr(word(address, head), array.data.type)
    itemsize = context.get_abi_sizeof(context.get_data_type(kind.dtype))
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=itemsize, meminfo=None)
    return array._getvalue()


def _type_of(kind: Any) -> Any:
    if isinstance(kind, str):
        return _TYPES[kind]
    dtype, ndim, flags = kind
    return types.Array(numba.from_dtype(dtype), ndim, "C" if flags & C_CONTIGUOUS else "A", not flags & WRITEABLE)


def _taking_objects(kernel: Any, wanted: Sequence[Any]) -> Any:
    """The kernel as a function of one tuple, in which each array is the address of its Python object."""

    @extending.intrinsic
    def unboxed(context: Any, given: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(wanted, cgutils.unpack_tuple(builder, values[0]), strict=True)
            own = [_array_at(context, builder, t, one) if isinstance(t, types.Array) else one for t, one in pairs]
            return context.make_tuple(builder, signature.return_type, own)

        return types.Tuple(wanted)(given), generate

    return numba.njit(**_OPTIONS)(lambda given: kernel(*unboxed(given)))


def machine_code(function: Callable[..., None], kinds: Sequence[Any]) -> tuple[str, bytes]:
    """An object file, and the function's name in it."""
    for one in INNER.keys() - _registered:
        _registered.add(extending.register_jitable(**_OPTIONS, forceinline=INNER[one])(one))
    kernel, wanted = numba.njit(**_OPTIONS)(function), tuple(map(_type_of, kinds))
    if any(isinstance(one, types.Array) for one in wanted):
        kernel = _taking_objects(kernel, wanted)
        wanted = (types.Tuple([types.intp if isinstance(one, types.Array) else one for one in wanted]),)
    kernel.compile(wanted)
    compiled = kernel.overloads[wanted]
    if helpers := re.findall(r"^declare .*@(numba_\w+|NRT_\w+)", compiled.library.get_llvm_str(), re.M):
        raise TypeError(f"{function.__name__} needs numba's {helpers[0]}, and a kernel must run without numba")
    return compiled.fndesc.llvm_func_name, compiled.library.serialize_using_object_code()[2][0]
