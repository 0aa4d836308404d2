"""Whether there is enough generation to meet the load."""

from wearout.power._outage_table import Adequacy, OutageTable
from wearout.power._simulation import SimulatedAdequacy, simulate_adequacy

__all__ = ["Adequacy", "OutageTable", "SimulatedAdequacy", "simulate_adequacy"]
