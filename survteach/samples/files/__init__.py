"""Reading a learner's own file. `reading.py` joins the steps, and each other module is one."""
