"""Prints each paper's claims beside our figures, as Markdown.

python -m benchmarks.papers [PAPER ...]
"""

import sys
from collections.abc import Sequence

from benchmarks.papers import adaline, cgr_spline, r_spline, variable_sample
from benchmarks.trials import Claim

PAPERS = {
    "r_spline": ("R-SPLINE", r_spline.claims),
    "adaline": ("ADALINE", adaline.claims),
    "cgr_spline": ("cgR-SPLINE", cgr_spline.claims),
    "variable_sample": ("Variable-sample search", variable_sample.claims),
}


def markdown(title: str, claims: Sequence[Claim]) -> str:
    rows = [("The paper", "Ours", "Agrees"), ("---",) * 3]
    rows += [(claim, ours, "Yes" if agrees else "No") for claim, ours, agrees in claims]
    lines = ("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows)
    return "\n".join([f"## {title}", "", *lines, ""])


def main() -> None:
    names = sys.argv[1:] or list(PAPERS)
    if not set(names) <= set(PAPERS):
        sys.exit(f"The papers are: {', '.join(PAPERS)}.")
    for name in names:
        title, claims = PAPERS[name]
        print(markdown(title, claims()), flush=True)


if __name__ == "__main__":
    main()
