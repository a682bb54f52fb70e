"""From columns to channels: what CSV, Parquet and DataFrames have in common."""
