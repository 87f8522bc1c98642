"""The default sampler: exact where that is affordable, and otherwise the best chain."""

from dataclasses import dataclass, replace

from ._chains import Ensemble
from ._exact import Exact, Plan, is_easy
from ._gibbs import Gibbs
from ._mass import effective_count
from ._method import Job, Method, Outcome
from ._mhk import Mhk
from ._tempering import Tempering

# Up to this rank, exact draws are taken whenever they fit the budget.
_SMALL = 24

# Above it, they may cost this many times as much as the chain's effective draws.
_PREMIUM = 1.3

# Nominal seconds for each coordinate that a chain's pilot and diagnostics take.
_OVERHEAD = 1.5e-3

# Nominal seconds of the trial that each chain gets, if Klein's proposals are not good enough.
_TRIAL, _GOOD_ENOUGH = 0.05, 30


@dataclass(frozen=True, kw_only=True)
class Auto(Method):
    """The result's `method` and `reason` say what was chosen, and why."""

    def _sample(self, job: Job) -> list[Outcome]:
        return Exact(reduce=self.reduce)._sample(job) if is_easy(job) else super()._sample(job)

    def _sample_one(self, job: Job) -> Outcome:
        exact, plan, rank = Exact(reduce=self.reduce), Plan(job), job.gaussian.frame.rank
        rival, time = exact.budget, 0.0
        if rank > _SMALL:
            # Metropolis-Hastings on the same proposals needs about this many for an effective draw.
            plan.sharpen()
            effective = effective_count(plan.weights)
            time = 2 * len(plan.weights) / effective - 1
            if effective >= 30:
                rival = _PREMIUM * (
                    2 * time * job.size * job.gaussian.sweep_seconds + rank * _OVERHEAD
                )
        plan.refine(rival)
        plan.sharpen()
        affordable = plan.is_within(exact.budget)
        if affordable and (rank <= _SMALL or plan.seconds <= rival):
            return plan.draw(exact)

        trials = [Ensemble(Mhk(reduce=self.reduce), job).tune(_TRIAL)]
        if not trials[0].settled or trials[0].thin > _GOOD_ENOUGH:
            trials += [
                Ensemble(kind(reduce=self.reduce), job).tune(_TRIAL) for kind in (Gibbs, Tempering)
            ]
        # Where none has settled, the independent chain is the likeliest to with more time.
        settled = [trial for trial in trials if trial.settled]
        best = min(settled, key=lambda trial: trial.seconds_each) if settled else trials[0].tune()
        outcome = best.finish() if best.settled or not affordable else None
        if outcome is None or (outcome.doubt and affordable):
            return plan.draw(exact)
        return replace(outcome, reason=f"exact draws would need {plan.estimate}; {outcome.reason}")
