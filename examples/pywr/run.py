"""Runs model.json on freshet's flows. In this folder: freshet flows.rhai && python run.py"""

from pywr.model import Model

model = Model.load("model.json")
model.run()
supplied = model.recorders["supplied"].to_dataframe()
met = supplied >= model.nodes["city"].max_flow - 1e-6
print(f"The demand is met in {met.to_numpy().mean():.2%} of the months of {met.shape[1]} scenarios.")
