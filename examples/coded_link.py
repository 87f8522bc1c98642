"""A coded uplink in Sionna, with its EP detector and with latgauss in the same place.

Sixteen single-antenna users send 16-QAM to sixteen antennas over the 3GPP urban microcell model.
Each user's 5G LDPC codeword of rate 3/4 spreads over 192 subcarriers.
Run: `python examples/coded_link.py [DROPS]`.
"""

import sys

import numpy as np
import sionna.phy
import torch
from sionna.phy.channel import (
    cir_to_ofdm_channel,
    gen_single_sector_topology,
    subcarrier_frequencies,
)
from sionna.phy.channel.tr38901 import AntennaArray, UMi
from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder
from sionna.phy.mapping import Mapper
from sionna.phy.mimo import EPDetector

from latgauss.interop.sionna import Detector

USERS, ANTENNAS, SUBCARRIERS, BITS = 16, 16, 192, 4
CARRIER, SPACING, RATE = 3.5e9, 30e3, 3 / 4


def urban_channels(drops: int) -> torch.Tensor:
    """Channels (drops, subcarriers, antennas, users), with each user at unit mean power."""
    user = AntennaArray(1, 1, "single", "V", "omni", CARRIER)
    station = AntennaArray(1, ANTENNAS // 2, "dual", "cross", "38.901", CARRIER)
    model = UMi(
        CARRIER, "low", user, station, "uplink", enable_pathloss=False, enable_shadow_fading=False
    )
    model.set_topology(*gen_single_sector_topology(drops, USERS, "umi"))
    frequencies = subcarrier_frequencies(SUBCARRIERS, SPACING)
    response = cir_to_ofdm_channel(frequencies, *model(1, 1.0), normalize=True)
    return response[:, 0, :, :, 0, 0].permute(0, 3, 1, 2).contiguous()


def block_error_rate(detector: torch.nn.Module, h: torch.Tensor, ebn0_db: float) -> float:
    """Eb/N0 counts information bits. One seed gives every detector the same bits and noise."""
    drops, generator = len(h), torch.Generator().manual_seed(1)
    encoder = LDPC5GEncoder(
        int(RATE * SUBCARRIERS * BITS), SUBCARRIERS * BITS, num_bits_per_symbol=BITS
    )
    bits = torch.randint(0, 2, (drops, USERS, encoder.k), generator=generator).float()
    x = Mapper("qam", BITS)(encoder(bits)).mT
    noise_var = USERS / (BITS * RATE * 10 ** (ebn0_db / 10))
    noise = torch.randn(h.shape[:-1], dtype=h.dtype, generator=generator)
    y = (h @ x[..., None])[..., 0] + noise_var**0.5 * noise
    s = noise_var * torch.eye(ANTENNAS, dtype=h.dtype).expand(SUBCARRIERS, -1, -1)

    llr = torch.stack([detector(y[drop], h[drop], s) for drop in range(drops)])

    decoded = LDPC5GDecoder(encoder)(llr.transpose(1, 2).reshape(drops, USERS, -1))
    return (decoded != bits).any(dim=-1).float().mean().item()


def main(drops: int) -> None:
    sionna.phy.config.seed = 1
    h, crossing = urban_channels(drops), {}
    for name, detector in (
        ("Sionna EP", EPDetector("bit", BITS)),
        ("latgauss", Detector("bit", BITS)),
    ):
        points, rates = [], []
        while not rates or (rates[-1] > 0.1 and len(rates) < 20):
            points.append(10 + len(points))
            rates.append(block_error_rate(detector, h, points[-1]))
            print(f"{name:10} Eb/N0 {points[-1]} dB  block error rate {rates[-1]:.3f}", flush=True)
        logs = np.log(np.maximum(rates[:-3:-1], 1e-3))
        crossing[name] = np.interp(np.log(0.1), logs, points[:-3:-1], left=np.nan, right=np.nan)
    print(f"Gain at 10% block errors: {crossing['Sionna EP'] - crossing['latgauss']:.1f} dB")


if __name__ == "__main__":
    with torch.no_grad():
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 32)
