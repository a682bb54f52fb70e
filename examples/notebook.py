"""A tour of the Python API on the simulated sample log: python examples/notebook.py

Each `# %%` starts a cell in VS Code, Spyder or Jupytext. The figure is saved as episodes.png.
"""

# %% A log as a DataFrame
from pathlib import Path

import matplotlib.pyplot as plt

import episodes

log = episodes.read(Path(__file__).parents[1] / "sample_logs" / "long.parquet")
table = log.to_frame()
truth = table.pop("behaviour")

# %% Cut it, and join each step's kind to the table
result = episodes.segment(table)
episodes.show(result)
print(table.groupby(result.steps.kind.to_numpy())[["speed", "turn_rate"]].mean())

# %% Draw the episodes behind a curve of your own
figure, ax = plt.subplots(figsize=(10, 3), layout="constrained")
table.speed.plot(ax=ax, color="black", linewidth=0.7)
result.plot(ax=ax, end="4min")
figure.savefig("episodes.png")

# %% Has this happened before? The example is the log's first orbit.
matches = episodes.find(table, start="9.5s", end="39.5s", top=3)
print(matches.assign(behaviour=truth.asof(matches.start + matches.duration / 2).to_numpy()))

# %% Teach a model from the first minutes, and apply it to the rest
model = episodes.fit(log, labels="behaviour", end="5min")
rest = model.segment(log, labels="behaviour", start="5min")
print(rest.episodes.head(), rest.scores, sep="\n")
