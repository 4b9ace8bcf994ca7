"""The empirical check: does what a sampler returns follow the law that it claims?

It may import every other part of `sampling`.
"""

from sampling.checks.report import CheckFailed, Outcome, Report
from sampling.checks.running import check

__all__ = ["CheckFailed", "Outcome", "Report", "check"]
