"""What models of format version 1 need to give the episodes that they gave. Nothing fits these."""
