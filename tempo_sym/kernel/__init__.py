"""The trusted part: the only place that makes a theorem."""
