"""The logs of ArduPilot and of MAVLink ground stations. pymavlink has their definitions."""
