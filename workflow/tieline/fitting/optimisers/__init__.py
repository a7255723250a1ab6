"""One module a method, named as in the config with _ for -. Each has

minimise(problem, start, iterations, tolerance, seed) -> Evaluation, whose cost is not above that of the start.
One that can go on from an evaluation, without evaluating it again, also has improve(evaluation, iterations, tolerance).
"""
