import csv
import json
import os
import resource
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import latgauss as lg
from latgauss.experiments import Kronecker, Measured, Rayleigh, Rician, Study, ber
from support.cases import ROOT, gray_ber
from support.fit import LEVEL
from support.shell import latgauss, refusal


def counts(study):
    return [replace(row, seconds_per_vector=0) for row in study.rows]


def small(**options):
    return ber(
        ["zf", "gibbs:sweeps=5"],
        Rayleigh(3, 3),
        [8, 20],
        **{"seed": 1, "min_errors": 50, "max_vectors": 3000, **options},
    )


def test_the_rates_match_the_closed_form_on_both_axes():
    row = ber(["auto"], Measured(np.eye(2), "none"), snr_db=16, min_errors=5000).rows[0]
    assert (row.snr_db, row.ebn0_db) == (16, pytest.approx(16 - 10 * np.log10(4)))
    assert row.ber == pytest.approx(gray_ber("16qam", 2 / 10**1.6), rel=0.05)
    assert row.ber < row.ser < row.ver == row.ml_bound


def test_intervals_cover_clustered_errors_under_the_stopping_rule():
    truth = (1 - np.sqrt(25 / 26)) / 2
    rows = [
        ber(["zf"], Rayleigh(4, 4), 20, modulation="qpsk", seed=s, min_errors=40, threads=1).rows[0]
        for s in range(400)
    ]
    assert 0.92 < np.mean([row.ber_low <= truth <= row.ber_high for row in rows]) < 0.985
    assert np.mean([abs(row.ber - truth) < 1.96 * np.sqrt(truth / row.bits) for row in rows]) < 0.88


def test_each_detector_stops_by_itself_and_no_errors_give_a_bound():
    zf, ml = ber(["zf", "ml"], Rayleigh(4, 4), 30, min_errors=20, max_vectors=7001).rows
    assert zf.vector_errors >= 20
    assert zf.vectors < ml.vectors == 7001
    assert (ml.ber, ml.ber_low, ml.ber_high) == (0, 0, pytest.approx(3 / 7001, rel=0.01))


def test_a_users_function_sees_the_same_draws():
    def invert(y, h, noise_var):
        symbols = np.linalg.solve(h.astype(complex), y[..., None])[..., 0]
        y[:] = 0
        return symbols

    def as_bits(y, h, noise_var):
        return lg.mimo.detect(y, h, noise_var, method="zf").bits > 0

    rows = ber([invert, as_bits, "zf"], Rayleigh(3, 3), 10).rows
    assert [row.detector for row in rows] == ["invert", "as_bits", "zf"]
    assert rows[0].bit_errors == rows[1].bit_errors == rows[2].bit_errors > 0
    with pytest.raises(lg.InputError, match="the result of mine must be complex symbols"):
        ber({"mine": lambda y, h, noise_var: y[:, :2]}, Rayleigh(3, 3), 10)


def test_channel_models_have_their_statistics():
    plain = Rayleigh(2, 3)._draw(1, 50_001)
    assert stats.kstest(plain.view(np.float32).ravel() * np.sqrt(2), "norm").pvalue > LEVEL
    assert stats.kstest(abs(plain.ravel()) ** 2, "expon").pvalue > LEVEL
    assert abs(np.cov(plain.reshape(-1, 6).T) - np.eye(6)).max() < 0.02
    assert (Rayleigh(2, 3)._draw(1, 7) == plain[:7]).all()
    expected = np.kron([[1, 0.9], [0.9, 1]], 0.5 ** abs(np.subtract.outer(range(3), range(3))))
    assert (
        abs(np.cov(Kronecker(2, 3, 0.9, 0.5)._draw(1, 50_000).reshape(-1, 6).T) - expected).max()
        < 0.02
    )
    moduli = abs(Rician(2, 2, 4)._draw(1, 20_000)[:, 1, 1])
    assert stats.kstest(moduli, stats.rice(np.sqrt(8), scale=np.sqrt(0.1)).cdf).pvalue > LEVEL


@pytest.mark.parametrize(("how", "axes"), [("mean", (0, 1, 2)), ("matrix", (1, 2)), ("user", (1,))])
def test_measured_channels_are_normalised_as_asked(how, axes):
    rng = np.random.default_rng(0)
    drawn = Measured(rng.standard_normal((4, 5, 3, 2)) * [1e-6, 1e-4], how)._draw(1, 20_000)
    assert np.mean(abs(drawn) ** 2, axis=axes) == pytest.approx(1, rel=0.03)
    assert (np.mean(abs(drawn[:, :, 0]) ** 2) > 0.5) == (how == "user")


def test_estimation_error_makes_an_error_floor():
    exact, noisy = (
        ber(["auto"], Rayleigh(4, 4), 60, estimation_error=e, max_vectors=2000).rows[0].ber
        for e in (0, 0.02)
    )
    assert exact == 0 < noisy


def test_a_larger_budget_extends_to_the_counts_of_a_fresh_run(tmp_path):
    out = tmp_path / "run.json"
    for errors, vectors in ((5, 100), (5, 101), (20, 700), (50, 3000)):
        extended = small(min_errors=errors, max_vectors=vectors, out=out, threads=3)
        assert counts(extended) == counts(small(min_errors=errors, max_vectors=vectors, threads=1))
    before = out.read_bytes()
    assert small(min_errors=5, out=out).rows == extended.rows == Study.load(out).rows
    assert out.read_bytes() == before


def test_a_failing_function_loses_no_counts(tmp_path):
    def fragile(y, h, noise_var):
        if len(y) > 500:
            raise RuntimeError("mine")
        return y

    with pytest.raises(RuntimeError, match="mine"):
        ber([fragile], Rayleigh(2, 2), 10, min_errors=10**6, out=tmp_path / "run.json", threads=1)
    study = Study.load(tmp_path / "run.json")
    assert (study.finished, study.rows[0].vectors) == (False, 512)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:300], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[1]", "not a result file"),
        (lambda text: text.replace('"bit_errors": ', '"bit_errors": 1', 1), "checksum"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "version is 2"),
    ],
)
def test_a_damaged_file_is_refused_and_kept(tmp_path, damage, cause):
    out = tmp_path / "run.json"
    small(out=out)
    out.write_text(text := damage(out.read_text()))
    with pytest.raises(lg.InputError, match=cause):
        small(out=out)
    assert out.read_text() == text


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"seed": 2}, "seed is 1 there and 2 here"), ({"modulation": "qpsk"}, "modulation")],
)
def test_other_settings_are_refused(tmp_path, change, cause):
    small(out=(out := tmp_path / "run.json"))
    before = out.read_bytes()
    with pytest.raises(lg.InputError, match=cause):
        small(out=out, **change)
    assert out.read_bytes() == before


@pytest.mark.parametrize("room", [0, 4200])
def test_a_full_disk_gives_a_clear_error_and_destroys_nothing(tmp_path, room):
    command = ["ber", "--antennas", "2x2", "--ebn0", "0:1:20", "--out", "run.json", "--max-vectors"]
    latgauss(*command, 100, cwd=tmp_path)
    before = (tmp_path / "run.json").read_bytes()
    message = refusal(
        *command,
        200,
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert "cannot write run.json: File too large" in message
    assert (tmp_path / "run.json").read_bytes() == before
    assert os.listdir(tmp_path) == ["run.json"]


def test_bad_outputs_are_refused_before_the_work(tmp_path):
    endless = ["ber", "--ebn0", 40, "--max-vectors", 10**15]
    assert "cannot write" in refusal(*endless, "--out", tmp_path / "no" / "run.json")
    assert "folder" in refusal(*endless, "--csv", tmp_path)
    assert "two purposes" in refusal(*endless, "--out", "a", "--csv", "./a", cwd=tmp_path)
    assert "inverts the channel" in refusal(
        *endless, "--antennas", "2x3", "--detector", "zf", "--out", tmp_path / "a"
    )
    assert not os.listdir(tmp_path)


def test_a_file_of_format_version_1_opens_and_continues(tmp_path):
    stored = ROOT / "tests" / "experiments" / "study_v1.json"
    (out := tmp_path / "run.json").write_bytes(stored.read_bytes())
    whole = json.loads(stored.read_text())["results"][0]["whole"]
    assert Study.load(out).rows[0].bit_errors == whole["bit_errors"] > 0
    options = {"seed": 7, "min_errors": 300, "max_vectors": 2000}
    assert counts(ber(["zf"], Rayleigh(2, 2), [5, 25], out=out, **options)) == counts(
        ber(["zf"], Rayleigh(2, 2), [5, 25], **options)
    )


def test_labels_stay_text_everywhere(tmp_path):
    labels = ["=1+1", r"_$\frac{$ & <b>", '\x1b[31m[bold]x,"y"']
    study = ber(dict.fromkeys(labels, "zf"), Rayleigh(2, 2), [5, 10], out=tmp_path / "run.json")
    done = latgauss(
        "ber", "--load", "run.json", "--csv", "run.csv", "--plot", "run.svg", cwd=tmp_path
    )
    assert "\\x1b[31m[bold]x" in done.stdout
    assert "\x1b" not in done.stdout
    with (tmp_path / "run.csv").open(newline="") as file:
        assert [row["detector"] for row in csv.DictReader(file)][::2] == ["'=1+1", *labels[1:]]
    assert r"_$\frac{$ &amp; &lt;b&gt;" in (tmp_path / "run.svg").read_text()
    assert "rows" in repr(study)


def test_the_paper_in_quick_mode(tmp_path):
    listed = latgauss("paper", "--quick", "--out", tmp_path).stdout.split()
    assert len(listed) == 14
    with (tmp_path / "direct_24x24.csv").open() as file:
        share = {
            (row["detector"], float(row["ebn0_db"])): float(row["share"])
            for row in csv.DictReader(file)
        }
    assert share["alpha = 1", 17] < share["alpha = 3", 17] < share["alpha = 6", 17]
