"""Applies the rules to a design without searching for fixes, which is much quicker than validating it."""

import gearcad
from gearcad.validation.solved_design import solve_design


def solved(design):
    return solve_design(gearcad.parse(design), stop_at_errors=True)


def findings_of(code, design):
    return [finding for finding in solved(design).findings if finding.code == code]


def severities(code, design):
    return [finding.severity for finding in findings_of(code, design)]


def checks_of(design):
    """Return the check results by their quantity. Of several with one quantity, the first is kept."""
    return {check.quantity: check for check in reversed(solved(design).check_results)}
