"""How water flows to a well. Nothing here knows of fitting."""
