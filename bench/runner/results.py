"""The records of a run, gathered by case."""

from statistics import median

from .cases import Case, Program, Section


def case_of(record):
    case = record["case"]
    return Case(Program(case["program"]), case["workload"], tuple(case["settings"]), case["scale"])


def sections_of(record):
    return {Section(name) for name in record["sections"]}


class Results:
    def __init__(self, records):
        self.runs, self.errors, self.sections = {}, {}, set()
        for record in records:
            case = case_of(record)
            self.sections |= sections_of(record)
            self.runs.setdefault(case, [])
            if "error" in record:
                self.errors.setdefault(case, []).append(record["error"])
            else:
                self.runs[case].append(record["result"])

    def tried(self, workloads):
        """Those of the workloads that were run, with or without success."""
        return [workload for workload in workloads if any(case.workload == workload for case in self.runs)]

    def values(self, case, field):
        return [run[field] for run in self.runs.get(case, []) if field in run]

    def least(self, case, field="wall_ms"):
        return min(self.values(case, field), default=None)

    def median(self, case, field="wall_ms"):
        """None where the case failed or was not run."""
        values = self.values(case, field)
        return median(values) if values else None
