"""Finding the model, by adding and dropping one part at a time (Madigan and Raftery, 1994).

Each new model starts from the fit that it extends, so the cost grows with the number of parts and
not with their product. All are weighed against the same hypotheses about the noise.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from analysis.hydraulics.aquifer import Aquifer
from analysis.hydraulics.model import Model
from analysis.hydraulics.part import Clues, Part
from analysis.hydraulics.screens import SCREENS
from analysis.hydraulics.solution import Missing
from analysis.hydraulics.wellbore import WELL_PARTS
from analysis.inference import priors
from analysis.inference.descent import Effort
from analysis.inference.growing import distinct, extended
from analysis.inference.intervals import Result
from analysis.inference.least_squares import FitError, Objective, Weights, spread_out
from analysis.inference.noise import Scale
from analysis.inference.pumping_problem import PumpingFit, PumpingProblem
from analysis.inference.selection import Selection, shares
from analysis.numerics.scatter import scatter

Pumped = Result[PumpingFit]

# Costs are of χ², and scores of log probability.
_ROUGH = Effort(0.1, 2e-3, rounds=14, factor=1.3, margin=12.0)
_FINE = Effort(0.01, 1e-4, rounds=25)
_MOST_TRIED = 32
_NEW_SCALE = 0.6  # of the error of the fit that gave the noise its shape
_OUTLANDISH = 3.0  # standard deviations of the prior
_HOPELESS = 100.0  # the cost of dropping a part, at the first look
_DOUBTFUL, _FAR_FETCHED = -4.5, -7.2  # log priors
_UNEXPLAINED = 10.0  # an RMS error, over the white noise
_UNEVEN = 0.03  # a discrepancy
_LEAPS = 3
_KEENER = 3.0
_LONG_SHOT = -3.0
_WORTH_FITTING = 4.0  # below the best, on the first look
_WORTH_KEEPING = 7.0  # below the best, for a share of one in a thousand
_SYSTEMATIC = 0.008  # a discrepancy from which on something is likely to be missing
_IDLE = 0.02  # of the drawdown; a part of the well that adds less must earn its place
_LOOKS_PER_DECADE, _LOOKS, _FEWEST_IN_LOOK = 5, 4, 12


@dataclass(eq=False)
class _Entry:
    result: Pumped
    prior: float
    gain: float = math.inf  # its evidence over that of the fit that it extends
    settled: bool = False  # whether it was fitted under the noise that its own residuals imply

    @property
    def fit(self) -> PumpingFit:
        return self.result.fit

    @property
    def weights(self) -> Weights:
        return self.result.noise.weights

    @property
    def score(self) -> float:
        return float(self.result.noise.evidence[-1]) + self.prior


def _cost(fit: PumpingFit, weights: Weights) -> float:
    misses = weights.of(fit.residuals) + weights.baseline
    return float(misses @ misses + fit.surprise @ fit.surprise)


def _lacks_something(entry: _Entry) -> bool:
    return entry.result.noise.discrepancy > _SYSTEMATIC


def _is_promising(entry: _Entry, best: _Entry) -> bool:
    """With two parts missing, either may be found first, or a third that does for both."""
    if entry.score > best.score - priors.STRONG and entry.gain > priors.STRONG:
        return True
    is_likely = entry.prior > max(best.prior, 0) + _DOUBTFUL
    return _lacks_something(best) and is_likely and entry.gain > 1


class Search:
    """`wanted` says which models may be the answer, and `usable` which parts may be tried."""

    def __init__(
        self,
        problem: PumpingProblem,
        first: Model,
        usable: Callable[[Part], bool],
        wanted: Callable[[Model], bool] | None = None,
    ) -> None:
        self._problem, self._clues = problem, problem.clues
        self._usable, self._wanted = usable, wanted
        self._entries: list[_Entry] = []
        self._tried = {first}
        self._passed_over: list[tuple[Model, _Entry]] = []  # with the fit that each extends
        fit = self._first_fit(first)
        self._scale = Scale(fit)
        self._entries.append(self._entry(fit))

    def _first_fit(self, model: Model) -> PumpingFit:
        """Before the noise is known, each well counts in proportion to its own drawdown."""
        problem, largest = self._problem, np.abs(self._problem.observed).max(initial=1e-9)
        errors = (
            max(0.02 * np.abs(one.value).max(), 2 * scatter(one.value[-20:]), 1e-3 * largest)
            for one in problem.series
        )
        matrices = [np.eye(len(one)) / e for one, e in zip(problem.series, errors, strict=True)]
        objective, starts, _ = extended(model, problem, None, Weights(matrices, problem.parts))
        return objective.minima(starts[spread_out(starts, 2)], _ROUGH)[0]

    def _entry(self, fit: PumpingFit) -> _Entry:
        model, clues = fit.solution, self._clues
        noise, prior = self._scale.weigh(fit), priors.log_prior(model, clues)
        if fit.at_limit - fit.confounded:
            prior += priors.IMPOSSIBLE
        if model.imitates(fit.values, clues):
            prior += float(np.interp(noise.discrepancy, (0.0, _UNEVEN), priors.MIMICRY))
        return _Entry(Result(fit, noise), prior)

    def _settle(self, entry: _Entry, is_best: bool = True) -> None:
        """Fit again under its own noise; the best, until that holds still."""
        for _ in range(3 if is_best else 1):
            old, model, remainder = entry.fit, entry.fit.solution, entry.fit.objective.remainder
            if is_best:
                with np.errstate(all="ignore"):
                    remainder = self._problem.remainder(model, old.values)
            before, entry.settled = entry.score, is_best
            try:
                usual = partial(model.usual, clues=self._clues)
                objective = Objective(model, self._problem, entry.weights, usual, remainder)
                new = self._entry(
                    objective.minima(old.point[None], _FINE if is_best else _ROUGH)[0]
                )
            except FitError:
                return
            entry.result, entry.prior = new.result, new.prior
            if abs(new.score - before) < 1.5:
                return

    def _best(self, among: Sequence[_Entry]) -> _Entry:
        while not (best := max(among, key=lambda entry: entry.score)).settled:
            self._settle(best)
            scale, left = self._scale, best.result.noise.discrepancy
            if best.fit.rmse < _NEW_SCALE * scale.reference.rmse or (
                scale.discrepancy > _SYSTEMATIC
                and left < _NEW_SCALE * scale.discrepancy
                and best.fit.solution != scale.reference.solution
            ):
                self._scale = Scale(best.fit)
                for entry in self._entries:
                    entry.result = Result(entry.fit, self._scale.weigh(entry.fit))
                best.settled = False
        return best

    def _neighbours(self, model: Model, parts: Iterable[Part]) -> Iterator[Model]:
        """With one part more, and whatever the plan then makes certain."""
        for part in parts:
            if self._usable(part) and (self._wanted or part.follows(model.parts, self._clues)):
                other = _completed(model.adding(part), self._clues, self._usable)
                if other.is_meaningful and other not in self._tried:
                    with suppress(Missing):
                        other.require(self._clues.site)
                        self._tried.add(other)
                        yield other

    def _simplify(self, entry: _Entry) -> None:
        """A simpler model may have been lost for want of the start that this fit now gives."""
        model = entry.fit.solution
        for part in model.main_parts[: 1 + bool(model.boundaries)]:
            simpler = _completed(model.without(part), self._clues, self._usable)
            known = max(
                (e.score for e in self._entries if e.fit.solution == simpler), default=-math.inf
            )
            if simpler != model and known < entry.score and (fit := self._without(entry, simpler)):
                self._tried.add(simpler)
                self._entries.append(self._entry(fit))

    def _leap(self, best: _Entry) -> None:
        """Parts that pull opposite ways, as leakage and a barrier do, may show only together.

        So where the best is in doubt, its well is tried in every pairing, and the likeliest fitted.
        """
        fit, noise = best.fit, best.result.noise
        loudest = max(noise.white(one.well) for one in self._problem.series)
        is_strained = fit.rmse > _UNEXPLAINED * loudest or noise.discrepancy > 2 * _SYSTEMATIC
        is_doubtful = best.prior <= priors.ODDS["rare"]
        if not (is_doubtful or is_strained):
            return
        # Most real ground is uneven, and is spared the search among unlikely pairs.
        is_uneven = noise.discrepancy > _UNEVEN and not is_doubtful
        least = 2 * priors.ODDS["common"] if is_uneven else _FAR_FETCHED
        ground = fit.solution.without(*fit.solution.well).parts
        bare, looks = fit.solution.without(*ground), []
        options = [
            p for p in bare.others() if self._usable(p) and p.follows(bare.parts, self._clues)
        ]
        aquifers = [part for part in options if isinstance(part, Aquifer)]
        partners = [p for p in options if p not in (*aquifers, *WELL_PARTS) and not p.waits]
        for aquifer, partner in product(aquifers, partners):
            model = _completed(bare.adding(aquifer, partner), self._clues, self._usable)
            is_likely = priors.log_prior(model.without(*model.well), self._clues) >= least
            is_cheap = not (aquifer.has_vertical_flow or SCREENS in model.extras)
            is_new = model != fit.solution and not any(
                p.waits for p in set(model.parts) - set(bare.parts)
            )
            if is_likely and is_cheap and is_new and model.is_meaningful:
                with suppress(FitError, Missing):
                    model.require(self._clues.site)
                    looks.append(extended(model, self._problem, fit, best.weights, ground))
        looks.sort(key=lambda look: look[2][0])
        for objective, starts, _ in looks[: _LEAPS * (1 + is_doubtful)]:
            with suppress(FitError):
                found = objective.minima(starts[spread_out(starts, 2)], _ROUGH)[0]
                if found.cost < _cost(fit, best.weights) + _WORTH_KEEPING:
                    self._entries.append(self._entry(found))

    def _restart(self, entry: _Entry) -> None:
        """A part with outlandish values may be making up for one that was added after it."""
        fit = entry.fit
        odd = {
            n for n, z in zip(fit.space.names, fit.surprise, strict=True) if abs(z) > _OUTLANDISH
        }
        for part in fit.solution.without(*fit.solution.well).main_parts:
            if odd.intersection(part.fits):
                with suppress(FitError):
                    objective, starts, _ = extended(
                        fit.solution, self._problem, fit, entry.weights, [part]
                    )
                    fits = objective.minima(starts[spread_out(starts, 3)], _ROUGH)
                    self._entries += map(self._entry, distinct([fit, *fits])[1:])

    def _without(self, entry: _Entry, simpler: Model) -> PumpingFit | None:
        """None unless the loss of a part is slight from the start."""
        with suppress(FitError):
            objective, starts, costs = extended(simpler, self._problem, entry.fit, entry.weights)
            if costs[0] < _cost(entry.fit, entry.weights) + _HOPELESS:
                return objective.minima(starts[:1], _FINE)[0]
        return None

    def _extend(self, parent: _Entry, best: _Entry) -> None:
        """Refinements come first: where one is needed, everything else should have it too."""
        model = parent.fit.solution
        for parts in ([p for p in model.others() if p.waits], list(model.others())):
            found = [
                entry
                for other in self._neighbours(model, parts)
                for entry in self._fitted(other, parent, best)
            ]
            self._entries += found
            if any(entry.score > parent.score + priors.INCUMBENCY for entry in found):
                return

    def _fitted(self, model: Model, parent: _Entry, best: _Entry | None) -> list[_Entry]:
        # The noise of a model that misses something is too lax to lead a better one to its minimum.
        lacking, odds = _lacks_something(parent), priors.log_prior(model, self._clues)
        weights, fits = parent.weights.times(_KEENER if lacking else 1.0), [parent.fit]
        # A long shot is fitted only if it shows promise at the first look.
        needed = -math.inf
        if best and not self._wanted and odds - parent.prior <= _LONG_SHOT:
            behind = best.prior - odds - _WORTH_FITTING * (1 + lacking)
            needed = 2 * behind * _KEENER ** (2 * lacking)
        kept = set(parent.fit.solution.parts)
        first = model.without(*(part for part in model.parts if part.waits and part not in kept))
        # What the plan expects is searched more widely, for a second minimum.
        tries = 4 if model.aquifer not in kept and odds >= parent.prior and lacking else 2
        try:
            for stage in dict.fromkeys([model] if set(first.parts) == kept else [first, model]):
                objective, starts, costs = extended(stage, self._problem, fits[0], weights)
                if needed > -math.inf and _cost(parent.fit, weights) - costs[0] < needed:
                    self._passed_over.append((model, parent))
                    return []
                near = [k for k in spread_out(starts, tries) if costs[k] < tries * costs[0] + 20]
                fits, needed = objective.minima(starts[near or [0]], _ROUGH), -math.inf
        except FitError:
            return []
        found = [self._entry(fit) for fit in distinct(fits)]
        for entry in found:
            entry.gain = entry.score - entry.prior - (parent.score - parent.prior)
        return found

    def run(self) -> Selection[PumpingFit]:
        done: set[Model] = set()
        while len(self._tried) < _MOST_TRIED:
            best = self._best(self._entries)
            open_ = [
                entry
                for entry in self._entries
                if entry.fit.solution not in done
                and (self._wanted or entry is best or _is_promising(entry, best))
            ]
            if not open_:
                break
            parent = self._best(open_)
            done.add(parent.fit.solution)
            self._extend(parent, best)
        least = self._best(self._entries).prior + _LONG_SHOT
        for model, parent in self._passed_over:
            if priors.log_prior(model, self._clues) > least:  # no longer a long shot
                self._entries += self._fitted(model, parent, None)
        self._leap(self._best(self._entries))
        self._restart(self._best(self._entries))
        if not self._wanted:
            self._simplify(self._best(self._entries))
        else:
            self._entries = [entry for entry in self._entries if self._wanted(entry.fit.solution)]
            if not self._entries:
                raise FitError("The fit did not converge, or has too few readings.")
        return self._choose(self._finalists())

    def _finalists(self) -> list[_Entry]:
        least = self._best(self._entries).score - _WORTH_KEEPING
        for entry in self._entries:
            if entry.score > least + 2 and entry.gain > 1 and not entry.settled:
                self._settle(entry, is_best=False)
        least = self._best(self._entries).score - _WORTH_KEEPING
        kept = sorted((e for e in self._entries if e.score > least), key=lambda e: -e.score)
        fits = distinct([entry.fit for entry in kept])
        return [entry for entry in kept if entry.fit in fits]

    def _choose(self, entries: list[_Entry]) -> Selection[PumpingFit]:
        lead = entries[0]
        least = lead.score - priors.INCUMBENCY
        close = [entry for entry in entries if entry.score > least and entry.prior >= lead.prior]
        if len(close) > 1:
            # The lead is handed on through earlier looks at the same readings. So it holds from
            # one update to the next, although no update knows of another.
            looks = np.array(
                [self._scale.weigh(e.fit, self._looks()).evidence + e.prior for e in close]
            )
            index = int(np.argmax(looks[:, 0]))
            for scores in looks.T:
                if scores.max() > scores[index] + priors.INCUMBENCY:
                    index = int(np.argmax(scores))
            lead = close[index]
        entries.sort(key=lambda entry: entry is not lead)
        scores = [entry.score for entry in entries]
        evidence = lead.score - lead.prior - priors.ALIKE
        alike = [e.result for e in entries[1:] if e.score - e.prior > evidence]
        pruned = self._pruned(lead)
        results = [pruned.result, *(entry.result for entry in entries[1:])]
        # Each minimum counts against the best of its own model.
        tops = {entry.fit.solution: entry.score for entry in sorted(entries, key=lambda e: e.score)}
        slack = 1 / (1 + priors.POOR_FIT / lead.result.noise.discrepancy)
        tempered = shares([e.score + slack * (tops[e.fit.solution] - e.score) for e in entries])
        favoured = shares([scores[0] + priors.INCUMBENCY, *scores[1:]])
        support = list(zip(results, tempered, strict=True))
        if pruned is not lead:  # what was dropped may be there all the same
            support[:1] = [(pruned.result, tempered[0] / 2), (lead.result, tempered[0] / 2)]
        return Selection(tuple(zip(results, favoured, strict=True)), tuple(support), tuple(alike))

    def _pruned(self, entry: _Entry) -> _Entry:
        """Without the well's parts that it began with but that the readings do not show."""
        for part in () if self._wanted else entry.fit.solution.parts:
            if not part.is_presumed(self._clues) or part not in entry.fit.solution.parts:
                continue
            if fit := self._without(entry, entry.fit.solution.without(part)):
                simpler, needed = self._entry(fit), -priors.STRONG
                effect = entry.fit.predicted - self._problem.predict(fit.solution, entry.fit.values)
                # A rough pump can hide a part that is surely there, so a large one stays.
                if part.is_rough and np.abs(effect).max() > _IDLE * self._clues.drawdown:
                    needed = priors.STRONG
                entry = simpler if simpler.score > entry.score + needed else entry
        return entry

    def _looks(self) -> list[float]:
        """Earlier times, on a grid that does not move as the test goes on, and then the present."""
        time = self._problem.time
        last = np.floor(_LOOKS_PER_DECADE * np.log10(time.max()))
        looks = 10 ** ((last - np.arange(_LOOKS)[::-1]) / _LOOKS_PER_DECADE)
        return [*(t for t in looks.tolist() if np.sum(time <= t) >= _FEWEST_IN_LOOK), np.inf]


def _completed(model: Model, clues: Clues, usable: Callable[[Part], bool]) -> Model:
    for part in list(model.others()):
        if usable(part) and part.odds(clues) == "certain" and model.adding(part).is_meaningful:
            model = model.adding(part)
    return model


def best_model(problem: PumpingProblem) -> Selection[PumpingFit]:
    """From the simplest model that the plan allows, with all that a pumped well usually has."""
    clues, first = problem.clues, Model.of()
    for _ in range(2):  # then their refinements
        given = (p for p in first.others() if p.odds(clues) in ("certain", "expected"))
        first = first.adding(*(part for part in given if part in first.adding(part).extras))
    # With few readings, the well's parts are given up one by one.
    while first.well and len(first.parameters(clues)) + 1 >= len(problem.time):
        first = first.without(first.well[-1] if len(first.well) > 2 else first.well[0])
    return Search(problem, first, lambda part: part.odds(clues) is not None).run()


def asked_model(problem: PumpingProblem, models: Sequence[Model]) -> Selection[PumpingFit]:
    """The best of these, with whatever screens and refinements the readings call for."""
    clues, asked = problem.clues, {part for model in models for part in model.parts}
    first = Model.of(*models[0].well)
    first = first.adding(
        *(p for part in first.well for p in part.refinements if p.odds(clues) == "certain")
    )
    # A plan names neither screens nor refinements, so those are left to the readings.
    open_ = [SCREENS, *(finer for part in asked for finer in part.refinements)]
    if SCREENS.odds(clues) == "certain" and not models[0].aquifer.refuses:
        first = first.adding(SCREENS)

    def usable(part: Part) -> bool:
        return part in asked or (part in open_ and part.odds(clues) is not None)

    def wanted(model: Model) -> bool:
        return any(set(one.parts) <= set(model.parts) for one in models)

    return Search(problem, first, usable, wanted).run()
