"""The `[permit]` table: rules as data, and the presets."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from analysis.errors import InputError, suggest
from analysis.site.setup import Permit, RateRule, Rule, StableRule
from daq.plan.fields import Duration, Flow, Fraction, Positive, Section, Share, Size, Time


@cache
def presets() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("permits.toml").read_text(encoding="utf-8"))


class StableSection(Section):
    over: Duration
    change: Size | None = None
    share: Annotated[Fraction, Positive] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.change is None) == (self.share is None):
            raise InputError("give either change, as a length, or share, of the water column.")
        return self


class RateSection(Section):
    tolerance: Annotated[Fraction, Positive]
    after: Time = 0.0
    over: Duration | None = None
    target: Flow | None = None


class RuleSection(Section):
    """Its keys must all hold."""

    minimum_duration: Duration | None = None
    stable: StableSection | None = None
    rate: RateSection | None = None
    recovery: Share | None = None
    recovery_duration: Duration | None = None
    all_of: tuple["RuleSection", ...] = Field((), alias="all")
    any_of: tuple["RuleSection", ...] = Field((), alias="any")

    @property
    def rule(self) -> Rule:
        return Rule(
            self.minimum_duration,
            StableRule(**dict(self.stable)) if self.stable else None,
            RateRule(**dict(self.rate)) if self.rate else None,
            self.recovery,
            self.recovery_duration,
            tuple(inner.rule for inner in self.all_of),
            tuple(inner.rule for inner in self.any_of),
        )


class PermitSection(RuleSection):
    preset: str | None = None
    source: str = "the plan"

    @model_validator(mode="after")
    def _check_preset(self) -> Self:
        if self.preset is not None and self.preset not in presets():
            raise InputError(
                f'there is no preset "{self.preset}". {suggest(self.preset, presets())}'
            )
        return self

    @property
    def permit(self) -> Permit:
        """A preset's rules hold as well as the plan's own."""
        if self.preset is None:
            return Permit(self.source, self.rule)
        preset = PermitSection.model_validate(presets()[self.preset])
        return Permit(preset.source, Rule(all_of=(preset.rule, self.rule)))
