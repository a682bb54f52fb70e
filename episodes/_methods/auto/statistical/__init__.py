"""The statistical experts: quantised features, and the nats that a cut saves each."""
