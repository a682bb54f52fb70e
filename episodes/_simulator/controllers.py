"""The eight controllers. Each is on or off, and those that are on move the robot together."""

import math
from dataclasses import dataclass
from enum import Flag, auto

from episodes._simulator.world import Robot, wrapped

ORBIT_RADIUS = 0.8

_CRUISE = 0.4
_REVERSE = 0.2
_TURN = 0.9
_PAN = 1.5
_SWEEP = 0.9


class Controller(Flag):
    MOVE_FORWARD = auto()
    BACK_UP = auto()
    SLOW_DOWN = auto()
    TURN = auto()
    STEER_TO_OBJECT = auto()
    KEEP_DISTANCE = auto()
    SCAN_CAMERA = auto()
    CENTRE_CAMERA = auto()


@dataclass
class Intent:
    """What behaviours tell the controllers, besides switching them."""

    target: complex | None = None
    side: int = 1
    """1 to turn left, -1 to turn right."""


def act(robot: Robot, on: Controller, intent: Intent, now: float, seconds: float) -> None:
    speed = _CRUISE * (Controller.MOVE_FORWARD in on) - _REVERSE * (Controller.BACK_UP in on)
    if Controller.SLOW_DOWN in on:
        speed /= 2
    turn_rate = _TURN * intent.side * (Controller.TURN in on)
    gaze = _SWEEP * math.sin(now) if Controller.SCAN_CAMERA in on else robot.pan
    if intent.target is not None:
        bearing = robot.bearing(intent.target)
        if Controller.STEER_TO_OBJECT in on:
            turn_rate += 1.2 * bearing
        if Controller.KEEP_DISTANCE in on:
            turn_rate += _circling(robot, intent.target, speed)
        if Controller.CENTRE_CAMERA in on:
            gaze = bearing
    elif Controller.KEEP_DISTANCE in on:
        turn_rate += _clamp(robot.sonar["sonar_left"] - robot.sonar["sonar_right"], 0.3)
    robot.pan += _clamp(gaze - robot.pan, _PAN * seconds)
    robot.drive(speed, _clamp(turn_rate, _TURN), seconds)


def _circling(robot: Robot, target: complex, speed: float) -> float:
    """The rate of turn that keeps the target abeam, at the orbit's radius."""
    bearing = robot.bearing(target)
    side = math.copysign(1, bearing)
    wanted = side * (math.pi / 2 - _clamp(1.5 * (robot.range_to(target) - ORBIT_RADIUS), 1))
    return side * speed / ORBIT_RADIUS + wrapped(bearing - wanted)


def _clamp(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
