"""The default policy, whose promise rests on a calibration of the model. docs/calibrated.md describes it."""
