import csv
import os

import numpy as np
import pytest

import latgauss as lg
from support.cases import link, public_data
from support.shell import latgauss, refusal


def numbers(text):
    return np.array([line.split() for line in text.splitlines()], float)


@pytest.fixture
def basis(tmp_path):
    (tmp_path / "basis.txt").write_text("5 2\n2 1\n")
    return tmp_path / "basis.txt"


def test_info():
    text = latgauss("info", env={**os.environ, "LATGAUSS_ISA": "baseline"}).stdout
    assert lg.__version__ in text
    assert "instruction set: baseline" in text
    assert "threads: " in text


def test_sample_prints_what_the_library_draws(basis):
    done = latgauss("sample", basis, "--sigma", 1, "--size", 20, "--seed", 3)
    assert (numbers(done.stdout) == lg.sample([[5, 2], [2, 1]], 1, size=20, seed=3).points).all()
    assert "columns" in done.stderr


def test_decode(basis, tmp_path):
    (tmp_path / "targets.txt").write_text("0.2 0.9\n6.9 3.1\n")
    assert numbers(latgauss("decode", basis, tmp_path / "targets.txt").stdout).tolist() == [
        [0, 1],
        [7, 3],
    ]
    latgauss("decode", basis, tmp_path / "targets.txt", "--out", tmp_path / "found.npz")
    assert np.load(tmp_path / "found.npz")["coefficients"].tolist() == [[-2, 5], [1, 1]]


def test_detect(tmp_path):
    case = link(5, 4, 3, 40)
    np.save(tmp_path / "y.npy", case.y)
    np.save(tmp_path / "h.npy", case.h)
    done = latgauss("detect", tmp_path / "y.npy", tmp_path / "h.npy", "--noise-var", case.noise_var)
    assert (numbers(done.stdout) == case.bits.reshape(5, -1)).all()


def test_ber_prints_a_table_and_writes_its_files(tmp_path):
    done = latgauss(
        *[
            "ber",
            "--antennas",
            "4x4",
            "--ebn0",
            "6:6:18",
            "--detector",
            "zf",
            "--detector",
            "gibbs:start=zf",
        ],
        *["--csv", tmp_path / "run.csv", "--plot", tmp_path / "run.png"],
    )
    with (tmp_path / "run.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["detector"], float(row["ebn0_db"])) for row in rows] == [
        (name, point) for name in ("zf", "gibbs:start=zf") for point in (6, 12, 18)
    ]
    for row in rows:
        assert (
            float(row["ber_low"])
            < int(row["bit_errors"]) / int(row["bits"])
            < float(row["ber_high"])
        )
        assert f"{float(row['ber']):.2e}" in done.stdout
    assert "Eb/N0" in done.stdout
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_ber_on_measured_channels():
    done = latgauss("ber", "--channels", public_data("channels/intel5300_3x3.npy"), "--ebn0", 15)
    assert "3x3" in done.stdout
    assert "unit mean power" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["ber", "--antennas", "16"], "RECEIVExTRANSMIT"),
        (["ber", "--ebn0", "9:0:17"], "START:STEP:STOP"),
        (["ber", "--detector", "magic"], "unknown detector"),
        (["ber", "--plot", "run.bmp"], ".png"),
        (["ber", "--csv", "missing/run.csv"], "cannot write missing/run.csv"),
        (["sample", "missing.txt", "--sigma", "1"], "missing.txt"),
        (["sample", "basis.txt", "--sigma", "-1"], "sigma"),
    ],
)
def test_bad_input_exits_2_with_one_message(arguments, cause, basis):
    assert cause in refusal(*arguments, cwd=basis.parent)


def test_mixing_reports_both_bases_and_sample_plots(basis, tmp_path):
    done = latgauss("mixing", basis, "--sigma", 1.5, "--seed", 1, "--plot", tmp_path / "mixing.svg")
    before, after = map(
        float, next(line for line in done.stdout.splitlines() if "exact" in line).split()[-2:]
    )
    assert after < 1e-9 < 0.9 < before
    latgauss("sample", basis, "--sigma", 1, "--plot", tmp_path / "law.pdf")
    assert "<svg" in (tmp_path / "mixing.svg").read_text()
    assert (tmp_path / "law.pdf").read_bytes().startswith(b"%PDF")


def test_decode_takes_fplll_input_on_standard_input():
    text = "[[5 2]\n[2 1]\n]\n[0.2 0.9]\n"
    assert latgauss("decode", input=text).stdout == "[0 1]\n"
    assert latgauss("decode", "-", "-k", 2, input=text).stdout == "[[0 1]\n[1 1]\n]\n"
    assert latgauss("decode", "-", "7,3.2", "--coefficients", input=text).stdout == "[1 1]\n"
    assert "distance 1, certified" in latgauss("decode", "--shortest", input=text).stderr
    assert "give a target" in refusal("decode", input="[[1]]")


def test_fplll_reads_what_reduce_writes(tmp_path):
    fpylll, long = pytest.importorskip("fpylll"), 10**60
    text = f"[[1 0 {long + 7}][0 1 {3 * long + 1}][0 0 {5 * long - 9}]]"
    latgauss("reduce", "--out", tmp_path / "reduced", input=text)
    assert latgauss("reduce", "--block-size", 3, input=text).stdout.startswith("[[")
    matrix = fpylll.IntegerMatrix.from_file(str(tmp_path / "reduced"))
    lattice = lg.Lattice.from_rows([list(row) for row in matrix])
    assert lattice.is_reduced()
    assert lattice.volume == pytest.approx(5 * long)


def test_ambiguities(tmp_path):
    (tmp_path / "epoch.json").write_text('{"a": [1.3, -0.4], "Q": [[0.5, 0.48], [0.48, 0.5]]}')
    text = latgauss(
        "ambiguities",
        "epoch.json:a",
        "epoch.json:Q",
        "--bie",
        "--min-success-rate",
        0.9,
        cwd=tmp_path,
    ).stdout
    assert text.startswith("1 -1\n2 0\n# squared norms: ")
    assert all(f"# {name}: " in text for name in ("ratio", "success rate", "partial count", "bie"))
    assert latgauss("ambiguities", input="[[0.5 0.48][0.48 0.5]] [1.3 -0.4]").stdout.startswith(
        "[[1 -1]\n[2 0]\n]\n"
    )
