"""What any named method states, beyond its solution."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import ClassVar, Generic, TypeVar

from analysis.hydraulics.solution import Missing
from analysis.inference.least_squares import AnyFit
from analysis.results import Check, Procedure
from analysis.site.geometry import Well
from analysis.site.setup import Kind, Setup

Own = TypeVar("Own", bound=AnyFit)


@contextmanager
def asked_by(who: str) -> Iterator[None]:
    try:
        yield
    except Missing as missing:
        raise missing.asked_by(who) from None


class Method(ABC, Generic[Own]):
    name: ClassVar[str]
    title: ClassVar[str]  # what stands before its colon names the method in a sentence
    kind: ClassVar[Kind]
    standard: ClassVar[str | None] = None

    @property
    def label(self) -> str:
        return self.title.partition(":")[0]

    @abstractmethod
    def require(self, setup: Setup, read: Sequence[Well] = ()) -> None:
        """Raise InputError, naming the key, if the plan or the wells to be read fall short."""

    def checks(self, fit: Own) -> Iterable[Check]:
        """The method's conditions of use."""
        return ()

    def warnings(self, fit: Own) -> Iterable[str]:
        """What a user should know that is no reason to go on with the test."""
        return ()

    def procedures(self, fit: Own) -> Iterable[Procedure]:
        """The standard's own calculations."""
        return ()
