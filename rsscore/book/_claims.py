"""Verdicts on a paper's conclusions, and the three questions that are asked of each paper."""

from typing import Any

import numpy as np

from .._outer.studies.comparison import LIMIT


def _signed(symbols: dict[str, str]) -> dict[str, str]:
    return {word: f"{symbol}\N{NO-BREAK SPACE}{word}" for word, symbol in symbols.items()}


SIGNS = _signed({"holds": "✓", "partly": "±", "fails": "✗", "undecided": "?"})
ANSWERS = _signed({"yes": "✓", "mostly": "✓", "partly": "±", "no": "✗", "undecided": "?"})
AS_ANSWER = {"holds": "yes", "partly": "partly", "fails": "no", "undecided": "undecided"}
QUESTIONS = {
    "numbers": "Do its numbers reproduce?",
    "method": "Is its method right?",
    "conclusion": "Does its conclusion hold?",
}


def judge_claim(leads: Any, most: bool = False, proof: str = "") -> tuple[str, str]:
    """Return the verdict on a claim that all leads, or most, are positive, and the evidence.

    An infinite lead is a case that a proof settles. A NaN is a case whose true value is
    infinite, and has no vote.
    """
    every = np.ravel(leads).astype(float)
    voting = every[~np.isnan(every)]
    pro, contra = (voting > LIMIT).sum(), (voting < -LIMIT).sum()
    if contra and most and 2 * contra >= len(voting):
        verdict = "fails"
    elif contra and not most:
        verdict = "partly" if pro else "fails"
    else:
        verdict = "holds" if 2 * pro > len(voting) else "undecided"
    return verdict, _evidence(every, proof)


def _evidence(leads: np.ndarray, proof: str) -> str:
    measured, parts = leads[np.isfinite(leads)], []
    if len(measured):
        pro, contra = (measured > LIMIT).sum(), (measured < -LIMIT).sum()
        close = len(measured) - pro - contra
        parts.append(f"{pro} for, {contra} against, {close} too close to call")
    proved = {"for": np.isposinf(leads).any(), "against": np.isneginf(leads).any()}
    if sides := " and ".join(side for side, found in proved.items() if found):
        parts.append(f"a proof {sides} it: {proof}" if proof else f"a proof {sides} it")
    if np.isnan(leads).any():
        parts.append("no vote where the true value is infinite")
    return "; ".join(parts)
