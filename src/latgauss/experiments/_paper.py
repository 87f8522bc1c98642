"""The paper's experiments. Each writes a plot and a CSV file."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._errors import ConvergenceWarning
from ..files.write import write_csv
from ..lattice import Lattice
from ..plots.curves import Curve, plot_curves
from ..sampling import Gibbs, sample
from ._channels import Rayleigh
from ._counts import share_interval
from ._law import PlaneLaw
from ._mixing import compare_mixing, plot_mixing
from ._study import AXIS_LABELS, Study
from ._sweep import ber

_EBN0_DB = (9, 11, 13, 15, 17, 19, 21)
_ALPHAS = (1, 3, 6, 12)


@dataclass(frozen=True)
class Paper:
    """`quick` uses a tenth of the samples. Error-rate studies resume from their JSON files."""

    folder: Path
    quick: bool
    suffix: str
    seed: int
    threads: int | None
    progress: Callable[[float], None]

    def _plot(self, name: str) -> Path:
        return self.folder / f"{name}.{self.suffix}"

    def _csv(self, name: str) -> Path:
        return self.folder / f"{name}.csv"

    def _scaled(self, count: int) -> int:
        return count // 10 if self.quick else count

    def gaussian(self) -> None:
        lattice, sigma, centre = Lattice([[1, 0.5], [0, 0.866]]), 1.0, [0.3, 0.2]
        draws = sample(
            lattice,
            sigma,
            centre,
            self._scaled(100_000),
            method="gibbs",
            seed=self.seed,
            threads=self.threads,
        )
        law = PlaneLaw.of(lattice, sigma, centre)
        law.plot(self._plot("gaussian"), draws)
        table = np.column_stack([law.points, law.probabilities, law.frequencies(draws)])
        write_csv(self._csv("gaussian"), ["v1", "v2", "probability", "frequency"], table.tolist())

    def mixing(self) -> None:
        lattice = Lattice.from_rows([[2.5, 0.866], [1.5, 0.866]])
        results = compare_mixing(
            lattice, 1.0, [0.3, 0.2], self._scaled(40_000), self.seed, self.threads
        )
        plot_mixing(
            self._plot("mixing"), results, "The hexagonal lattice in a skewed basis, sigma = 1"
        )
        names = [
            "basis",
            "defect",
            "correlation",
            "predicted_rate",
            "exact_rate",
            "estimated_rate",
            "ess",
            "rhat",
        ]
        write_csv(
            self._csv("mixing"),
            names,
            [[getattr(result, name) for name in names] for result in results],
        )

    def mixing_by_dimension(self) -> None:
        sizes, bases, sweeps = (
            np.array([4, 8, 16, 32, 64]),
            3 if self.quick else 9,
            self._scaled(40_000),
        )
        times = np.empty((2, len(sizes), bases))
        for k, trial in np.ndindex(times.shape[1:]):
            rng = np.random.default_rng([self.seed, k, trial])
            lattice = Lattice(rng.standard_normal((sizes[k], sizes[k])))
            sigma, centre = (
                0.5 * lattice.volume ** (1 / sizes[k]),
                lattice.basis @ rng.random(sizes[k]),
            )
            for reduced in (0, 1):
                method = Gibbs(burn_in=sweeps // 4, thin=1, reduce=bool(reduced))
                with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                    draws = sample(
                        lattice,
                        sigma,
                        centre,
                        16 * sweeps,
                        method=method,
                        seed=rng,
                        threads=self.threads,
                    )
                times[reduced, k, trial] = 16 * sweeps / draws.ess
            self.progress((k * bases + trial + 1) / times[0].size)
        curves = [
            Curve(label, sizes, *np.quantile(own, [0.5, 0.25, 0.75], axis=1))
            for label, own in zip(("as given", "LLL-reduced"), times, strict=True)
        ]
        title = (
            f"Gaussian bases at sigma = 0.5 det^(1/n): median and quartiles of {bases}. "
            f"Times near the run's {sweeps:,} sweeps are lower bounds"
        )
        plot_curves(
            self._plot("mixing_by_dimension"),
            curves,
            title,
            "Dimension n",
            "Worst autocorrelation time (sweeps)",
        )
        rows = [[sizes[k], trial, *times[:, k, trial]] for k, trial in np.ndindex(times.shape[1:])]
        write_csv(
            self._csv("mixing_by_dimension"), ["n", "basis", "time_as_given", "time_reduced"], rows
        )

    def _study(self, name: str, size: int, detectors: dict[str, str]) -> Study:
        study = ber(
            detectors,
            Rayleigh(size, size),
            _EBN0_DB,
            seed=self.seed,
            min_errors=self._scaled(2000),
            max_vectors=self._scaled(100_000),
            out=self.folder / f"{name}.json",
            threads=self.threads,
            progress=self.progress,
        )
        study.to_csv(self._csv(name))
        study.plot(self._plot(name))
        return study

    def starts(self) -> None:
        pairs = [
            (start, rule)
            for start in ("zf", "sic", "lll-sic")
            for rule in ("statistic", "distance")
        ]
        self._study(
            "starts_12x12",
            12,
            {f"{s.upper()}, {rule}": f"gibbs:start={s},sigma={rule}" for s, rule in pairs},
        )

    def rules(self) -> None:
        rules = {
            f"Gibbs, {rule}": f"gibbs:sigma={rule}"
            for rule in ("noise", "statistic", "distance", "hassibi")
        }
        self._study("rules_16x16", 16, {"LLL-SIC alone": "lll-sic", **rules, "auto": "auto"})

    def start_up(self) -> None:
        alphas = {f"alpha = {alpha}": f"gibbs:alpha={alpha}" for alpha in _ALPHAS}
        study = self._study(
            "alpha_24x24", 24, {"LLL-SIC alone": "lll-sic", "no test": "gibbs:alpha=0", **alphas}
        )
        table = {
            label: [
                (
                    row.ebn0_db,
                    row.skipped_share,
                    *share_interval(row.skipped_share * row.vectors, row.vectors),
                )
                for row in study.rows
                if row.detector == label
            ]
            for label in alphas
        }
        curves = [Curve(label, *np.array(rows).T) for label, rows in table.items()]
        plot_curves(
            self._plot("direct_24x24"),
            curves,
            study.title,
            AXIS_LABELS["ebn0_db"],
            "Share decoded directly, with 95% interval",
            log=False,
        )
        rows = [(label, *row) for label, own in table.items() for row in own]
        write_csv(
            self._csv("direct_24x24"),
            ["detector", "ebn0_db", "share", "share_low", "share_high"],
            rows,
        )


EXPERIMENTS: dict[str, Callable[[Paper], None]] = {
    "the 2-D lattice Gaussian": Paper.gaussian,
    "mixing before and after reduction": Paper.mixing,
    "mixing by dimension": Paper.mixing_by_dimension,
    "12x12: starts and sigma rules": Paper.starts,
    "16x16: sigma rules": Paper.rules,
    "24x24: the start-up test": Paper.start_up,
}
