from bimcap.model.solution import Solution


def with_remedy(solution: Solution) -> Solution:
    return solution
