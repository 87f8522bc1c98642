"""NumPy and MATLAB files. Sizes are checked before data is read, and nothing is unpickled."""

import math
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np

from .._errors import InputError
from .._limits import MOST_FILE_BYTES, require_at_most, require_memory
from .._types import Array
from .source import Source, no_variables, pick

_MATLAB_NUMBERS = {
    "double",
    "single",
    "logical",
    *(f"{u}int{b}" for u in ("", "u") for b in (8, 16, 32, 64)),
}


def _require_room(shape: tuple[int, ...], item_size: int, copies: int = 1) -> None:
    size = math.prod(shape) * item_size
    require_at_most(f"the size in bytes of its array of shape {shape}", size, MOST_FILE_BYTES)
    require_memory(copies * size, f"its array of shape {shape}")


def _npy_header(file: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype[Any]]:
    old = np.lib.format.read_magic(file) == (1, 0)
    shape, _, dtype = (
        np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    )(file)
    if dtype.kind not in "biufc":
        what = (
            "pickled objects, which are never loaded"
            if dtype.hasobject
            else f"{dtype}, not numbers"
        )
        raise InputError(f"it holds {what}. Save long integers as text")
    if math.prod(shape) * dtype.itemsize > size - file.tell():
        raise InputError(f"it declares an array of shape {shape}, but is too short to hold one")
    file.seek(0)
    return shape, dtype


def read_npy(file: IO[bytes], size: int, name: str | None, path: Path | None = None) -> Source:
    """A large file with a `path` is mapped, so it need not fit in memory."""
    no_variables(name)
    shape, dtype = _npy_header(file, size)
    if path and size > 1 << 26:
        return Source(np.asarray(np.load(path, mmap_mode="r", allow_pickle=False)), "numpy")
    _require_room(shape, dtype.itemsize)
    return Source(np.lib.format.read_array(file, allow_pickle=False), "numpy")


def read_npz(file: IO[bytes], name: str | None) -> Source:
    """One array of an archive."""
    with zipfile.ZipFile(file) as archive:
        if "[Content_Types].xml" in archive.namelist():
            raise InputError("it is an Office document; save the sheet as CSV")
        members = {m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")}
        member = pick(members, name)
        with archive.open(member) as inner:
            return read_npy(inner, member.file_size, None)


def read_mat5(file: Any, name: str | None) -> Source:
    """One variable of a MATLAB file up to version 7."""
    from scipy.io import loadmat, whosmat

    listed = {
        found[0]: found for found in whosmat(file) if found[2] in {*_MATLAB_NUMBERS, "sparse"}
    }
    variable, shape, kind = pick(listed, name)
    _require_room(shape, 8 if kind in ("double", "sparse") else 4, copies=4)
    file.seek(0)
    value: Any = loadmat(file, variable_names=[variable])[variable]
    array = value.toarray() if kind == "sparse" else value
    # MATLAB stores whole doubles in the smallest integer type that holds them.
    return Source(
        array.astype(np.float64) if "int" not in kind and array.dtype.kind in "iu" else array,
        "matlab",
    )


def _hdf5_numbers(group: Any) -> dict[str, Any]:
    """Datasets stored in the file itself. Links and external storage could name any other file."""
    import h5py

    found = {}
    for key in group:
        if isinstance(group.get(key, getlink=True), h5py.HardLink) and isinstance(
            item := group[key], h5py.Dataset
        ):
            kind = item.attrs.get("MATLAB_class", b"double")
            numeric = (kind.decode() if isinstance(kind, bytes) else kind) in _MATLAB_NUMBERS
            if numeric and not (
                item.is_virtual or item.external or item.attrs.get("MATLAB_empty", 0)
            ):
                found[key] = item
    return found


def read_hdf5(file: IO[bytes], name: str | None, matlab: bool) -> Source:
    """One variable of a MATLAB 7.3 file, which holds its axes in reverse, or of plain HDF5."""
    import h5py

    with h5py.File(file, "r") as document:
        dataset = pick(_hdf5_numbers(document), name)
        paired = dataset.dtype.names == ("real", "imag")
        if not paired and dataset.dtype.kind not in "biufc":
            raise InputError(f"it holds {dataset.dtype}, not numbers")
        _require_room(dataset.shape, dataset.dtype.itemsize, copies=3 if paired else 1)
        if dataset.size > 1 << 20 and not dataset.id.get_storage_size():
            raise InputError(f"it declares an array of shape {dataset.shape}, but holds no data")
        raw = dataset[()]
        matlab = matlab or "MATLAB_class" in dataset.attrs
    array: Array = np.asarray(raw["real"] + np.complex64(1j) * raw["imag"] if paired else raw)
    return Source(array.T, "matlab") if matlab else Source(array, "numpy")
