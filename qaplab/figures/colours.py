"""Colours that the colour-blind can tell apart. A method keeps its own throughout."""

# Okabe and Ito's palette, extended from Paul Tol's.
BLUE, ORANGE, GREEN, RED, PINK, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INDIGO, WINE, OLIVE, BROWN = "#332288", "#882255", "#999933", "#8C510A"
TEAL, ROSE, VIOLET, SAND, FOREST = "#44AA99", "#CC6677", "#AA4499", "#BBAA55", "#117733"
INK, GREY, PALE = "#222222", "#777777", "#DDDDDD"

# The parts that a facility can play in a step, in the order of a recording's marks.
ROLE_COLOURS = {"mover": ORANGE, "involved": "#F8E2B0", "resting": "#BBBBBB"}
METHOD_COLOURS = {
    "Descent": GREY,
    "LambdaExchange": OLIVE,
    "VariableDepth": ORANGE,
    "AdaptiveTabu": BROWN,
    "RobustTabu": BLUE,
    "SparseTabu": INDIGO,
    "ReactiveTabu": SKY,
    "IteratedTabu": GREEN,
    "ConcentricTabu": PINK,
    "FastAnts": RED,
    "Annealing": WINE,
    "Memetic": INK,
    "Auto": TEAL,
    "SparseAnnealing": ROSE,
    "Spectral": VIOLET,
    "Multilevel": SAND,
    "FrankWolfe": FOREST,
}
