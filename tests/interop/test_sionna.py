import runpy

import numpy as np
import pytest

import latgauss as lg
from support.cases import ROOT, link

phy = pytest.importorskip("sionna.phy")
torch = pytest.importorskip("torch")
Detector = pytest.importorskip("latgauss.interop.sionna").Detector


def tensors(case, lead, dtype):
    s = case.noise_var * np.eye(case.y.shape[1]) * np.ones((len(case.y), 1, 1))
    return [torch.tensor(a.reshape(*lead, *a.shape[1:]), dtype=dtype) for a in (case.y, case.h, s)]


@pytest.mark.parametrize("output", ["bit", "symbol"])
@pytest.mark.parametrize("hard_out", [False, True])
@pytest.mark.parametrize(
    ("bits", "name", "precision"),
    [(2, "qpsk", "double"), (4, "16qam", "single"), (6, "64qam", "single")],
)
def test_outputs_match_sionnas_ep(output, hard_out, bits, name, precision):
    dtype = torch.complex64 if precision == "single" else torch.complex128
    inputs = tensors(link(60, 8, 3, 22, name), (5, 12), dtype)
    ours, theirs = (
        kind(output, bits, hard_out, precision=precision)(*inputs)
        for kind in (Detector, phy.mimo.EPDetector)
    )
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    if output == "symbol" and not hard_out:
        # For 64-QAM, Sionna 2.2 orders its logits differently from its own hard decisions.
        theirs = phy.mimo.EPDetector(output, bits, True, precision=precision)(*inputs)
        assert (ours.argmax(-1) == theirs).all()
    else:
        assert ((ours.sign() == theirs.sign()) if output == "bit" else (ours == theirs)).all()


def test_llrs_match_sionnas_exact_detector_in_coloured_noise():
    y, h, s = tensors(link(100, 3, 2, 4), (100,), torch.complex128)
    s = s + 0.3 * torch.ones(3, 3)
    exact = phy.mimo.MaximumLikelihoodDetector("bit", "app", 2, "qam", 4, precision="double")(
        y, h, s
    )
    ours = Detector("bit", 4, precision="double")(y, h, s)
    assert (ours.sigmoid() - exact.sigmoid()).abs().max() < 0.02


def test_it_runs_inside_sionnas_ofdm_detector():
    grid = phy.ofdm.ResourceGrid(2, 12, 30e3, num_tx=2, num_streams_per_tx=1)
    streams = phy.mimo.StreamManagement(np.ones((1, 2), int), 1)
    bits = phy.mapping.BinarySource()([3, 2, 1, grid.num_data_symbols * 4])
    x = phy.ofdm.ResourceGridMapper(grid)(phy.mapping.Mapper("qam", 4)(bits))
    h = torch.randn(
        3, 1, 4, 2, 1, 2, 12, dtype=torch.complex64, generator=torch.Generator().manual_seed(0)
    )
    y = phy.channel.ApplyOFDMChannel()(x, h, 1e-6)
    detector = phy.ofdm.OFDMDetector(Detector("bit", 4), "bit", grid, streams)
    assert ((detector(y, h, torch.tensor(0.0), torch.tensor(1e-6)) > 0) == bits).all()


def test_the_coded_example_decodes():
    example = runpy.run_path(str(ROOT / "examples" / "coded_link.py"))
    phy.config.seed = 1
    h = example["urban_channels"](1)
    assert example["block_error_rate"](Detector("bit", 4), h, 40) == 0
    assert example["block_error_rate"](Detector("bit", 4), h, 0) == 1


def test_an_unknown_constellation_is_refused():
    with pytest.raises(lg.InputError, match="num_bits_per_symbol"):
        Detector("bit", 3)
