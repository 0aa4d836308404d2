"""Maintenance policies: what each costs in the long run, and the best period for it."""

from wearout.maintenance._availability import (
    minimal_repair_availability,
    optimal_minimal_repair_for_availability,
)
from wearout.maintenance._replacement import (
    age_replacement_cost_rate,
    block_replacement_cost_rate,
    minimal_repair_cost_rate,
    optimal_age_replacement,
    optimal_block_replacement,
    optimal_minimal_repair,
    run_to_failure_cost_rate,
)
from wearout.maintenance._search import Replacement

__all__ = [
    "Replacement",
    "age_replacement_cost_rate",
    "block_replacement_cost_rate",
    "minimal_repair_availability",
    "minimal_repair_cost_rate",
    "optimal_age_replacement",
    "optimal_block_replacement",
    "optimal_minimal_repair",
    "optimal_minimal_repair_for_availability",
    "run_to_failure_cost_rate",
]
