"""The part of oed's scenario format that the benchmarks use."""
import dataclasses

import numpy as np
import yaml

import physics
from prior import Covariance, Grid


@dataclasses.dataclass
class Sites:
    sources: np.ndarray
    receivers: np.ndarray


class Case:
    def __init__(self, text):
        self.text = text
        self.grid = Grid(np.array(text["domain"]["size"], float), np.array(text["domain"]["cells"]))
        self.origin = np.array(text["domain"].get("origin", [0, 0]), float)
        self.covariance = Covariance(self.grid, text["prior"])
        self.rng = np.random.default_rng(text.get("seed", 1))
        self.layouts = {name: sites(layout) for name, layout in text.get("layouts", {}).items() if "use" not in layout}
        self.weights, self.drift_weight = np.ones(self.grid.count), 1.0
        if "target" in text:
            lo, hi = text["target"]["box"]
            centres = self.origin + self.grid.centres()
            self.weights, self.drift_weight = ((centres >= lo) & (centres <= hi)).all(axis=1).astype(float), 0.0
        self.total_weight = self.weights.sum() + self.drift_weight

    def jacobian(self, layout):
        """H with each row divided by its noise, for every source with every receiver."""
        mean, model, noise = float(self.text["prior"]["mean"]), self.text["physics"], self.text["noise"]

        def whiten(values):
            return 1 / np.hypot(float(noise.get("std", 0)), float(noise.get("relative", 0)) * values)

        if model["model"] == "ray":
            return physics.rays(self.grid, layout, mean, whiten)
        return physics.darcy(self.grid, layout, mean, float(model["rate"]), whiten)


def load(path, overrides):
    with open(path, encoding="utf-8") as file:
        text = yaml.safe_load(file)
    for override in overrides:
        key, value = override.split("=", 1)
        section, _, name = key.rpartition(".")
        (text.setdefault(section, {}) if section else text)[name] = yaml.safe_load(value)
    refuse_unsupported(text)
    return Case(text)


def refuse_unsupported(text):
    known = {
        "domain": {"size", "cells"} | ({"origin", "vertical"} if "electrodes" in text else set()),
        "prior": {"kernel", "nu", "variance", "length", "mean", "drift"},
        "physics": {"model", "rate"},
        "engine": {"rank", "oversampling", "cutoff"},
        "quadrupoles": {"max_k"},
        "design": {"sources", "receivers", "experiments", "criterion", "starts"},
    }
    unknown = [f"{section}.{key}" for section, keys in known.items() for key in text.get(section, {}) if key not in keys]
    if len(text["domain"]["cells"]) != 2:
        unknown.append("a third axis")
    for section, key, only in (("prior", "drift", "constant"), ("design", "criterion", "A"), ("engine", "cutoff", 0)):
        if text.get(section, {}).get(key, only) != only:
            unknown.append(f"{section}.{key} other than {only}")
    if unknown:
        raise SystemExit("the baseline does not support " + ", ".join(unknown))


def sites(section):
    return Sites(*(np.vstack([site_set(s) for s in section[kind]]) for kind in ("sources", "receivers")))


def site_set(given):
    if "line" in given:
        line = given["line"]
        return np.linspace(line["from"], line["to"], line["count"])
    grid = given["grid"]
    x, y = np.meshgrid(*map(np.linspace, grid["from"], grid["to"], grid["count"]))
    return np.column_stack([x.ravel(), y.ravel()])
