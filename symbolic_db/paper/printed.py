"""What the authors' manuscript prints. These values are only ever compared, never used.

Xiao and Wu, "Close spatial arrangement of mutants favors and disfavors fixation", PLoS
Computational Biology 15(9): e1007212 (2019).
"""

_QUARTIC = "(3+2r+2r^2+2r^3+3r^4)"
_BOTH = _QUARTIC + "(45+210r+322r^2+210r^3+45r^4)"

# On a ring of 6, by quantity and distance.
FORMULAS = {
    ("probability", 0): f"r^3(1+3r)/{_QUARTIC}",
    ("probability", 1): f"r^2(28+167r+475r^2+920r^3+1036r^4+585r^5+117r^6)/{_BOTH}",
    ("probability", 2): f"r^2(39+179r+456r^2+896r^3+1041r^4+597r^5+120r^6)/{_BOTH}",
    ("time", 0): f"3(11+75r+132r^2+140r^3+109r^4+45r^5)/(1+3r){_QUARTIC}",
}
EXPANSIONS = {
    "probability": ["2/6 7/12 -40/288", "2/6 6/12 -49/288", "2/6 6/12 -46/288"],
    "time": [
        "832/26 312/416 -78650/4992",
        "767/26 1125/416 -85409/4992",
        "739/26 1422/416 -88001/4992",
    ],
}

# The matrix for N = 6: the states S1 to S5, then F0 to F6. A row lists column:entry.
MATRIX = """
S1:(3+r)/6(1+r) S3:2r/6(1+r) F1:1/3 F3:1/6
S2:4/6(1+r) S3:4r/6(1+r) F1:1/3
S1:1/6(1+r) S2:1/6(1+r) S3:(2+2r)/6(1+r) S4:r/6(1+r) S5:r/6(1+r) F2:1/6 F4:1/6
S3:2/6(1+r) S4:(2+r)/6(1+r) F3:1/6 F5:1/3
S3:4/6(1+r) S5:4r/6(1+r) F5:1/3
F0:1
F0:1/6 F1:(5+3r)/6(1+r) F2:2r/6(1+r)
F1:2/6(1+r) F2:4/6 F3:2r/6(1+r)
F2:2/6(1+r) F3:4/6 F4:2r/6(1+r)
F3:2/6(1+r) F4:4/6 F5:2r/6(1+r)
F4:2/6(1+r) F5:(3+5r)/6(1+r) F6:1/6
F6:1
"""

# Ψ and its first two derivatives at r = 1, by size and distance.
DERIVATIVES = {
    6: {0: "0.333 0.583 -0.278", 1: "0.333 0.5 -0.340", 2: "0.333 0.5 -0.319"},
    25: {
        0: "0.08 0.9 5.1368",
        1: "0.08 0.88 4.74230602",
        2: "0.08 0.88 4.74983612",
        3: "0.08 0.88 4.75278453",
        10: "0.08 0.88 4.75613829",
        11: "0.08 0.88 4.75617415",
    },
    100: {
        0: "0.02 0.975 29.9098",
        1: "0.02 0.97 29.43617652",
        2: "0.02 0.97 29.43805918",
        3: "0.02 0.97 29.4387966",
        10: "0.02 0.97 29.43966386",
        11: "0.02 0.97 29.43968552",
        12: "0.02 0.97 29.4397024",
        48: "0.02 0.97 29.43979022",
        49: "0.02 0.97 29.43979024",
    },
}
