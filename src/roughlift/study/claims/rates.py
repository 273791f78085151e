"""Verdicts on the rates: Remark 3, Figure 3 and Theorem 1.

The paper bounds errors from above, so a faster rate than it claims contradicts nothing.
"""

from collections.abc import Iterator

from roughlift.study.claims.verdict import Claim, judge
from roughlift.study.files import Row, Rows
from roughlift.study.theorem import NOISE_MULTIPLE

SLOPE_TOLERANCE = 0.03


def _ratio(row: Row) -> float:
    return float(row["fitted"] / row["predicted"])


def slope_claim(name: str, statement: str, rates: Rows, source: str) -> Claim:
    misses = [row for row in rates if abs(_ratio(row) - 1) > SLOPE_TOLERANCE]
    # A slower slope breaks no bound as long as n^r × error stays near its limit.
    harmless = all(_ratio(row) > 1 or row["scaled_error"] < 1.1 * row["constant"] for row in misses)
    evidence = f"{len(rates) - len(misses)} of {len(rates)} slopes are within the tolerance."
    if misses:
        hursts = ", ".join(f"{hurst:g}" for hurst in sorted({row["hurst"] for row in misses}))
        steeper = sum(_ratio(row) > 1 for row in misses)
        evidence += f" The others are at H = {hursts}, and {steeper} of them are steeper."
    return Claim(
        name,
        "Remark 3, Fig. 3",
        statement,
        "worst slope over 2Hm/3",
        1,
        max(map(_ratio, rates), key=lambda ratio: abs(ratio - 1)),
        "within 3 %",
        judge(not misses, harmless),
        evidence,
        source,
    )


def rate_claims(rates: Rows, sweep_rates: Rows, ceiling: Rows) -> Iterator[Claim]:
    statement = f"At H = {rates[0]['hurst']:g} the error falls at the rate 2Hm/3."
    yield slope_claim("rate", statement, rates, "results/rates.csv")
    yield slope_claim(
        "rate-other-h", "So it does at other H.", sweep_rates, "results/sweep_rates.csv"
    )

    # A slope above the r of the cut-offs cannot last, so it counts as r.
    gauss = [row for row in ceiling if row["quadrature"] == "gauss"]
    best = max((row | {"fitted": min(row["fitted"], row["rate"])} for row in gauss), key=_ratio)
    yield Claim(
        "ceiling",
        "Section 1, Fig. 3",
        "2Hm/3 is an upper bound on the rate.",
        "best rate over 2Hm/3",
        1,
        _ratio(best),
        "at most 3 % above",
        judge(_ratio(best) <= 1 + SLOPE_TOLERANCE, holds_in_part=True),
        f"It bounds what the proof gives. With r = {best['rate']:g} in the cut-offs, "
        f"m = {best['m']} reaches the rate {best['fitted']:.3g}.",
        "results/ceiling.csv",
    )


def theorem_claims(theorem: Row) -> Iterator[Claim]:
    def least(lines: Rows) -> float | None:
        return None if any(line["fitted"] is None for line in lines) else min(map(_ratio, lines))

    sup, put = least(theorem["sup_errors"]), least(theorem["put_errors"])
    yield Claim(
        "theorem-1a",
        "Theorem 1(a)",
        "The Lᵖ norm of the sup error falls at the rate r.",
        "least slope over r",
        1,
        sup,
        "at least 0.9",
        judge(sup is not None and sup >= 0.9, sup is None or sup >= 0.6),
        f"Monte Carlo on {theorem['steps']} steps, which cannot see the error between them.",
        "results/theorem.json",
    )

    # Near a change of sign a slope means nothing, so only an error beyond K n^(-r) contradicts.
    bounded = all(
        abs(error) - NOISE_MULTIPLE * stderr <= theorem["strike"] * n ** -line["predicted"]
        for line in theorem["put_errors"]
        for n, error, stderr in zip(line["n"], line["error"], line["stderr"], strict=True)
    )
    yield Claim(
        "theorem-1b",
        "Theorem 1(b)",
        "Put prices converge at the rate r.",
        "least slope over r",
        1,
        put,
        "at least 0.9",
        judge(put is not None and put >= 0.9, bounded),
        f"Common random numbers; fitted where the error exceeds {NOISE_MULTIPLE} standard errors.",
        "results/theorem.json",
    )
