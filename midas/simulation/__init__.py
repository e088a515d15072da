"""The closed loop of a management strategy evaluation. Start reading at `loop.py`."""
