"""Draw the README's figure: python docs/readme_figure.py"""

from pathlib import Path

import survteach as st

trial = st.datasets.load("six_mp")
arms = st.kaplan_meier("Surv(time, event) ~ arm", trial)
ax = arms.plot(xlabel="Weeks in remission", ylabel="Share still in remission")
ax.figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
