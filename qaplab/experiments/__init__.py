"""Many runs at once: fair comparisons, their statistics, and the papers' tables."""

from qaplab.experiments.comparison import compare
from qaplab.experiments.journal import read_runs
from qaplab.experiments.reproduction import reproduce
from qaplab.experiments.statistics import plot_time_to_target, rank_test, summarise

__all__ = ["compare", "plot_time_to_target", "rank_test", "read_runs", "reproduce", "summarise"]
