"""Reading users' files as spreadsheets really write them, and checking what is in them."""

from wearout.tables._audit import audit_log, pareto
from wearout.tables._log import read_life_data
from wearout.tables._table import read_table

__all__ = ["audit_log", "pareto", "read_life_data", "read_table"]
