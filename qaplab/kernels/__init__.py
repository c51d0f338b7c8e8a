"""Compiled building blocks. The names listed here are public; the modules behind them are not."""

from qaplab.kernels.deltas import all_deltas, cost, move_table, swap_delta, table_delta, table_swap, updated_delta
from qaplab.kernels.random import Random

__all__ = ["Random", "all_deltas", "cost", "move_table", "swap_delta", "table_delta", "table_swap", "updated_delta"]
