"""Chunks that solve scenarios: all those of some small items, or a portion of one large item's."""

from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from freshlot.errors import FreshlotError
from freshlot.runs.chunks import ItemChunk
from freshlot.runs.items import Solved
from freshlot.runs.parts import Segment
from freshlot.runs.run import Part
from freshlot.runs.sensitivity.findings import Study, conclusions, measured_base
from freshlot.runs.sensitivity.scenarios import Design, Scenarios


class Portion(NamedTuple):
    """What falls to one chunk of one item's sensitivity."""

    axes: range
    scenarios: range
    is_first: bool
    is_last: bool


@dataclass(frozen=True)
class StudyChunk(ItemChunk):
    """Some whole items, each with its sensitivity."""

    design: Design

    def _run(self) -> Part:
        solved, studies = self._studies()
        results = self._results(solved)
        for result, study in zip(results, studies, strict=True):
            if study:
                scenarios, sample = study.solve(range(study.scenarios.count))
                found = conclusions(self.items.solvable, study.elasticities(), sample or ())
                result["sensitivity"] = {"base": result["solution"], "scenarios": scenarios, **found}
        return self._part(self._head(), results)

    def _studies(self) -> tuple[Solved, list[Study | None]]:
        """The items' outcomes, and a study of each that has an answer."""
        solvable, solved = self.items.solvable, self.items.solve()
        studies: list[Study | None] = []
        for at, request in enumerate(solved.requests):
            base = measured_base(solvable, solved.outcomes[at])
            if isinstance(base, FreshlotError):
                solved.outcomes[at] = base
                studies.append(None)
            else:
                assert not isinstance(request, FreshlotError)
                scenarios = Scenarios(solvable, self.design, request)
                studies.append(Study(solvable, self.items.options, scenarios, base))
        return solved, studies


@dataclass(frozen=True)
class PortionChunk(StudyChunk):
    """Some of the sensitivity of a single item."""

    portion: Portion

    def _run(self) -> Part:
        portion = self.portion
        solved, (study,) = self._studies()
        if study is None:
            return self._part(self._head(), self._results(solved) if portion.is_first else [])
        scenarios, sample = study.solve(portion.scenarios)
        elasticities = study.elasticities(slice(portion.axes.start, portion.axes.stop))
        segment = Segment(
            solved.ids[0],
            study.base.answer,
            portion.scenarios.start,
            portion.is_first,
            portion.is_last,
            elasticities,
            sample,
            *self.items.kept_cells(),
        )
        part = self._part(replace(self._head(), segment=segment), scenarios)
        # A batch counts items and not scenarios.
        return part if self.writing.operation == "sensitivity" else Part(part.data, int(portion.is_first), 0)
