"""The tables of speed and memory against the fastest peers."""

from .cases import (
    BACKENDS,
    INSTANCED_BY_HAND,
    RIVALS,
    START,
    WGPU_PEERS,
    Case,
    Program,
    all_rivals,
    instanced_by_hand,
    likely_rivals,
)
from .markdown import Bound, Goal, Unit, ratio, table

# How many times as fast as the fastest peer, on GL and on wgpu.
SPEED_GOALS = {
    "moving": (5, 6),
    "materials": (4, 5),
    "static": (5, 5),
    "lights": (5, 5),
    "shadows": (1.5, 4),
    "bloom": (4, 3),
    START: (1, 3),
}
MEMORY_GOALS = (1, 0.6)
HEADER = ["workload", "GL against the fastest peer", "wgpu against the fastest wgpu peer"]


def _against_fastest(results, ours, judge):
    """Judges against the fastest rival, and names those likely rivals that have no figure."""
    times = {
        rival: results.median(rival, ours.time_field)
        for rival in all_rivals(ours.workload)
        if ours.program is Program.GL or rival.program in WGPU_PEERS
    }
    fastest = min((rival for rival in times if times[rival]), key=times.get, default=None)
    absent = [rival.contender for rival in likely_rivals(ours.workload) if rival in times and not times[rival]]
    parts = [judge(fastest)]
    parts += [f"against {fastest.contender}"] if fastest else []
    parts += [f"**incomplete** without {' and '.join(absent)}"] if absent else []
    return ", ".join(parts)


def _speed(results, ours, factor):
    field, goal = ours.time_field, Goal(Bound.AT_LEAST, factor)
    time = results.median(ours, field)
    return _against_fastest(results, ours, lambda rival: goal.judge(ratio(results.median(rival, field), time)))


def _memory(results, ours, share):
    field, goal = "peak_rss_mib", Goal(Bound.AT_MOST, share, Unit.PERCENT)
    peak = results.median(ours, field)
    return _against_fastest(results, ours, lambda rival: goal.judge(ratio(peak, results.median(rival, field))))


def _speed_row(results, workload):
    goals = zip(BACKENDS, SPEED_GOALS[workload])
    cells = [_speed(results, Case(backend, workload), factor) for backend, factor in goals]
    by_hand = ""
    if workload in INSTANCED_BY_HAND:
        speed = ratio(results.median(instanced_by_hand(workload)), results.median(Case(Program.GL, workload)))
        by_hand = Goal(Bound.AT_LEAST, 1).judge(speed)
    return ["start to first frame, shader cache off" if workload == START else workload, *cells, by_hand]


def _memory_row(results, workload):
    goals = zip(BACKENDS, MEMORY_GOALS)
    return [workload, *(_memory(results, Case(backend, workload), share) for backend, share in goals)]


def tables(results):
    workloads = results.tried(RIVALS)
    speed = [_speed_row(results, workload) for workload in workloads]
    memory = [_memory_row(results, workload) for workload in workloads if workload != START]
    speed_table = table("Times as fast as the peers", [*HEADER, "GL against three-d instanced by hand"], speed)
    return speed_table + table("Peak memory, as a share of the peer's", HEADER, memory)
