"""The ways in which an evaluation ends without a number."""


class Failure(Exception):
    """No number came out. The message completes the sentence "On this witness, ..."."""


class NoValue(Failure):
    """The term has no value: it diverges, divides by zero or leaves a function's domain."""


class Unresolved(Failure):
    """The term may well have a value, but this method, at this precision, did not find it."""


class Corner(Unresolved):
    """A two-sided derivative was asked for exactly at a corner."""


class Exhausted(Unresolved):
    """The allowance of work is used up."""
