"""From channels as recorded to channels that tell of behaviour, by what formats define."""
