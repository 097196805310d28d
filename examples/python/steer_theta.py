"""Steers θ from the stream: once the crack runs, a higher θ narrows the window of fine cells.

    AMRC_SERVER=unix:amrc.socket python3 steer_theta.py
"""
from pathlib import Path

import amrc

with amrc.Client() as client:
    job = client.submit(Path(__file__).parents[1] / "surfing.toml", {"adapt.theta": 0.05})
    steered = False
    for event in client.events(job):
        if isinstance(event, amrc.Step) and event.measures["j_integral"] > 0.08 and not steered:
            steered = True
            print(f"J is near Gc at step {event.step}; θ = 0.3 holds from step {client.steer(job, theta=0.3).step}")
    history = client.history(client.wait(job))
    print(f"{history['cells'].max()} cells at the most, and {history['cells'][-1]} at the end")
