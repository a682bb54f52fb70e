"""CSV and its relatives, as tools write them and as people save them."""
