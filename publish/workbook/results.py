"""A run as the workbook's sheets see it."""

from publish.view import RunView


class Results(RunView):
    @property
    def has_design(self) -> bool:
        return self.case["npv"] is not None

    @property
    def subject(self) -> str:
        if len(self.cases) == 1:
            return self.about["study"]
        label = f" ({self.case['label']})" if self.case["label"] else ""
        return f"{self.about['study']}, case {self.case['case_id']}{label}"
