"""Examines the most promising sketches, and ranks those that hold."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gearcad.analysis.quick import efficiencies
from gearcad.builders.mechanism import build_mechanism
from gearcad.findings import Finding
from gearcad.synthesis.candidate import Candidate
from gearcad.synthesis.prefilter import Sketch, sketches
from gearcad.synthesis.ranking import SAFETY, Goal, Merits, penalty
from gearcad.synthesis.request import FAMILY_OF
from gearcad.synthesis.sizing import Sized, Trial, size_stage

_RIVALS = 3
"""How many designs of a type are examined before its best is named."""
_SOLVED = ("k-h-v", "3k-2")
"""Each of these takes many times as long as another, as its shifts must be solved."""
_PATIENCE = {"planetary": 5000, **dict.fromkeys(_SOLVED, 3)}
_DEFAULT_PATIENCE, _PATIENCE_UNDER_LOAD = 12, 5
"""How many more sketches of a type may fail than have held, before the rest are given up."""
_MAX_MISSES = 100


@dataclass(frozen=True)
class Ranked:
    candidate: Candidate
    cost: float
    teeth: int
    """On the largest gear."""
    estimate: float
    """The cost of its sketch."""


def shortlist(goal: Goal) -> list[Ranked]:
    """The best design of each type and then the others, both by cost, up to the limit."""
    found: list[Ranked] = []
    queues = []
    for name in goal.request.types:
        queue = _examined(name, sketches(name, goal), goal)
        rivals = _RIVALS - (FAMILY_OF[name] in _SOLVED and not goal.request.torque)
        if first := list(itertools.islice(queue, rivals)):
            found += first
            queues.append((queue, sum(each.cost - each.estimate for each in first) / len(first), first[-1]))
    # The next of a type is taken to cost what its sketch does, with the bias that the first few have shown.
    heap = [(last.estimate + bias, index) for index, (_, bias, last) in enumerate(queues)]
    heapq.heapify(heap)
    while heap and _has_room(found, heap[0][0], goal.request.limit):
        _, index = heapq.heappop(heap)
        queue, bias, _ = queues[index]
        if following := next(queue, None):
            found.append(following)
            heapq.heappush(heap, (following.estimate + bias, index))
    return _in_order(found)[: goal.request.limit]


def nearest(goal: Goal) -> Ranked | None:
    """The design that is least past the lifted limit. A sketch's ratio and teeth are exact; the rest is not."""
    queues = []
    for name in goal.request.types:
        queue = sketches(name, goal)
        if first := list(itertools.islice(queue, _MAX_MISSES)):
            queues.append((first[0].cost, _examined(name, first, goal)))
    heads = (each for _, queue in sorted(queues, key=lambda pair: pair[0]) for each in itertools.islice(queue, 1))
    rivals = 1 if goal.lifted in ("within", "max_teeth", "torque") else len(queues)
    return min(itertools.islice(heads, rivals), key=lambda each: each.cost, default=None)


def _in_order(found: list[Ranked]) -> list[Ranked]:
    ranked = sorted(found, key=lambda each: round(each.cost, 9))
    best = {each.candidate.design.type: each for each in reversed(ranked)}
    return sorted(ranked, key=lambda each: each is not best[each.candidate.design.type])


def _has_room(found: list[Ranked], cost: float, limit: int) -> bool:
    """Whether a design of this cost would be listed. Past the limit, only as many again are examined."""
    if len(found) < limit:
        return True
    if len(found) >= 2 * limit + 20 or len({each.candidate.design.type for each in found}) >= limit > 1:
        return False
    return cost < _in_order(found)[limit - 1].cost - 1e-3


def _examined(name: str, queue: Iterable[Sketch], goal: Goal) -> Iterator[Ranked]:
    patience = _PATIENCE.get(FAMILY_OF[name], _DEFAULT_PATIENCE)
    if goal.request.torque:
        patience = min(patience, _PATIENCE_UNDER_LOAD)
    for sketch in queue:
        if ranked := _confirm(sketch, goal):
            patience += 1
            yield ranked
        elif not (patience := patience - 1):
            return


def _confirm(sketch: Sketch, goal: Goal) -> Ranked | None:
    """Each stage is sized for its own torque, from the output back."""
    request = goal.request
    stages: list[Sized] = []
    torque = request.torque
    for stage in reversed(sketch.stages):
        if (sized := size_stage(stage, goal, torque)) is None:
            return None
        stages.insert(0, sized)
        torque = torque and sized.trial.input_torque(torque)
    whole = {"type": "stages", "stages": [sized.trial.keys for sized in stages]}
    trial = Trial.of(whole) if len(stages) > 1 else stages[0].trial
    if trial is None or (ratio := trial.solved_design.ratio) is None or not goal.matches(float(ratio)):
        return None
    safety = trial.safety(request.torque) if request.torque else None
    if trial.diameter > (request.max_diameter or math.inf) or (safety or math.inf) < SAFETY:
        return None
    solved_design, running = trial.solved_design, efficiencies(trial.solved_design)
    parts = len(build_mechanism(solved_design).instances)
    candidate = Candidate(
        design=solved_design.design,
        ratio=ratio,
        ratio_error=100 * goal.error(float(ratio)),
        outer_diameter=trial.diameter,
        efficiency=running.forward,
        back_efficiency=running.backward,
        self_locking=running.self_locking,
        part_count=parts,
        safety=safety,
        findings=(*solved_design.findings, *_slim_rims(stages)),
    )
    merits = Merits(
        ratio=float(ratio),
        diameter=max(sized.size for sized in stages),
        teeth=max(count for stage in sketch.stages for count in stage.teeth.values()),
        efficiency=running.forward,
        self_locking=running.self_locking,
        parts=parts,
        warnings=trial.warnings,
        penalty=sum(
            penalty(stage.teeth, max(solution.counts.values()), stage.roles[2])
            for stage, solution in zip(sketch.stages, trial.solutions, strict=True)
        ),
    )
    return Ranked(candidate, float(goal.cost(merits)), merits.teeth, sketch.cost)


def _slim_rims(stages: list[Sized]) -> Iterator[Finding]:
    if any("rim_thickness" in sized.trial.keys for sized in stages):
        message = "To keep the diameter, a ring's rim is slim and has no bolt holes. Clamp it, or press it in."
        yield Finding.note("slim-rim", message, "rim_thickness")
