"""The playpen and the robot's body. Positions are complex numbers, in metres."""

import cmath
import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

ROBOT_RADIUS = 0.2
OBJECT_RADIUS = 0.15
SONAR_RANGE = 3.0
SONARS = {"sonar_left": 0.6, "sonar_front": 0.0, "sonar_right": -0.6}
"""Each one's direction, in radians to the left."""

_BEAM = (-0.25, 0.0, 0.25)
_LOST_ECHOES = 0.02
_MOTOR_LAG = 0.25
_WHEEL_SLIP = 0.05


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)


@dataclass(frozen=True)
class Playpen:
    side: float
    objects: tuple[complex, ...]

    @classmethod
    def scattered(cls, side: float, count: int, rng: np.random.Generator) -> "Playpen":
        """Objects stand clear of the walls and of each other."""
        while True:
            objects = [complex(*rng.uniform(1, side - 1, 2)) for _ in range(count)]
            if all(abs(a - b) > side / 4 for a, b in combinations(objects, 2)):
                return cls(side, tuple(objects))

    def is_free(self, place: complex) -> bool:
        walls = min(place.real, place.imag, self.side - place.real, self.side - place.imag)
        objects = min(abs(place - centre) for centre in self.objects) - OBJECT_RADIUS
        return min(walls, objects) > ROBOT_RADIUS

    def distance(self, origin: complex, direction: float) -> float:
        """To the first wall or object along a ray."""
        ray = cmath.rect(1, direction)
        hits = [
            ((self.side if slope > 0 else 0) - start) / slope
            for start, slope in ((origin.real, ray.real), (origin.imag, ray.imag))
            if slope
        ]
        for centre in self.objects:
            seen = (centre - origin) / ray
            if seen.real > 0 and abs(seen.imag) < OBJECT_RADIUS:
                hits.append(seen.real - math.sqrt(OBJECT_RADIUS**2 - seen.imag**2))
        return min(hits)


class Robot:
    """A differential drive with lagging motors, three sonars, a bumper and a camera that pans."""

    def __init__(self, pen: Playpen, rng: np.random.Generator) -> None:
        self.pen, self.rng = pen, rng
        self.place = 0j
        while not pen.is_free(self.place):
            self.place = complex(*rng.uniform(0, pen.side, 2))
        self.heading = rng.uniform(-math.pi, math.pi)
        self.speed = self.turn_rate = self.pan = 0.0
        self.bumped = False
        self.sonar = self._ping()

    def drive(self, speed: float, turn_rate: float, seconds: float) -> None:
        response = 1 - math.exp(-seconds / _MOTOR_LAG)
        self.speed += response * (speed * self.rng.normal(1, _WHEEL_SLIP) - self.speed)
        self.turn_rate += response * (turn_rate * self.rng.normal(1, _WHEEL_SLIP) - self.turn_rate)
        turn = self.turn_rate * seconds
        place = self.place + cmath.rect(self.speed * seconds, self.heading + turn / 2)
        self.heading = wrapped(self.heading + turn)
        self.bumped = not self.pen.is_free(place)
        if self.bumped:
            self.speed = 0.0
        else:
            self.place = place
        self.sonar = self._ping()

    def bearing(self, target: complex) -> float:
        return wrapped(cmath.phase(target - self.place) - self.heading)

    def range_to(self, target: complex) -> float:
        return abs(target - self.place)

    def _ping(self) -> dict[str, float]:
        readings = {}
        for name, direction in SONARS.items():
            rays = (self.pen.distance(self.place, self.heading + direction + ray) for ray in _BEAM)
            echo = min(rays) - ROBOT_RADIUS + self.rng.normal(0, 0.02)
            lost = self.rng.random() < _LOST_ECHOES
            readings[name] = SONAR_RANGE if lost else min(max(echo, 0.0), SONAR_RANGE)
        return readings
