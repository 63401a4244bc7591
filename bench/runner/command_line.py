"""The options of scripts/bench."""

import argparse
import json
import os
from pathlib import Path

from . import building, cases, earlier, report, running
from .cases import CUBE, OURS, PEERS, WORKLOADS, Section
from .results import Results, case_of, sections_of


def _add_list(parser, flag, choices, default_text="all"):
    by_name = {str(choice): choice for choice in choices}

    def parse(text):
        names = [name for name in text.split(",") if name]
        for name in names:
            if name not in by_name:
                raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(by_name)}")
        return [by_name[name] for name in names]

    parser.add_argument(flag, type=parse, metavar="A,B", help=f"of {', '.join(by_name)} (default: {default_text})")


def _parser():
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Runs Chiaro and its peers in turn and prints Markdown. The status is 1 if a run failed.",
        epilog="The peers are built in CHIARO_PEERS_TARGET_DIR if it is set, and Chiaro in CARGO_TARGET_DIR.",
    )
    _add_list(parser, "--sections", Section, "all but build")
    _add_list(parser, "--workloads", WORKLOADS)
    _add_list(parser, "--peers", PEERS, "all; '' for none")
    parser.set_defaults(workloads=WORKLOADS, peers=PEERS)
    parser.add_argument("--rounds", type=int, default=3, metavar="N", help="default: 3")
    parser.add_argument("--exhaustive", action="store_true", help="also run the peers' slower cases")
    parser.add_argument("--no-build", action="store_true", help="use the binaries as they are")
    parser.add_argument("--png", type=Path, metavar="FOLDER", help="save the last frame of each case")
    files = parser.add_mutually_exclusive_group()
    files.add_argument("--save", type=Path, metavar="FILE", help="write a line of JSON for each run")
    files.add_argument("--from", type=Path, metavar="FILE", dest="saved", help="print saved runs, and run nothing")
    files.add_argument("--against", metavar="COMMIT", help="compare with an earlier commit, and with no peer")
    return parser


def _saved_results(options):
    def wanted(record):
        case, in_section = case_of(record), sections_of(record) & set(options.sections)
        return in_section and case.workload in options.workloads and case.program in OURS + options.peers

    records = [json.loads(line) for line in options.saved.read_text().splitlines() if line.strip()]
    return Results(filter(wanted, records))


def _fresh_results(options):
    rivals = cases.all_rivals if options.exhaustive else cases.likely_rivals
    plan = cases.plan(options.sections, options.workloads, options.peers, rivals)
    if options.png:
        options.png.mkdir(parents=True, exist_ok=True)
    records = []
    with open(options.save or os.devnull, "w") as saved:
        failures = {} if options.no_build else building.build(case.program for case in plan if case.workload != CUBE)
        for record in running.run(plan, options.rounds, failures, options.png):
            records.append(record)
            print(json.dumps(record), file=saved, flush=True)
    return Results(records)


def main():
    parser = _parser()
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    if options.against:
        try:
            print(earlier.compare(options.against, options.workloads, options.rounds, not options.no_build).rstrip())
        except building.Failure as failure:
            parser.exit(1, f"error: {failure}\n")
        return 0
    if options.sections is None:
        options.sections = [section for section in Section if options.saved or section is not Section.BUILD]
    try:
        results = _saved_results(options) if options.saved else _fresh_results(options)
    except OSError as error:
        parser.error(str(error))
    except (KeyError, TypeError, ValueError) as error:
        if not options.saved:
            raise
        parser.error(f"{options.saved} was not written by --save: {error!r}")
    except KeyboardInterrupt:
        return 130
    if not results.runs:
        parser.error("no case is in both these sections and these workloads")
    print(report.markdown(results, options.sections))
    return 1 if results.errors else 0
