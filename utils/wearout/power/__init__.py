"""Power systems: load forecasts, adequacy of generation, feeders and their costs."""

from wearout.power._area import Neighbour
from wearout.power._arima_fitting import fit_arima
from wearout.power._costs import annuity, discounted_costs, indicator_gains, loss_cost
from wearout.power._devices import Device, Transformer
from wearout.power._feeder import FeederIndices, feeder_indices
from wearout.power._feeder_years import SimulatedFeeder
from wearout.power._forecast import ArimaFit
from wearout.power._load_flow import LoadFlow, load_flow
from wearout.power._load_points import LoadPoint
from wearout.power._network import Section, parallel_equivalent
from wearout.power._outage_table import Adequacy, OutageTable
from wearout.power._resources import (
    DeratedUnit,
    GeneratingUnit,
    Storage,
    VariableGeneration,
)
from wearout.power._series import seasonal_naive
from wearout.power._simulation import SimulatedAdequacy, simulate_adequacy
from wearout.power._system import PowerSystem
from wearout.power._years import SimulatedRisk

__all__ = [
    "Adequacy",
    "ArimaFit",
    "DeratedUnit",
    "Device",
    "FeederIndices",
    "GeneratingUnit",
    "LoadFlow",
    "LoadPoint",
    "Neighbour",
    "OutageTable",
    "PowerSystem",
    "Section",
    "SimulatedAdequacy",
    "SimulatedFeeder",
    "SimulatedRisk",
    "Storage",
    "Transformer",
    "VariableGeneration",
    "annuity",
    "discounted_costs",
    "feeder_indices",
    "fit_arima",
    "indicator_gains",
    "load_flow",
    "loss_cost",
    "parallel_equivalent",
    "seasonal_naive",
    "simulate_adequacy",
]
