"""From streams to votes, and from votes to boundaries."""
