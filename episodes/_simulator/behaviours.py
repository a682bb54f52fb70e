"""Four behaviours in a subsumption stack: avoid over orbit, over approach, over wander.

A behaviour is a sequence of actions. It yields the controllers it wants at each step, and it
reacts to the sensors, so no two runs of it are quite alike.
"""

from collections.abc import Iterator

from episodes._simulator.controllers import ORBIT_RADIUS, Controller, Intent
from episodes._simulator.regimes import Regime
from episodes._simulator.world import Robot, wrapped

Actions = Iterator[Controller]

_TOO_CLOSE = 0.3
_CLOSE = 0.7
_CLEAR = 0.9
_FIELD_OF_VIEW = 0.45
_LONGEST_TURN = 8.0
_BETWEEN_GLANCES = 12.0


class Stack:
    def __init__(self, robot: Robot, regime: Regime) -> None:
        self.robot, self.regime, self.rng = robot, regime, robot.rng
        self.intent = Intent()
        self.behaviour = "wander"
        self._actions = self._wander()
        self._now = self._bored_until = 0.0
        self._visited: complex | None = None

    def decide(self, now: float) -> Controller:
        """The controllers that the behaviour in charge wants on."""
        self._now = now
        if self.behaviour != "avoid" and (self.robot.bumped or self._clearance() < _TOO_CLOSE):
            self._begin("avoid", self._avoid())
        elif self.behaviour == "wander" and (target := self._spotted()) is not None:
            self.intent.target = self._visited = target
            self._begin("approach", self._approach(target))
        while (wanted := next(self._actions, None)) is None:
            if self.behaviour == "approach" and self.intent.target is not None:
                self._begin("orbit", self._orbit(self.intent.target))
            else:
                self._begin("wander", self._wander())
        return wanted

    def _begin(self, behaviour: str, actions: Actions) -> None:
        if self.behaviour == "orbit":
            self._bored_until = self._now + self.rng.uniform(*self.regime.boredom)
        self.behaviour, self._actions = behaviour, actions

    def _wander(self) -> Actions:
        """Straight legs and bends, looking about on some, and shying from what comes near."""
        self.intent.target = None
        while True:
            for bend, seconds in ((False, (2, 6)), (True, (0.5, 1.5))):
                self.intent.side = 1 if self.rng.random() < 0.5 else -1
                look = _when(self.rng.random() < 0.6, Controller.SCAN_CAMERA)
                for _ in self._for(*seconds):
                    shy = _when(self._clearance() < _CLEAR, Controller.KEEP_DISTANCE)
                    steer = Controller.TURN if bend else shy
                    yield Controller.MOVE_FORWARD | look | steer | self._caution()

    def _avoid(self) -> Actions:
        """Back off if need be, turn until the way is clear, and edge away."""
        sonar = self.robot.sonar
        self.intent.target = None
        self.intent.side = 1 if sonar["sonar_left"] > sonar["sonar_right"] else -1
        if self.robot.bumped or sonar["sonar_front"] < _TOO_CLOSE + 0.05:
            for _ in self._for(0.5, 1.5):
                yield Controller.BACK_UP
        for _ in self._for(_LONGEST_TURN, _LONGEST_TURN):
            back = _when(self._clearance() < _TOO_CLOSE, Controller.BACK_UP)
            yield Controller.TURN | Controller.SCAN_CAMERA | back
            if self.robot.sonar["sonar_front"] > _CLEAR and self._clearance() > _TOO_CLOSE:
                break
        for _ in self._for(0.5, 1):
            yield Controller.MOVE_FORWARD | Controller.SLOW_DOWN | Controller.TURN

    def _approach(self, target: complex) -> Actions:
        """Stop and look, face the object, drive to it, and slow down on arrival."""
        track = Controller.CENTRE_CAMERA
        yield track
        while abs(self.robot.bearing(target)) > 0.4:
            yield track | Controller.STEER_TO_OBJECT
        while (distance := self.robot.range_to(target)) > ORBIT_RADIUS + 0.15:
            steer = _when(abs(self.robot.bearing(target)) > 0.05, Controller.STEER_TO_OBJECT)
            slow = _when(distance < ORBIT_RADIUS + 0.5, Controller.SLOW_DOWN)
            yield track | Controller.MOVE_FORWARD | steer | slow

    def _orbit(self, target: complex) -> Actions:
        """Turn side on and circle, with a glance around now and then."""
        track, glance = Controller.CENTRE_CAMERA, 0
        for _ in self._for(*self.regime.orbit):
            bearing = self.robot.bearing(target)
            self.intent.side = -1 if bearing > 0 else 1
            if glance:
                glance -= 1
                yield Controller.MOVE_FORWARD | Controller.SLOW_DOWN | Controller.SCAN_CAMERA
            elif abs(bearing) < 0.9:
                yield track | Controller.TURN
            else:
                drifted = self.robot.range_to(target) > ORBIT_RADIUS + 0.1
                steer = _when(drifted, Controller.STEER_TO_OBJECT)
                circle = Controller.MOVE_FORWARD | Controller.KEEP_DISTANCE
                yield track | circle | steer | self._caution()
                if self.rng.random() < self.regime.step / _BETWEEN_GLANCES:
                    glance = len(self._for(0.8, 1.6))

    def _spotted(self) -> complex | None:
        """The nearest object in the camera's view, other than the one last visited."""
        robot = self.robot
        in_view = [
            target
            for target in robot.pen.objects
            if target != self._visited
            and robot.range_to(target) < self.regime.sight
            and abs(wrapped(robot.bearing(target) - robot.pan)) < _FIELD_OF_VIEW
        ]
        interested = self._now >= self._bored_until
        return min(in_view, key=robot.range_to) if in_view and interested else None

    def _for(self, shortest: float, longest: float) -> range:
        """The steps of an action that lasts some time between these seconds."""
        return range(max(1, round(self.rng.uniform(shortest, longest) / self.regime.step)))

    def _clearance(self) -> float:
        return min(self.robot.sonar.values())

    def _caution(self) -> Controller:
        return _when(self._clearance() < _CLOSE, Controller.SLOW_DOWN)


def _when(condition: bool, controller: Controller) -> Controller:
    return controller if condition else Controller(0)
