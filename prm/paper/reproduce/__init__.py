"""The parts of run-all."""
