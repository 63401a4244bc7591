"""The whole report, as Markdown."""

from . import ratios
from .cases import BACKENDS, CUBE, FLOORS, FORMATS, SCALED, Case, Program, Section
from .cases import TRANSPARENCY_MODES, TRANSPARENCY_SCENES, transparency_case
from .markdown import Bound, Goal, Unit, figure, ratio, table

TENFOLD = Goal(Bound.AT_MOST, 12)


def _floor(results):
    rows = []
    for backend, floor in FLOORS.items():
        ours, least = (results.median(Case(program, "moving")) for program in (backend, floor))
        rows.append([backend, figure(ours), figure(least), Goal(Bound.AT_MOST, 1.25).judge(ratio(ours, least))])
    return table("`moving` against a loop written by hand", ["backend", "ms", "floor, ms", "ratio"], rows)


def _recording(results):
    shares, growths = [], []
    for backend in BACKENDS if results.tried(["moving"]) else []:
        own, whole = (results.median(Case(program, "moving")) for program in (Program.RECORDING, backend))
        share = Goal(Bound.UNDER, 0.05, Unit.PERCENT).judge(ratio(own, whole))
        shares.append([backend, figure(own), figure(whole), share])
    for workload, settings in SCALED:
        if not results.tried([workload]):
            continue
        small, large = (results.least(Case(Program.RECORDING, workload, settings, scale)) for scale in (1, 10))
        goal = Goal(Bound.AT_MOST, 1.2) if workload == "static" else TENFOLD
        growths.append([" ".join([workload, *settings]), figure(small), figure(large), goal.judge(ratio(large, small))])
    share_table = table("Chiaro's own time in `moving`", ["backend", "recording, ms", "whole, ms", "share"], shares)
    header = ["workload", "ms", "tenfold, ms", "ratio"]
    return share_table + table("Ten times the scene, on the recording backend, in the fastest round", header, growths)


def _meshes(results):
    theirs, rows = results.median(Case(Program.THREE_D, "meshes")), []
    for backend in BACKENDS:
        ours = results.median(Case(backend, "meshes"))
        rows.append([backend, figure(ours), figure(theirs), Goal(Bound.ABOVE, 1).judge(ratio(theirs, ours))])
    return table("5,000 different meshes", ["backend", "ms", "three-d, ms", "times as fast"], rows)


def _transparency(results):
    rows = []
    for scene in TRANSPARENCY_SCENES:
        for backend in BACKENDS:
            sorted_ms, *others = (results.median(transparency_case(backend, scene, mode)) for mode in TRANSPARENCY_MODES)
            rows.append([scene, backend, figure(sorted_ms), *(figure(ratio(other, sorted_ms)) for other in others)])
    header = ["scene", "backend", "sorted, ms", "fast, times as long", "exact, times as long"]
    return table("The modes of transparency", header, rows)


def _loading_row(results, name):
    tenth, whole = (Case(Program.LOADER, name, scale=scale) for scale in (0.1, 1))
    short, long = (results.median(case, "load_ms") for case in (tenth, whole))
    file, peak, allowed = (results.median(whole, field) for field in ("file_bytes", "peak_bytes", "allowed_bytes"))
    return [
        name.upper(),
        figure(results.median(whole, "triangles")),
        *map(figure, [ratio(file, 1e6), long, short]),
        TENFOLD.judge(ratio(long, short)),
        *(figure(ratio(size, 1e6)) for size in (peak, allowed)),
        Goal(Bound.UNDER, 1, Unit.PERCENT).judge(ratio(peak, allowed)),
    ]


def _loading(results):
    header = ["format", "triangles", "file, MB", "ms", "a tenth, ms", "ratio"]
    header += ["peak, MB", "3× vertex data + file, MB", "share"]
    return table("Loading", header, [_loading_row(results, name) for name in results.tried(FORMATS)])


def _build(results):
    cubes = [Case(Program.GL, CUBE), Case(Program.KISS3D, CUBE)]
    times, sizes = ([results.median(cube, field) for cube in cubes] for field in ("build_cpu_s", "stripped_bytes"))
    size_goal = Goal(Bound.UNDER, 5e6, Unit.MEGABYTES)
    rows = [
        ["CPU time, s", *map(figure, times), Goal(Bound.AT_MOST, 1 / 3, Unit.PERCENT).judge(ratio(*times))],
        ["stripped, MB", *(figure(ratio(size, 1e6)) for size in sizes), size_goal.judge(sizes[0])],
    ]
    return table("Clean build of a lit cube", ["measure", "Chiaro, GL only", "kiss3d", "result"], rows)


def _figures(results):
    rows = []
    for case in results.runs:
        times = results.values(case, case.time_field)
        if times:
            time = results.median(case, case.time_field)
            spread = f"{figure(min(times))}–{figure(max(times))}"
            more = [results.median(case, field) for field in ("cpu_ms", "raster_cpu_ms", "peak_rss_mib")]
            rows.append([case, len(times), figure(time), spread, *("" if it is None else figure(it) for it in more)])
    text = table("All timings", ["case", "runs", "ms", "range", "CPU, ms", "rasteriser, ms", "peak, MiB"], rows)
    adapters = sorted({adapter for case in results.runs for adapter in results.values(case, "adapter")})
    return text + (f"Devices: {'; '.join(adapters)}.\n\n" if adapters else "")


def _failures(results):
    rows = [[case, len(errors), errors[-1].replace("|", "\\|")] for case, errors in results.errors.items()]
    return table("Failures", ["case", "runs", "last error"], rows)


WRITERS = {
    Section.RATIOS: ratios.tables,
    Section.FLOOR: _floor,
    Section.RECORDING: _recording,
    Section.MESHES: _meshes,
    Section.TRANSPARENCY: _transparency,
    Section.LOADING: _loading,
    Section.BUILD: _build,
}


def markdown(results, sections):
    writers = [WRITERS[section] for section in Section if section in sections and section in results.sections]
    return "".join(write(results) for write in [*writers, _figures, _failures]).rstrip()
