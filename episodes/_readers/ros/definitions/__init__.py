"""How the bytes of a ROS message are laid out."""
