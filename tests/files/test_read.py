import io
import pickle
import zipfile

import h5py
import numpy as np
import pytest
from hypothesis import given, strategies
from scipy.io import savemat

import latgauss as lg
from latgauss.cli._inputs import Inputs
from latgauss.cli._options import Batch
from latgauss.files.arrays import bracket_lines, text_lines
from latgauss.files.read import read, read_stream
from latgauss.files.source import Hints
from support.cases import complex_normal, public_data

MATRIX = [[1.5, -2, 3000], [0.25, 5, 6]]


def parse(content, name=None, **hints):
    data = content if isinstance(content, bytes) else content.encode()
    return read_stream(io.BytesIO(data), name, Hints(**hints))


@pytest.mark.parametrize(
    "text",
    [
        "1.5 -2 3000\n0.25 5 6",
        "1.5,-2,3000\r\n\r\n0.25,5,6\r\n\x1a",
        "1.5\t-2\t3000\r0.25\t5\t6\r",
        " 1.5, -2, 3e3,\n .25, +5, 6.,\n,,,\n",
        "1,5;-2;3.000\n0,25;5;6\n",
        "```csv\n1,5;-2;3 000\n0,25;5;6\n```\n",
        "x,y,z\n(m),(m),\n1.5,-2,3000\n0.25,5,6\n",
        "sep=;\n1,5;-2;3000\n0,25;5;6\n",
        "1,5 -2 3000\n0,25 5 6\n",
        '"1.5","-2","3,000"\n"0.25","5","6"\n',
        "# note, 1\n1.5 -2 3000  # first\n% other\n0.25 5 6\n",
        "Basis 1 of 2026; größe\n\nx y z\n1.5 -2 3000\n0.25 5 6\n",
        "My basis,,\nb1,b2,b3\n1.5,-2,3000\n0.25,5,6\n",
        ",0,1,2\n0,1.5,-2,3000\n1,0.25,5,6\n",
        ",a,b,c\nG01,1.5,-2,3000\nG07,0.25,5,6\n",
        '"V1" "V2" "V3"\n"1" 1.5 -2 3000\n"2" 0.25 5 6\n',
        "1.5D+00 \u22122.0d0 3.0D+03\n2.5D-01 5.0E+00\u00a06\n",
        "[[1.5, -2, 3000], [0.25, 5, 6]]",
        '{"name": "test", "basis": [[1.5, -2, "3000"], [0.25, 5, 6]]}',
        "[[1.5 -2 3000]\n[0.25 5 6]\n]\n",
        "[1.5 -2 3000]\n[0.25 5 6]",
        "B = [1.5 -2 3000; 0.25 5 6];",
        "B = [1.5 -2 3000\n     0.25 5 6];",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_ordinary_forms_give_the_same_matrix(text, encoding):
    assert parse(text.encode(encoding)).array.tolist() == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        "1+2i,-3.5i",
        "(1+2j) (-0-3.5j)",
        " 1.0000 + 2.0000i   0.0000 - 3.5000i",
        "1+2j;0+-3,5j",
        '["1+2j", "-3.5j"]',
    ],
)
def test_complex_numbers(text):
    assert parse(text).array.ravel().tolist() == [1 + 2j, -3.5j]


entries = strategies.integers(-(10**700), 10**700) | strategies.integers(-9, 9)
reals = strategies.floats(allow_nan=False, allow_infinity=False)


@given(
    strategies.one_of(
        *(strategies.lists(kind, min_size=6, max_size=6) for kind in (entries, reals))
    )
)
def test_what_is_written_is_read_back_exactly(values):
    array = np.array(values, object).reshape(2, 3)
    for lines in (bracket_lines(array), text_lines(array), text_lines(array, ",")):
        assert parse("".join(lines), header=False, index=False).array.ravel().tolist() == values


def test_a_long_table_is_read_in_batches():
    array = np.random.default_rng(0).standard_normal((30_000, 4))
    text = "".join(text_lines(array, ","))
    assert (parse(text).array == array).all()
    with pytest.raises(lg.InputError, match="line 30001: 'x' is not a number"):
        parse(text + "1,2,x,4\n")


@pytest.mark.parametrize(
    ("text", "flag", "hints", "expected"),
    [
        ("0,1\n7,2\n3,4\n", "--header", {"header": True}, [[7, 2], [3, 4]]),
        ("0,1\n7,2\n3,4\n", "--no-header", {"header": False}, [[0, 1], [7, 2], [3, 4]]),
        ("0,5,2\n1,2,1\n", "--index", {"index": True}, [[5, 2], [2, 1]]),
        ("1,234;5\n6;7\n", "--decimal", {"decimal": "comma"}, [[1.234, 5], [6, 7]]),
        ("1,234;5\n6;7\n", "--decimal", {"decimal": "point"}, [[1234, 5], [6, 7]]),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(text, flag, hints, expected):
    with pytest.raises(lg.InputError, match=flag):
        parse(text)
    assert parse(text, **hints).array.tolist() == expected


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def declaring(shape):
    return saved(
        np.lib.format.write_array_header_1_0,
        {"descr": "<f8", "fortran_order": False, "shape": shape},
    )


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("H.npy", content)
    return file.getvalue()


def hollow_hdf5():
    with h5py.File(file := io.BytesIO(), "w") as document:
        document.create_dataset("H", (10**6, 10**6), "f8", chunks=(10, 10))
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no numbers"),
        ("only words\n", "no row of numbers"),
        ("a,b,c\n1,2,\n3,4,\n", "the column 'c' has no values"),
        ("\x0b\n'\n", "no numbers"),
        ("#DIV/0!\n1\n2\n", "line 1"),
        ("1 2\n3\n", "line 2 has 1 values"),
        ("1,x\n3,4\n5,6\n", "line 1: 'x' is not a number"),
        ("l.5,2\n3,4\n5,6\n", "line 1: 'l.5' is not a number"),
        ("1,,2\n3,4,5\n", "line 1: a value is missing"),
        ("NA,NA\n3,4\n", "missing"),
        ("1.5;2,5\n", "decimal"),
        ("   1.0e+03 *\n 1.2 3.4\n 5.6 7.8\n", "line 1"),
        ("1_000 2\n3 4\n", "not a number"),
        (f"{2**60 + 1} 0.5\n", "would round"),
        ("[[1 2][3]]", "row 2 has 1 entries"),
        ("[[1 2][3 4]", "never closed"),
        ('{"a": [1], "b": [2]}', "pick one with FILE:NAME"),
        ("[[1, null]]", "not a number"),
        ("[" * 100_000, "nested"),
        (pickle.dumps([1]), "pickle"),
        (saved(np.save, np.array([{}], object)), "pickled"),
        (declaring((10**6, 10**6)), "too short"),
        (zipped(declaring((10**6, 10**6))), "too short"),
        (hollow_hdf5(), "past the limit"),
        (saved(savemat, {"H": np.eye(9)})[:-100], "damaged"),
        (saved(np.savez, a=np.eye(9))[:-30], "damaged"),
        (bytes(range(256)), "neither text"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_a_bad_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(lg.InputError, match=cause):
        parse(content)


def save_mat73(path, array):
    with h5py.File(path, "w", userblock_size=512) as document:
        paired = np.rec.fromarrays([array.T.real, array.T.imag], names=["real", "imag"])
        document.create_dataset("H", data=paired).attrs["MATLAB_class"] = np.bytes_("double")
        document.create_dataset("text", data=np.uint16([104, 105])).attrs["MATLAB_class"] = (
            np.bytes_("char")
        )
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def test_channels_in_every_binary_format(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    h = complex_normal(np.random.default_rng(0), 40, 4, 3)
    np.save("first.npy", h)
    np.save("last.npy", np.moveaxis(h, 0, -1))
    np.savez_compressed("two.npz", H=h, other=[1])
    savemat("v5.mat", {"H": np.moveaxis(h, 0, -1), "note": "text"}, do_compression=True)
    save_mat73("v73.mat", np.moveaxis(h, 0, -1))
    for spec in ("first.npy", "two.npz:H", "v5.mat", "v5.mat:H", "v73.mat"):
        assert (Inputs().channels(spec) == h).all()
    with pytest.raises(lg.InputError, match="--batch last"):
        Inputs().channels("last.npy")
    assert (Inputs(batch=Batch.LAST).channels("last.npy") == h).all()
    with pytest.raises(lg.InputError, match=r"two\.npz:G: it has no array of numbers named 'G'"):
        read("two.npz:G")


def test_the_published_matlab_file_equals_the_numpy_one():
    matlab, plain = (
        str(public_data(f"channels/intel5300_3x3{end}")) for end in ("_batch_last.mat", ".npy")
    )
    assert (Inputs().channels(matlab) == read(plain).array.reshape(-1, 3, 3)).all()


def test_vectors_as_rows_columns_and_batches(tmp_path):
    def vectors(text, length, **flags):
        (tmp_path / "v").write_text(text)
        return Inputs(**flags).vectors(str(tmp_path / "v"), length).tolist()

    assert (
        vectors("1\n2\n3\n", 3)
        == vectors("1 2 3", 3)
        == Inputs().vectors("1,2,3", 3).tolist()
        == [1, 2, 3]
    )
    assert vectors("7 2\n3 4\n5 6\n", 3, batch=Batch.LAST) == [[7, 3, 5], [2, 4, 6]]
    for text, length, flag in (
        ("7 2\n3 4\n5 6\n", 3, "--batch last"),
        ("0,2\n0,9\n", 2, "--decimal comma"),
        ("1 nan", 2, r"\[0, 1\] is nan"),
    ):
        with pytest.raises(lg.InputError, match=flag):
            vectors(text, length)
