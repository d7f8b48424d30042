"""Claims from text, for the tests of the numeric check."""

from tempo_sym import numeric
from tempo_sym.language import parse

SURVIVAL = """
real x, r, t, k
function S(a): survival
assume x > 0, 0 < r < 1, k > 0
let d(a) = -diff(S(a), a)
let e(x) = Integral(S(a), (a, x, oo))/S(x)
"""


def claim_of(statement, setting=""):
    return parse(f"{setting}\nclaim c: {statement}\n").claims[-1]


def evidence(statement, setting="", **options):
    claim = claim_of(statement, setting)
    return numeric.check(claim, claim.links[0], **options)


def value_of(term, setting="", digits=30):
    claim = parse(f"{setting}\nvalue v: {term}\n").claims[-1]
    return numeric.value(claim, digits=digits)
