"""Which episodes are alike: profiles of episodes, their clustering, and the nearest centroid."""
