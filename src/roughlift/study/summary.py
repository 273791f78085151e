"""The verdicts on the terminal, and their comparison with the recorded ones."""

from roughlift.study.files import Rows


def summary(claims: Rows) -> str:
    lines = [["claim", "place", "quantity", "expected", "measured", "verdict"]]
    for claim in claims:
        numbers = [
            "none" if claim[k] is None else f"{claim[k]:.4g}" for k in ("expected", "measured")
        ]
        lines.append([claim["id"], claim["place"], claim["quantity"], *numbers, claim["verdict"]])
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def departures(claims: Rows, verdicts: dict[str, str]) -> list[str]:
    found = {claim["id"]: claim["verdict"] for claim in claims}
    return [
        f"{name}: {found.get(name, 'not checked')}, but recorded as {verdicts.get(name, 'nothing')}"
        for name in verdicts | found
        if found.get(name) != verdicts.get(name)
    ]
