"""Figures, verdicts and tables as text. A figure that is missing is None."""

import operator
from dataclasses import dataclass
from enum import Enum

MISSING = "no figure"


class Bound(Enum):
    AT_LEAST = ("≥", operator.ge)
    ABOVE = (">", operator.gt)
    AT_MOST = ("≤", operator.le)
    UNDER = ("<", operator.lt)


class Unit(Enum):
    TIMES = (1, "×")
    PERCENT = (100, "%")
    MEGABYTES = (1e-6, " MB")


@dataclass(frozen=True)
class Goal:
    bound: Bound
    limit: float
    unit: Unit = Unit.TIMES

    def judge(self, value):
        (sign, holds), (factor, suffix) = self.bound.value, self.unit.value
        goal = f"goal {sign} {self.limit * factor:.3g}{suffix}"
        if value is None:
            return f"{MISSING} ({goal})"
        return f"{figure(value * factor)}{suffix} ({goal}): {'met' if holds(value, self.limit) else '**missed**'}"


def ratio(above, below):
    return above / below if above is not None and below else None


def figure(value):
    if value is None:
        return MISSING
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(title, header, rows):
    if not rows:
        return ""
    lines = [header, ["---"] * len(header), *rows]
    return f"### {title}\n\n" + "".join("| " + " | ".join(map(str, line)).strip() + " |\n" for line in lines) + "\n"
