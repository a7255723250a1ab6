"""One module a method, named as in the config with _ for -. Each has

minimise(problem, start, iterations, tolerance, seed) -> Trial, whose cost is not above that of the start.
One that can go on from a trial, without evaluating it again, also has improve(trial, iterations, tolerance).
"""
