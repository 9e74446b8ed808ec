"""The version of the package, and of the reports that it writes."""

VERSION = "0.1.0"
REPORT_FORMAT = 1
"""The number of the format of report.json. A report with a higher number needs a newer gearcad."""
