"""WPILib data logs (.wpilog), as FRC robots write them."""
