"""The `[report]` table: what only the people on site can say."""

from daq.plan.fields import Section


class ReportSection(Section):
    pass
