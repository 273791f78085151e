"""The record of one checked claim."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Claim:
    """`place` is in the paper; `source` is the result file that holds the evidence."""

    id: str
    place: str
    statement: str
    quantity: str
    expected: float
    measured: float | None
    tolerance: str
    verdict: str
    evidence: str
    source: str


def judge(holds: bool, holds_in_part: bool = False) -> str:
    return "confirmed" if holds else "qualified" if holds_in_part else "contradicted"
