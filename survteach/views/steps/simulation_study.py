"""How a simulation study's verdicts are reached."""

from survteach.methods.simulation_study import SimulationStudy
from survteach.views.text import Text, grid, num, paragraphs


def explain(study: SimulationStudy) -> Text:
    """A line for each method."""
    truth, table = study.lifetime.mean(), study.table
    rows = []
    for method, row in table.iterrows():
        first = ", ".join(num(value) for value in study.mean[method].value[:3])
        bias = rf"{num(row.bias)} \pm {num(row.bias_mc, 2)}"
        rows.append(
            [
                method,
                rf"${first}, \dots$",
                f"${bias}$",
                f"${num(row.rmse)}$",
                f"${num(row.coverage, 3)}$",
            ]
        )
    return paragraphs(
        f"Each of {len(study.events)} synthetic samples gives an estimate of the mean, whose true "
        f"value is ${num(truth)}$. An error is an estimate less that value. The bias is the "
        "average error, the rmse is the root of the average squared error, and the coverage is "
        "the share of intervals that hold the true value.",
        grid(["method", "estimates", "bias", "rmse", "coverage"], rows),
    )
