"""Write pump_register.csv: synthetic lifetimes, saved as untidily as a real register might be.

Lives are Weibull with shape 1.5. A ceramic seal halves the hazard, and each 10 m³/h of flow
multiplies it by 1.4. Ceramic seals are fitted more often where the flow is high.
"""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

CLOSING = date(2024, 12, 31)


def register() -> str:
    lines = [
        "Pump register (synthetic data: no real pumps)",
        "Complete up to 31 December 2024",
        "",
        "Pump;Installed;Taken out;Reason;Seal type;Flow;",
        ";dd/mm/yyyy;dd/mm/yyyy;;;(m³/h);",
    ]
    total = 0.0
    for pump, u in enumerate(np.random.default_rng(16).random((240, 5)), 1):
        installed = date(2015, 1, 1) + timedelta(int(9 * 365 * u[0]))
        flow = round(20 + 40 * u[1], 1)
        ceramic = u[2] < 0.25 + 0.5 * u[1]
        ratio = 0.5**ceramic * 1.4 ** ((flow - 40) / 10)
        life, upgrade = 5 * (-np.log(u[3]) / ratio) ** (1 / 1.5), -25 * np.log(u[4])
        ended = installed + timedelta(int(np.ceil(365.25 * min(life, upgrade))))
        reason = "upgraded" if upgrade < life else "Failed" if pump % 12 == 0 else "failed"
        out = [f"{ended:%d/%m/%Y}", reason] if ended <= CLOSING else ["", ""]
        measured = pump % 70 != 0
        total += flow * measured
        seal = ("ceramic" if ceramic else "standard") + " " * (pump % 9 == 0)
        typed = f"{flow:.1f}".replace(".", ",") if measured else "no meter"
        lines.append(";".join([f"{pump:03}", f"{installed:%d/%m/%Y}", *out, seal, typed, ""]))
    return "\n".join([*lines, f"Total;;;;;{total:.1f};".replace(".", ","), ""])


if __name__ == "__main__":
    Path(__file__).with_suffix(".csv").write_bytes(register().encode("utf-8-sig"))
