"""From users' tables to call histories and demand histories."""

from app.data.demand import read_demand
from app.data.inputs import FileInputs

__all__ = ["FileInputs", "read_demand"]
